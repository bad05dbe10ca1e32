//! The few injections that depend on the state: loads that vary with V, and the shares of remote regulators.
//! They are added after the pass over the branches, so a grid without them pays nothing.

use super::equations::Equations;
use super::regulation::Group;
use super::state::Role;
use crate::sparse::{Matrix, Pair, Pattern};

/// Moves the derivative by a group's Q from the regulated bus's row to the plants'.
fn couple(matrix: &mut Matrix, pattern: &Pattern, group: &Group, parts: &[Pair]) {
    for (plant, &[_, slope]) in group.plants.iter().zip(parts) {
        matrix.add(pattern, [group.slot, group.slot], [[0.0; 2], [0.0, slope]]);
        matrix.add(pattern, [plant.slot, group.slot], [[0.0; 2], [0.0, -slope]]);
    }
}

impl Equations {
    fn parts(&self, y: &[Pair], group: &Group) -> Vec<Pair> {
        group.split(self.bus(y, group.slot).1[1], self.keeps_limits)
    }

    /// What to add to a bus's Q as [`bus`](Self::bus) counts it, for what is generated there.
    fn transfers(&self, y: &[Pair]) -> impl Iterator<Item = (usize, Pair)> {
        self.grid.groups.iter().flat_map(move |group| {
            let parts = group.plants.iter().zip(self.parts(y, group));
            parts.flat_map(|(plant, [q, _])| [(group.slot, [0.0, -q]), (plant.slot, [0.0, q])])
        })
    }

    /// What loads draw beyond their power at 1 p.u., before they are scaled.
    pub(super) fn load_excesses(&self, magnitude: impl Fn(usize) -> f64) -> impl Iterator<Item = (usize, Pair)> {
        self.grid.dependent_loads.iter().map(move |load| (load.bus, load.excess(magnitude(load.bus))))
    }

    /// Adds all of them to the powers that the buses inject.
    pub fn add_injections(&self, y: &[Pair], powers: &mut [Pair]) {
        let loads = self.load_excesses(|slot| self.bus(y, slot).0[1]);
        add(
            powers,
            loads.map(|(slot, excess)| (slot, excess.map(|part| -part * self.load_scale))).chain(self.transfers(y)),
        );
    }

    /// The P and Q that are generated at each slot.
    pub fn generation(&self, y: &[Pair]) -> Vec<Pair> {
        let mut powers: Vec<Pair> = (0..y.len()).map(|slot| self.bus(y, slot).1).collect();
        add(&mut powers, self.transfers(y));
        powers
    }

    /// Completes g and J.
    pub(super) fn evaluate_injections(&mut self, y: &[Pair], with_jacobian: bool) {
        let mut shortfall = std::mem::take(&mut self.shortfall);
        self.add_injections(y, &mut shortfall);
        self.shortfall = shortfall;
        if !with_jacobian {
            return;
        }
        let grid = self.grid.clone();
        for load in grid.dependent_loads.iter().filter(|load| self.roles[load.bus] == Role::Pq) {
            let by_magnitude = load.slope(y[load.bus][1]).map(|slope| [0.0, slope * self.load_scale]);
            self.system.matrix_mut().add(grid.pattern(), [load.bus; 2], by_magnitude);
        }
        for group in grid.groups.iter().filter(|group| self.roles[group.slot] == Role::Pv) {
            let parts = self.parts(y, group);
            couple(self.system.matrix_mut(), grid.pattern(), group, &parts);
        }
    }
}

/// For a constant approximation of J.
pub(super) fn couple_all(matrix: &mut Matrix, pattern: &Pattern, groups: &[Group], roles: &[Role]) {
    for group in groups.iter().filter(|group| roles[group.slot] == Role::Pv) {
        couple(matrix, pattern, group, &group.split(0.0, false));
    }
}

fn add(powers: &mut [Pair], amounts: impl Iterator<Item = (usize, Pair)>) {
    amounts.for_each(|(slot, [p, q])| powers[slot] = [powers[slot][0] + p, powers[slot][1] + q]);
}
