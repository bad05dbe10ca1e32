//! The plots of many runs: sweeps, and the paper's figures.

pub mod jobs;
pub mod paper;
pub mod sweep;
