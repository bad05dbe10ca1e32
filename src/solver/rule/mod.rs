//! The ways of choosing a step size, one file each.

mod error_estimate;
mod inner_iterations;
mod quantum;

use super::choices::{Quantum, StepRule};
use super::record::SetBy;
use super::scheme::{Feedback, Scheme};
use super::settings::Settings;

/// The size of the next step. `flow_norm` is ‖f‖ where it starts; `previous` is `None` for the first.
pub fn step_size(settings: &Settings, flow_norm: f64, previous: Option<Feedback>) -> (f64, SetBy) {
    let implicit = settings.scheme().is_some_and(Scheme::is_implicit);
    match (settings.rule(), previous) {
        (Some(StepRule::Qss), _) if previous.is_some() || settings.quantum == Quantum::Branch => {
            quantum::step_size(settings, flow_norm)
        }
        (Some(StepRule::Adaptive), Some(previous)) if implicit => inner_iterations::step_size(settings, previous),
        (Some(StepRule::Adaptive), Some(previous)) => error_estimate::step_size(previous),
        _ => (settings.h, SetBy::H),
    }
}
