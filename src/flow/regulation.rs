//! Generators that hold the voltage of another bus.
//!
//! The regulated bus becomes a PV bus, whose unknown Q is that of all its regulators together. Their own
//! buses are PQ buses, and each receives its share of that Q. So every bus keeps two unknowns, and a limit
//! switches the regulated bus just as it would any other.

use std::collections::{BTreeMap, VecDeque};

use super::state::Role;
use super::topology::Topology;
use crate::case::{Case, Control};
use crate::formatting;
use crate::sparse::Pair;

/// A search for the way to a regulated bus gives up after this many buses, and takes it that there is one.
const SEARCHED: usize = 1000;

/// The generators of one bus, in per unit.
#[derive(Clone, Debug)]
pub struct Plant {
    pub slot: usize,
    pub share: f64,
    pub range: Pair,
}

/// The plants that hold the voltage at `slot`. One of them may stand there.
#[derive(Clone, Debug)]
pub struct Group {
    pub slot: usize,
    /// The Q there that regulates nothing.
    pub fixed: f64,
    pub plants: Vec<Plant>,
}

impl Group {
    /// Each plant's Q and its derivative, given the Q that the regulated bus counts. `within_limits`,
    /// a plant stops at its limit and the others go on, for as long as there are others.
    pub fn split(&self, counted: f64, within_limits: bool) -> Vec<Pair> {
        let mut stopped: Vec<Option<f64>> = vec![None; self.plants.len()];
        loop {
            let rest = counted - self.fixed - stopped.iter().flatten().sum::<f64>();
            let all_stopped = stopped.iter().all(Option::is_some);
            let weight =
                |(plant, stop): (&Plant, &Option<f64>)| if stop.is_none() || all_stopped { plant.share } else { 0.0 };
            let total: f64 = self.plants.iter().zip(&stopped).map(weight).sum();
            let part = |pair: (&Plant, &Option<f64>)| {
                [pair.1.unwrap_or(0.0) + rest * weight(pair) / total, weight(pair) / total]
            };
            let parts: Vec<Pair> = self.plants.iter().zip(&stopped).map(part).collect();
            let nearest =
                |index: usize| parts[index][0].min(self.plants[index].range[1]).max(self.plants[index].range[0]);
            let past = |index: usize| parts[index][0] - nearest(index);
            // Only those on the side that is further out are sure to stay at their limits.
            let side = (0..parts.len()).map(past).sum::<f64>().signum();
            let stopping: Vec<usize> =
                (0..parts.len()).filter(|&index| stopped[index].is_none() && past(index) * side > 0.0).collect();
            if !within_limits || stopping.is_empty() {
                return parts;
            }
            for index in stopping {
                stopped[index] = Some(nearest(index));
            }
        }
    }
}

/// Which generators can hold the bus that they name. Buses are the leaders of their ties.
#[derive(Default)]
pub struct Remotes {
    /// By the generator's row, the bus that it holds.
    pub targets: foldhash::HashMap<usize, usize>,
    /// The rows of those that cannot reach theirs.
    pub cut_off: Vec<usize>,
    /// Each regulated bus with each bus on the way from a regulator. The first of a way is the regulator's.
    pub ways: Vec<(usize, Vec<usize>)>,
}

