//! What is made of many steps or runs.

pub mod basin;
pub mod command;
pub mod convergence;
pub mod crew;
pub mod ending;
pub mod lattice;
mod loadability;
pub mod paper;
pub mod paths;
pub mod qss1;
pub mod run;
pub mod saving;
pub mod suggestion;
pub mod summary;
pub mod sweep;
#[cfg(test)]
mod tests;
pub mod two_bus;
