//! From a case's rows to what the equations need of them: slots, nodes and admittances.

use num_complex::Complex64;

use super::admittance::{Admittance, LooseAdmittance, two_port};
use super::node::{Node, Supplies};
use super::regulation::Remotes;
use super::state::Role;
use super::topology::Topology;
use crate::case::{Branch, BusKind, Case};
use crate::formatting;
use crate::sparse::{Analysis, EarlyOrder, Graph, Pair, is_worth_sharing, join};

pub const LEFT_OUT: u32 = u32::MAX;

pub struct Assembly {
    pub topology: Topology,
    pub remotes: Remotes,
    pub analysis: Analysis,
    /// For each bus of the case.
    pub slots: Vec<u32>,
    pub nodes: Vec<Node>,
    pub loads: Vec<Pair>,
    pub supplies: Supplies,
    pub admittance: Admittance,
    pub warning: Option<String>,
}

impl Assembly {
    /// `None` if the factors would be too large.
    pub fn new(case: &Case, early_order: &EarlyOrder) -> Option<Self> {
        let buses = case.buses.len();
        let parallel = is_worth_sharing(buses);
        // In most cases every bus is a node, so that graph is drawn while another core finds out.
        let (mut graph, (topology, remotes, (places, size))) = join(
            parallel,
            || graph_of(case, &Vec::from_iter(0..buses as u32), buses, &Remotes::default()),
            || {
                let mut topology = Topology::new(case);
                let remotes = Remotes::new(case, &mut topology);
                let places = places(&topology.roles, &topology.leaders);
                (topology, remotes, places)
            },
        );
        if size != buses || !remotes.ways.is_empty() {
            graph = graph_of(case, &places, size, &remotes);
        }
        let order = early_order.of(&graph);
        // The ordering keeps one core busy. Meanwhile another works out all the values, in the file's order.
        let (ordered, (nodes, loads, supplies, warning, loose)) = join(
            parallel,
            || Analysis::new(graph, order, &waits(&places, &remotes)),
            || {
                let (mut nodes, loads) = bare_nodes(case, &places, size, &topology.roles, &topology.islands);
                let (supplies, warning) = add_generators(case, &places, &remotes, &mut nodes);
                let branches = live_branches(case, &places).map(|(ends, branch)| (ends, two_port(branch)));
                (nodes, loads, supplies, warning, LooseAdmittance::new(shunts(case, &places, size), branches))
            },
        );
        let (analysis, slot_of_place) = ordered?;
        let (links, (nodes, loads, diagonal)) = join(
            parallel,
            || loose.links(&analysis.pattern, |place| slot_of_place[place] as usize),
            || {
                let mut place_of_slot = vec![0; size];
                for (place, &slot) in (0..).zip(&slot_of_place) {
                    place_of_slot[slot as usize] = place;
                }
                (
                    picked(&nodes, &place_of_slot),
                    picked(&loads, &place_of_slot),
                    picked(&loose.diagonal, &place_of_slot),
                )
            },
        );
        let slots = places.iter().map(|&place| slot_of_place.get(place as usize).copied().unwrap_or(LEFT_OUT));
        let admittance = Admittance { diagonal, links };
        Some(Self { topology, remotes, analysis, slots: slots.collect(), nodes, loads, supplies, admittance, warning })
    }
}

fn picked<T: Clone>(items: &[T], indices: &[u32]) -> Vec<T> {
    indices.iter().map(|&index| items[index as usize].clone()).collect()
}

pub fn live_branches<'a>(case: &'a Case, slots: &'a [u32]) -> impl Iterator<Item = ([usize; 2], &'a Branch)> {
    let live = |branch: &&Branch| {
        branch.in_service && slots[branch.from] != LEFT_OUT && slots[branch.to] != LEFT_OUT && !branch.is_tie()
    };
    case.branches.iter().filter(live).map(|branch| ([slots[branch.from] as usize, slots[branch.to] as usize], branch))
}

/// The nodes with no generators yet, and their loads.
fn bare_nodes(
    case: &Case,
    slots: &[u32],
    size: usize,
    roles: &[Option<Role>],
    islands: &[u32],
) -> (Vec<Node>, Vec<Pair>) {
    let mut nodes = vec![Node::default(); size];
    let mut loads = vec![[0.0; 2]; size];
    // Backwards, so that the first of the buses that ties join has the last word.
    for (position, (bus, &slot)) in case.buses.iter().zip(slots).enumerate().rev() {
        let (Some(role), Some(node)) = (roles[position], nodes.get_mut(slot as usize)) else { continue };
        let load = &mut loads[slot as usize];
        *load = [load[0] + bus.load_mw / case.base_mva, load[1] + bus.load_mvar / case.base_mva];
        node.bus = position as u32;
        node.island = islands[position];
        node.role = role;
        node.voltage = [bus.va_deg.to_radians(), bus.vm_pu];
    }
    (nodes, loads)
}

/// By slot, with the charging and shunts of ties.
pub fn shunts(case: &Case, slots: &[u32], size: usize) -> Vec<Complex64> {
    let mut shunts = vec![Complex64::ZERO; size];
    for (bus, &slot) in case.buses.iter().zip(slots).filter(|(_, slot)| **slot != LEFT_OUT) {
        shunts[slot as usize] += Complex64::new(bus.shunt_mw, bus.shunt_mvar) / case.base_mva;
    }
    for tie in
        case.branches.iter().take_while(|_| case.allows_ties).filter(|branch| branch.in_service && branch.is_tie())
    {
        if slots[tie.from] != LEFT_OUT && slots[tie.to] != LEFT_OUT {
            let [[from, _], [_, to]] = two_port(tie);
            shunts[slots[tie.from] as usize] += from + to;
        }
    }
    shunts
}

