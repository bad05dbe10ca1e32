//! Lights up the parts of a figure that a lesson names, and hides those that would give its answer away.

use super::axis::usable;
use super::{Colour, Figure, Marker, Series, Stroke};

/// Stands for the coloured cells behind a plot.
const MAP: &str = "map";
/// What users' lessons may call a curve or a note, each with its present name.
const RENAMED: [[&str; 2]; 19] = [
    ["measured at", "eigenvalues at"],
    ["theory at the solution", "at the solution"],
    ["converges", "the error shrinks"],
    ["locus", "at the solution"],
    ["exact flow", "continuous flow"],
    ["monotonic", "converges"],
    ["oscillating", "oscillates"],
    ["diverging", "diverges"],
    ["singular surface", "det J"],
    ["jumped", "det J"],
    ["promise", "linear prediction"],
    ["found", "actual mismatch"],
    ["reach", "cautious estimate"],
    ["z(h)", "this step"],
    ["FEM", "Newton"],
    ["own solution", "operating solution"],
    ["shortfall", "remaining mismatch"],
    ["lost", "does not converge"],
    ["fails", "does not converge"],
];

/// Words from the names of series and the texts of notes.
#[derive(Clone, Debug, Default)]
pub struct Spotlight {
    pub lights: Vec<String>,
    pub hides: Vec<String>,
    pub zoom: Option<[[f64; 2]; 2]>,
}

fn is_named(words: &[String], name: &str) -> bool {
    let present = |word: &str| RENAMED.iter().any(|[old, new]| word.contains(old) && name.contains(new));
    words.iter().any(|word| name.contains(word) || present(word))
}

fn glow(series: &Series) -> Series {
    let is_line = series.stroke != Stroke::None;
    Series {
        stroke: if is_line { Stroke::Solid } else { Stroke::None },
        marker: (!is_line || series.points.len() == 1).then_some(Marker::Dot),
        weight: if is_line { 3.6 * series.weight.max(0.3) } else { 1.6 * series.weight + 1.6 },
        opacity: 0.55 * series.weight.min(1.0),
        is_data: false,
        ..Series::line("", Colour::Glow, series.points.iter().copied())
    }
}

impl Spotlight {
    /// Whether these words name anything in a figure.
    pub fn finds(words: &String, figure: &Figure) -> bool {
        let mut names =
            figure.series.iter().map(|series| &series.name).chain(figure.notes.iter().map(|note| &note.text));
        names.any(|name| is_named(std::slice::from_ref(words), name))
    }

    pub fn is_on(&self) -> bool {
        !(self.lights.is_empty() && self.hides.is_empty() && self.zoom.is_none())
    }

    fn hides(&self, name: &str) -> bool {
        is_named(&self.hides, name)
    }

    /// For a legend that several figures share, which is drawn before any of them is lit.
    pub fn hide_series(&self, figure: &mut Figure) {
        figure.series.retain(|series| !self.hides(&series.name));
    }

    pub fn on(&self, mut figure: Figure) -> Figure {
        self.hide_series(&mut figure);
        figure.notes.retain(|note| !self.hides(&note.text));
        if self.hides(MAP) {
            figure.raster = None;
        }
        for (axis, ends) in figure.axes.iter_mut().zip(self.zoom.into_iter().flatten()).filter(|(axis, _)| !axis.log) {
            axis.range = usable(ends);
        }
        let mut lit = Vec::new();
        for series in std::mem::take(&mut figure.series) {
            match (is_named(&self.lights, &series.name), series.stroke) {
                (true, Stroke::Filled) => lit.push(Series { colour: Colour::Glow, opacity: 0.4, ..series }),
                (true, _) => lit.extend([glow(&series), series]),
                (false, _) => lit.push(series),
            }
        }
        figure.series = lit;
        for note in &mut figure.notes {
            note.is_lit = is_named(&self.lights, &note.text);
        }
        // Those that come first are sure of a place.
        figure.notes.sort_by_key(|note| !note.is_lit);
        figure
    }
}
