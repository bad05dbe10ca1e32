//! Sharing many runs among the cores, in a useful order.

pub mod lattice;
pub mod pool;
