//! The loop that all methods share, and what a step is made of.

pub(super) mod definition;
pub(super) mod driver;
pub mod formulas;
pub(super) mod integrator;
pub(super) mod last_gain;
pub(super) mod noise;
pub(super) mod progress;
pub(super) mod record;
pub(super) mod start;
pub(super) mod trend;
pub(super) mod vectors;
