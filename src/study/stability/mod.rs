//! How a step treats an error.

pub mod convergence;
