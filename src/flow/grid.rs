//! A case made ready to solve: ordered, in per unit, with its admittances.

use std::any::Any;
use std::sync::{Arc, Mutex, Weak};

use num_complex::Complex64;

use super::admittance::{Admittance, AdmittanceRows};
use super::assembly::{Assembly, LEFT_OUT, live_branches, shunts};
use super::current_limits::{CurrentLimit, current_limits};
use super::links::stop_converters;
use super::node::{Node, Supplies, Supply};
use super::regulation::Group;
use super::state::Role;
use super::topology::Topology;
use crate::case::edit::Changes;
use crate::case::{Branch, BusKind, Case, DependentLoad, Generator};
use crate::files::{Fault, FileError};
use crate::sparse::{Analysis, Pair, Pattern};
use crate::{formatting, limits};

/// A case with its admittances and elimination order. Any number of solvers can share one.
#[derive(Debug)]
pub struct Grid {
    pub(crate) case: Case,
    /// By slot.
    pub(crate) nodes: Vec<Node>,
    /// By slot: at 1 p.u., and not scaled. Every evaluation reads them, so they stand apart from the nodes.
    pub(crate) loads: Vec<Pair>,
    supplies: Supplies,
    /// For each island, the slot of its first slack bus.
    pub(crate) slacks: Vec<usize>,
    pub(super) analysis: Arc<Analysis>,
    pub(super) admittance: Admittance,
    /// Each with its slot in place of its bus, in per unit.
    pub(super) dependent_loads: Vec<DependentLoad>,
    pub(super) groups: Vec<Group>,
    pub(super) current_limits: Vec<CurrentLimit>,
    /// Buses that ties join share one.
    slots: Vec<u32>,
    warnings: Vec<String>,
    pub(super) lineage: Lineage,
}

/// How a grid stands to the others that edits make of one file.
#[derive(Debug, Default)]
pub(super) struct Lineage {
    pub changes: Changes,
    /// `None` if there are no changes.
    pub original: Option<Arc<Grid>>,
    /// Of an original: the case that edits start from, if the grid's own may differ from it.
    pub as_read: Option<Case>,
    /// Of an original: its edited grids that are in use.
    pub variants: Mutex<Vec<Weak<Grid>>>,
    /// Of an original: what the solvers remember of it and of its edited grids.
    pub remembered: Mutex<Option<Box<dyn Any + Send>>>,
}

impl Grid {
    /// Finds the islands and bus types, builds the admittances and orders the buses.
    pub fn new(case: Case) -> Result<Arc<Self>, FileError> {
        Self::descended(case, Lineage::default())
    }

    pub(super) fn descended(mut case: Case, mut lineage: Lineage) -> Result<Arc<Self>, FileError> {
        let early_order = std::mem::take(&mut case.early_order);
        let mut warnings = case.warnings.clone();
        if case.generators.iter().any(|generator| generator.is_converter || has_reversed_limits(generator)) {
            lineage.as_read = lineage.original.is_none().then(|| case.clone());
            warnings.extend(order_limits(&mut case));
            warnings.extend(stop_converters(&mut case));
        }
        let Some(Assembly { topology, remotes, analysis, slots, mut nodes, loads, mut supplies, admittance, warning }) =
            Assembly::new(&case, &early_order)
        else {
            let limit = formatting::grouped(limits::FACTOR_ENTRIES);
            return Err(Fault::new(format!(
                "the network is so densely meshed that its factors would pass the limit of {limit} blocks"
            ))
            .in_file(&case.name));
        };
        if topology.slacks.is_empty() {
            return Err(Fault::new("no slack or PV bus has a running generator, so there is nothing to solve")
                .in_file(&case.name));
        }
        let Topology { roles, slacks, warnings: island_warnings, .. } = topology;
        let size = nodes.len();
        warnings.extend(island_warnings);
        warnings.extend(warning);
        warnings.extend((!case.dc_lines.is_empty()).then(|| {
            let lines = formatting::count(case.dc_lines.len() / 2, "DC line");
            format!("Not modelled: {lines} (left out, as in MATPOWER, unless the setting `dc-lines` is on).")
        }));
        let mut groups = remotes.groups(&case, &slots);
        let current_limits = current_limits(&case, &slots, &remotes, &mut nodes, &mut supplies, &mut groups);
        let is_split = |original: &Arc<Grid>| {
            slacks.len() > original.slacks.len()
                || (0..original.slots.len()).any(|bus| {
                    let is_meant = case.buses[bus].kind == BusKind::Isolated || case.buses[bus].is_star_point;
                    original.slot(bus).is_some() && roles[bus].is_none() && !is_meant
                })
        };
        if lineage.original.as_ref().is_some_and(is_split) {
            warnings.insert(case.warnings.len(), "The edits cut off an island.".into());
        }
        let slacks = slacks.into_iter().map(|bus| slots[bus] as usize).collect();
        let in_per_unit = |load: &DependentLoad| {
            let [current, admittance] =
                [load.current, load.admittance].map(|part| part.map(|part| part / case.base_mva));
            Some(DependentLoad { bus: slots[load.bus] as usize, current, admittance }).filter(|load| load.bus < size)
        };
        let dependent_loads = case.dependent_loads.iter().filter_map(in_per_unit).collect();
        let analysis = Arc::new(analysis);
        Ok(Arc::new(Self {
            case,
            nodes,
            loads,
            supplies,
            slacks,
            analysis,
            admittance,
            dependent_loads,
            groups,
            current_limits,
            slots,
            warnings,
            lineage,
        }))
    }

