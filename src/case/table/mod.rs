//! Grids from tables that follow no standard.
//!
//! A [`Draft`] holds the blocks of numbers that were found. A [`Reading`] says what each block and column is: it is
//! taken from the user's [`Answers`], or else from the file's own words, or else from its layout. What could change the result and is not
//! plain becomes a [`Question`]. Only a reading with no question left is built into a case.

mod answers;
mod assignment;
mod block;
mod build;
mod bus_types;
mod cells;
mod coding;
mod column;
mod draft;
mod evidence;
mod finding;
pub mod foreign;
mod headings;
mod hidden;
mod ledger;
mod matpower_rows;
mod matrices;
mod neighbours;
mod open_document;
mod page;
mod questions;
mod reading;
mod role;
mod sense;
pub mod start;
#[cfg(test)]
mod tests;
mod words;
mod workbook;

pub use answers::{Answers, Topic};
pub use block::Block;
pub use build::LEFT_OPEN;
pub use coding::{Coding, TYPE_NAMES};
pub use column::{Column, Meaning};
pub use draft::Draft;
pub use questions::Question;
pub use reading::{Reading, Table};
pub use role::Role;
pub use workbook::is_workbook;

pub const TEMPLATE: &str = include_str!("../../../assets/template.csv");
