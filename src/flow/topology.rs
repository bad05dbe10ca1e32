//! Which buses take part, in which role and on which island. The rules are MATPOWER's.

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
        for generator in case.generators.iter().filter(|generator| case.holds_voltage(generator)) {
            let role = &mut roles[joined[generator.bus] as usize];
            let is_slack = *role == Some(Role::Slack) || case.buses[generator.bus].kind == BusKind::Slack;
            *role = Some(if is_slack { Role::Slack } else { Role::Pv });
        }
        let (mut island_of_leader, mut slacks, mut promoted) = (vec![None; size], Vec::new(), Vec::new());
        for wanted in [Role::Slack, Role::Pv] {
            for bus in 0..size {
                if roles[bus] == Some(wanted) && island_of_leader[leaders[bus] as usize].is_none() {
                    island_of_leader[leaders[bus] as usize] = Some(slacks.len() as u32);
                    slacks.push(bus);
                    roles[bus] = Some(Role::Slack);
                    promoted.extend((wanted == Role::Pv).then_some(case.buses[bus].number));
                }
            }
        }
        let (mut stranded, mut stranded_mw) = (Vec::new(), 0.0);
        let mut islands = vec![0; size];
        for bus in 0..size {
            match island_of_leader[leaders[bus] as usize] {
                Some(island) => islands[bus] = island,
                None if roles[bus].take().is_some() => {
                    stranded.push(case.buses[bus].number);
                    stranded_mw += case.buses[bus].load_mw;
                }
                None => {}
            }
        }
        let mut warnings = Vec::new();
        if !promoted.is_empty() {
            warnings.push(format!(
                "An island has no slack bus with a running generator, so its first PV bus is the slack: {}.",
                formatting::buses(&promoted)
            ));
        }
        if !stranded.is_empty() {
            let (buses, load) = (formatting::buses(&stranded), formatting::significant(stranded_mw, 4));
            warnings.push(format!(
                "Left out, with {load} MW of load, for lack of a path to a generator that holds its voltage: {buses}."
            ));
        }
        Self { roles, islands, slacks, leaders: joined, warnings }
    }
}

/// For each bus, the first bus that these branches connect it to, by union-find.
fn first_connected<'a>(roles: &[Option<Role>], branches: impl Iterator<Item = &'a Branch>) -> Vec<u32> {
    let mut leaders: Vec<u32> = (0..roles.len() as u32).collect();
    for branch in branches.filter(|branch| branch.in_service && roles[branch.from].and(roles[branch.to]).is_some()) {
        let [a, b] = [branch.from, branch.to].map(|mut bus| {
            while leaders[bus] as usize != bus {
                leaders[bus] = leaders[leaders[bus] as usize];
                bus = leaders[bus] as usize;
            }
            bus
        });
        leaders[a.max(b)] = a.min(b) as u32;
    }
    for bus in 0..leaders.len() {
        leaders[bus] = leaders[leaders[bus] as usize];
    }
    leaders
}
