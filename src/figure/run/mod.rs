//! The plots of runs, step by step.

pub mod convergence;
pub mod fate;
pub mod headline;
pub mod measured;
pub mod naming;
pub mod runs;
pub mod solving;
pub mod spectrum;
pub mod step_sentence;
pub mod timeline;
pub mod traces;
pub mod worked_step;
