//! Something in the data that looks like a slip.

use super::remedy::Remedy;
use crate::Grid;
use crate::case::Branch;

pub struct Oddity {
    pub sentence: String,
    pub remedies: Vec<Remedy>,
}

pub fn saying(sentence: String) -> Option<Oddity> {
    Some(Oddity { sentence: format!("Check the data: {sentence}"), remedies: Vec::new() })
}

pub fn name(grid: &Grid, branch: &Branch) -> String {
    let [from, to] = grid.case.ends(branch);
    format!("branch {from}-{to}")
}
