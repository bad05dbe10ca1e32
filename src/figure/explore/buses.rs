//! The table of every bus. The window lays out only the rows that are in view.

use super::plot::{Content, Plot};

pub const PLOT: Plot = Plot::new(Content::BusTable);
