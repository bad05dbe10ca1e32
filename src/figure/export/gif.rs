//! Figures as an animated GIF, which slides and browsers both play.

use foldhash::HashMap;
use rayon::prelude::*;
use resvg::tiny_skia::Pixmap;

use super::raster::rasterise;
use super::svg::{Drawing, draw, escaped, hex};
use crate::experiment::Theme;
use crate::figure::typeface::FAMILIES;
use crate::figure::{Colour, Figure};
use crate::files::Fault;

const HEADING: f64 = 46.0;

pub struct Shot {
    /// Two to a row.
    pub figures: Vec<Figure>,
    pub heading: String,
    pub seconds: f64,
}

pub fn encode(shots: &[Shot], theme: Theme) -> Result<Vec<u8>, Fault> {
    let sizes = shots.par_iter().flat_map(|shot| &shot.figures).map(|figure| draw(figure, theme).size);
    let cell = sizes.reduce(|| [0.0; 2], |a, b| [a[0].max(b[0]), a[1].max(b[1])]);
    let count = shots.iter().map(|shot| shot.figures.len()).max().filter(|&count| count > 0);
    let count = count.ok_or_else(|| Fault::new("there is no plot to animate"))?;
    let width = cell[0] * count.min(2) as f64;
    let height = HEADING + cell[1] * count.div_ceil(2) as f64;
    let [paper, text] = [Colour::Paper, Colour::Text].map(|colour| hex(colour, theme));
    let frame = |shot: &Shot| {
        let placed = |(index, figure): (usize, &Figure)| {
            let Drawing { svg, .. } = draw(figure, theme);
            let x = cell[0] * (index % 2) as f64;
            let y = HEADING + cell[1] * (index / 2) as f64;
            format!(
                r#"<g transform="translate({x} {y})">{}</g>"#,
                svg.replace(r#"id="plot""#, &format!(r#"id="plot{index}""#))
                    .replace("url(#plot)", &format!("url(#plot{index})"))
            )
        };
        let size = (1.7 * width / shot.heading.chars().count() as f64).min(24.0);
        let svg = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="{FAMILIES}">
<rect width="{width}" height="{height}" fill="{paper}"/><text x="24" y="34" font-size="{size}" font-weight="600" fill="{text}">{}</text>{}</svg>"#,
            escaped(&shot.heading),
            shot.figures.iter().enumerate().map(placed).collect::<String>()
        );
        let mut frame = gif::Frame { delay: (100.0 * shot.seconds).round() as u16, ..indexed(&rasterise(&svg, 1.0)?) };
        frame.make_lzw_pre_encoded();
        Ok(frame)
    };
    let frames: Vec<_> = shots.par_iter().map(frame).collect::<Result<_, Fault>>()?;
    let mut encoder = gif::Encoder::new(Vec::new(), width as u16, height as u16, &[]).map_err(Fault::new)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(Fault::new)?;
    frames.iter().try_for_each(|frame| encoder.write_lzw_pre_encoded_frame(frame)).map_err(Fault::new)?;
    encoder.into_inner().map_err(Fault::new)
}

/// The commonest colours stay exact, so that paper and lines do not flicker. The rest of the palette goes,
/// one colour at a time, to whichever is served worst.
fn indexed(picture: &Pixmap) -> gif::Frame<'static> {
    let pixels = || picture.pixels().iter().map(|pixel| [pixel.red(), pixel.green(), pixel.blue()]);
    let mut counts = HashMap::<[u8; 3], u64>::default();
    for colour in pixels() {
        *counts.entry(colour).or_default() += 1;
    }
    // Each colour with its count, its distance from the palette and its place there.
    let mut colours: Vec<_> = counts.into_iter().map(|(colour, count)| (colour, count, 1 << 20, 0)).collect();
    let mut palette = Vec::new();
    for place in 0..=u8::MAX {
        let Some(&(new, ..)) = colours.iter().max_by_key(|&&(colour, count, distance, _)| (count * distance, colour))
        else {
            break;
        };
        palette.extend(new);
        for (colour, _, distance, nearest) in &mut colours {
            let to_new = colour.iter().zip(new).map(|(&a, b)| u64::from(a.abs_diff(b)).pow(2)).sum();
            (*distance, *nearest) = (*distance, *nearest).min((to_new, place));
        }
    }
    let places: HashMap<_, _> = colours.into_iter().map(|(colour, .., place)| (colour, place)).collect();
    let indices: Vec<u8> = pixels().map(|colour| places[&colour]).collect();
    gif::Frame::from_palette_pixels(picture.width() as u16, picture.height() as u16, indices, palette, None)
}
