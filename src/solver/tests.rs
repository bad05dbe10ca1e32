use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::flow::{Grid, Role};
use crate::study::batch::attempt::summarise;
use crate::testing::{assert_near, data, grid, run, seeded, settings};

fn summary(grid: &Arc<Grid>, keys: &str) -> crate::study::run::summary::Summary {
    summarise(&mut Solver::idle(grid), &settings(keys))
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn bem_j1_is_fem_with_a_damped_step(h in 0.05..50.0f64, alpha in 0.5..1.8f64) {
        let grid = grid("case57");
        let steps = |method, h| {
            let run = run(&grid, &Settings { h, alpha, ..Settings::new(method) });
            run.steps.iter().map(|step| (step.step, step.mismatch)).collect::<Vec<_>>()
        };
        prop_assert_eq!(steps(Method::BemJ1, h), steps(Method::Fem, h / (1.0 + h)));
    }

    #[test]
    fn the_contraction_near_the_solution_is_z(h in 0.1..2.6f64) {
        let grid = grid("case14");
        let factors = [
            (Method::Fem, 1.0 - h),
            (Method::Rk4, 1.0 - h + h.powi(2) / 2.0 - h.powi(3) / 6.0 + h.powi(4) / 24.0),
            (Method::BemJ1, 1.0 / (1.0 + h)),
            (Method::BemJ, 1.0 / (1.0 + h)),
        ];
        for (method, z) in factors {
            let near = Settings { h, method, ..settings("start = 'solution', alpha = 1.0001, step = 'fixed', tol = 1e-11, max_iter = 1") };
            assert_near(run(&grid, &near).contraction(1), z.abs(), 2e-3);
            assert_near((method.definition().error_factor().unwrap().z)(h), z, 1e-12);
        }
    }

    #[test]
    fn a_tiny_step_is_never_reported_as_converged(power in -300..-5i32) {
        let grid = grid("case14");
        for keys in ["method = 'bem-j1-qss', dq", "method = 'bem-j-qss', dq", "quantum = 'branch', dq", "method = 'fem', h", "h_max"] {
            prop_assert_eq!(summary(&grid, &format!("alpha = 1.5, {keys} = 1e{power}")).status, Status::MaxIterations);
        }
    }

    #[test]
    fn a_reused_solver_forgets_its_last_run(first in prop::sample::select(Method::ALL), second in prop::sample::select(Method::ALL), alpha in 0.0..6.0f64) {
        let grid = grid("case39");
        let later = Settings::new(second);
        let mut solver = Solver::new(&grid, &Settings { alpha, q_limits: true, load_scale: 1.1, ..Settings::new(first) }).unwrap();
        solver.run();
        solver.restart(&later).unwrap();
        prop_assert_eq!(std::iter::from_fn(|| solver.step()).collect::<Vec<_>>(), run(&grid, &later).steps);
    }
}

#[test]
fn rule_q_spends_one_quantum_a_step() {
    let run = run(&grid("case300"), &settings("alpha = 2, dq = 7, h_max = 500"));
    assert_eq!(run.steps[0].h, Some(1.0));
    for step in &run.steps[1..] {
        assert_eq!(step.h, Some((7.0 / step.flow_norm.unwrap()).min(500.0)));
    }
}

#[test]
fn a_failed_inner_loop_halves_the_step_unless_retries_are_off() {
    let grid = grid("case300");
    let first = |retries| {
        run(&grid, &Settings { retries, ..settings("method = 'bem-j', alpha = 3, h = 64, max_iter = 1") })
            .steps
            .remove(0)
    };
    let (retried, accepted) = (first(10), first(0));
    assert_eq!(retried.h, Some(64.0 / f64::from(1 << retried.rejected.len())));
    assert!(!retried.rejected.is_empty() && accepted.rejected.is_empty() && accepted.h == Some(64.0));
}

#[test]
fn auto_solves_every_bundled_case_from_flat_and_costs_no_more_from_a_good_start() {
    for case in crate::case::bundled::CASES.iter().filter(|case| case.name != "case11_iwamoto") {
        let grid = grid(case.name);
        assert!(summary(&grid, "method = 'auto', start = 'flat'").solved(), "{}", case.name);
        let [auto, newton] =
            ["auto", "fem"].map(|method| summary(&grid, &format!("method = '{method}'")).factorizations);
        assert!(auto <= newton, "{}: {auto} against {newton}", case.name);
    }
}

