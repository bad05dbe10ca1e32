//! A state of the equations in the units of the case file.

use num_complex::Complex64;
use serde::Serialize;

use super::equations::Equations;
use super::grid::Grid;
use super::loading::Loading;
use super::state::Role;
use crate::case::writer::BranchFlow;
use crate::case::{BusKind, Case, Generator};
use crate::sparse::Pair;

/// The voltage and generation at one bus.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BusResult {
    /// The bus's number in the file.
    pub bus: u32,
    /// Voltage magnitude in per unit.
    pub vm: f64,
    /// Voltage angle in degrees, not wrapped.
    pub va_deg: f64,
    /// Active power of the bus's running generators together.
    pub p_gen_mw: f64,
    /// Their reactive power.
    pub q_gen_mvar: f64,
}

impl Equations {
    /// The buses that take part, in the file's order.
    pub fn bus_results(&self, y: &[Pair]) -> Vec<BusResult> {
        let (case, generation) = (&self.grid.case, self.generation(y));
        let in_mw = |slot: usize| generation(slot).map(|power| power * case.base_mva);
        let magnitude = |bus: usize| self.grid.slot(bus).map_or(1.0, |slot| self.bus(y, slot).0[1].abs());
        let by_bus = case.allows_ties.then(|| generation_by_bus(&self.grid, self.loading(), in_mw, magnitude));
        let mut results = Vec::with_capacity(y.len());
        for (position, bus) in case.buses.iter().enumerate() {
            let Some(slot) = self.grid.slot(position) else { continue };
            let [angle, magnitude] = self.bus(y, slot).0;
            let [p_gen_mw, q_gen_mvar] = by_bus.as_ref().map_or_else(|| in_mw(slot), |by_bus| by_bus[position]);
            // A run can end at −V, which is the same phasor as V half a turn on.
            let va_deg = angle.to_degrees() + if magnitude < 0.0 { 180.0 } else { 0.0 };
            results.push(BusResult { bus: bus.number, vm: magnitude.abs(), va_deg, p_gen_mw, q_gen_mvar });
        }
        results
    }
}

/// The case's generators, with the MW and Mvar of each slot shared out among those that stand there.
/// `magnitude` goes by a bus's position in the case.
pub fn dispatched(
    grid: &Grid,
    loading: Loading,
    generation: impl Fn(usize) -> Pair,
    magnitude: impl Fn(usize) -> f64,
) -> Vec<Generator> {
    let (case, mut generators) = (&grid.case, grid.case.generators.clone());
    for machine in generators.iter_mut().filter(|generator| !generator.is_converter) {
        machine.p_mw *= loading.generation;
    }
    for limited in generators.iter_mut().filter(|generator| generator.idle_mvar.is_some()) {
        limited.fix_limits_at(magnitude(limited.bus));
    }
    let mut running: Vec<_> = generators
        .iter_mut()
        .filter(|generator| generator.running)
        .filter_map(|generator| Some((grid.slot(generator.bus)?, generator)))
        .collect();
    running.sort_by_key(|(slot, generator)| {
        (*slot, generator.is_converter, case.buses[generator.bus].kind != BusKind::Slack)
    });
    for here in running.chunk_by_mut(|a, b| a.0 == b.0) {
        let slot = here[0].0;
        let [p, mut q] = generation(here[0].0);
        if grid.nodes[slot].role == Role::Slack {
            here[0].1.p_mw = p - here[1..].iter().map(|(_, other)| other.p_mw).sum::<f64>();
        }
        let mut regulators = Vec::new();
        for (_, generator) in here {
            if case.holds_voltage(generator) { regulators.push(&mut **generator) } else { q -= generator.q_mvar }
        }
        share_reactive(&mut regulators, q);
    }
    generators
}

/// The same, summed for each bus of the case.
pub(super) fn generation_by_bus(
    grid: &Grid,
    loading: Loading,
    generation: impl Fn(usize) -> Pair,
    magnitude: impl Fn(usize) -> f64,
) -> Vec<Pair> {
    let mut sums = vec![[0.0; 2]; grid.case.buses.len()];
    for generator in dispatched(grid, loading, generation, magnitude).into_iter().filter(|generator| generator.running)
    {
        sums[generator.bus] = [sums[generator.bus][0] + generator.p_mw, sums[generator.bus][1] + generator.q_mvar];
    }
    sums
}

/// The case with its solved voltages, generator outputs and scaled loads, and its branch flows.
///
/// Bus types are those that were solved, so that solving the result again changes nothing:
/// `at_limit` lists the buses whose voltage was let go, and their generators' buses become PQ.
pub fn solved_case(grid: &Grid, results: &[BusResult], loading: Loading, at_limit: &[u32]) -> (Case, Vec<BranchFlow>) {
    let load_scale = loading.load;
    let mut case = grid.case.clone();
    let mut generation = vec![[0.0; 2]; grid.nodes.len()];
    let mut phasors = vec![Complex64::ZERO; grid.nodes.len()];
    let at_limit: std::collections::HashSet<_> = at_limit.iter().collect();
    let mut results = results.iter();
    for (position, bus) in case.buses.iter_mut().enumerate() {
        bus.load_mw *= load_scale;
        bus.load_mvar *= load_scale;
        let Some((slot, result)) = grid.slot(position).and_then(|slot| Some((slot, results.next()?))) else {
            bus.kind = BusKind::Isolated;
            continue;
        };
        bus.vm_pu = result.vm;
        bus.va_deg = result.va_deg;
        phasors[slot] = Complex64::from_polar(result.vm, result.va_deg.to_radians());
        generation[slot] = [generation[slot][0] + result.p_gen_mw, generation[slot][1] + result.q_gen_mvar];
        if bus.kind == BusKind::Pv && at_limit.contains(&grid.number(grid.held_from(slot))) {
            bus.kind = BusKind::Pq;
        }
    }
    for &slot in &grid.slacks {
        let regulators = grid.case.generators.iter().filter(|generator| grid.case.can_be_slack(generator));
        let here = regulators.map(|generator| generator.bus).filter(|&bus| grid.slot(bus) == Some(slot));
        if let Some(bus) = here.min_by_key(|&bus| case.buses[bus].kind != BusKind::Slack) {
            case.buses[bus].kind = BusKind::Slack;
        }
    }
    for load in &mut case.dependent_loads {
        for part in [&mut load.current, &mut load.admittance].into_iter().flatten() {
            *part *= load_scale;
        }
    }
    case.generators = dispatched(grid, loading, |slot| generation[slot], |bus| case.buses[bus].vm_pu);
    (case, grid.flows(&phasors, loading))
}

/// As in MATPOWER, each generator sits at the same point of its range, and an infinite limit
/// stands at a size that no finite one exceeds.
fn share_reactive(generators: &mut [&mut Generator], total_mvar: f64) {
    let count = generators.len() as f64;
    let finite = generators.iter().flat_map(|g| [g.q_min_mvar, g.q_max_mvar]).filter(|limit| limit.is_finite());
    let bound = total_mvar.abs() + finite.map(f64::abs).sum::<f64>();
    let range =
        |generator: &Generator| [generator.q_min_mvar, generator.q_max_mvar].map(|limit| limit.max(-bound).min(bound));
    let [lowest, highest] = [0, 1].map(|side| generators.iter().map(|generator| range(generator)[side]).sum::<f64>());
    for generator in generators {
        let [low, high] = range(generator);
        let share = if highest > lowest { (high - low) / (highest - lowest) } else { 1.0 / count };
        generator.q_mvar = low + share * (total_mvar - lowest);
    }
}
