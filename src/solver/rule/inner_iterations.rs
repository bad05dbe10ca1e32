//! The inner-iteration rule: lengthen the step after an easy inner loop, and shorten it after a hard one.

use super::interface::{Feedback, Rule, Situation};
use crate::solver::settings::fields::{Key, Settings};
use crate::solver::stepping::record::SetBy;

#[derive(Default)]
pub struct InnerIterations {
    last: Option<Feedback>,
}

impl Rule for InnerIterations {
    fn step_size(&mut self, now: Situation) -> (f64, SetBy) {
        let Some(last) = self.last else { return (now.settings.h, SetBy::H) };
        match last.inner_iterations {
            ..4 if 1.25 * last.h >= now.settings.h_max => (now.settings.h_max, SetBy::HMax),
            ..4 => (1.25 * last.h, SetBy::InnerIterations),
            4..=10 => (last.h, SetBy::InnerIterations),
            _ => (0.75 * last.h, SetBy::InnerIterations),
        }
    }

    fn took(&mut self, feedback: Feedback) {
        self.last = Some(feedback);
    }

    fn uses(&self, _: &Settings, key: Key) -> bool {
        matches!(key, Key::H | Key::HMax)
    }
}
