//! SVG as pixels.

use resvg::{tiny_skia, usvg};

use super::fonts;
use crate::files::Fault;
use crate::system_fonts::{self, Finder};

const PRINT_DPI: f64 = 600.0;
const SVG_DPI: f64 = 96.0;
/// A poster gets fewer dots to the inch.
const WIDEST_PIXELS: f64 = 5000.0;

pub fn rasterise(svg: &str, scale: f32) -> Result<tiny_skia::Pixmap, Fault> {
    rasterise_with(svg, scale, system_fonts::covering)
}

/// A PNG that tells other programs how wide it is to be printed. `svg` has that width too.
pub fn png_for_print(svg: &str, width_mm: f64) -> Result<Vec<u8>, Fault> {
    let inches = width_mm / 25.4;
    let picture = rasterise(svg, (PRINT_DPI.min(WIDEST_PIXELS / inches) / SVG_DPI) as f32)?;
    let per_metre = (1000.0 * f64::from(picture.width()) / width_mm).round() as u32;
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, picture.width(), picture.height());
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }));
    encoder.write_header().and_then(|mut writer| writer.write_image_data(picture.data())).map_err(Fault::new)?;
    Ok(bytes)
}

fn rasterise_with(svg: &str, scale: f32, finder: Finder) -> Result<tiny_skia::Pixmap, Fault> {
    let tree = usvg::Tree::from_str(svg, &fonts::options(finder)).map_err(Fault::new)?;
    let [width, height] = [tree.size().width(), tree.size().height()].map(|side| (side * scale) as u32);
    let mut picture = tiny_skia::Pixmap::new(width, height).ok_or_else(|| Fault::new("the picture has no size"))?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(scale, scale), &mut picture.as_mut());
    Ok(picture)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::system_fonts::tests::{RARE, covering};

    fn pixels(text: &str, finder: Finder) -> Vec<u8> {
        let svg = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="90" height="20"><text y="15" font-family="sans-serif">{text}</text></svg>"#
        );
        rasterise_with(&svg, 1.0, finder).unwrap().take()
    }

    #[test]
    fn a_character_that_the_bundled_font_lacks_is_drawn_in_another() {
        let a_box = pixels("北", covering);
        assert!(pixels(&RARE.to_string(), |_| None) == a_box);
        let drawn = pixels(&RARE.to_string(), covering);
        assert!(drawn != a_box && drawn.iter().any(|&byte| byte != 0));
    }

    #[test]
    fn ordinary_text_needs_no_other_font() {
        let drawn = pixels("Bus 5, θ ≤ 3°", |character| panic!("a font was sought for {character}"));
        assert!(drawn.iter().any(|&byte| byte != 0));
    }
}
