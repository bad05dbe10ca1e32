//! The ways of choosing a step size, one file each.

use crate::{Settings, StepRule};

mod ambiguity;
mod error_estimate;
mod fixed;
pub mod formula;
mod inner_iterations;
mod interface;
pub mod quantum;
pub mod reach;
mod typed;

pub use interface::{Feedback, Rule, Situation};

/// A fresh rule for one run: the typed one, the one that is chosen by name, or else the method's `usual` one.
pub fn in_force(settings: &Settings, usual: StepRule, is_implicit: bool) -> Box<dyn Rule> {
    if let Some(formula) = &settings.rule {
        return Box::new(typed::Typed::new(formula));
    }
    match settings.step.unwrap_or(usual) {
        StepRule::Fixed => Box::new(fixed::Fixed),
        StepRule::Adaptive if is_implicit => Box::<inner_iterations::InnerIterations>::default(),
        StepRule::Adaptive => Box::<error_estimate::ErrorEstimate>::default(),
        StepRule::Qss => Box::<quantum::Qss>::default(),
        StepRule::Reach => Box::new(reach::WithinReach { is_implicit }),
    }
}
