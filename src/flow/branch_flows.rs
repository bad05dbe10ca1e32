//! The power that flows into each branch.

use num_complex::Complex64;

use super::admittance::two_port;
use super::grid::Grid;
use super::loading::Loading;
use super::results::generation_by_bus;
use super::ties::tie_flows;
use crate::case::Branch;
use crate::case::writer::BranchFlow;

/// Given the phasors at its two ends. For a tie, this is its charging and shunts alone.
pub fn branch_flow(branch: &Branch, v: [Complex64; 2], base_mva: f64) -> BranchFlow {
    let y = two_port(branch);
    let [from, to] = [0, 1].map(|end| v[end] * (y[end][0] * v[0] + y[end][1] * v[1]).conj() * base_mva);
    [from.re, from.im, to.re, to.im]
}

/// In MW.
pub fn losses(flows: &[BranchFlow]) -> f64 {
    flows.iter().map(|flow| flow[0] + flow[2]).fold(0.0, |sum, loss| sum + loss)
}

/// In Mvar, less what the lines' charging gives.
pub fn reactive_losses(flows: &[BranchFlow]) -> f64 {
    flows.iter().map(|flow| flow[1] + flow[3]).fold(0.0, |sum, loss| sum + loss)
}

impl Grid {
    /// For each branch of the case, given the phasors by slot.
    pub(crate) fn flows(&self, phasors: &[Complex64], loading: Loading) -> Vec<BranchFlow> {
        let flow =
            |branch| Some(branch_flow(branch, self.live_ends(branch)?.map(|slot| phasors[slot]), self.case.base_mva));
        let mut flows: Vec<_> = self.case.branches.iter().map(|branch| flow(branch).unwrap_or_default()).collect();
        if self.case.allows_ties {
            self.add_tie_flows(&self.by_position(phasors, Complex64::ZERO), loading, &mut flows);
        }
        flows
    }

    /// Ties carry what their buses need, beyond what is generated there.
    fn add_tie_flows(&self, phasors: &[Complex64], loading: Loading, flows: &mut [BranchFlow]) {
        let case = &self.case;
        let need = |((bus, [p, q]), phasor): ((&crate::case::Bus, [f64; 2]), &Complex64)| {
            loading.load * Complex64::new(p, q) + phasor.norm_sqr() * Complex64::new(bus.shunt_mw, -bus.shunt_mvar)
        };
        let loads = case.loads_at(|bus| phasors[bus].norm());
        let mut needs: Vec<Complex64> = case.buses.iter().zip(loads).zip(phasors).map(need).collect();
        let (mut rows, mut ties) = (Vec::new(), Vec::new());
        for (row, (branch, flow)) in case.branches.iter().zip(&*flows).enumerate() {
            needs[branch.from] += Complex64::new(flow[0], flow[1]);
            needs[branch.to] += Complex64::new(flow[2], flow[3]);
            if branch.is_tie() && self.live_ends(branch).is_some() {
                rows.push(row);
                ties.push(branch);
            }
        }
        let mut by_slot = vec![Complex64::ZERO; self.nodes.len()];
        for (slot, bus) in (0..needs.len()).filter_map(|bus| Some((self.slot(bus)?, bus))) {
            by_slot[slot] += needs[bus];
        }
        let generated =
            generation_by_bus(self, loading, |slot| [by_slot[slot].re, by_slot[slot].im], |bus| phasors[bus].norm());
        for (need, [p, q]) in needs.iter_mut().zip(generated) {
            *need -= Complex64::new(p, q);
        }
        for (row, sent) in rows.into_iter().zip(tie_flows(&ties, needs)) {
            for (flow, part) in flows[row].iter_mut().zip([sent.re, sent.im, -sent.re, -sent.im]) {
                *flow += part;
            }
        }
    }
}
