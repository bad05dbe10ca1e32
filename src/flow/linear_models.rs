//! Constant approximations of J: the fast decoupled matrices, the DC flow and the relaxation's M₀.

use num_complex::Complex64;

use super::admittance::{Admittance, LooseAdmittance, series, two_port};
use super::equations::{Equations, Halt};
use super::grid::Grid;
use super::injections::couple_all;
use super::state::Role;
use super::terms::block;
use crate::case::Branch;
use crate::sparse::{Link, Pair, System};

/// The branch as a bare reactance. One with none keeps its resistance in that place.
fn bare(branch: &Branch) -> Branch {
    let x_pu = if branch.x_pu == 0.0 { branch.r_pu } else { branch.x_pu };
    Branch { x_pu, shift_deg: branch.shift_deg, ..Branch::default() }
}

pub(super) fn admittance_with(grid: &Grid, with_shunts: bool, change: impl Fn(&Branch) -> Branch) -> Admittance {
    let shunts =
        grid.shunts().into_iter().map(|shunt| Complex64::new(0.0, if with_shunts { shunt.im } else { 0.0 })).collect();
    let loose = LooseAdmittance::new(shunts, grid.branches().map(|(ends, branch)| (ends, two_port(&change(branch)))));
    Admittance { links: loose.links(grid.pattern(), |slot| slot), diagonal: loose.diagonal }
}

impl Equations {
    /// Loads B′ and B″. They share the blocks' diagonals, so one factorisation serves. The XB scheme takes B′ from the
    /// reactances alone, and the textbook's from Im Ybus.
    pub fn load_decoupled(&mut self, is_xb: bool) {
        let b_prime = is_xb.then(|| admittance_with(&self.grid, false, bare));
        let b_double_prime =
            admittance_with(&self.grid, true, |branch| Branch { shift_deg: 0.0, tie_reactance: 0.0, ..branch.clone() });
        self.load_susceptances(b_prime.as_ref().unwrap_or(&b_double_prime), Some(&b_double_prime));
        couple_all(self.system.matrix_mut(), self.grid.pattern(), &self.grid.groups, &self.roles);
    }

    /// The first row of each block gets `for_angles`, the second `for_magnitudes`. A generated
    /// power takes the place of a held angle or magnitude, as in J.
    pub(super) fn load_susceptances(&mut self, for_angles: &Admittance, for_magnitudes: Option<&Admittance>) {
        let roles = &self.roles;
        let block = |slot: usize, by_power: f64, entry: &dyn Fn(&Admittance) -> Complex64| {
            let by_angle = if roles[slot] == Role::Slack { by_power } else { -entry(for_angles).im };
            let by_magnitude = match for_magnitudes {
                Some(matrix) if roles[slot] == Role::Pq => -entry(matrix).im,
                _ => by_power,
            };
            [[by_angle, 0.0], [0.0, by_magnitude]]
        };
        let matrix = self.system.matrix_mut();
        for (slot, diagonal) in matrix.diagonal.iter_mut().enumerate() {
            *diagonal = block(slot, -1.0, &|matrix| matrix.diagonal[slot]);
        }
        for (link, (j, i)) in self.grid.pattern().entries().enumerate() {
            matrix.links[link] =
                Link::new(block(j as usize, 0.0, &|m| m.links[link][0]), block(i as usize, 0.0, &|m| m.links[link][1]));
        }
    }

    /// J at V = 1 and θ = 0 for the series impedances alone: no taps, shifts, charging or shunts.
    pub fn series_system(&self) -> System {
        let mut system = System::new(&self.grid.analysis);
        system.parallel = self.system.parallel;
        let matrix = system.matrix_mut();
        for (diagonal, &role) in matrix.diagonal.iter_mut().zip(&self.roles) {
            *diagonal = block(Complex64::ZERO, Complex64::ZERO, role, -1.0);
        }
        for (ends, branch) in self.grid.branches() {
            for (row, column, sign) in [(0, 0, 1.0), (0, 1, -1.0), (1, 0, -1.0), (1, 1, 1.0)] {
                let by_magnitude = sign * series(branch).conj();
                let entry = block(-Complex64::I * by_magnitude, by_magnitude, self.roles[ends[column]], 0.0);
                matrix.add(self.grid.pattern(), [ends[row], ends[column]], entry);
            }
        }
        couple_all(matrix, self.grid.pattern(), &self.grid.groups, &self.roles);
        system
    }

    /// Each bus's share of its island's active load; the slack's is 1 on an island with none.
    pub fn load_shares(&self) -> Vec<f64> {
        let grid = &self.grid;
        let mut totals = vec![0.0; grid.slacks.len()];
        for (node, load) in grid.nodes.iter().zip(&grid.loads) {
            totals[node.island as usize] += load[0].max(0.0);
        }
        let share = |(slot, node): (usize, &super::Node)| match totals[node.island as usize] {
            0.0 => f64::from(grid.slacks[node.island as usize] == slot),
            total => grid.loads[slot][0].max(0.0) / total,
        };
        grid.nodes.iter().enumerate().map(share).collect()
    }

    /// The angles of a DC flow, with phase shifts. Each island's surplus of generation stands for
    /// its losses and is spread over its loads: sent to the slack, it would twist the angles there.
    pub fn dc_angles(&mut self) -> Result<Vec<f64>, Halt> {
        self.check_cancel()?;
        let grid = self.grid.clone();
        let reactance = |branch: &Branch| bare(branch).x_pu * branch.tap();
        let lossless =
            admittance_with(&grid, false, |branch| Branch { x_pu: reactance(branch), shift_deg: 0.0, ..bare(branch) });
        self.load_susceptances(&lossless, None);

        let mut surplus = vec![0.0; grid.slacks.len()];
        let mut injections: Vec<Pair> = vec![[0.0; 2]; grid.nodes.len()];
        for (slot, ((injection, node), shunt)) in injections.iter_mut().zip(&grid.nodes).zip(grid.shunts()).enumerate()
        {
            let generation = if node.role == Role::Slack {
                grid.supply(slot).generation[0] * self.loading().generation
            } else {
                self.held[slot][0]
            };
            injection[0] = generation - self.load(slot)[0] - shunt.re;
            surplus[node.island as usize] += injection[0];
        }
        for ((injection, node), share) in injections.iter_mut().zip(&grid.nodes).zip(self.load_shares()) {
            injection[0] -= share * surplus[node.island as usize];
        }
        // The unknowns are the angles less these, so that every slack keeps its own.
        let base = |slot: usize| {
            let node = &grid.nodes[slot];
            if node.role == Role::Slack {
                node.voltage[0]
            } else {
                grid.nodes[grid.slacks[node.island as usize]].voltage[0]
            }
        };
        for ([from, to], branch) in grid.branches() {
            let flow = (base(from) - base(to) - branch.shift_deg.to_radians()) / reactance(branch);
            injections[from][0] -= flow;
            injections[to][0] += flow;
        }
        let mut offsets = injections.clone();
        self.system.solve(&injections, &mut offsets)?;
        Ok((0..offsets.len()).map(|slot| base(slot) + self.roles[slot].sort(offsets[slot], [0.0; 2]).0[0]).collect())
    }
}
