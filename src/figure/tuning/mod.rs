//! The plots of many runs: sweeps, and the paper's figures.

pub mod paper;
pub mod sweep;
