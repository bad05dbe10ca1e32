//! What is made of many steps or runs, grouped by what it studies.

pub mod batch;
pub mod diagnosis;
pub mod exact_flow;
pub mod plane;
pub mod run;
pub mod stability;
#[cfg(test)]
mod stress_tests;
#[cfg(test)]
mod tests;
pub mod tuning;
