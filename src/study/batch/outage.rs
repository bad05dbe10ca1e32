//! The runs of one outage. Each outage has a grid of its own.

use super::attempt::Patience;
use crate::solver::{Settings, Solver};
use crate::study::run::summary::{Excluded, Summary};

/// `solver` is for the grid before the outage, and all `runs` have the same edits.
pub fn solve(solver: &Solver, runs: &[Settings], patience: Patience) -> Vec<Summary> {
    let before = solver.grid();
    let Some(Ok(grid)) = runs.first().map(|settings| before.with_changes(&settings.changes())) else {
        return runs
            .iter()
            .map(|settings| Summary {
                excluded: Some(Excluded::SplitsTheGrid),
                given_up: false,
                ..Summary::not_run(settings)
            })
            .collect();
    };
    let is_split = grid.slacks.len() > before.slacks.len() || grid.nodes.len() < before.nodes.len();
    let mut solver = solver.on(&grid).single_threaded();
    let summarise = |settings: &Settings| {
        let excluded = match is_split {
            true => Some(Excluded::SplitsTheGrid),
            false => solver.own_solution(settings).is_none().then_some(Excluded::NoSolution),
        };
        Summary { excluded, ..patience.summarise(&mut solver, settings) }
    };
    runs.iter().map(summarise).collect()
}
