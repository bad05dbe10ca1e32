//! Why a run ended as it did.

pub mod cause;
mod data;
pub mod ending;
pub mod finding;
pub mod nose;
mod oddity;
pub mod relief;
pub mod remedy;
pub mod shortfall;
#[cfg(test)]
mod tests;
mod units;
mod unsolvable;
mod worst;
