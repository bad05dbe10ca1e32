//! The continuous Newton flow from a start: where it ends, its curve, and how poor a start it survives.

pub mod curve;
pub mod destination;
pub mod limit;
#[cfg(test)]
mod tests;
