//! Figures as files: SVG and PNG for the picture, CSV for its data. None needs a display.

mod fonts;
pub mod gif;
pub mod pdf;
mod raster;
pub mod svg;
mod table;
mod text_table;

use std::path::PathBuf;

pub use raster::rasterise;
pub use svg::PLOT;
pub use table::{UTF8_MARK, csv, write_csv};
pub use text_table::{Markup, TextTable, plain};

use super::Figure;
use crate::experiment::Theme;
use crate::files::{self, Fault, FileError, Output, OutputFolder};
use crate::solver::choice;

/// PNG pixels in one unit of the SVG: enough for a slide, or a column at 600 dpi.
const PNG_SCALE: f32 = 3.0;
/// Of a PDF whose width is not given: a page's text.
const USUAL_WIDTH_MM: f64 = 180.0;
pub const WIDTHS_MM: [f64; 2] = [60.0, 600.0];
pub const USUAL_FORMATS: &[Format] = &[Format::Svg, Format::Png, Format::Csv];

choice! {
    /// A kind of exported file.
    Format, "the file's extension" {
        Svg = "svg", "SVG", "A vector picture.";
        Png = "png", "PNG", "A picture for a slide.";
        Pdf = "pdf", "PDF", "A vector picture for a paper.";
        Csv = "csv", "CSV", "The plotted numbers.";
    }
}

#[cfg(test)]
pub fn font_options() -> resvg::usvg::Options<'static> {
    fonts::options(|_| None)
}

/// A warning, if some letters of these pictures would be drawn as boxes.
pub fn lacking_letters<'a>(pictures: impl IntoIterator<Item = &'a svg::Drawing>) -> Option<String> {
    fonts::lacking(pictures.into_iter().map(|picture| picture.svg.as_str()), crate::system_fonts::covering)
}

/// Writes the format that the path's extension names. Returns a warning, if there is one.
pub fn save(figure: &Figure, output: &Output, theme: Theme) -> Result<Option<String>, FileError> {
    let refused = |fault: Fault| fault.in_file(output.path());
    let format: Format = files::extension(output.path()).parse().map_err(Fault::new).map_err(refused)?;
    let pages = Vec::from_iter((format != Format::Csv).then(|| svg::draw(figure, theme)));
    let bytes = match (format, figure.width_mm) {
        (Format::Csv, _) => csv(figure).map_err(Fault::new),
        (Format::Svg, _) => Ok(pages[0].svg.clone().into_bytes()),
        (Format::Png, Some(width_mm)) => raster::png_for_print(&pages[0].svg, width_mm),
        (Format::Png, None) => {
            rasterise(&pages[0].svg, PNG_SCALE).and_then(|picture| picture.encode_png().map_err(Fault::new))
        }
        (Format::Pdf, width_mm) => pdf::pdf(&pages, width_mm.unwrap_or(USUAL_WIDTH_MM) * svg::POINTS_PER_MM),
    };
    output.write(&bytes.map_err(refused)?)?;
    // Whatever shows an SVG file has fonts of its own.
    Ok(if format == Format::Svg { None } else { lacking_letters(&pages) })
}

/// Writes each figure in each of these formats, under its own name. Returns each figure's files.
pub fn save_all(
    figures: &[Figure],
    formats: &[Format],
    folder: &mut OutputFolder,
    theme: Theme,
) -> Result<Vec<Vec<PathBuf>>, FileError> {
    let mut written = Vec::new();
    for figure in figures {
        let mut paths = Vec::new();
        for format in formats {
            let output = folder.file(&format!("{}.{format}", figure.name))?;
            let warning = save(figure, &output, theme)?;
            folder.notes.extend(warning.filter(|warning| !folder.notes.contains(warning)));
            paths.push(output.path().to_owned());
        }
        written.push(paths);
    }
    Ok(written)
}
