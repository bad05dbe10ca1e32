//! Steps several runs at once, in the lanes of one factorisation. Each goes exactly as it would alone.

use std::sync::Arc;

use super::set_aside::SetAside;
use crate::flow::{Grid, LaneEquations};
use crate::solver::api::Solver;
use crate::solver::settings::fields::Settings;
use crate::sparse::{LANES, Pair};

pub struct Lockstep {
    equations: LaneEquations,
    flows: [Vec<Pair>; LANES],
}

impl Lockstep {
    pub fn suits(grid: &Grid, settings: &Settings) -> bool {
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
