//! How a step treats an error.

pub mod convergence;
mod eigenvalues;
pub mod measured;
pub mod spectrum;