#[test]
fn auto_does_not_look_at_the_stored_voltages() {
    let mut scrambled = crate::Case::open("case2869pegase").unwrap();
    for bus in scrambled.buses.iter_mut().filter(|bus| bus.kind != crate::case::BusKind::Slack) {
        bus.vm_pu = 0.3;
        bus.va_deg = 170.0;
    }
    let steps = |grid| run(&grid, &settings("method = 'auto', start = 'flat'")).steps;
    assert_eq!(steps(Grid::new(scrambled).unwrap()), steps(grid("case2869pegase")));
}

#[test]
fn the_branch_quantum_takes_the_steps_of_an_independent_implementation() {
    let mut solver = Solver::idle(&grid("case_ACTIVSg70k"));
    for (alpha, steps) in [(1.0, 8), (1.5, 9), (1.82, 12), (2.0, 15)] {
        let summary = summarise(&mut solver, &Settings { alpha, ..settings("quantum = 'branch'") });
        assert_eq!((summary.solved(), summary.factorizations), (true, steps), "α = {alpha}");
    }
}

#[test]
fn iwamotos_multiplier_never_lets_an_unsolvable_case_blow_up() {
    let run = run(&grid("case2"), &settings("method = 'iwamoto', load_scale = 2"));
    assert_eq!(run.summary().unwrap().status, Status::Stalled);
    assert!(run.steps.last().unwrap().mismatch < run.start_mismatch);
}

/// Checks the end of a run against the generators of the file.
fn assert_limits_hold(grid: &Arc<Grid>, keys: &str) {
    let mut solver = Solver::new(grid, &settings(&format!("q_limits = true, {keys}"))).unwrap();
    let label = format!("{}, {keys}", grid.case.name());
    assert_eq!(solver.run(), Status::Converged, "{label}");
    assert!(!solver.driver.at_limits().is_empty(), "{label}");
    let mut regulators = std::collections::BTreeMap::<usize, (f64, f64, f64)>::new();
    for generator in grid.case.generators.iter().filter(|generator| generator.running) {
        let (low, high, _) = regulators.get(&generator.bus).copied().unwrap_or_default();
        regulators
            .insert(generator.bus, (generator.q_min_mvar + low, generator.q_max_mvar + high, generator.setpoint_pu));
    }
    let buses = solver.buses();
    for (position, (low, high, setpoint)) in
        regulators.into_iter().filter(|(position, _)| grid.nodes[grid.slot(*position).unwrap()].role == Role::Pv)
    {
        let q = buses[position].q_gen_mvar;
        let rise = buses[position].vm - setpoint;
        let holds = rise.abs() < 1e-6 && (low - 1e-3..=high + 1e-3).contains(&q);
        let limited = (q - high).abs() < 1e-3 && rise < 1e-6 || (q - low).abs() < 1e-3 && rise > -1e-6;
        assert!(holds || limited, "{label}: {:?} with {low} to {high} and {setpoint}", buses[position]);
    }
}

#[test]
fn every_generator_ends_on_its_set_point_or_on_the_right_side_of_a_limit() {
    for name in ["case39", "case118", "case1354pegase", "case2869pegase", "case_ACTIVSg2000"] {
        let grid = grid(name);
        for method in Method::ALL.iter().filter(|method| method.definition().factorises()) {
            assert_limits_hold(&grid, &format!("method = '{method}'"));
        }
        assert_limits_hold(&grid, "quantum = 'branch', alpha = 1.3");
        assert_limits_hold(&grid, "switching = 'rounds'");
    }
    assert_limits_hold(&grid("case118"), "method = 'gauss-seidel', acceleration = 1.6");
    assert_limits_hold(&grid("case_ACTIVSg70k"), "method = 'bem-j1-qss'");
}

#[test]
fn relax_finds_the_own_solution_from_flat_stretched_and_noisy_starts() {
    for case in crate::case::bundled::CASES.iter().filter(|case| case.name != "case11_iwamoto") {
        let mut solver = Solver::idle(&grid(case.name));
        for (start, most) in
            [("start = 'flat'", 20), ("start = 'solution', alpha = 2", 100), ("start = 'solution', noise = 0.01", 100)]
        {
            let summary = summarise(&mut solver, &settings(&format!("method = 'relax', {start}")));
            assert!(summary.solved() && summary.factorizations <= most, "{}, {start}: {summary:?}", case.name);
        }
    }
}

