//! The table of every bus. The window lays out only the rows that are in view.

use super::definition::{Content, Definition};

pub const PLOT: Definition = Definition::new(Content::BusTable);
