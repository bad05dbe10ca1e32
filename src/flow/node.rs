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
    /// The file's, with the set-point at PV and slack buses.
    pub voltage: Voltage,
    /// Its place among the [`Supplies`].
    supply: u32,
}

/// The running generators of a node together.
#[derive(Clone, Copy, Debug, Default)]
pub struct Supply {
    pub generation: Pair,
    /// Their lowest and highest Q.
    pub q_range: Pair,
}

/// Most nodes have no generator, and those share the first entry.
#[derive(Debug)]
pub struct Supplies(Vec<Supply>);

impl Default for Supplies {
    fn default() -> Self {
        Self(vec![Supply::default()])
    }
}

impl Supplies {
    #[inline]
    pub fn of(&self, node: &Node) -> &Supply {
        &self.0[node.supply as usize]
    }

    /// Gives the node an entry of its own, if it has none.
    pub(super) fn edit(&mut self, node: &mut Node) -> &mut Supply {
        if node.supply == 0 {
            node.supply = self.0.len() as u32;
            self.0.push(Supply::default());
        }
        &mut self.0[node.supply as usize]
    }
}
