//! Which solutions a grid has: its own, the curve through its nose, and the nearest point where there is none.

pub mod continuation;
pub mod homotopy;
pub(super) mod light_load;
pub mod nearest;
pub(super) mod own_solution;
pub mod plausibility;

pub(super) mod searches;
