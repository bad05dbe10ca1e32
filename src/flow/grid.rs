//! A case made ready to solve: ordered, in per unit, with its admittances.

use std::sync::{Arc, Mutex, Weak};

use num_complex::Complex64;

use super::admittance::{Admittance, AdmittanceRows, two_port};
use super::state::{Role, Voltage};
use super::topology::Topology;
use crate::case::edit::Edits;
use crate::case::{Branch, Case};
use crate::files::{Fault, FileError};
use crate::sparse::{Analysis, Pair, Pattern};
use crate::{formatting, limits};

const LEFT_OUT: u32 = u32::MAX;

/// A case with its admittances and elimination order. Any number of solvers can share one.
#[derive(Debug)]
pub struct Grid {
    pub(crate) case: Case,
    /// By slot.
    pub(crate) nodes: Vec<Node>,
    /// For each island, the slot of its first slack bus.
    pub(crate) slacks: Vec<usize>,
    pub(super) analysis: Arc<Analysis>,
    pub(super) admittance: Admittance,
    slots: Vec<u32>,
    warnings: Vec<String>,
    pub(super) lineage: Lineage,
}

/// How a grid stands to the others that edits make of one file.
#[derive(Debug, Default)]
pub(super) struct Lineage {
    pub edits: Edits,
    /// `None` if there are no edits.
    pub original: Option<Arc<Grid>>,
    /// Of an original: its edited grids that are in use.
    pub variants: Mutex<Vec<Weak<Grid>>>,
}

/// A bus that takes part, in per unit and radians.
#[derive(Clone, Debug)]
pub struct Node {
    /// Position in the case's buses.
    pub bus: u32,
    pub island: u32,
    pub role: Role,
    pub load: Pair,
    pub generation: Pair,
    /// The file's, with the set-point at PV and slack buses.
    pub voltage: Voltage,
    /// The lowest and highest Q of its running generators together.
    pub q_range: Pair,
}

impl Grid {
    /// Finds the islands and bus types, builds the admittances and orders the buses.
    pub fn new(case: Case) -> Result<Arc<Self>, FileError> {
        Self::descended(case, Lineage::default())
    }

    pub(super) fn descended(case: Case, lineage: Lineage) -> Result<Arc<Self>, FileError> {
        let Topology { roles, islands, slacks, warnings: island_warnings } = Topology::new(&case);
        if slacks.is_empty() {
            return Err(Fault::new("no slack or PV bus has a running generator, so there is nothing to solve")
                .in_file(&case.name));
        }
        let (analysis, slots) = order(&case, &roles).ok_or_else(|| {
            let limit = formatting::grouped(limits::FACTOR_ENTRIES);
            Fault::new(format!(
                "the network is so densely meshed that its factors would pass the limit of {limit} blocks"
            ))
            .in_file(&case.name)
        })?;
        let size = analysis.pattern.size();
        let blank = Node {
            bus: 0,
            island: 0,
            role: Role::Pq,
            load: [0.0; 2],
            generation: [0.0; 2],
            voltage: [0.0; 2],
            q_range: [0.0; 2],
        };
        let (mut nodes, mut shunts) = (vec![blank.clone(); size], vec![Complex64::ZERO; size]);
        for (position, (bus, &slot)) in case.buses.iter().zip(&slots).enumerate() {
            let Some(role) = roles[position] else { continue };
            shunts[slot as usize] = Complex64::new(bus.shunt_mw, bus.shunt_mvar) / case.base_mva;
            let load = [bus.load_mw / case.base_mva, bus.load_mvar / case.base_mva];
            let voltage = [bus.va_deg.to_radians(), bus.vm_pu];
            nodes[slot as usize] =
                Node { bus: position as u32, island: islands[position], role, load, voltage, ..blank };
        }
        let mut warnings = [&case.warnings[..], &island_warnings].concat();
        warnings.extend(add_generators(&case, &slots, &mut nodes));
        let is_split = |original: &Arc<Grid>| {
            slacks.len() > original.slacks.len()
                || (0..original.slots.len()).any(|bus| {
                    original.slot(bus).is_some()
                        && roles[bus].is_none()
                        && case.buses[bus].kind != crate::case::BusKind::Isolated
                })
        };
        if lineage.original.as_ref().is_some_and(is_split) {
            warnings.insert(case.warnings.len(), "The edits cut off an island.".into());
        }
        let admittance = Admittance::new(
            &analysis.pattern,
            shunts,
            live_branches(&case, &slots).map(|(ends, branch)| (ends, two_port(branch))),
        );
        let slacks = slacks.into_iter().map(|bus| slots[bus] as usize).collect();
        Ok(Arc::new(Self { case, nodes, slacks, analysis: Arc::new(analysis), admittance, slots, warnings, lineage }))
    }

