use proptest::prelude::*;

use super::*;
use crate::testing::{assert_near, grid, run, seeded, settings};

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn the_jacobian_matches_finite_differences(shifts in prop::collection::vec([-2.0..2.0f64, -0.4..0.4f64], 14), shift_deg in -30.0..30.0) {
        const DELTA: f64 = 1e-6;
        let mut case = crate::Case::open("case14").unwrap();
        case.branches[7].shift_deg = shift_deg;
        // A branch from a bus to itself is a shunt.
        case.branches.push(crate::case::Branch { to: case.branches[7].from, ..case.branches[7].clone() });
        let grid = Grid::new(case).unwrap();
        let mut equations = Equations::new(&grid);
        let mut y = vec![[0.0; 2]; 14];
        equations.reset(&mut y, 1.0, |slot, node| [0, 1].map(|side| node.voltage[side] + shifts[slot][side]));
        equations.evaluate(&y);
        let jacobian = equations.system.dense();
        for column in 0..28 {
            let [below, above] = [-DELTA, DELTA].map(|delta| {
                let mut moved = y.clone();
                moved[column / 2][column % 2] += delta;
                equations.evaluate_mismatch(&moved);
                equations.deficit.concat()
            });
            for row in 0..28 { assert_near(jacobian[row][column], (below[row] - above[row]) / (2.0 * DELTA), 1e-6); }
        }
    }
}

#[test]
fn the_jacobian_follows_a_limit_on_a_current() {
    const DELTA: f64 = 1e-6;
    for (regulated, is_at_limit) in [(0, true), (3, false), (3, true)] {
        let text = format!(
            "0,100,33\n\n\n1,'A',230,3\n2,'B',230,1\n3,'C',230,1\n0\n0\n0\n0\n1,2,'1',0,0.1\n2,3,'1',0,0.1\n0\n0\n\
             'S',2,0,1,0,0,1.02,50,,,,,,,,,,,,{regulated}\n0 / END OF FACTS DATA\nQ\n"
        );
        let grid = Grid::new(crate::Case::from_bytes("a.raw", text.as_bytes()).unwrap()).unwrap();
        let mut equations = Equations::new(&grid);
        let mut y = vec![[0.0; 2]; 3];
        let held = grid.current_limits[0].held;
        equations.reset(&mut y, 1.0, |_, _| [0.1, 0.9]);
        equations.keeps_limits = true;
        y[held][1] = if is_at_limit { 0.8 } else { 0.3 };
        if is_at_limit {
            equations.roles[held] = Role::Pq;
            equations.held[held][1] = grid.supply(held).q_range[1];
        }
        equations.evaluate(&y);
        let jacobian = equations.system.dense();
        for column in 0..6 {
            let [below, above] = [-DELTA, DELTA].map(|delta| {
                let mut moved = y.clone();
                moved[column / 2][column % 2] += delta;
                equations.evaluate_mismatch(&moved);
                equations.deficit.concat()
            });
            for row in 0..6 {
                assert_near(jacobian[row][column], (below[row] - above[row]) / (2.0 * DELTA), 1e-6);
            }
        }
    }
}

#[test]
fn the_flows_of_a_solved_case_balance_at_every_bus() {
    let grid = grid("case300");
    let finish = run(&grid, &settings("load_scale = 0.99, tol = 1e-9")).finish.unwrap();
    let (case, flows) = solved_case(&grid, &finish.buses, super::Loading { load: 0.99, generation: 1.0 }, &[]);
    let drawn = |bus: &crate::case::Bus| {
        [bus.load_mw + bus.shunt_mw * bus.vm_pu.powi(2), bus.load_mvar - bus.shunt_mvar * bus.vm_pu.powi(2)]
    };
    let mut balance: Vec<[f64; 2]> = case.buses.iter().map(drawn).collect();
    let generated = case.generators.iter().map(|generator| (generator.bus, [-generator.p_mw, -generator.q_mvar]));
    let sent = case
        .branches
        .iter()
        .zip(flows)
        .flat_map(|(branch, [pf, qf, pt, qt])| [(branch.from, [pf, qf]), (branch.to, [pt, qt])]);
    for (bus, power) in generated.chain(sent) {
        balance[bus] = [0, 1].map(|side| balance[bus][side] + power[side]);
    }
    for rest in balance.concat() {
        assert_near(rest, 0.0, 1e-5);
    }
}

proptest::proptest! {
    #![proptest_config(crate::testing::seeded(4000))]

    #[test]
    fn a_direction_is_right_to_the_last_bits(part in -1.0..1.0f64, exponent in -9..9i32) {
        let angle = part * 10f64.powi(exponent);
        let mut phasors = [super::phasor::Phasor::default()];
        super::phasor::fill(&mut phasors, &[super::Role::Pq], &[[angle, 1.0]], &[[0.0; 2]]);
        proptest::prop_assert!((phasors[0].direction - num_complex::Complex64::cis(angle)).norm() < 3e-16);
    }
}

#[test]
fn each_lane_has_the_bits_of_a_single_run() {
    for name in ["case2", "case300", "case_ACTIVSg70k"] {
        let grid = grid(name);
        let load_scales = [1.0, 0.9, 1.1, 1.0];
        let mut single = Equations::new(&grid);
        let mut lanes = LaneEquations::new(&grid);
        let ys = [1.0, 1.3, 0.5, 1e7].map(|alpha| {
            let mut y = single.deficit.clone();
            single.reset(&mut y, 1.0, |_, node| [alpha * node.voltage[0], node.voltage[1]]);
            y
        });
        let mismatches = lanes.evaluate(ys.each_ref().map(|y| &y[..]), load_scales);
        let mut fs = ys.clone();
        let signs = lanes.flows(&mut fs);
        assert!(signs[..3].iter().all(Option::is_some));
        for (lane, y) in ys.iter().enumerate() {
            let mut f = y.clone();
            single.scale_loads(load_scales[lane]);
            assert_eq!(single.evaluate(y), mismatches[lane]);
            single.flow(&mut f).unwrap();
            assert!(signs[lane].is_none() || (signs[lane], &fs[lane]) == (single.determinant_sign(), &f), "{name}");
        }
    }
}
