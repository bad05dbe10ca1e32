//! The grids that edits make of one file.

use std::any::Any;
use std::sync::{Arc, Weak};

use super::grid::{Grid, Lineage};
use super::node::Node;
use super::state::Voltage;
use crate::case::Case;
use crate::case::edit::Changes;
use crate::case::voltages::BusVoltages;
use crate::files::{Fault, FileError};

impl Grid {
    pub(crate) fn changes(&self) -> &Changes {
        &self.lineage.changes
    }

    /// The grid of the file itself.
    pub(crate) fn original(self: &Arc<Self>) -> &Arc<Self> {
        self.lineage.original.as_ref().unwrap_or(self)
    }

    /// The case that edits start from.
    pub(crate) fn case_as_read(self: &Arc<Self>) -> &Case {
        let original = self.original();
        original.lineage.as_read.as_ref().unwrap_or(&original.case)
    }

    /// The file's grid with these changes in place of this one's. Callers that ask for the same share it.
    pub(crate) fn with_changes(self: &Arc<Self>, changes: &Changes) -> Result<Arc<Self>, FileError> {
        let original = self.original();
        if changes == original.changes() {
            return Ok(original.clone());
        }
        let mut variants = original.lineage.variants.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        variants.retain(|variant| variant.strong_count() > 0);
        if let Some(known) = variants.iter().filter_map(Weak::upgrade).find(|variant| variant.changes() == changes) {
            return Ok(known);
        }

        let mut case = changes
            .edits
            .applied_to(self.case_as_read())
            .map_err(|cause| Fault::new(cause).in_file(self.case.name()))?;
        if changes.dc_lines {
            case.connect_dc_lines();
        }
        let grid = Self::descended(
            case,
            Lineage { changes: changes.clone(), original: Some(original.clone()), ..Lineage::default() },
        )?;
        variants.push(Arc::downgrade(&grid));
        Ok(grid)
    }

    /// Lends out what the solvers remember of the file's grid and its variants. It goes when those do.
    pub(crate) fn with_remembered<M: Any + Send + Default, T>(self: &Arc<Self>, using: impl FnOnce(&mut M) -> T) -> T {
        let mut remembered = self.original().lineage.remembered.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        match remembered.get_or_insert_with(|| Box::new(M::default())).downcast_mut() {
            Some(remembered) => using(remembered),
            None => using(&mut M::default()),
        }
    }

    /// By slot. A bus that is not given keeps the file's voltage, and each island is turned onto its slack's angle.
    pub(crate) fn voltages_from(&self, given: &BusVoltages) -> Vec<Voltage> {
        let turn = |&slack: &usize| {
            given.get(&self.number(slack)).map_or(0.0, |voltage| self.nodes[slack].voltage[0] - voltage[0])
        };
        let turns: Vec<f64> = self.slacks.iter().map(turn).collect();
        let voltage = |(slot, node): (usize, &Node)| match given.get(&self.number(slot)) {
            Some(&[angle, magnitude]) => [angle + turns[node.island as usize], magnitude],
            None => node.voltage,
        };
        self.nodes.iter().enumerate().map(voltage).collect()
    }

    /// The slot here of a bus of another variant.
    pub(crate) fn slot_like(&self, other: &Self, slot: usize) -> Option<usize> {
        let (position, number) = (other.nodes[slot].bus as usize, other.number(slot));
        match self.case.buses.get(position) {
            Some(bus) if bus.number == number => self.slot(position),
            _ => self.slot_of_number(number),
        }
    }
}