    /// What the file holds that is left out or changed, as sentences for the user.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn pattern(&self) -> &Pattern {
        &self.analysis.pattern
    }

    pub(crate) fn admittance_rows(&self) -> AdmittanceRows {
        AdmittanceRows::new(&self.admittance, self.pattern())
    }

    pub(crate) fn number(&self, slot: usize) -> u32 {
        self.case.buses[self.nodes[slot].bus as usize].number
    }

    /// The slot of the bus at this position in the case, unless it is left out.
    pub(crate) fn slot(&self, position: usize) -> Option<usize> {
        Some(self.slots[position]).filter(|&slot| slot != LEFT_OUT).map(|slot| slot as usize)
    }

    pub(crate) fn slot_of_number(&self, number: u32) -> Option<usize> {
        self.slot(self.case.position_of(number)?)
    }

    /// Bus 2, as in the paper, or else the first bus whose angle can move.
    pub(crate) fn first_slot_to_show(&self) -> usize {
        let moves = |slot: &usize| self.nodes[*slot].role != Role::Slack;
        self.slot_of_number(2).filter(moves).or_else(|| self.slots_in_file_order().find(moves)).unwrap_or(0)
    }

    /// `bus 2`, with its name where the file gives one.
    pub(crate) fn bus_label(&self, slot: usize) -> String {
        self.case.buses[self.nodes[slot].bus as usize].label()
    }

    pub(crate) fn slots_in_file_order(&self) -> impl Iterator<Item = usize> {
        (0..self.slots.len()).filter_map(|position| self.slot(position))
    }

    pub(crate) fn branches(&self) -> impl Iterator<Item = ([usize; 2], &Branch)> {
        live_branches(&self.case, &self.slots)
    }

    /// The slots at a branch's ends, unless it carries nothing.
    pub(crate) fn live_ends(&self, branch: &Branch) -> Option<[usize; 2]> {
        branch.in_service.then_some([self.slot(branch.from)?, self.slot(branch.to)?])
    }

    /// The slot with the largest admittance, and the mismatch that round-off alone can leave there.
    pub(crate) fn round_off_floor(&self) -> (usize, f64) {
        let sizes = self.admittance.diagonal.iter().map(|admittance| admittance.l1_norm()).enumerate();
        let (slot, size) = sizes.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        (slot, size * f64::EPSILON)
    }
}

fn live_branches<'a>(case: &'a Case, slots: &'a [u32]) -> impl Iterator<Item = ([usize; 2], &'a Branch)> {
    let live = |branch: &&Branch| branch.in_service && slots[branch.from] != LEFT_OUT && slots[branch.to] != LEFT_OUT;
    case.branches.iter().filter(live).map(|branch| ([slots[branch.from] as usize, slots[branch.to] as usize], branch))
}

/// The analysis, and the slot of each bus of the case.
fn order(case: &Case, roles: &[Option<Role>]) -> Option<(Analysis, Vec<u32>)> {
    let mut size = 0;
    let mut take_next = || {
        size += 1;
        size - 1
    };
    let mut slots: Vec<u32> = roles.iter().map(|role| role.map_or(LEFT_OUT, |_| take_next())).collect();
    let edges: Vec<_> = live_branches(case, &slots).map(|(ends, _)| ends.map(|end| end as u32)).collect();
    let (analysis, positions) = Analysis::new(size as usize, &edges)?;
    slots.iter_mut().filter(|slot| **slot != LEFT_OUT).for_each(|slot| *slot = positions[*slot as usize]);
    Some((analysis, slots))
}

/// Adds the running generators to their buses, and warns of any that disagree on a set-point.
fn add_generators(case: &Case, slots: &[u32], nodes: &mut [Node]) -> Option<String> {
    let mut has_setpoint = vec![false; case.buses.len()];
    let mut disputed = Vec::new();
    for generator in case.generators.iter().filter(|generator| generator.running) {
        let Some(node) = nodes.get_mut(slots[generator.bus] as usize) else { continue };
        let add = |sum: &mut Pair, amount: Pair| *sum = [0, 1].map(|side| sum[side] + amount[side] / case.base_mva);
        add(&mut node.generation, [generator.p_mw, generator.q_mvar]);
        add(&mut node.q_range, [generator.q_min_mvar, generator.q_max_mvar]);
        if node.role != Role::Pq {
            if std::mem::replace(&mut has_setpoint[generator.bus], true) && node.voltage[1] != generator.setpoint_pu {
                disputed.push(case.buses[generator.bus].number);
            }
            node.voltage[1] = generator.setpoint_pu;
        }
    }
    disputed.sort_unstable();
    disputed.dedup();
    (!disputed.is_empty()).then(|| {
        format!(
            "Generators ask for different voltages at {}; the last one's set-point holds.",
            formatting::buses(&disputed)
        )
    })
}
