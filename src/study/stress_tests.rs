//! Promises that must hold on grids that nobody chose.

use std::fmt::Write;
use std::sync::Arc;

use proptest::prelude::{Rng, RngExt};
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::batch::attempt::summarise;
use crate::flow::Grid;
use crate::solver::Solver;
use crate::testing::{grid_of, settings};

/// A meshed tree of 3 to 40 buses, from nearly idle to past its nose. A third export their generation to the slack.
fn generated(random: &mut impl Rng) -> Arc<Grid> {
    let size: usize = random.random_range(3..=40);
    let load_mw = 10f64.powf(random.random_range(1.0..3.0)) / size as f64;
    let surplus = if random.random_bool(0.33) { random.random_range(2.0..6.0) } else { random.random_range(0.3..1.2) };
    let mut buses = String::new();
    let mut generators = String::new();
    let mut branches = String::new();
    for bus in 1..=size {
        let kind = if bus == 1 { 3 } else { 1 + u8::from(random.random_bool(0.25)) };
        let p = load_mw * random.random_range(0.0..2.0);
        writeln!(buses, "{bus} {kind} {p} {} 0 0 1 1 0;", p * random.random_range(-0.1..0.5)).unwrap();
        if kind > 1 {
            let p = 4.0 * surplus * load_mw * random.random_range(0.5..1.5);
            let v = random.random_range(0.98..1.06);
            let q_max = p * random.random_range(0.1..0.8);
            writeln!(generators, "{bus} {p} 0 {q_max} {} {v} 100 1;", -0.5 * q_max).unwrap();
        }
        for _ in 0..usize::from(bus > 1) + usize::from(bus > 2 && random.random_bool(0.35)) {
            let to = random.random_range(bus.saturating_sub(6).max(1)..bus);
            let x = random.random_range(0.01..0.25);
            let r = x * random.random_range(0.0..0.5);
            let b = x * random.random_range(0.0..0.4);
            let tap = if random.random_bool(0.15) { random.random_range(0.93..1.07) } else { 0.0 };
            writeln!(branches, "{bus} {to} {r} {x} {b} 0 0 0 {tap} 0 1;").unwrap();
        }
    }
    grid_of(&format!("mpc.baseMVA = 100; mpc.bus = [{buses}]; mpc.gen = [{generators}]; mpc.branch = [{branches}];"))
}

/// Each way, and those whose every success it must match.
const WAYS: [(&str, &[usize]); 9] = [
    ("method = 'fem'", &[]),
    ("quantum = 'branch'", &[]),
    ("method = 'relax'", &[]),
    ("method = 'auto'", &[0, 1]),
    ("q_limits = true, switching = 'rounds'", &[]),
    ("q_limits = true, switching = 'events'", &[4]),
    ("q_limits = true, method = 'fem'", &[]),
    ("q_limits = true, quantum = 'branch'", &[]),
    ("q_limits = true, method = 'auto'", &[6, 7]),
];

fn check(grids: usize) {
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
    let mut solved = [0; WAYS.len()];
    let mut broken = Vec::new();
    for index in 0..grids {
        let mut solver = Solver::idle(&generated(&mut random));
        let solves = WAYS.map(|(keys, _)| summarise(&mut solver, &settings(keys)).solved());
        for (way, (keys, rivals)) in WAYS.iter().enumerate() {
            solved[way] += usize::from(solves[way]);
            if !solves[way] && rivals.iter().any(|&rival| solves[rival]) {
                broken.push((index, keys, solves));
            }
        }
    }
    for ((keys, _), solved) in WAYS.iter().zip(solved) {
        println!("{keys}: {solved} of {grids}");
    }
    assert!(broken.is_empty(), "{broken:?}");
    assert!((grids / 2..grids).contains(&solved[3]), "the stresses must be neither all easy nor all hopeless");
}

#[test]
fn auto_and_events_solve_whatever_their_rivals_do() {
    check(150);
}

#[test]
#[ignore = "it takes long; run it after a change to a method"]
fn many_generated_grids() {
    check(5000);
}

