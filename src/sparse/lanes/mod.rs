//! Solves several systems of one pattern at once, one in each lane of a vector.
//!
//! Each lane's sums are taken in the order of a single system's, so its bits are the same. The lanes share the
//! indices and the branches, and far less goes through memory: the matrix is never stored, and nor is L.

mod elimination;
mod kernel;
mod program;
mod system;

pub use elimination::Entries;
pub use kernel::LaneLink;
pub use system::LaneSystem;
