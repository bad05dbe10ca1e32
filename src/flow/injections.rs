//! The few injections that depend on the state: loads that vary with V, the shares of remote regulators, and limits
//! on a current. They are added after the pass over the branches, so a grid without them pays nothing.

use foldhash::HashMap;

use super::current_limits::CurrentLimit;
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
        let shares = self.grid.groups.iter().flat_map(move |group| {
            let parts = group.plants.iter().zip(self.parts(y, group));
            parts.flat_map(|(plant, [q, _])| [(group.slot, [0.0, -q]), (plant.slot, [0.0, q])])
        });
        let beyond = self.current_limits().map(move |limit| {
            let [slope, _] = self.limit_slope(y, limit);
            (limit.slot, [0.0, slope * (self.bus(y, limit.slot).0[1] - limit.reference)])
        });
        shares.chain(beyond)
    }

    /// Those that are in force.
    fn current_limits(&self) -> impl Iterator<Item = &CurrentLimit> {
        self.grid.current_limits.iter().filter(|limit| self.keeps_limits || self.roles[limit.held] == Role::Pq)
    }

    /// Its s, and the derivative of that by the Q of the bus that it holds.
    fn limit_slope(&self, y: &[Pair], limit: &CurrentLimit) -> Pair {
        let [q, share] = match limit.plant {
            Some((group, plant)) => self.parts(y, &self.grid.groups[group])[plant],
            None => [self.bus(y, limit.held).1[1], 1.0],
        };
        let [slope, rate] = limit.slope(q);
        [slope, rate * share]
    }

    /// What loads draw beyond their power at 1 p.u., before they are scaled.
    pub(super) fn load_excesses(&self, magnitude: impl Fn(usize) -> f64) -> impl Iterator<Item = (usize, Pair)> {
        self.grid.dependent_loads.iter().map(move |load| (load.bus, load.excess(magnitude(load.bus))))
    }

    /// Adds all of them to the powers that the buses inject.
    pub fn add_injections(&self, y: &[Pair], powers: &mut [Pair]) {
        let loads = self.load_excesses(|slot| self.bus(y, slot).0[1]);
        let drawn = loads.map(|(slot, excess)| (slot, excess.map(|part| -part * self.load_scale)));
        for (slot, [p, q]) in drawn.chain(self.transfers(y)) {
            powers[slot] = [powers[slot][0] + p, powers[slot][1] + q];
        }
    }

    /// The P and Q that are generated at a slot.
    pub fn generation(&self, y: &[Pair]) -> impl Fn(usize) -> Pair {
        let mut transferred = HashMap::<usize, Pair>::default();
        for (slot, [p, q]) in self.transfers(y) {
            let power = transferred.entry(slot).or_insert_with(|| self.bus(y, slot).1);
            *power = [power[0] + p, power[1] + q];
        }
        move |slot| transferred.get(&slot).copied().unwrap_or_else(|| self.bus(y, slot).1)
    }

    /// Completes g and J.
    pub(super) fn evaluate_injections(&mut self, y: &[Pair], with_jacobian: bool) {
        let mut deficit = std::mem::take(&mut self.deficit);
        self.add_injections(y, &mut deficit);
        self.deficit = deficit;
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
        let slopes: Vec<_> = self.current_limits().map(|limit| (limit.clone(), self.limit_slope(y, limit))).collect();
        for (limit, [slope, rate]) in slopes.into_iter().filter(|(limit, _)| self.roles[limit.slot] == Role::Pq) {
            let matrix = self.system.matrix_mut();
            matrix.add(grid.pattern(), [limit.slot; 2], [[0.0; 2], [0.0, -slope]]);
            if self.roles[limit.held] == Role::Pv {
                let by_q = -rate * (y[limit.slot][1] - limit.reference);
                matrix.add(grid.pattern(), [limit.slot, limit.held], [[0.0; 2], [0.0, by_q]]);
            }
        }
    }
}

/// For a constant approximation of J.
pub(super) fn couple_all(matrix: &mut Matrix, pattern: &Pattern, groups: &[Group], roles: &[Role]) {
    for group in groups.iter().filter(|group| roles[group.slot] == Role::Pv) {
        couple(matrix, pattern, group, &group.split(0.0, false));
    }
}
