//! Many runs over a range of settings.

pub mod comparison;
pub mod paper;
pub mod paper_tables;
pub mod published;
pub mod range;
pub mod rival;
pub mod scores;
pub mod suggestion;
pub mod sweep;
#[cfg(test)]
mod tests;
