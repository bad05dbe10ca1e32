//! The voltages at no load: the set-points and the slack's angle, carried through taps and phase shifts.
//!
//! With no current, a branch has θ_from − θ_to equal to its shift, and ln V_from − ln V_to equal to the
//! logarithm of its tap. Loops and set-points disagree, so these are met by least squares, each branch
//! weighted by its admittance: the stiffer a branch, the less it is left with.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use super::equations::{Equations, Halt};
use super::grid::Grid;
use super::linear_models::admittance_with;
use super::state::{Role, Voltage};
use crate::case::Branch;
use crate::sparse::Pair;

impl Equations {
    pub fn no_load_voltages(&mut self) -> Result<Vec<Voltage>, Halt> {
        self.check_cancel()?;
        let grid = self.grid.clone();
        let impedance = |branch: &Branch| branch.r_pu.hypot(branch.x_pu);
        let weights = admittance_with(&grid, false, |branch| Branch { x_pu: impedance(branch), ..Branch::default() });
        self.load_susceptances(&weights, Some(&weights));

        let logarithm = |slot: usize| if self.roles[slot] == Role::Pq { 0.0 } else { grid.nodes[slot].voltage[1].ln() };
        let guess: Vec<Pair> =
            grid.angles_along_a_tree().into_iter().enumerate().map(|(slot, angle)| [angle, logarithm(slot)]).collect();
        let mut pulls = vec![[0.0; 2]; guess.len()];
        for ([from, to], branch) in grid.branches() {
            // Shifts of 330° and −30° are the same, and a loop may hold both.
            let twist = guess[from][0] - guess[to][0] - branch.shift_deg.to_radians();
            let left = [twist - TAU * (twist / TAU).round(), guess[from][1] - guess[to][1] - branch.tap().abs().ln()];
            for (side, left) in left.into_iter().enumerate() {
                pulls[from][side] -= left / impedance(branch);
                pulls[to][side] += left / impedance(branch);
            }
        }
        let mut offsets = pulls.clone();
        self.system.solve(&pulls, &mut offsets)?;
        let voltage = |slot: usize| {
            let offset = self.roles[slot].sort(offsets[slot], [0.0; 2]).0;
            [guess[slot][0] + offset[0], (guess[slot][1] + offset[1]).exp()]
        };
        Ok((0..guess.len()).map(voltage).collect())
    }
}

impl Grid {
    /// Each slack's angle, with the shifts on a shortest way from it.
    pub(crate) fn angles_along_a_tree(&self) -> Vec<f64> {
        self.sums_along_a_tree(|slack| slack.voltage[0], |(_, branch)| branch.shift_deg.to_radians())
    }

    /// A value for each slot that falls by `drop` along each branch of a shortest way from a slack.
    pub(crate) fn sums_along_a_tree(
        &self,
        at_slack: impl Fn(&super::node::Node) -> f64,
        drop: impl Fn(([usize; 2], &Branch)) -> f64,
    ) -> Vec<f64> {
        let both_ways = |([from, to], branch): ([usize; 2], &Branch)| {
            let shift = drop(([from, to], branch));
            [(from, to, -shift), (to, from, shift)]
        };
        let mut ways: Vec<_> = self.branches().flat_map(both_ways).collect();
        ways.sort_by_key(|way| way.0);
        let held = |node: &super::node::Node| (node.role == Role::Slack).then(|| at_slack(node));
        let mut angles: Vec<Option<f64>> = self.nodes.iter().map(held).collect();
        let mut reached: VecDeque<(usize, f64)> =
            (0..angles.len()).filter_map(|slot| Some((slot, angles[slot]?))).collect();
        while let Some((slot, angle)) = reached.pop_front() {
            for &(_, next, turn) in
                ways[ways.partition_point(|way| way.0 < slot)..].iter().take_while(|way| way.0 == slot)
            {
                if angles[next].is_none() {
                    reached.push_back((next, *angles[next].insert(angle + turn)));
                }
            }
        }
        angles.into_iter().map(Option::unwrap_or_default).collect()
    }
}
