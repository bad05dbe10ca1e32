//! The plots of runs, step by step.

pub mod animation;
pub mod convergence;
pub mod naming;
pub mod solved;
pub mod spectrum;
pub mod traces;
pub mod worked_step;
