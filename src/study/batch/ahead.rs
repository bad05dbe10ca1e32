//! Runs that look ahead: how a run would end at each of a row of values.

use std::sync::Arc;

use super::attempt::Patience;
use super::lattice::Lattice;
use super::pool::SolverPool;
use super::turns;
use crate::flow::Grid;
use crate::solver::Settings;
use crate::study::run::summary::Summary;

/// Goes coarse to fine, gives up what is hopeless, and reports the whole row whenever it has grown. It then
/// finishes the runs that it gave up, since some of them do arrive.
pub fn solve(
    grid: &Arc<Grid>,
    pool: &SolverPool,
    count: usize,
    settings: impl Fn(usize) -> Settings + Sync,
    report: impl Fn(&[Option<Summary>]),
) {
    let mut row: Vec<Option<Summary>> = vec![None; count];
    let mut order: Vec<usize> = Lattice([count, 1]).coarse_to_fine().into_iter().map(|cell| cell as usize).collect();
    for patience in [Patience::GiveUp, Patience::ToTheEnd] {
        turns::solve(
            grid,
            pool,
            patience,
            order.len(),
            |index| settings(order[index]),
            |batch| {
                for (index, summary) in batch {
                    row[order[index]] = Some(summary);
                }
                report(&row);
            },
        );
        order.retain(|&cell| row[cell].is_some_and(|run| run.given_up));
    }
}
