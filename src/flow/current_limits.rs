//! Regulators whose limit is a current, so that their Mvar at the limit go with their voltage.
//!
//! The Q that the equations count for one is what its current would give at a reference voltage V₀. Its limits
//! are then constants, and switch as any others do. What it gives beyond that is an injection s(Q) (V − V₀),
//! where s runs evenly from the slope of the lower limit to that of the upper. At a bus that holds its own
//! voltage, V₀ is the set-point, so the injection is nothing until a limit is reached.

use std::collections::BTreeMap;

use super::node::{Node, Supplies};
use super::regulation::{Group, Remotes};
use super::state::Role;
use crate::case::Case;
use crate::sparse::Pair;

/// Stands for no limit, in per unit.
const FAR: f64 = 1e6;

/// The regulators of one bus, in per unit.
#[derive(Clone, Debug)]
pub struct CurrentLimit {
    pub slot: usize,
    /// The slot whose voltage they hold.
    pub held: usize,
    /// The place of their group, and theirs among its plants.
    pub plant: Option<(usize, usize)>,
    pub reference: f64,
    slopes: Pair,
    range: Pair,
}

impl CurrentLimit {
    /// s and its derivative, at this counted Q.
    pub fn slope(&self, q: f64) -> Pair {
        let [low, high] = self.range.map(|limit| limit.clamp(-FAR, FAR));
        let rate = if high > low { (self.slopes[1] - self.slopes[0]) / (high - low) } else { 0.0 };
        [self.slopes[0] + rate * (q - low), rate]
    }
}

/// Finds them, and moves the ranges of their nodes and plants from 1 p.u. to the reference voltage.
pub fn current_limits(
    case: &Case,
    slots: &[u32],
    remotes: &Remotes,
    nodes: &mut [Node],
    supplies: &mut Supplies,
    groups: &mut [Group],
) -> Vec<CurrentLimit> {
    let mut slopes_by_slots = BTreeMap::<[usize; 2], Pair>::new();
    for (row, generator) in case.generators.iter().enumerate() {
        if generator.idle_mvar.is_some() && case.holds_voltage(generator) {
            let held = remotes.targets.get(&row).copied().unwrap_or(generator.bus);
            let sums = slopes_by_slots.entry([generator.bus, held].map(|bus| slots[bus] as usize)).or_default();
            *sums = [0, 1].map(|side| sums[side] + generator.limit_slopes()[side] / case.base_mva);
        }
    }
    let mut limits = Vec::new();
    for ([slot, held], slopes) in slopes_by_slots {
        if nodes.get(held).is_none_or(|node| node.role != Role::Pv) {
            continue;
        }
        let reference =
            Some(nodes[slot].voltage[1]).filter(|&v| slot == held || (0.5..1.5).contains(&v)).unwrap_or(1.0);
        let at_reference = |range: Pair| [0, 1].map(|side| range[side] + slopes[side] * (reference - 1.0));
        let supply = supplies.edit(&mut nodes[held]);
        supply.q_range = at_reference(supply.q_range);
        let plant = groups
            .iter()
            .position(|group| group.slot == held)
            .and_then(|group| Some((group, groups[group].plants.iter().position(|plant| plant.slot == slot)?)));
        let mut range = supply.q_range;
        if let Some((group, index)) = plant {
            range = at_reference(groups[group].plants[index].range);
            groups[group].plants[index].range = range;
        }
        limits.push(CurrentLimit { slot, held, plant, reference, slopes, range });
    }
    limits
}
