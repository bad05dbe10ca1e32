//! Flows of one or two variables, which can be drawn whole.

pub mod basin;
pub mod paths;
pub mod qss1;
pub mod streamlines;
pub mod two_bus;
