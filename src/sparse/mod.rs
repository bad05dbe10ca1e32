//! Solves sparse systems of 2×2 blocks whose pattern is symmetric and does not change.
//!
//! [`Analysis`] orders a graph once. A [`System`] then takes new values any number of times.

mod analysis;
mod block;
mod chunks;
mod condition;
mod cores;
mod early_order;
mod elimination;
mod kernel;
mod lanes;
mod lu;
mod matrix;
mod minimum_degree;
mod number;
mod ordering;
mod pivoting;
mod prefetch;
mod residual;
mod schedule;
mod system;
#[cfg(test)]
mod tests;
mod threads;

pub use analysis::Analysis;
pub use block::{Block, Link, Pair, distance, largest, largest_entry, norm};
pub use chunks::Chunk;
pub use early_order::EarlyOrder;
pub use lanes::{Entries, LaneLink, LaneSystem};
pub use matrix::{Columns, Matrix, Pattern};
pub use minimum_degree::Graph;
pub use number::{LANES, Lanes, Real};
pub use prefetch::{AHEAD, prefetch, prefetch_beyond};
pub use system::{ACCURATE, Singular, System};
pub use threads::{Sums, is_worth_sharing, join, sum_by_halves};
