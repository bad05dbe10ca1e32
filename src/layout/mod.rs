//! Where to draw each bus: as given where that is known, and otherwise laid out, the same way every time.

mod graph;
mod lattice;
mod placement;
mod stress;
#[cfg(test)]
mod tests;

pub use placement::{DIAGRAM_BUSES, GROWN_BUSES, Layout};
