use super::curve::ExactFlow;
use super::destination::{Destination, from_the_start};
use super::limit::{AlphaLimit, alpha_limit};
use crate::solver::{Settings, Solver};
use crate::study::batch::attempt::Patience;
use crate::study::diagnosis::finding::Cause;
use crate::study::run::summary::Verdict;
use crate::testing::{assert_near, data, grid, run, settings};

#[test]
fn the_curve_and_its_end_agree_with_an_independent_solver() {
    let mut rows = csv::Reader::from_path(data("flows.csv")).unwrap();
    let mut traced: Option<(String, ExactFlow)> = None;
    for row in rows.records().map(Result::unwrap) {
        let name = format!("{} {}", &row[0], &row[1]);
        if traced.as_ref().is_none_or(|(known, _)| *known != name) {
            let alpha = row[1].trim_start_matches("--alpha ").parse().unwrap();
            let flow = ExactFlow::trace(&mut Solver::idle(&grid(&row[0])), &Settings { alpha, ..Settings::default() });
            traced = Some((name.clone(), flow.unwrap()));
        }
        let flow = &traced.as_ref().unwrap().1;
        assert_eq!(serde_json::to_value(flow.destination).unwrap()["ends"], row[2], "{name}");
        if let Ok(end_time) = row[3].parse() {
            assert_near(flow.end_time(), end_time, 0.005);
        }
        if let Ok(time) = row[4].parse() {
            let slot = flow.grid.slot_of_number(row[5].parse().unwrap()).unwrap();
            let [angle, magnitude] = flow.voltage(slot, time).unwrap();
            assert_near(magnitude, row[6].parse().unwrap(), 2e-3);
            assert_near(angle.to_degrees(), row[7].parse().unwrap(), 0.3);
        }
    }
}

#[test]
fn short_steps_follow_the_curve() {
    let grid = grid("case39");
    let short = settings("method = 'rk4', step = 'fixed', h = 0.05, alpha = 3.0, max_iter = 20");
    let flow = ExactFlow::trace(&mut Solver::idle(&grid), &short).unwrap();
    let run = run(&grid, &short);
    for slot in 0..39 {
        assert_near(run.voltage(20, slot).unwrap()[0], flow.voltage(slot, 1.0).unwrap()[0], 1e-4);
    }
    assert_eq!(flow.path[0], [0.0, 0.0]);
    assert_near(flow.path.last().unwrap()[0], 1.0, 1e-5);
    assert_eq!(run.deviations().count(), 21);
}

#[test]
fn the_limit_of_alpha_parts_the_starts_that_arrive_from_those_that_do_not() {
    for (case, expected) in [("case300", 2.39), ("case2869pegase", 1.534)] {
        let mut solver = Solver::idle(&grid(case));
        let limit = alpha_limit(&mut solver, &Settings::default(), 3.0).and_then(AlphaLimit::value).unwrap();
        assert_near(limit, expected, 0.01 * expected);
        assert!(from_the_start(&mut solver, &Settings { alpha: 1.01 * limit, ..Settings::default() }).misses());
    }
    let mut solver = Solver::idle(&grid("case300"));
    assert_eq!(alpha_limit(&mut solver, &Settings::default(), 2.0), Some(AlphaLimit::Beyond(2.0)));
    assert_eq!(alpha_limit(&mut solver, &settings("start = 'flat'"), 2.0), None);
    assert_eq!(from_the_start(&mut solver, &settings("start = 'solution'")), Destination::OwnSolution);
}

#[test]
fn the_flow_tells_a_bad_step_from_a_bad_start() {
    let grid = grid("case300");
    let ending = run(&grid, &settings("alpha = 2.3")).ending.unwrap();
    assert_eq!((ending.cause, ending.step), (Some(Cause::StepTooLong), Some(1)));
    // With that one step shortened, the same run converges.
    assert!(run(&grid, &settings("alpha = 2.3, dq = 5.0, first_step = 'quantum'")).summary().unwrap().solved());

    let short_steps = |alpha| settings(&format!("alpha = {alpha}, dq = 0.05, first_step = 'quantum'"));
    let ending = run(&grid, &short_steps(2.5)).ending.unwrap();
    assert_eq!((ending.cause, ending.step), (Some(Cause::StartOnOtherSide), Some(0)));
    let verdict = |alpha| Patience::ToTheEnd.summarise(&mut Solver::idle(&grid), &short_steps(alpha)).verdict();
    assert_eq!([verdict(2.3), verdict(2.5)], [Verdict::TooSlow, Verdict::Lost]);
}

#[test]
fn a_phase_shifter_gives_the_flow_a_lower_limit_of_alpha() {
    let shifted = settings("start = 'solution', edits = ['branch 3-6 shift_deg=100']");
    let mut solver = Solver::idle(&grid("case9").with_changes(&shifted.changes()).unwrap());
    let limit = alpha_limit(&mut solver, &shifted, 0.0).and_then(AlphaLimit::value).unwrap();
    let [below, above] =
        [0.98, 1.02].map(|part| from_the_start(&mut solver, &Settings { alpha: part * limit, ..shifted.clone() }));
    assert!(limit < 1.0 && below.misses() && above.arrives());
    let plain = settings("start = 'solution'");
    assert_eq!(alpha_limit(&mut Solver::idle(&grid("case9")), &plain, 0.0), Some(AlphaLimit::Beyond(0.0)));
}
