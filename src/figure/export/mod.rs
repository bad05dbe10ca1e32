//! Figures as files: SVG and PNG for the picture, CSV for its data. None needs a display.

pub mod gif;
mod raster;
mod svg;
mod table;

use std::path::Path;

pub use raster::rasterise;
pub use svg::{PLOT, svg};
pub use table::{csv, write_csv};

use super::Figure;
use crate::experiment::Theme;
use crate::files::{self, Fault, FileError};
use crate::solver::{Choice, choice};

/// PNG pixels in one unit of the SVG: enough for a slide, or a column at 600 dpi.
const PNG_SCALE: f32 = 3.0;

choice! {
    /// A kind of exported file.
    Format, "the file's extension" {
        Svg = "svg", "SVG", "A vector picture.";
        Png = "png", "PNG", "A picture for a slide.";
        Csv = "csv", "CSV", "The plotted numbers.";
    }
}

/// Writes the format that the path's extension names.
pub fn save(figure: &Figure, path: &Path, theme: Theme) -> Result<(), FileError> {
    let bytes = files::extension(path).parse().map_err(Fault::new).and_then(|format| match format {
        Format::Svg => Ok(svg(figure, theme).into_bytes()),
        Format::Png => rasterise(&svg(figure, theme), PNG_SCALE)?.encode_png().map_err(Fault::new),
        Format::Csv => csv(figure).map_err(Fault::new),
    });
    files::write(path, &bytes.map_err(|fault| fault.in_file(path))?)
}

/// Writes each figure in each format, under its own name.
pub fn save_all(figures: &[Figure], folder: &Path, theme: Theme) -> Result<(), FileError> {
    files::make_folder(folder)?;
    figures.iter().try_for_each(|figure| {
        Format::ALL.iter().try_for_each(|format| save(figure, &folder.join(format!("{}.{format}", figure.name)), theme))
    })
}
