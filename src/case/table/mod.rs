//! Bus and branch tables from a spreadsheet, recognised by their headings.

mod answers;
mod build;
mod draft;
mod headings;
#[cfg(test)]
mod tests;
mod workbook;

pub use answers::Answers;
pub use draft::Draft;
pub use workbook::is_workbook;

pub const TEMPLATE: &str = include_str!("../../../assets/template.csv");
