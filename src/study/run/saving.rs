//! Saves a grid, with its edits, as a MATPOWER case.

use std::path::PathBuf;

use super::recording::Finish;
use crate::case::recast::fit_to_matpower;
use crate::case::writer::{BranchFlow, matpower_text};
use crate::case::{Case, Positions};
use crate::files::{FileError, Output};
use crate::flow::{Grid, solved_case};
use crate::formatting::number;
use crate::solver::Choice;

#[derive(Default)]
pub struct Saved {
    /// Of what the format cannot hold.
    pub warnings: Vec<String>,
    /// Where the old file is, if this one replaced its source.
    pub old_copy: Option<PathBuf>,
}

/// With its solution, if the `finish` of a run is given, and with other `positions` than its own.
pub fn save_case(
    output: &Output,
    grid: &Grid,
    finish: Option<&Finish>,
    positions: Option<&Positions>,
) -> Result<Saved, FileError> {
    let (mut case, flows, mut comment) = match finish {
        Some(finish) => solved(grid, finish),
        None => (grid.case.clone(), None, format!("{}, saved by newton-flow.", grid.case.name())),
    };
    for edit in &grid.changes().edits.0 {
        comment += &format!("\nEdited: {edit}");
    }
    case.positions = positions.cloned().unwrap_or(case.positions);
    let mut warnings = fit_to_matpower(&mut case);
    for warning in warnings.iter().chain(&case.warnings) {
        comment += &format!("\n{warning}");
    }
    if case.warnings.iter().any(|warning| warning.starts_with("Not modelled")) && case.extras.fields.is_empty() {
        warnings.push("What was not modelled when the case was read is not saved either.".into());
    }
    let stem = output.path().file_stem().unwrap_or_default().to_string_lossy();
    let old_copy = output.write(matpower_text(&case, &stem, &comment, flows.as_deref()).as_bytes())?;
    Ok(Saved { warnings, old_copy })
}

fn solved(grid: &Grid, finish: &Finish) -> (Case, Option<Vec<BranchFlow>>, String) {
    let Finish { summary, buses, at_limits, loading, .. } = finish;
    let at_limits: Vec<u32> = at_limits.iter().map(|held| held.bus).collect();
    let (case, flows) = solved_case(grid, buses, *loading, &at_limits);
    let method = summary.method.name();
    let mismatch = number(summary.mismatch);
    let mut comment = format!("{}, solved by newton-flow with {method} to a mismatch of {mismatch} p.u.", case.name());
    if summary.load_scale != 1.0 {
        comment += &format!("\nEvery load is {} times the original's.", summary.load_scale);
    }
    if loading.generation != 1.0 {
        comment += "\nSo is every generator's MW.";
    }
    if !at_limits.is_empty() {
        comment += "\nGenerator buses that ended at a reactive limit are saved as PQ buses.";
    }
    (case, Some(flows), comment)
}
