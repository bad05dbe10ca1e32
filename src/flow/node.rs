//! A bus as the equations see it.

use super::state::{Role, Voltage};
use crate::sparse::Pair;

/// A bus that takes part, in per unit and radians.
#[derive(Clone, Debug, Default)]
pub struct Node {
    /// Position in the case's buses; of the first, where ties join several.
    pub bus: u32,
    pub island: u32,
    pub role: Role,
    pub generation: Pair,
    /// The file's, with the set-point at PV and slack buses.
    pub voltage: Voltage,
    /// The lowest and highest Q of its running generators together.
    pub q_range: Pair,
}