impl Remotes {
    /// Changes the roles to suit.
    pub fn new(case: &Case, topology: &mut Topology) -> Self {
        let Topology { roles, leaders, islands, warnings, .. } = topology;
        let leader = |bus: usize| leaders[bus] as usize;
        let mut remotes = Self::default();
        let regulators = || case.generators.iter().enumerate().filter(|(_, generator)| case.holds_voltage(generator));
        for (row, generator) in regulators() {
            if let Control::Remote(target) = generator.control
                && let (own, target) = (leader(generator.bus), leader(target))
                && own != target
                && roles[own] == Some(Role::Pv)
                && matches!(roles[target], Some(Role::Pq | Role::Pv))
            {
                remotes.targets.insert(row, target);
            }
        }
        if remotes.targets.is_empty() {
            return remotes;
        }
        let mut neighbours = vec![Vec::new(); roles.len()];
        for branch in case.branches.iter().filter(|branch| branch.in_service) {
            neighbours[leader(branch.from)].push(leader(branch.to));
            neighbours[leader(branch.to)].push(leader(branch.from));
        }
        // A generator that falls back on its own bus may block the way of another.
        loop {
            for role in roles.iter_mut().filter(|role| **role == Some(Role::Pv)) {
                *role = Some(Role::Pq);
            }
            for (row, generator) in regulators() {
                let held = remotes.targets.get(&row).copied().unwrap_or(leader(generator.bus));
                roles[held] = roles[held].map(|role| if role == Role::Pq { Role::Pv } else { role });
            }
            remotes.ways.clear();
            let known = remotes.cut_off.len();
            for (row, generator) in regulators() {
                let (own, Some(&target)) = (leader(generator.bus), remotes.targets.get(&row)) else { continue };
                match way(&neighbours, roles, own, target) {
                    Some(way) if islands[own] == islands[target] => remotes.ways.push((target, way)),
                    _ => {
                        remotes.targets.remove(&row);
                        remotes.cut_off.push(row);
                    }
                }
            }
            if remotes.cut_off.len() == known {
                break;
            }
        }
        remotes.cut_off.sort_unstable();
        let mut buses: Vec<u32> =
            remotes.cut_off.iter().map(|&row| case.buses[case.generators[row].bus].number).collect();
        buses.dedup();
        warnings.extend((!buses.is_empty()).then(|| {
            format!(
                "At {}, a generator cannot move the voltage that it regulates, so it holds its own at the file's value.",
                formatting::buses(&buses)
            )
        }));
        remotes
    }

    /// Given each bus's slot.
    pub fn groups(&self, case: &Case, slots: &[u32]) -> Vec<Group> {
        let empty = |&bus: &usize| (slots[bus], Group { slot: slots[bus] as usize, fixed: 0.0, plants: Vec::new() });
        let mut groups: BTreeMap<u32, Group> = self.targets.values().map(empty).collect();
        for (row, generator) in case.generators.iter().enumerate().filter(|(_, generator)| generator.running) {
            let held = self.targets.get(&row).copied().unwrap_or(generator.bus);
            let (slot, Some(group)) = (slots[generator.bus] as usize, groups.get_mut(&slots[held])) else { continue };
            if !case.holds_voltage(generator) {
                group.fixed += generator.q_mvar / case.base_mva;
                continue;
            }
            let range = [generator.q_min_mvar, generator.q_max_mvar].map(|limit| limit / case.base_mva);
            match group.plants.iter_mut().find(|plant| plant.slot == slot) {
                Some(plant) => plant.range = [0, 1].map(|side| plant.range[side] + range[side]),
                None => group.plants.push(Plant { slot, share: generator.share.unwrap_or(100.0), range }),
            }
        }
        groups.into_values().collect()
    }
}

/// The buses of a shortest way, without its end. A change of voltage does not pass a bus that holds its own.
fn way(neighbours: &[Vec<usize>], roles: &[Option<Role>], from: usize, to: usize) -> Option<Vec<usize>> {
    let mut came_from = foldhash::HashMap::from_iter([(from, from)]);
    let mut queue = VecDeque::from([from]);
    while let Some(bus) = queue.pop_front() {
        if bus == to || came_from.len() > SEARCHED {
            let back = std::iter::successors(Some(came_from[&bus]), |bus| (*bus != from).then(|| came_from[bus]));
            return Some(back.collect::<Vec<_>>().into_iter().rev().collect());
        }
        if roles[bus] == Some(Role::Pq) {
            for &next in &neighbours[bus] {
                came_from.entry(next).or_insert_with(|| {
                    queue.push_back(next);
                    bus
                });
            }
        }
    }
    None
}
