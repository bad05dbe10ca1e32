//! The plots of many runs: sweeps, and the paper's figures.

pub mod jobs;
pub mod names;
pub mod paper;
pub mod profile;
pub mod sweep;
pub mod tables;
