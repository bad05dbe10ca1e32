//! A state of the equations in the units of the case file.

use num_complex::Complex64;
use serde::Serialize;

use super::admittance::two_port;
use super::equations::Equations;
use super::grid::Grid;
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
        let base = self.grid.case.base_mva;
        let result = |(position, bus): (usize, &crate::case::Bus)| {
            let ([angle, magnitude], [p, q]) = self.bus(y, self.grid.slot(position)?);
            // A run can end at −V, which is the same phasor as V half a turn on.
            let va_deg = angle.to_degrees() + if magnitude < 0.0 { 180.0 } else { 0.0 };
            Some(BusResult { bus: bus.number, vm: magnitude.abs(), va_deg, p_gen_mw: p * base, q_gen_mvar: q * base })
        };
        let mut results = Vec::with_capacity(y.len());
        results.extend(self.grid.case.buses.iter().enumerate().filter_map(result));
        results
    }
}

/// The case with its solved voltages, generator outputs and scaled loads, and its branch flows.
///
/// Bus types are those that were solved, so that solving the result again changes nothing:
/// `at_limit` lists the PV buses that ended at a reactive limit, which become PQ.
pub fn solved_case(grid: &Grid, results: &[BusResult], load_scale: f64, at_limit: &[u32]) -> (Case, Vec<BranchFlow>) {
    let mut case = grid.case.clone();
    let mut generators_at: Vec<Vec<_>> = case.buses.iter().map(|_| Vec::new()).collect();
    for generator in case.generators.iter_mut().filter(|generator| generator.running) {
        generators_at[generator.bus].push(generator);
    }
    let at_limit: std::collections::HashSet<_> = at_limit.iter().collect();
    let mut results = results.iter();
    for (position, (bus, generators)) in case.buses.iter_mut().zip(&mut generators_at).enumerate() {
        (bus.load_mw, bus.load_mvar) = (bus.load_mw * load_scale, bus.load_mvar * load_scale);
        let Some((slot, result)) = grid.slot(position).and_then(|slot| Some((slot, results.next()?))) else {
            bus.kind = BusKind::Isolated;
            continue;
        };
        (bus.vm_pu, bus.va_deg) = (result.vm, result.va_deg);
        let role = grid.nodes[slot].role;
        if role != Role::Pq {
            share_reactive(generators, result.q_gen_mvar);
        }
        if let (Role::Slack, [first, others @ ..]) = (role, &mut generators[..]) {
            first.p_mw = result.p_gen_mw - others.iter().map(|other| other.p_mw).sum::<f64>();
            bus.kind = BusKind::Slack;
        } else if at_limit.contains(&bus.number) {
            bus.kind = BusKind::Pq;
        }
    }
    let flow = |branch: &crate::case::Branch| {
        let ends = [branch.from, branch.to].map(|end| &case.buses[end]);
        if !branch.in_service || ends.iter().any(|bus| bus.kind == BusKind::Isolated) {
            return [0.0; 4];
        }
        let v = ends.map(|bus| Complex64::from_polar(bus.vm_pu, bus.va_deg.to_radians()));
        branch_flow(branch, v, case.base_mva)
    };
    let flows = case.branches.iter().map(flow).collect();
    (case, flows)
}

/// Given the phasors at its two ends.
pub fn branch_flow(branch: &crate::case::Branch, v: [Complex64; 2], base_mva: f64) -> BranchFlow {
    let y = two_port(branch);
    let [from, to] = [0, 1].map(|end| v[end] * (y[end][0] * v[0] + y[end][1] * v[1]).conj() * base_mva);
    [from.re, from.im, to.re, to.im]
}

/// In MW.
pub fn losses(flows: &[BranchFlow]) -> f64 {
    flows.iter().map(|flow| flow[0] + flow[2]).fold(0.0, |sum, loss| sum + loss)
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
