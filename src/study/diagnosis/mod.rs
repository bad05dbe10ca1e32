//! Why a run ended as it did.

pub mod cause;
pub mod ending;
pub mod nose;
pub mod remedy;
#[cfg(test)]
mod tests;
