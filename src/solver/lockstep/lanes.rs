//! Steps several runs at once, in the lanes of one factorisation. Each goes exactly as it would alone.

use std::sync::Arc;

use super::set_aside::SetAside;
use crate::flow::{Grid, LaneEquations};
use crate::solver::api::Solver;
use crate::solver::settings::fields::Settings;
use crate::sparse::{LANES, Pair};

const FEWEST_BUSES: usize = 1000;
const MOST_BYTES: usize = 2_000_000_000;
/// What a step of all the lanes costs, in steps of one run alone.
const COST: f64 = 2.4;

/// Full lanes on fewer threads can be quicker than single runs on every core.
fn threads_worth_using(runs: usize, cores: usize, most_threads: usize) -> Option<usize> {
    let threads = runs.div_ceil(LANES).min(cores).min(most_threads);
    if threads == 0 {
        return None;
    }
    let turns = (runs as f64 / (LANES * threads) as f64).max(1.0);
    (COST * turns < runs.div_ceil(cores) as f64).then_some(threads)
}

pub struct Lockstep {
    equations: LaneEquations,
    flows: [Vec<Pair>; LANES],
}

impl Lockstep {
    /// How many threads should step these runs in lockstep. `None` if they are better solved one at a time.
    pub fn threads_for(grid: &Grid, mut runs: impl ExactSizeIterator<Item = Settings>, cores: usize) -> Option<usize> {
        let threads = threads_worth_using(runs.len(), cores, MOST_BYTES / LaneEquations::bytes(grid))?;
        (grid.nodes.len() >= FEWEST_BUSES && runs.all(|settings| Self::suits(grid, &settings))).then_some(threads)
    }

    fn suits(grid: &Grid, settings: &Settings) -> bool {
        LaneEquations::suit(grid)
            && !settings.q_limits
            && !settings.scale_generation
            && settings.method.definition().needs_only_the_flow(settings)
    }

    pub fn new(grid: &Arc<Grid>) -> Self {
        Self { equations: LaneEquations::new(grid), flows: std::array::from_fn(|_| vec![[0.0; 2]; grid.nodes.len()]) }
    }

    /// Judges each run's last step, and takes its next. There are from one to [`LANES`] runs.
    pub fn turn(&mut self, solver: &mut Solver, runs: &mut [&mut SetAside]) {
        let in_lanes: [&SetAside; LANES] = std::array::from_fn(|lane| &*runs[lane % runs.len()]);
        let load_scales = in_lanes.map(|run| run.progress.settings.load_scale);
        let mismatches = self.equations.evaluate(in_lanes.map(|run| &run.y[..]), load_scales);
        let signs = self.equations.flows(&mut self.flows);
        for (lane, run) in runs.iter_mut().enumerate() {
            run.step(&mut solver.driver, mismatches[lane], signs[lane].map(|sign| (&mut self.flows[lane], sign)));
        }
    }
}

#[test]
fn a_preview_uses_the_lanes_wherever_they_are_quicker() {
    assert_eq!(
        [2, 4, 6, 8, 16].map(|cores| threads_worth_using(17, cores, 26)),
        [Some(2), Some(4), Some(5), Some(5), None]
    );
    assert_eq!(threads_worth_using(500, 32, 26), Some(26));
    assert_eq!(threads_worth_using(500, 32, 2), None);
}
