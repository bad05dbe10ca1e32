//! Many runs over a range of settings.

pub mod comparison;
pub mod coverage;
pub mod paper;
pub mod paper_tables;
pub mod published;
pub mod range;
pub mod scores;
pub mod search;
pub mod suggestion;
pub mod sweep;
