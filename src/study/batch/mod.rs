//! Sharing many runs among the cores, in a useful order.

pub mod ahead;
pub mod attempt;
pub mod lattice;
pub mod outage;
pub mod pool;
pub mod turns;
