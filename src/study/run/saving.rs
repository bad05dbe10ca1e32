//! Saves the end of a run as a MATPOWER case.

use std::path::Path;

use super::recording::Finish;
use crate::case::writer::matpower_text;
use crate::files::{self, FileError};
use crate::flow::{Grid, solved_case};
use crate::formatting::number;
use crate::solver::Choice;

pub fn save_solved_case(path: &Path, grid: &Grid, finish: &Finish) -> Result<(), FileError> {
    let Finish { summary, buses, at_limits, .. } = finish;
    let at_limits: Vec<u32> = at_limits.iter().map(|held| held.bus).collect();
    let (case, flows) = solved_case(grid, buses, summary.load_scale, &at_limits);
    let mut comment = format!(
        "{}, solved by newton-flow with {} to a mismatch of {} p.u.",
        case.name(),
        summary.method.name(),
        number(summary.mismatch)
    );
    if summary.load_scale != 1.0 {
        comment += &format!("\nEvery load is {} times the original's.", summary.load_scale);
    }
    if !at_limits.is_empty() {
        comment += "\nGenerator buses that ended at a reactive limit are saved as PQ buses.";
    }
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    files::write(path, matpower_text(&case, &stem, &comment, Some(&flows)).as_bytes())
}