/// For each bus of the case, its place among the nodes in the file's order; and the number of nodes.
fn places(roles: &[Option<Role>], leaders: &[u32]) -> (Vec<u32>, usize) {
    let mut size = 0;
    let mut places = vec![LEFT_OUT; roles.len()];
    for bus in (0..roles.len()).filter(|&bus| roles[bus].is_some()) {
        let leads = leaders[bus] as usize == bus;
        places[bus] = if leads { size } else { places[leaders[bus] as usize] };
        size += u32::from(leads);
    }
    (places, size as usize)
}

/// Of the places. A regulated bus is linked to each of its regulators.
fn graph_of(case: &Case, places: &[u32], size: usize, remotes: &Remotes) -> Graph {
    let mut edges = Vec::with_capacity(case.branches.len() + remotes.ways.len());
    edges.extend(live_branches(case, places).map(|([from, to], _)| [from as u32, to as u32]));
    edges.extend(remotes.ways.iter().map(|(target, way)| [places[*target], places[way[0]]]));
    Graph::new(size, edges)
}

/// A regulated bus has no pivot until the buses on the way from its regulators are eliminated.
fn waits(places: &[u32], remotes: &Remotes) -> Vec<[u32; 2]> {
    let mut waits = Vec::new();
    for (target, way) in &remotes.ways {
        waits.extend(way.iter().map(|&bus| [places[*target], places[bus]]));
    }
    waits
}

/// Adds the running generators to their buses, and warns of any that disagree on a set-point.
fn add_generators(case: &Case, slots: &[u32], remotes: &Remotes, nodes: &mut [Node]) -> (Supplies, Option<String>) {
    let mut supplies = Supplies::default();
    // The kind of the bus whose generator gave the set-point: the slack's counts for more.
    let mut set_by = vec![BusKind::Pq; nodes.len()];
    let mut disputed = Vec::new();
    for (row, generator) in case.generators.iter().enumerate().filter(|(_, generator)| generator.running) {
        let (bus, Some(own)) = (&case.buses[generator.bus], nodes.get_mut(slots[generator.bus] as usize)) else {
            continue;
        };
        supplies.edit(own).generation[0] += generator.p_mw / case.base_mva;
        let slot = slots[remotes.targets.get(&row).copied().unwrap_or(generator.bus)] as usize;
        let node = &mut nodes[slot];
        let supply = supplies.edit(node);
        supply.generation[1] += generator.q_mvar / case.base_mva;
        supply.q_range[0] += generator.q_min_mvar / case.base_mva;
        supply.q_range[1] += generator.q_max_mvar / case.base_mva;
        if case.holds_voltage(generator) && set_by[slot] as u8 <= bus.kind as u8 {
            let is_cut_off = remotes.cut_off.binary_search(&row).is_ok() && bus.vm_pu > 0.0;
            let setpoint = if is_cut_off { bus.vm_pu } else { generator.setpoint_pu };
            if std::mem::replace(&mut set_by[slot], bus.kind) == bus.kind && node.voltage[1] != setpoint {
                disputed.push(case.buses[node.bus as usize].number);
            }
            node.voltage =
                [if bus.kind == BusKind::Slack { bus.va_deg.to_radians() } else { node.voltage[0] }, setpoint];
        }
    }
    disputed.sort_unstable();
    disputed.dedup();
    let warning = (!disputed.is_empty()).then(|| {
        format!(
            "Generators ask for different voltages at {}; the last one's set-point holds.",
            formatting::buses(&disputed)
        )
    });
    (supplies, warning)
}

#[test]
fn an_order_from_the_reading_is_used_only_for_its_own_graph_and_changes_nothing() {
    let buses: String =
        (1..=5000).map(|bus| format!("{} {} 1 0 0 0 1 1 0;\n", 7 * bus, if bus == 1 { 3 } else { 1 })).collect();
    let line =
        |from: usize, to: usize| format!("{} {} 0 0.01 0 0 0 0 0 0 {};\n", 7 * from, 7 * to, u8::from(to != 900));
    let branches: String = (1..4950).map(|bus| line(bus + 1, bus) + &line(bus, bus + 51)).collect();
    let text = format!(
        "mpc.baseMVA = 100;\nmpc.bus = [\n{buses}];\nmpc.gen = [7 0 0 0 0 1 100 1];\nmpc.branch = [\n{branches}];\n"
    );
    for (later, is_used) in [
        ("", true),
        ("mpc.bus(:, 3) = 2;", true),
        ("mpc.branch(40, 11) = 0;", false),
        ("mpc.branch(40, 2) = 21000;", false),
        ("mpc.bus(40, 2) = 4;", false),
        ("mpc.bus = mpc.bus(end:-1:1, :);", false),
    ] {
        let case = Case::from_bytes("mesh.m", (text.clone() + later).as_bytes()).unwrap();
        let [early, late] =
            [&case.early_order, &EarlyOrder::default()].map(|order| Assembly::new(&case, order).unwrap());
        assert!(early.slots == late.slots, "{later}");
        let time = case.early_order.time_before(std::time::Instant::now());
        assert_eq!(!time.is_zero(), is_used, "{later}");
    }
}
