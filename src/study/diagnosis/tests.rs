use super::ending::Ending;
use super::finding::Cause;
use super::nose;
use crate::flow::Grid;
use crate::solver::{Method, Settings, Solver, Start};
use crate::study::batch::attempt::summarise;
use crate::study::plane::two_bus::TwoBus;
use crate::testing::{assert_near, grid, remedied, run, settings};

fn ending(case: &str, keys: &str) -> (Ending, String) {
    let ending = run(&grid(case), &settings(keys)).ending.unwrap();
    let words = ending.details.join(" ");
    (ending, words)
}

#[test]
fn a_low_voltage_solution_is_named() {
    let mut case = crate::Case::open("case2").unwrap();
    case.buses[1].vm_pu = 0.3;
    let grid = Grid::new(case).unwrap();
    // The file's voltages lead there, but that does not make the good solution the wrong one.
    assert!(summarise(&mut Solver::idle(&grid), &settings("start = 'flat'")).solved());
    let ending = run(&grid, &settings("method = 'fem'")).ending.unwrap();
    assert!(ending.implausible && ending.buses == [2] && ending.details.concat().contains("low-voltage"), "{ending:?}");
}

#[test]
fn each_cause_is_told_apart_and_its_remedy_does_what_it_says() {
    for (case, keys, cause, step) in [
        ("case300", "method = 'fem', alpha = 2", Cause::CrossedSingularSurface, Some(1)),
        ("case2869pegase", "alpha = 2", Cause::StartOnOtherSide, Some(0)),
        ("case2", "alpha = 2", Cause::StartOnOtherSide, Some(0)),
        ("case14", "method = 'fem', h = 2.2, alpha = 1.2", Cause::UnstableStep, Some(1)),
        ("case9", "method = 'fem', step = 'qss'", Cause::UnstableStep, Some(2)),
        ("case14", "dq = 1e-6, alpha = 1.5", Cause::Creeping, None),
        ("case14", "dq = 2e-4, alpha = 1.5", Cause::StepsTooShort, None),
        ("case14", "max_iter = 2, alpha = 1.5", Cause::StepsTooShort, None),
        ("case14", "tol = 1e-17", Cause::RoundOff, None),
        ("case11_iwamoto", "method = 'bem-j'", Cause::NoSolution, None),
        ("case300", "load_scale = 0.5", Cause::NoSolution, None),
        ("case39", "load_scale = 1.25, q_limits = true", Cause::NoSolution, None),
    ] {
        let ending = remedied(&grid(case), &settings(keys)).ending.unwrap();
        assert_eq!((ending.cause, ending.step), (Some(cause), step), "{case}, {keys}");
        let remedy = ending.remedy.unwrap();
        let edited = grid(case).with_changes(&remedy.settings.changes()).unwrap();
        let summary = summarise(&mut Solver::idle(&edited), &remedy.settings);
        assert!(summary.solved() && Some(summary.iterations) == remedy.steps, "{case}, {keys}: {}", remedy.label);
    }
}

#[test]
fn the_smallest_change_is_preferred() {
    let remedy = remedied(&grid("case300"), &settings("method = 'fem', alpha = 2")).ending.unwrap().remedy.unwrap();
    assert_eq!(remedy.settings, settings("method = 'fem', alpha = 2, h = 0.5"));
    let far_too_large = settings("alpha = 2, dq = 500, first_step = 'quantum'");
    assert_eq!(remedied(&grid("case300"), &far_too_large).ending.unwrap().remedy.unwrap().label, "Lower Δq to 10");
}

#[test]
fn data_that_cannot_balance_is_named_first() {
    let grid = grid("case9").with_changes(&settings("edits = ['gen 2 p_mw=11255']").changes()).unwrap();
    let ending = remedied(&grid, &Settings::default()).ending.unwrap();
    assert!(
        ending.details[0].contains("cannot balance") && ending.details[0].contains("36 times") && ending.buses == [2],
        "{ending:?}"
    );
}

#[test]
fn a_remedy_that_fails_is_not_offered() {
    let mut ending = run(&grid("case300"), &settings("method = 'fem', alpha = 2")).ending.unwrap();
    for remedy in &mut ending.remedies {
        remedy.settings.max_iter = 2;
    }
    ending.tried(super::remedy::first_that_works(&mut Solver::idle(&grid("case300")), &ending.remedies));
    assert!(ending.remedy.is_none() && ending.details.concat().contains("No remedy worked"));
}

#[test]
fn noses_are_where_matpowers_continuation_finds_them() {
    for (case, limit) in
        [("case9", 2.373926), ("case14", 4.004502), ("case39", 1.260930), ("case118", 1.816481), ("case300", 1.036011)]
    {
        assert_near(
            nose::trace(&mut Solver::idle(&grid(case)), &Settings { q_limits: false, ..Settings::default() })
                .unwrap()
                .limit()
                .unwrap(),
            limit,
            2e-6,
        );
    }
    assert_near(ending("case14", "load_scale = 5").0.load_scale_limit.unwrap(), 4.004502, 2e-6);
}

