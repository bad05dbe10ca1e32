//! What a step rule must say about itself. The integrator knows no more than this.

use std::panic::{RefUnwindSafe, UnwindSafe};

use crate::solver::settings::choices::Quantum;
use crate::solver::settings::fields::{Key, Settings};
use crate::solver::stepping::record::{SetBy, Step};
use crate::solver::stepping::vectors::Work;

/// One value serves one run, and keeps what it needs of the earlier steps.
pub trait Rule: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// The size of the next step. One that is not positive ends the run.
    fn step_size(&mut self, now: Situation) -> (f64, SetBy);

    /// Hears how the step went.
    fn took(&mut self, _feedback: Feedback) {}

    /// Whether this setting changes its steps.
    fn uses(&self, settings: &Settings, key: Key) -> bool;

    /// How it came to the size of a step, with that step's numbers, in the notation of lessons.
    fn formula(&self, _settings: &Settings, _step: &Step) -> Option<String> {
        None
    }

    fn needs_reach(&self) -> bool {
        false
    }

    /// Whether ‖f‖ is all that it reads of the equations.
    fn needs_only_the_flow(&self) -> bool {
        !self.needs_reach()
    }

    /// Whether its steps usually land on reactive limits as events.
    fn lands_on_limits(&self) -> bool {
        false
    }

    /// The norm of ‖f‖ and of the reach.
    fn measure(&self, settings: &Settings) -> Quantum {
        if self.uses(settings, Key::Quantum) { settings.quantum } else { Quantum::All }
    }
}

/// Where a step starts.
pub struct Situation<'a> {
    pub settings: &'a Settings,
    /// With g and f there.
    pub work: &'a Work,
    /// It has k, ‖f‖ and any reach.
    pub record: &'a mut Step,
}

/// What a step tells the step rule.
#[derive(Clone, Copy, Debug, Default)]
pub struct Feedback {
    pub h: f64,
    /// Of the accepted attempt.
    pub inner_iterations: usize,
    /// The error rule's ξ.
    pub error_estimate: f64,
}
