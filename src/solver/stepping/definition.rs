//! What a method must say about itself. The driver and the views know no more than this.

use std::panic::{RefUnwindSafe, UnwindSafe};

use num_complex::Complex64;

use super::formulas::Line;
use super::record::Step;
use super::vectors::Work;
use crate::flow::Halt;
use crate::solver::limits::reactive_limits::ReactiveLimits;
use crate::solver::settings::choices::{Quantum, Status, StepRule, Switching};
use crate::solver::settings::fields::{Key, Settings};

pub trait Definition: Sync {
    /// On a light page, and on a dark one.
    fn colours(&self) -> [u32; 2];

    /// What takes the steps of one run.
    fn stepper(&self) -> Box<dyn Stepper>;

    /// How a step was sized and taken, as formulas with its own numbers.
    fn write_out(&self, settings: &Settings, step: &Step) -> Vec<Line>;

    /// Of the settings that not every method uses, whether it uses this one.
    fn uses(&self, _settings: &Settings, _key: Key) -> bool {
        false
    }

    /// Its z(h), if it has one.
    fn error_factor(&self) -> Option<&'static ErrorFactor> {
        None
    }

    /// Whether z(h) describes this step.
    fn obeys_error_factor(&self, step: &Step) -> bool {
        step.h.is_some() && self.error_factor().is_some()
    }

    /// The flow that it follows, if that is not Newton's.
    fn own_flow(&self, _settings: &Settings) -> Option<OwnFlow> {
        None
    }

    /// The step rule in force, for a method that takes one.
    fn rule(&self, _settings: &Settings) -> Option<StepRule> {
        None
    }

    /// Whether its steps would follow the Newton flow, if they were short.
    fn follows_the_flow(&self, settings: &Settings) -> bool {
        self.rule(settings).is_some()
    }

    fn dq(&self, settings: &Settings) -> f64 {
        settings.dq.unwrap_or(if settings.quantum == Quantum::Branch { BRANCH_DQ } else { 20.0 })
    }

    /// How it enforces reactive limits, when they are on.
    fn switching(&self, _settings: &Settings) -> Switching {
        Switching::Rounds
    }

    fn step_limit(&self) -> usize {
        100
    }

    /// Whether a step needs nothing of the equations but the Newton flow where it starts.
    fn needs_only_the_flow(&self, _settings: &Settings) -> bool {
        false
    }

    /// Whether factorisations are a measure of its work.
    fn factorises(&self) -> bool {
        true
    }
}

/// The usual Δq where it measures branches, in radians and per unit.
pub const BRANCH_DQ: f64 = 0.3;

/// The bounds keep [`Solver`](crate::Solver) usable across threads and panics.
pub trait Stepper: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Goes from `work.y`, where the equations are evaluated, to `work.next`. It adds to `record` the
    /// factorisations that the equations' own system does not count.
    fn step(&mut self, work: &mut Work, run: Context, record: &mut Step) -> Result<(), Halt>;

    /// Whether J is to be evaluated along with g.
    fn needs_jacobian(&self) -> bool {
        true
    }

    /// Whether the run may end here, now that its step and its mismatch are small and no generator is past a limit.
    fn accepts(&mut self, _work: &Work, _limits: &ReactiveLimits, _settings: &Settings, _record: &Step) -> bool {
        true
    }

    /// The run would end with this failure. If the method has another way to try, its next step begins that,
    /// and the step limit starts afresh.
    fn tries_another_way(&mut self, _failure: Status) -> bool {
        false
    }

    /// Buses have switched role, other than by an event of its own, and the run goes on.
    fn roles_changed(&mut self) {}

    /// That happened at a converged point.
    fn has_settled(&mut self) {}
}

pub struct Context<'a> {
    pub settings: &'a Settings,
    pub limits: &'a mut ReactiveLimits,
    /// How the limits are being enforced, if they are. It starts as the settings say.
    pub switching: &'a mut Option<Switching>,
}

/// The factor z by which a step of size h multiplies the error, near a solution.
#[derive(Debug)]
pub struct ErrorFactor {
    pub z: fn(f64) -> f64,
    /// The same away from the solution, along an eigenvector of ∂f/∂y with the eigenvalue λ.
    pub z_of_mode: fn(f64, Complex64) -> Complex64,
    /// Whether λ is that of the point where the step lands, not where it starts.
    pub at_landing: bool,
    /// The smallest step size with the given z, or as near to it as the scheme comes.
    pub h_for_z: fn(f64) -> f64,
    /// For a scheme whose step is a part of Newton's: that part.
    pub newton_part: Option<fn(f64) -> f64>,
    /// In the notation of lessons.
    pub formula: &'static str,
    /// Whether it is stable at every step size.
    pub implicit: bool,
}

pub struct OwnFlow {
    pub title: &'static str,
    pub formula: &'static str,
    pub help: &'static str,
    /// With these, its steps are short enough to trace the flow.
    pub tracing: Settings,
}
