//! Rule H: lengthen the step after an easy inner loop, and shorten it after a hard one.

use crate::solver::record::SetBy;
use crate::solver::scheme::Feedback;
use crate::solver::settings::Settings;

pub fn step_size(settings: &Settings, previous: Feedback) -> (f64, SetBy) {
    match previous.inner_iterations {
        ..4 if 1.25 * previous.h >= settings.h_max => (settings.h_max, SetBy::HMax),
        ..4 => (1.25 * previous.h, SetBy::InnerIterations),
        4..=10 => (previous.h, SetBy::InnerIterations),
        _ => (0.75 * previous.h, SetBy::InnerIterations),
    }
}
