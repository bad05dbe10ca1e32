//! The plots of runs, step by step.

pub mod along;
pub mod animation;
pub mod convergence;
pub mod explore;
pub mod iterations;
pub mod naming;
pub mod nose;
pub mod scene;
pub mod spectrum;
pub mod traces;
pub mod worked_step;