/// A line of buses with a generator at each of the last two, across a tiny impedance. A `resistive` one has one
/// such generator, and no reactance.
fn with_two_generators(random: &mut impl Rng, resistive: bool) -> Arc<Grid> {
    let size: usize = random.random_range(4..=9);
    let (mut buses, mut branches) = (String::new(), String::new());
    for bus in 1..=size {
        let kind = if bus == 1 { 3 } else { 1 + u8::from(bus == size || bus == size - 1 && !resistive) };
        writeln!(buses, "{bus} {kind} {} {} 0 0 1 1 0;", random.random_range(5.0..20.0), random.random_range(0.0..6.0))
            .unwrap();
        let z = random.random_range(0.01..0.05);
        let (r, x) = if resistive {
            (z, 0.0)
        } else if bus == size {
            (1e-5, 1e-5)
        } else {
            (z / 5.0, z)
        };
        if bus > 1 {
            writeln!(branches, "{} {bus} {r} {x} 0 0 0 0 0 0 1;", bus - 1).unwrap();
        }
    }
    let mut generators = format!("1 0 0 999 -999 1 100 1; {size} {} 0 30 -30 1 100 1;", 8 * size);
    if !resistive {
        write!(generators, "{} 20 0 30 -30 {} 100 1;", size - 1, random.random_range(1.01..1.06)).unwrap();
    }
    grid_of(&format!("mpc.baseMVA = 100; mpc.bus = [{buses}]; mpc.gen = [{generators}]; mpc.branch = [{branches}];"))
}

#[test]
fn auto_solves_fighting_set_points_and_lines_with_no_reactance() {
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[9; 32]);
    let mut resistive_solved = 0;
    for _ in 0..30 {
        let tied = with_two_generators(&mut random, false);
        assert!(summarise(&mut Solver::idle(&tied), &settings("method = 'auto', q_limits = true")).solved());
        let mut solver = Solver::idle(&with_two_generators(&mut random, true));
        let [from_dc, auto] = ["method = 'fem', start = 'dc'", "method = 'auto'"]
            .map(|keys| summarise(&mut solver, &settings(keys)).status == crate::Status::Converged);
        assert!(auto || !from_dc);
        resistive_solved += usize::from(auto);
    }
    assert!(resistive_solved > 0);
}

#[test]
fn power_that_circles_a_ring_is_not_the_operating_solution() {
    let buses: String = (1..=16)
        .map(|bus| format!("{bus} {} 5 0 0 0 1 1 {};", if bus == 1 { 3 } else { 2 }, -22.5 * f64::from(bus - 1)))
        .collect();
    let generators: String = (1..=16).map(|bus| format!("{bus} 5 0 999 -999 1 100 1;")).collect();
    let branches: String = (1..=16).map(|bus| format!("{bus} {} 0 0.2 0 0 0 0 0 0 1;", bus % 16 + 1)).collect();
    let mut solver = Solver::idle(&grid_of(&format!(
        "mpc.baseMVA = 100; mpc.bus = [{buses}]; mpc.gen = [{generators}]; mpc.branch = [{branches}];"
    )));
    assert!(summarise(&mut solver, &settings("method = 'fem'")).other_solution);
    assert!(summarise(&mut solver, &settings("method = 'auto'")).solved());
}

#[test]
fn relax_reaches_newtons_solution_with_two_slacks_at_different_angles() {
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
    let (mut tried, mut missed) = (0, 0);
    for _ in 0..300 {
        let mut case = crate::Case::clone(&generated(&mut random).case);
        let Some(second) = case.buses.iter_mut().rfind(|bus| bus.kind == crate::case::BusKind::Pv) else { continue };
        (second.kind, second.va_deg) = (crate::case::BusKind::Slack, random.random_range(-15.0..15.0));
        let mut solver = Solver::idle(&Grid::new(case).unwrap());
        if summarise(&mut solver, &settings("method = 'fem'")).solved() {
            tried += 1;
            missed += usize::from(!summarise(&mut solver, &settings("method = 'relax'")).solved());
        }
    }
    assert!(tried > 200 && 50 * missed < tried, "{missed} of {tried}");
}
