//! Generators' reactive limits.

pub(super) mod reactive_limits;
pub(super) mod retreat;
