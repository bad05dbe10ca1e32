//! The network at one step of a run: as a one-line diagram or a map, and as matrices.

mod before;
mod describe;
mod diagram;
mod map;
pub mod pattern;
mod shading;

pub use describe::describe;
pub use map::{GridPlot, still};
pub use shading::{Moment, shade, shade_mode};
