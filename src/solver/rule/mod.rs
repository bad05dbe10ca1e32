//! The ways of choosing a step size, one file each.

pub mod error_estimate;
pub mod inner_iterations;
pub mod quantum;
pub mod reach;

/// What a step tells the step rule.
#[derive(Clone, Copy, Debug, Default)]
pub struct Feedback {
    pub h: f64,
    /// Of the accepted attempt.
    pub inner_iterations: usize,
    /// Rule R's ξ.
    pub error_estimate: f64,
}
