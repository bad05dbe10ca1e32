//! Solves sparse systems of 2×2 blocks whose pattern is symmetric and does not change.
//!
//! [`Analysis`] orders a graph once. A [`System`] then takes new values any number of times.

mod analysis;
mod block;
mod condition;
mod elimination;
mod lu;
mod matrix;
mod ordering;
mod pivoting;
mod system;
#[cfg(test)]
mod tests;
mod threads;

pub use analysis::Analysis;
pub use block::{Block, Link, Pair, largest, norm};
pub use matrix::{Matrix, Pattern};
pub use system::{ACCURATE, Singular, System};
pub use threads::join;