#[test]
fn relax_starts_the_slack_at_what_loads_and_shunts_leave_to_it() {
    let text = "mpc.baseMVA = 100;
        mpc.bus = [1 3 0 0 0 0 1 1 0 1 1 2 0; 2 2 100 0 0 0 1 1 0 1 1 2 0; 3 1 50 0 200 0 1 1 0 1 1 2 0];
        mpc.gen = [1 900 0 999 -999 1 100 1 999 0; 2 300 0 999 -999 1 100 1 999 0];
        mpc.branch = [1 2 0 0.04 0 0 0 0 0 0 1; 2 3 0 0.03 0 0 0 0 0 0 1];";
    let grid = crate::testing::grid_of(text);
    let mut solver = Solver::new(&grid, &settings("method = 'relax', start = 'flat', h_max = 0.0001")).unwrap();
    solver.step();
    assert_near(solver.state().1[grid.slacks[0]][0], 1.0 + 0.5 + 2.0 - 3.0, 1e-2);
}

#[test]
fn relax_leaves_the_low_voltage_solution_that_holds_newton() {
    let grid = grid("case2");
    let low = crate::study::plane::two_bus::TwoBus::of(&grid, 1.0).unwrap();
    let [high, near_low] = low.solutions().unwrap();
    for (method, end) in [(Method::Fem, near_low), (Method::Relax, high)] {
        let mut solver = Solver::idle(&grid);
        solver.begin_moved(&Settings { h_max: 1.0, max_iter: 500, ..Settings::new(method) }, |y| {
            y[low.slot] = [near_low[0], near_low[1] + 0.03]
        });
        solver.run();
        assert_near(solver.voltages()[low.slot][1], end[1], 1e-3);
    }
}

#[test]
fn a_gauss_seidel_sweep_is_the_textbooks() {
    // Saadat, Power System Analysis, example 6.7: V₂ and V₃ after the first sweep.
    let text = "mpc.baseMVA = 100;
        mpc.bus = [1 3 0 0 0 0 1 1.05 0 1 1 2 0; 2 1 256.6 110.2 0 0 1 1 0 1 1 2 0; 3 1 138.6 45.2 0 0 1 1 0 1 1 2 0];
        mpc.gen = [1 0 0 999 -999 1.05 100 1 999 0];
        mpc.branch = [1 2 0.02 0.04 0 0 0 0 0 0 1; 1 3 0.01 0.03 0 0 0 0 0 0 1; 2 3 0.0125 0.025 0 0 0 0 0 0 1];";
    let mut solver = Solver::new(&crate::testing::grid_of(text), &Settings::new(Method::GaussSeidel)).unwrap();
    solver.step();
    for (bus, [re, im]) in solver.buses()[1..].iter().zip([[0.9825, -0.0310], [1.0011, -0.0353]]) {
        let found = num_complex::Complex64::from_polar(bus.vm, bus.va_deg.to_radians());
        assert!((found.re - re).abs() < 1e-4 && (found.im - im).abs() < 1e-4, "{found}");
    }
}

#[test]
fn noise_is_normal_spares_the_slack_and_depends_on_the_seed_alone() {
    let grid = grid("case2869pegase");
    let angles = |keys| {
        Solver::new(&grid, &settings(keys))
            .unwrap()
            .buses()
            .iter()
            .map(|bus| bus.va_deg.to_radians())
            .collect::<Vec<_>>()
    };
    let quiet = angles("noise = 0");
    let noisy = angles("noise = 0.1, seed = 7");
    let noise: Vec<f64> = noisy.iter().zip(&quiet).map(|(noisy, quiet)| noisy - quiet).collect();
    let moment = |power| noise.iter().map(|x| (x / 0.1).powi(power)).sum::<f64>() / noise.len() as f64;
    for (power, normal, within) in [(1, 0.0, 0.06), (2, 1.0, 0.08), (4, 3.0, 0.6)] {
        assert_near(moment(power), normal, within);
    }
    assert_eq!(noise.iter().filter(|&&x| x == 0.0).count(), 1);
    assert!(noisy == angles("noise = 0.1, seed = 7, method = 'fdpf'") && noisy != angles("noise = 0.1, seed = 8"));
}

#[test]
fn auto_and_the_own_solution_cope_with_vector_groups_and_stiff_regulators() {
    for name in ["vector_group_150", "stiff_regulator"] {
        let grid = grid(data(&format!("distribution/{name}.m")).to_str().unwrap());
        for keys in [
            "method = 'auto'",
            "method = 'auto', start = 'flat'",
            "method = 'fem', start = 'no-load'",
            "start = 'solution'",
        ] {
            assert!(summary(&grid, keys).solved(), "{name}, {keys}");
        }
    }
}

#[test]
fn a_long_run_keeps_a_bounded_number_of_frames() {
    let run = run(&grid("case_ACTIVSg70k"), &settings("method = 'gauss-seidel', acceleration = 1e-4, max_iter = 250"));
    let kept = (0..=250).filter(|&k| run.voltage(k, 0).is_some()).count();
    assert!(run.steps.len() == 250 && (50..=114).contains(&kept), "{kept}");
}
