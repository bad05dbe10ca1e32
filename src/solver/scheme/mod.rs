//! The ways of taking one step, one file each.

mod backward_euler;
pub mod decoupled;
mod forward_euler;
pub mod iwamoto;
mod runge_kutta;

use super::record::Step;
use super::settings::Settings;
use crate::flow::{Equations, Halt};
use crate::sparse::Pair;

/// The vectors of a run. They are allocated once and reused by later runs.
pub struct Work {
    pub equations: Equations,
    pub y: Vec<Pair>,
    /// f(y), where the method uses it.
    pub f: Vec<Pair>,
    /// Where a step leaves its result.
    pub next: Vec<Pair>,
    spare: [Vec<Pair>; 2],
}

impl Work {
    pub fn new(equations: Equations) -> Self {
        let vector = || vec![[0.0; 2]; equations.roles.len()];
        Self { y: vector(), f: vector(), next: vector(), spare: [vector(), vector()], equations }
    }

    /// next = y + fraction · f.
    pub fn advance(&mut self, fraction: f64) {
        add_scaled(&mut self.next, &self.y, fraction, &self.f);
    }
}

pub fn add_scaled(sum: &mut [Pair], base: &[Pair], scale: f64, direction: &[Pair]) {
    for ((sum, base), direction) in
        sum.as_flattened_mut().iter_mut().zip(base.as_flattened()).zip(direction.as_flattened())
    {
        *sum = base + scale * direction;
    }
}

/// A discretisation of the Newton flow, which any step rule can drive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    Forward,
    RungeKutta,
    /// Backward Euler with one inner iteration.
    BackwardOnce,
    Backward,
}

/// What a step tells the step rule.
#[derive(Clone, Copy, Debug, Default)]
pub struct Feedback {
    pub h: f64,
    /// Of the accepted attempt.
    pub inner_iterations: usize,
    /// Rule R's ξ.
    pub error_estimate: f64,
}

impl Scheme {
    pub fn is_implicit(self) -> bool {
        matches!(self, Self::BackwardOnce | Self::Backward)
    }

    /// Steps from `work.y` to `work.next`, given `work.f`.
    pub fn step(self, work: &mut Work, h: f64, settings: &Settings, record: &mut Step) -> Result<Feedback, Halt> {
        match self {
            Self::Forward => Ok(forward_euler::step(work, h)),
            Self::RungeKutta => runge_kutta::step(work, h),
            Self::BackwardOnce => Ok(backward_euler::step_once(work, h, record)),
            Self::Backward => backward_euler::step(work, h, settings, record),
        }
    }

    /// The factor by which a step of size `h` multiplies the error, near a solution.
    pub fn z(self, h: f64) -> f64 {
        match self {
            Self::Forward => 1.0 - h,
            Self::RungeKutta => 1.0 - h * (1.0 - h / 2.0 * (1.0 - h / 3.0 * (1.0 - h / 4.0))),
            Self::BackwardOnce | Self::Backward => 1.0 / (1.0 + h),
        }
    }

    /// The smallest step size whose z is the given one, or as near to it as the scheme comes.
    pub fn h_for_z(self, z: f64) -> f64 {
        /// Where RK4's z is lowest.
        const TURNING_POINT: f64 = 1.596_071_637_983_321;
        match self {
            Self::Forward => 1.0 - z,
            Self::BackwardOnce | Self::Backward => 1.0 / z.max(f64::EPSILON) - 1.0,
            Self::RungeKutta => {
                let halve = |(low, high): (f64, f64), _| {
                    let middle = low.midpoint(high);
                    if self.z(middle) > z { (middle, high) } else { (low, middle) }
                };
                (0..50).fold((0.0, TURNING_POINT), halve).1
            }
        }
    }
}
