//! The plots of the Flow view.

pub mod basics;
pub mod flow;
pub mod phasors;
pub mod qss1;
pub mod whole_grid;

pub mod one_step;
