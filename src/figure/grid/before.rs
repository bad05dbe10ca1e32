//! The solution of a pinned run, from which differences are shown.

use crate::case::Case;
use crate::case::writer::BranchFlow;
use crate::flow::Grid;
use crate::study::run::frame::Frame;
use crate::study::run::recording::Run;

#[derive(Clone, Copy)]
pub struct Before<'a> {
    grid: &'a Grid,
    pub frame: &'a Frame,
}

impl<'a> Before<'a> {
    /// `None` unless the run has converged.
    pub fn of(run: &'a Run) -> Option<Self> {
        if run.finish.is_none() || run.has_failed() {
            return None;
        }
        let (_, frame) = run.frame(run.steps.len())?;
        Some(Self { grid: &run.grid, frame })
    }

    /// θ and V at a slot of another grid.
    pub fn voltage(&self, grid: &Grid, slot: usize) -> Option<[f32; 2]> {
        Some(self.frame.voltages[self.grid.slot_like(grid, slot)?])
    }

    /// For each branch of another case. One that is new had none.
    pub fn flows(&self, case: &Case) -> Vec<BranchFlow> {
        let (own, flows) = (&self.grid.case, self.frame.flows(self.grid));
        let is_same =
            |row: usize| own.branches.get(row).is_some_and(|branch| own.ends(branch) == case.ends(&case.branches[row]));
        (0..case.branches.len()).map(|row| if is_same(row) { flows[row] } else { [0.0; 4] }).collect()
    }
}

/// With its sign, as in `+0.012`.
pub fn signed(change: f64, decimals: usize) -> String {
    format!("{change:+.decimals$}").replace('-', "−")
}
