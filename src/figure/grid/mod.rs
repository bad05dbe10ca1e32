//! The network at one step of a run: as a one-line diagram or a map, and as matrices.

mod before;
mod describe;
mod diagram;
mod map;
mod on_show;
pub mod pattern;
mod shading;

pub use describe::describe;
pub use map::GridPlot;
pub use on_show::{LayOut, map_of, moment_of};
pub use shading::Moment;
