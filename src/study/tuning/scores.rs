//! How the rivals of a comparison did.
//!
//! A problem counts once every rival has met it. An outage that splits the grid or has no solution does not count.

use std::cmp::Reverse;

use super::comparison::{Comparison, Problem};
use crate::study::run::summary::{Cost, Excluded, Summary};

/// Of one rival on a set of problems.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Score {
    pub problems: usize,
    pub solved: usize,
    /// The problems that every rival solved. Costs are compared on these alone, since hard problems cost more.
    pub common: usize,
    common_cost: f64,
}

impl Score {
    pub fn percent(&self) -> Option<f64> {
        (self.problems > 0).then(|| 100.0 * self.solved as f64 / self.problems as f64)
    }

    pub fn mean_cost(&self) -> Option<f64> {
        (self.common > 0).then(|| self.common_cost / self.common as f64)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Scores {
    /// One for each rival.
    pub pooled: Vec<Score>,
    pub by_grid: Vec<Vec<Score>>,
    /// The problems that some rival solves, the hardest first: those that fewest solve, and then the dearest of each
    /// grid in turn.
    pub hardest: Vec<Problem>,
    /// Those that no rival solves, of each grid in turn.
    pub unsolved: Vec<Problem>,
    pub left_out: Vec<(Problem, Excluded)>,
}

fn least_cost(runs: &[&Summary], cost: impl Fn(&Summary) -> f64) -> f64 {
    runs.iter().filter(|run| run.solved()).map(|run| cost(run)).fold(f64::INFINITY, f64::min)
}

impl Scores {
    pub fn of(comparison: &Comparison, cost: Cost) -> Self {
        let pooled = vec![Score::default(); comparison.rivals()];
        let mut scores = Self { by_grid: vec![pooled.clone(); comparison.parts.len()], pooled, ..Self::default() };
        let mut counted = Vec::new();
        for (problem, runs) in comparison.problems().filter_map(|problem| Some((problem, comparison.runs(problem)?))) {
            if let Some(reason) = runs.iter().find_map(|run| run.excluded) {
                scores.left_out.push((problem, reason));
                continue;
            }
            let solvers = runs.iter().filter(|run| run.solved()).count();
            for (rival, run) in runs.iter().enumerate() {
                for score in [&mut scores.pooled[rival], &mut scores.by_grid[problem.part][rival]] {
                    score.problems += 1;
                    score.solved += usize::from(run.solved());
                    if solvers == runs.len() {
                        score.common += 1;
                        score.common_cost += run.cost(cost);
                    }
                }
            }
            counted.push((solvers, problem, least_cost(&runs, |run| run.cost(cost))));
        }
        counted.sort_by_key(|&(solvers, problem, cost)| (solvers, problem.part, Reverse(cost.to_bits())));
        let of_one_grid = counted.chunk_by(|a, b| (a.0, a.1.part) == (b.0, b.1.part));
        let mut in_turn: Vec<_> = of_one_grid.flat_map(|alike| alike.iter().enumerate()).collect();
        in_turn.sort_by_key(|&(turn, &(solvers, _, cost))| (solvers, turn, Reverse(cost.to_bits())));
        for (_, &(solvers, problem, _)) in in_turn {
            if solvers == 0 { &mut scores.unsolved } else { &mut scores.hardest }.push(problem);
        }
        scores
    }
}

/// For each of these rivals, and each problem that counts: its cost divided by the least cost of any of them, or
/// infinity where it fails. These are Dolan and Moré's performance ratios.
pub fn performance_ratios(comparison: &Comparison, rivals: &[usize], cost: Cost) -> Vec<Vec<f64>> {
    // A run that starts at the solution may cost nothing.
    let charged = |run: &Summary| run.cost(cost).max(if cost == Cost::Time { 1e-6 } else { 1.0 });
    let mut ratios = vec![Vec::new(); rivals.len()];
    for all in comparison.problems().filter_map(|problem| comparison.runs(problem)) {
        if all.iter().all(|run| run.excluded.is_none()) {
            let runs: Vec<&Summary> = rivals.iter().map(|&rival| all[rival]).collect();
            // A lone run has nothing to be measured against but the cost itself.
            let least = if rivals.len() > 1 { least_cost(&runs, charged) } else { 1.0 };
            for (ratios, run) in ratios.iter_mut().zip(runs) {
                ratios.push(if run.solved() { charged(run) / least } else { f64::INFINITY });
            }
        }
    }
    ratios
}