#[test]
fn the_curve_of_two_buses_is_the_closed_form_on_both_branches() {
    let (grid, nose) = (
        grid("case2"),
        nose::trace(&mut Solver::idle(&grid("case2")), &Settings { q_limits: false, ..Settings::default() }).unwrap(),
    );
    for (index, point) in nose.points.iter().enumerate().filter(|(_, point)| point.load_scale < 1.47) {
        let system = TwoBus::of(&grid, point.load_scale).unwrap();
        assert_near(
            point.magnitudes[system.slot].into(),
            system.solutions().unwrap()[usize::from(Some(index) > nose.tip)][1],
            1e-5,
        );
    }
    assert!(nose.points[nose.points.len() - 1].load_scale < 0.2);
}

#[test]
fn with_reactive_limits_the_grid_solves_just_short_of_its_nose_and_not_beyond() {
    for case in ["case14", "case39", "case118"] {
        let limit = nose::trace(&mut Solver::idle(&grid(case)), &Settings { q_limits: true, ..Settings::default() })
            .unwrap()
            .limit()
            .unwrap();
        let solves = |part: f64| {
            summarise(
                &mut Solver::idle(&grid(case)),
                &Settings {
                    load_scale: part * limit,
                    q_limits: true,
                    start: Start::Flat,
                    ..Settings::new(Method::Auto)
                },
            )
            .solved()
        };
        assert!(solves(0.999) && !solves(1.001), "{case}");
    }
}

#[test]
fn a_tolerance_below_round_off_is_reported_as_that() {
    let mut case = crate::Case::open("case14").unwrap();
    case.branches[6].r_pu = 0.0;
    case.branches[6].x_pu = 1e-8;
    let ending =
        run(&Grid::new(case).unwrap(), &settings("method = 'fem', start = 'flat', tol = 1e-11")).ending.unwrap();
    assert!(ending.details.concat().contains("round-off floor") && [4, 5].contains(&ending.buses[0]), "{ending:?}");
}

#[test]
fn a_slack_past_its_reactive_limits_is_named() {
    assert!(ending("case14", "q_limits = true").1.contains("past a limit at bus 1"));
    assert!(!ending("case9", "q_limits = true").1.contains("past a limit"));
}

#[test]
fn a_slip_in_the_units_gets_the_conversion_that_undoes_it() {
    type Slip = fn(&mut crate::Case);
    let slips: [(Slip, &str); 7] = [
        (
            |case| {
                for bus in &mut case.buses {
                    bus.load_mw *= 1000.0;
                    bus.load_mvar *= 1000.0;
                }
            },
            "the loads are in kW",
        ),
        (
            |case| {
                for branch in &mut case.branches {
                    branch.r_pu *= 100.0;
                    branch.x_pu *= 100.0;
                    branch.charging_pu *= 100.0;
                }
            },
            "in per cent",
        ),
        (|case| case.generators[1].setpoint_pu *= 138.0, "set-point is in kV"),
        (|case| case.buses[19].load_mw *= 1000.0, "the load at bus 20 is in kW"),
        (|case| case.buses[43].shunt_mvar *= 1000.0, "the shunt at bus 44 is in kvar"),
        (|case| case.branches[6].charging_pu *= 1000.0, "the charging of branch 8-9 is 1000 times"),
        (
            |case| {
                for branch in &mut case.branches {
                    branch.charging_pu *= 1000.0;
                }
            },
            "the charging of 177 branches",
        ),
    ];
    for (slip, words) in slips {
        let mut case = crate::Case::open("case118").unwrap();
        slip(&mut case);
        let remedy = remedied(&Grid::new(case).unwrap(), &settings("")).ending.unwrap().remedy;
        assert!(remedy.as_ref().is_some_and(|remedy| remedy.label.contains(words)), "{words}: {remedy:?}");
    }
}

#[test]
fn a_slow_run_is_told_only_what_a_longer_one_showed() {
    for keys in ["method = 'fem', h = 1.95", "dq = 2e-4, alpha = 1.5", "dq = 1e-6, alpha = 1.5"] {
        let (ending, words) = ending("case14", keys);
        let longer = summarise(&mut Solver::idle(&grid("case14")), &Settings { max_iter: 10_000, ..settings(keys) });
        let steps = crate::formatting::count(longer.iterations, "step");
        let expected =
            if longer.solved() { format!("converges in {steps}") } else { format!("{steps} are not enough") };
        assert!(words.contains(&expected) && ending.step.is_none(), "{keys}: {words}");
    }
}
