//! Why a run ended as it did.

pub mod ending;
pub mod loadability;
