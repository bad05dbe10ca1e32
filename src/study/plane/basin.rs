//! Where a method ends from each start on a plane through two variables.

use std::sync::Arc;

use num_complex::Complex64;

use super::streamlines::Bounds;
use crate::flow::{Grid, Voltage};
use crate::solver::{Settings, Solver, Status, same_solution};
use crate::study::batch::lattice::Lattice;
use crate::study::batch::pool::SolverPool;

/// The θ (`side` 0) or V (1) of a bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Coordinate {
    pub slot: usize,
    pub side: usize,
}

/// Two unknowns. The others stay where the settings start them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plane(pub [Coordinate; 2]);

impl Plane {
    /// Starts a run at `point`, or where the settings say.
    pub fn begin(self, solver: &mut Solver, settings: &Settings, point: Option<[f64; 2]>) {
        solver.begin_moved(settings, |y| {
            for (axis, value) in self.0.iter().zip(point.into_iter().flatten()) {
                y[axis.slot][axis.side] = value;
            }
        });
    }

    pub fn position(self, solver: &Solver) -> [f64; 2] {
        let (equations, y) = solver.state();
        self.0.map(|axis| equations.bus(y, axis.slot).0[axis.side])
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Survey {
    pub settings: Settings,
    pub plane: Plane,
    pub bounds: Bounds,
    /// Cells along each side.
    pub side: usize,
}

#[derive(Clone, Copy, Debug)]
pub enum Reached {
    Nothing,
    Own,
    /// The mean phasor, which tells solutions apart.
    Other(Complex64),
}

/// A cell's number, what its run reached, and its cost.
pub type Probe = (usize, Reached, usize);

impl Survey {
    /// A side that keeps the work about the same on every grid.
    pub fn affordable_side(grid: &Grid) -> usize {
        ((1000.0 / (grid.nodes.len() as f64).sqrt()) as usize).clamp(9, 400)
    }

    /// Whether a start's cost is in steps, for want of factorisations.
    pub fn counts_steps(&self) -> bool {
        !self.settings.method.definition().factorises()
    }

    pub fn lattice(&self) -> Lattice {
        Lattice([self.side; 2])
    }

    pub fn centre(&self, cell: usize) -> [f64; 2] {
        let place = self.lattice().place(cell);
        [0, 1].map(|i| {
            self.bounds[i][0] + (self.bounds[i][1] - self.bounds[i][0]) * (place[i] as f64 + 0.5) / self.side as f64
        })
    }

    pub fn solve(&self, grid: &Arc<Grid>, pool: &SolverPool, deliver: impl FnMut(Vec<Probe>)) {
        let order = self.lattice().coarse_to_fine();
        let job = |solver: &mut Solver, index: usize| {
            let cell = order[index] as usize;
            let own = solver.own_solution(&self.settings);
            self.plane.begin(solver, &self.settings, Some(self.centre(cell)));
            solver.run_until(|_| false);
            let reached = match (solver.status() == Some(Status::Converged)).then(|| solver.voltages()) {
                None => Reached::Nothing,
                Some(end) if own.is_some_and(|own| same_solution(&own, &end, self.settings.tol)) => Reached::Own,
                Some(end) => Reached::Other(mean_phasor(&end)),
            };
            let totals = solver.totals();
            (cell, reached, if self.counts_steps() { totals.iterations } else { totals.factorizations })
        };
        pool.solve_all(grid, order.len(), job, deliver);
    }
}

fn mean_phasor(voltages: &[Voltage]) -> Complex64 {
    voltages.iter().map(|&[angle, magnitude]| Complex64::from_polar(magnitude, angle)).sum::<Complex64>()
        / voltages.len() as f64
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Landing {
    /// 0 for the case's own solution; the others are numbered as they are found.
    pub solution: Option<u8>,
    pub cost: u32,
}

#[derive(Clone)]
pub struct Basin {
    pub survey: Survey,
    pub cells: Vec<Option<Landing>>,
    pub done: usize,
    others: Vec<Complex64>,
}

impl Basin {
    pub fn new(survey: Survey) -> Self {
        Self { cells: vec![None; survey.lattice().cells()], survey, done: 0, others: Vec::new() }
    }

    pub fn add(&mut self, batch: Vec<Probe>) {
        self.done += batch.len();
        for (cell, reached, cost) in batch {
            let solution = match reached {
                Reached::Nothing => None,
                Reached::Own => Some(0),
                Reached::Other(mark) => Some(self.number_of(mark)),
            };
            self.cells[cell] = Some(Landing { solution, cost: cost as u32 });
        }
    }

    fn number_of(&mut self, mark: Complex64) -> u8 {
        let near = (10.0 * self.survey.settings.tol).clamp(1e-4, 0.05);
        let known = self.others.iter().position(|other| (other - mark).norm() < near);
        if known.is_none() && self.others.len() < usize::from(u8::MAX) {
            self.others.push(mark);
        }
        known.map_or(self.others.len(), |index| index + 1) as u8
    }
}
