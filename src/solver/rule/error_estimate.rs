//! Rule R, Milano's rule for RK4: ξ compares the midpoint stage with the whole step.
//! Forward Euler's only stage is its step, so there ξ = 0.

use super::Feedback;
use crate::solver::stepping::record::SetBy;

pub fn step_size(previous: Feedback) -> (f64, SetBy) {
    let h =
        if previous.error_estimate > 0.01 { (0.985 * previous.h).max(0.75) } else { (1.015 * previous.h).min(0.75) };
    (h, SetBy::ErrorEstimate)
}