    /// What the file holds that is left out or changed, as sentences for the user.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Roughly, with its case.
    pub(crate) fn bytes(&self) -> usize {
        800 * self.nodes.len()
    }

    /// On a grid of more buses, a hundred steps take a time that can be felt.
    pub(crate) fn is_small(&self) -> bool {
        self.nodes.len() <= 3000
    }

    pub(crate) fn pattern(&self) -> &Pattern {
        &self.analysis.pattern
    }

    pub(crate) fn admittance_rows(&self) -> AdmittanceRows {
        AdmittanceRows::new(&self.admittance, self.pattern())
    }

    pub(crate) fn supply(&self, slot: usize) -> &Supply {
        self.supplies.of(&self.nodes[slot])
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
        let leads = |position: usize, slot: usize| self.nodes[slot].bus as usize == position;
        (0..self.slots.len()).filter_map(move |position| self.slot(position).filter(|&slot| leads(position, slot)))
    }

    /// Values by slot, for each bus of the case.
    pub(crate) fn by_position<T: Copy>(&self, by_slot: &[T], left_out: T) -> Vec<T> {
        self.slots.iter().map(|&slot| by_slot.get(slot as usize).copied().unwrap_or(left_out)).collect()
    }

    /// The slots whose voltage is held from elsewhere.
    pub(crate) fn remotely_held(&self) -> impl Iterator<Item = usize> {
        self.groups.iter().map(|group| group.slot)
    }

    /// The slot whose voltage the generators at this one hold.
    pub(super) fn held_from(&self, slot: usize) -> usize {
        let group = self.groups.iter().find(|group| group.plants.iter().any(|plant| plant.slot == slot));
        group.map_or(slot, |group| group.slot)
    }

    pub(crate) fn shunts(&self) -> Vec<Complex64> {
        shunts(&self.case, &self.slots, self.nodes.len())
    }

    /// Those that carry current through an impedance.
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

fn has_reversed_limits(generator: &Generator) -> bool {
    generator.running && generator.q_min_mvar > generator.q_max_mvar
}

/// No Q lies between limits in the wrong order, so they change places, with a warning.
fn order_limits(case: &mut Case) -> Option<String> {
    let mut buses = Vec::new();
    for generator in case.generators.iter_mut().filter(|generator| has_reversed_limits(generator)) {
        std::mem::swap(&mut generator.q_min_mvar, &mut generator.q_max_mvar);
        buses.push(case.buses[generator.bus].number);
    }
    buses.dedup();
    (!buses.is_empty()).then(|| format!("Qmin is above Qmax at {}; the two are exchanged.", formatting::buses(&buses)))
}
