//! Follows the Newton flow itself, with no error from a step size.
//!
//! Along y′ = f(y) the mismatch keeps its direction and decays: g(y(t)) = e⁻ᵗ g(y₀). So the curve needs no
//! integrator. The level e⁻ᵗ is lowered from 1 to 0. Each move goes along the tangent f, and is then corrected onto
//! that equation with the factors at hand.

use crate::flow::{Equations, Halt, Voltage};
use crate::solver::stepping::vectors::{Work, add_scaled};
use crate::sparse::{Pair, norm};
use crate::{Solver, Status};

/// Moves are measured by the largest change of a voltage or of the angle across a branch.
const LONGEST_MOVE: f64 = 0.15;
/// Moves shrink without end only where the curve meets a singular J.
const SHORTEST_MOVE: f64 = 1e-4;
/// A point is on the curve when its correction is this part of the move. The next factorisation squares that error.
const NEAR: f64 = 2e-3;
const EXACT: f64 = 1e-9;
const MOST_CORRECTIONS: usize = 14;

/// It moves the solver's own point, so it ends the solver's run.
pub struct Homotopy<'a> {
    work: &'a mut Work,
    /// −g at the start.
    start_residual: Vec<Pair>,
    /// e⁻ᵗ, the part of the start's mismatch that is left.
    level: f64,
    next_move: f64,
    determinant_sign: Option<i8>,
}

impl<'a> Homotopy<'a> {
    /// From the point where the solver stands.
    pub fn new(solver: &'a mut Solver) -> Result<Self, Halt> {
        solver.driver.run.status.get_or_insert(Status::Cancelled);
        let work = &mut solver.driver.work;
        work.equations.flow_at(&work.y, &mut work.f)?;
        let start_residual = work.equations.deficit.clone();
        let determinant_sign = work.equations.determinant_sign();
        Ok(Self { work, start_residual, level: 1.0, next_move: LONGEST_MOVE, determinant_sign })
    }

    pub fn level(&self) -> f64 {
        self.level
    }

    /// The equations and the present point of the curve.
    pub fn state(&self) -> (&Equations, &[Pair]) {
        (&self.work.equations, &self.work.y)
    }

    /// How fast θ and V change as the level falls.
    pub fn slope(&self) -> Vec<Voltage> {
        self.work.equations.voltage_part(&self.work.f)
    }

    /// Moves to the next point, at a level no lower than `lowest`. It fails with `Singular` where the curve ends.
    pub fn advance(&mut self, lowest: f64) -> Result<(), Halt> {
        while self.next_move >= SHORTEST_MOVE {
            self.work.equations.cancel.wait_while_paused();
            self.work.equations.check_cancel()?;
            let speed = self.work.equations.fastest_branch(&self.work.f).0;
            let level = (self.level - self.next_move / speed).max(lowest);
            let length = ((self.level - level) * speed).min(self.next_move);
            self.work.advance(self.level - level);
            if let Some(contraction) = self.correct(level, NEAR * length + EXACT)
                && self.accept(level)?
            {
                let growth = if contraction < 0.2 {
                    1.8
                } else if contraction < 0.35 {
                    1.1
                } else {
                    0.8
                };
                self.next_move = (growth * self.next_move).min(LONGEST_MOVE);
                return Ok(());
            }
            self.next_move = length / 2.0;
        }
        Err(Halt::Singular)
    }

    /// Puts the present point on the curve to full precision.
    pub fn polish(&mut self) {
        self.work.next.clone_from(&self.work.y);
        self.correct(self.level, EXACT);
        std::mem::swap(&mut self.work.y, &mut self.work.next);
    }

    /// Corrects `next` onto the curve, and returns the largest ratio of a correction to the one before it. `None` if
    /// one did not halve, since the point might then end on another curve.
    fn correct(&mut self, level: f64, tolerance: f64) -> Option<f64> {
        let mut last = 2.0 * self.next_move;
        let mut contraction = 0.0f64;
        for _ in 0..MOST_CORRECTIONS {
            self.work.equations.evaluate_mismatch(&self.work.next);
            let size = self.find_correction(level);
            if size.is_nan() || size > (last / 2.0).max(tolerance) {
                return None;
            }
            self.apply_correction();
            if size <= tolerance {
                return Some(contraction);
            }
            contraction = contraction.max(size / last);
            last = size;
        }
        None
    }

    /// For the point where g was last evaluated. Returns the size of the correction.
    fn find_correction(&mut self, level: f64) -> f64 {
        let Work { equations, spare, .. } = self.work;
        let [correction, _] = spare.vectors();
        add_scaled(correction, &equations.deficit, -level, &self.start_residual);
        equations.system.substitute(correction, false);
        if norm(correction).is_finite() { equations.fastest_branch(correction).0 } else { f64::NAN }
    }

    fn apply_correction(&mut self) {
        let Work { next, spare, .. } = self.work;
        let [correction, _] = spare.vectors();
        for (next, correction) in next.as_flattened_mut().iter_mut().zip(correction.as_flattened()) {
            *next += correction;
        }
    }

    /// Factorises J at `next` and moves there, unless det J has changed sign, which it never does along the flow.
    fn accept(&mut self, level: f64) -> Result<bool, Halt> {
        let Work { equations, next, f, .. } = self.work;
        equations.evaluate(next);
        let is_regular = equations.system.solve(&self.start_residual, f).is_ok();
        let keeps_sign = self.determinant_sign.zip(equations.determinant_sign()).is_none_or(|(old, new)| old == new);
        if !(is_regular && keeps_sign) {
            equations.evaluate(&self.work.y);
            equations.system.solve(&self.start_residual, f)?;
            return Ok(false);
        }
        self.find_correction(level);
        self.apply_correction();
        std::mem::swap(&mut self.work.y, &mut self.work.next);
        self.level = level;
        Ok(true)
    }
}
