//! Grid: the network on a map, in tables that edit it, and as matrices.

mod editor;
mod map_plot;
mod matrices;
mod tables;
mod view;

pub use map_plot::MapPlot;
pub use view::GridView;
