//! Stops the converters that cannot run on the islands as they are. A link runs or stops as a whole.

use foldhash::HashMap;

use super::topology::Topology;
use crate::case::{BusKind, Case, Link};
use crate::formatting::significant;

/// Nothing balances an island without a machine, so its links must deliver its load to within this part.
const PASSIVE_IMBALANCE: f64 = 0.1;
/// In MW.
const ROUND_OFF: f64 = 1e-6;

/// Returns a warning for each link that is not simply running.
pub fn stop_converters(case: &mut Case) -> Vec<String> {
    // No converter decides which buses take part, so stopping some leaves that as it is.
    let topology = Topology::new(case);
    let (mut warnings, mut stopped) = (Vec::new(), Vec::new());
    let obstacles: Vec<_> = case.links.iter().map(|link| obstacle(case, &topology, link)).collect();
    let able = case.links.iter().zip(&obstacles).filter(|(_, obstacle)| obstacle.is_none());
    let passive = passive_islands(case, &topology, able.map(|(link, _)| link));
    for (link, obstacle) in case.links.iter().zip(obstacles) {
        let ends = || link.ends.iter().map(|&end| &case.generators[end]);
        let fed = || ends().filter_map(|end| passive.get(&topology.parts[end.bus]));
        let unbalanced = fed().find(|island| !island.is_balanced()).map(|island| {
            let [delivered, load] = [island.delivered_mw, island.load_mw].map(|mw| significant(mw, 4));
            format!("it would feed an island with no generator, which needs {load} MW and would get {delivered}")
        });
        let label = case.link_label(link);
        if let Some(cause) = obstacle.or(unbalanced) {
            warnings.push(format!("No power passes {label}: {cause}."));
            stopped.extend(&link.ends);
        } else if fed().next().is_some() {
            warnings.push(format!("The island that {label} feeds is not solved, but its power is still drawn."));
        }
    }
    for (row, generator) in case.generators.iter().enumerate() {
        stopped.extend((generator.is_converter && topology.roles[generator.bus].is_none()).then_some(row));
    }
    for row in stopped {
        case.generators[row].running = false;
    }
    warnings
}

/// Why the link cannot run, whatever the others do.
fn obstacle(case: &Case, topology: &Topology, link: &Link) -> Option<String> {
    let ends = || link.ends.iter().map(|&end| &case.generators[end]);
    for end in ends() {
        let bus = &case.buses[end.bus];
        if !end.running {
            return Some(format!("its converter at bus {} is out of service", bus.number));
        }
        if bus.kind == BusKind::Isolated || topology.roles[end.bus].is_none() && end.p_mw <= 0.0 {
            return Some(format!("bus {} is cut off", bus.number));
        }
    }
    let gain: f64 = ends().map(|end| end.p_mw).sum();
    (gain > ROUND_OFF).then(|| format!("it would deliver {} MW more than it takes", significant(gain, 4)))
}

#[derive(Default)]
struct PassiveIsland {
    delivered_mw: f64,
    /// Less what its generators of fixed power give.
    load_mw: f64,
}

impl PassiveIsland {
    fn is_balanced(&self) -> bool {
        (self.delivered_mw - self.load_mw).abs() <= PASSIVE_IMBALANCE * self.delivered_mw
    }
}

/// Those that the links feed, by their first bus.
fn passive_islands<'a>(
    case: &Case,
    topology: &Topology,
    links: impl Iterator<Item = &'a Link>,
) -> HashMap<u32, PassiveIsland> {
    let mut islands = HashMap::<u32, PassiveIsland>::default();
    for end in links.flat_map(|link| &link.ends).map(|&end| &case.generators[end]) {
        if topology.roles[end.bus].is_none() {
            islands.entry(topology.parts[end.bus]).or_default().delivered_mw += end.p_mw;
        }
    }
    let loads = case.buses.iter().enumerate().map(|(row, bus)| (row, bus.load_mw + bus.shunt_mw));
    let machines = case.generators.iter().filter(|generator| generator.running && !generator.is_converter);
    for (bus, load_mw) in loads.chain(machines.map(|machine| (machine.bus, -machine.p_mw))) {
        if let Some(island) = islands.get_mut(&topology.parts[bus]) {
            island.load_mw += load_mw;
        }
    }
    islands
}
