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
pub use svg::{PLOT, svg};
pub use table::{UTF8_MARK, csv, write_csv};
pub use text_table::{Markup, TextTable};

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

/// Writes the format that the path's extension names.
pub fn save(figure: &Figure, output: &Output, theme: Theme) -> Result<(), FileError> {
    let bytes = files::extension(output.path()).parse().map_err(Fault::new).and_then(|format| match format {
        Format::Svg => Ok(svg(figure, theme).into_bytes()),
        Format::Png => rasterise(&svg(figure, theme), PNG_SCALE)?.encode_png().map_err(Fault::new),
        Format::Pdf => {
            pdf::pdf(&[svg::draw(figure, theme)], figure.width_mm.unwrap_or(USUAL_WIDTH_MM) * svg::POINTS_PER_MM)
        }
        Format::Csv => csv(figure).map_err(Fault::new),
    });
    output.write(&bytes.map_err(|fault| fault.in_file(output.path()))?)?;
    Ok(())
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
            save(figure, &output, theme)?;
            paths.push(output.path().to_owned());
        }
        written.push(paths);
    }
    Ok(written)
}
