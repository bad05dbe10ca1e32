//! Which buses take part, in which role and on which island. The rules are MATPOWER's, but
//! a converter is never a slack.

use super::state::Role;
use crate::case::{Branch, BusKind, Case};
use crate::formatting;

pub struct Topology {
    /// For each bus of the case; `None` if it is left out.
    pub roles: Vec<Option<Role>>,
    /// For each bus that takes part, its island.
    pub islands: Vec<u32>,
    /// For each island, its first slack bus.
    pub slacks: Vec<usize>,
    /// For each bus, the first of those that ties join it to. Only that one's role counts.
    pub leaders: Vec<u32>,
    /// For each bus, left out or not, the first of those that any branches join it to.
    pub parts: Vec<u32>,
    pub warnings: Vec<String>,
}

impl Topology {
    pub fn new(case: &Case) -> Self {
        let size = case.buses.len();
        let mut roles: Vec<_> =
            case.buses.iter().map(|bus| (bus.kind != BusKind::Isolated).then_some(Role::Pq)).collect();
        let joined = first_connected(
            &roles,
            case.branches.iter().take_while(|_| case.allows_ties).filter(|branch| branch.is_tie()),
        );
        let leaders = first_connected(&roles, case.branches.iter());
        let mut has_machine = vec![false; size];
        for generator in case.generators.iter().filter(|generator| case.holds_voltage(generator)) {
            let node = joined[generator.bus] as usize;
            let is_machine = case.can_be_slack(generator);
            let is_slack =
                roles[node] == Some(Role::Slack) || is_machine && case.buses[generator.bus].kind == BusKind::Slack;
            roles[node] = Some(if is_slack { Role::Slack } else { Role::Pv });
            has_machine[node] |= is_machine;
        }
        let mut island_of_leader = vec![None; size];
        let mut slacks = Vec::new();
        let mut promoted = Vec::new();
        for wanted in [Role::Slack, Role::Pv] {
            for bus in (0..size).filter(|&bus| has_machine[bus]) {
                if roles[bus] == Some(wanted) && island_of_leader[leaders[bus] as usize].is_none() {
                    island_of_leader[leaders[bus] as usize] = Some(slacks.len() as u32);
                    slacks.push(bus);
                    roles[bus] = Some(Role::Slack);
                    promoted.extend((wanted == Role::Pv).then_some(case.buses[bus].number));
                }
            }
        }
        let (mut stranded, mut isolated) = (Vec::new(), Vec::new());
        let mut islands = vec![0; size];
        for (row, bus) in case.buses.iter().enumerate() {
            if let Some(island) = island_of_leader[leaders[row] as usize] {
                islands[row] = island;
            } else if roles[row].take().is_none() {
                isolated.extend(bus.load_mw.is_normal().then_some(bus));
            } else if !bus.is_star_point || bus.load_mw != 0.0 {
                stranded.push(bus);
            }
        }
        let mut warnings = Vec::new();
        if !promoted.is_empty() {
            warnings.push(format!(
                "An island has no slack bus with a running generator, so its first PV bus is the slack: {}.",
                formatting::buses(&promoted)
            ));
        }
        for (buses, why) in
            [(stranded, "for lack of a path to a generator that holds its voltage"), (isolated, "as isolated")]
        {
            if !buses.is_empty() {
                let load = formatting::significant(buses.iter().map(|bus| bus.load_mw).sum(), 4);
                let numbers: Vec<u32> = buses.iter().map(|bus| bus.number).collect();
                warnings.push(format!("Left out, with {load} MW of load, {why}: {}.", formatting::buses(&numbers)));
            }
        }
        Self { roles, islands, slacks, leaders: joined, parts: leaders, warnings }
    }
}

/// For each bus, the first bus that these branches connect it to, by union-find.
fn first_connected<'a>(roles: &[Option<Role>], branches: impl Iterator<Item = &'a Branch>) -> Vec<u32> {
    let mut leaders: Vec<u32> = (0..roles.len() as u32).collect();
    for branch in branches.filter(|branch| branch.in_service && roles[branch.from].and(roles[branch.to]).is_some()) {
        let [a, b] = [leader_of(&mut leaders, branch.from), leader_of(&mut leaders, branch.to)];
        leaders[a.max(b)] = a.min(b) as u32;
    }
    for bus in 0..leaders.len() {
        leaders[bus] = leaders[leaders[bus] as usize];
    }
    leaders
}

/// It halves the way there for the next time.
fn leader_of(leaders: &mut [u32], mut bus: usize) -> usize {
    while leaders[bus] as usize != bus {
        leaders[bus] = leaders[leaders[bus] as usize];
        bus = leaders[bus] as usize;
    }
    bus
}
