//! Rule H: lengthen the step after an easy inner loop, and shorten it after a hard one.

use super::Feedback;
use crate::solver::stepping::record::SetBy;

pub fn step_size(previous: Feedback, h_max: f64) -> (f64, SetBy) {
    match previous.inner_iterations {
        ..4 if 1.25 * previous.h >= h_max => (h_max, SetBy::HMax),
        ..4 => (1.25 * previous.h, SetBy::InnerIterations),
        4..=10 => (previous.h, SetBy::InnerIterations),
        _ => (0.75 * previous.h, SetBy::InnerIterations),
    }
}
