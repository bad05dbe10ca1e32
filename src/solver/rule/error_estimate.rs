//! The error rule, Milano's rule for RK4: ξ compares the midpoint stage with the whole step.
//! Forward Euler's only stage is its step, so there ξ = 0.

use super::interface::{Feedback, Rule, Situation};
use crate::solver::settings::fields::{Key, Settings};
use crate::solver::stepping::record::SetBy;

#[derive(Default)]
pub struct ErrorEstimate {
    last: Option<Feedback>,
}

impl Rule for ErrorEstimate {
    fn step_size(&mut self, now: Situation) -> (f64, SetBy) {
        match self.last {
            None => (now.settings.h, SetBy::H),
            Some(last) if last.error_estimate > 0.01 => ((0.985 * last.h).max(0.75), SetBy::ErrorEstimate),
            Some(last) => ((1.015 * last.h).min(0.75), SetBy::ErrorEstimate),
        }
    }

    fn took(&mut self, feedback: Feedback) {
        self.last = Some(feedback);
    }

    fn uses(&self, _: &Settings, key: Key) -> bool {
        key == Key::H
    }
}
