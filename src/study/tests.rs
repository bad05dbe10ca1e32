use proptest::prelude::*;

use crate::experiment::views::{FlowOptions, whole_plane};
use crate::flow::{Cancel, Equations};
use crate::solver::{Lockstep, Method, Settings, Solver, Status};
use crate::study::batch::attempt::summarise;
use crate::study::batch::lattice::Lattice;
use crate::study::batch::pool::SolverPool;
use crate::study::plane::basin::{Basin, Survey};
use crate::study::plane::two_bus::TwoBus;
use crate::study::plane::{paths, qss1};
use crate::study::run::summary::{Outcome, Summary};
use crate::study::stability::convergence::{Distortion, Local, Regime};
use crate::study::tuning::sweep;
use crate::study::tuning::sweep::{Sweep, Swept};
use crate::testing::{assert_near, grid, seeded, settings, swept};

#[test]
fn each_scheme_converges_up_to_its_known_step() {
    let limit = |method, distortion| {
        let regimes = Local::of(&Settings::new(method), distortion).unwrap().regimes(3.5);
        regimes.into_iter().find(|(_, regime)| *regime == Regime::Diverging).map(|([from, _], _)| from)
    };
    assert_near(limit(Method::Fem, Distortion::default()).unwrap(), 2.0, 1e-9);
    assert_near(limit(Method::Fem, Distortion::PAPER).unwrap(), 0.6, 1e-3);
    assert_near(limit(Method::Rk4, Distortion::default()).unwrap(), 2.785, 1e-3);
    assert_eq!(limit(Method::BemJ, Distortion::PAPER), None);
    let euler = Local::of(&Settings::new(Method::Fem), Distortion::default()).unwrap();
    assert_eq!((euler.s(1.0), euler.s(2.0)), ([f64::NEG_INFINITY, 0.0], [0.0, std::f64::consts::FRAC_PI_2]));
}

#[test]
fn a_sweep_gives_what_single_runs_give() {
    let grid = grid("case300");
    let results = swept(&grid, &Settings::default(), &["dq=1:1000:4:log", "alpha=1:3:5"]);
    for (index, found) in results.runs.iter().enumerate() {
        let found = found.unwrap();
        let alone = summarise(&mut Solver::idle(&grid), &results.sweep.settings(index));
        assert_eq!((found.outcome(), found.iterations, found.dq), (alone.outcome(), alone.iterations, alone.dq));
    }
}

#[test]
fn another_solution_is_never_a_success() {
    let other = summarise(&mut Solver::idle(&grid("case2869pegase")), &settings("method = 'bem-j1', alpha = 2"));
    assert_eq!((other.status, other.outcome()), (Status::Converged, Outcome::OtherSolution));
    assert_eq!(sweep::percent_solved(&[Some(other), None]), Some(0.0));
}

#[test]
fn a_cancelled_sweep_keeps_its_finished_runs_and_no_others() {
    let sweep = Sweep::new(&Settings::default(), &[], &["alpha=1:2:200000".parse().unwrap()]).unwrap();
    let pool = SolverPool::on_every_core(&Cancel::default());
    let mut results = Swept::new(sweep.clone());
    sweep.solve(&grid("case300"), &pool, |batch| {
        results.add(batch);
        pool.cancel.request();
    });
    assert!(
        (1..200_000).contains(&results.done)
            && results.runs.iter().flatten().all(|run| run.status != Status::Cancelled)
    );
}

#[test]
fn the_exact_flow_and_the_basins_of_two_buses_end_at_the_closed_form_solutions() {
    let grid = grid("case2");
    let plane = FlowOptions::default().plane(&grid).unwrap();
    let [high, low] = TwoBus::of(&grid, 1.0).unwrap().solutions().unwrap();
    for (start, end) in [([-0.7, 1.2], high), ([-0.9, 0.4], low)] {
        let runs = vec![Settings::default()];
        paths::Tracing { flows: runs.clone(), runs, plane, start: Some(start), streamlines: None }.trace(
            &mut Solver::idle(&grid),
            |path| {
                for (&found, expected) in path.points.last().unwrap().iter().zip(end) {
                    assert_near(found, expected, 5e-3);
                }
            },
        );
    }
    let survey =
        Survey { settings: settings("quantum = 'branch'"), plane, bounds: whole_plane(&grid, plane), side: 40 };
    let mut basin = Basin::new(survey.clone());
    survey.solve(&grid, &SolverPool::on_every_core(&Cancel::default()), |batch| basin.add(batch));
    let reached = |point: [f64; 2]| {
        let distance = |&cell: &usize| crate::flow::phasor_distance(survey.centre(cell), point);
        basin.cells[(0..1600).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap()].unwrap().solution
    };
    assert_eq!((reached(high), reached(low)), (Some(0), Some(1)));
    assert!(basin.cells.iter().all(|cell| cell.unwrap().solution <= Some(1)));
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_two_bus_flow_by_hand_is_the_solvers(angle in -3.0..3.0f64, magnitude in 0.1..2.0f64, load in 0.0..2.0f64) {
        let grid = grid("case2");
        let system = TwoBus::of(&grid, load).unwrap();
        let mut equations = Equations::new(&grid);
        let mut y = [[0.0; 2]; 2];
        let mut f = [[0.0; 2]; 2];
        equations.reset(&mut y, load, |_, _| [angle, magnitude]);
        equations.flow_at(&y, &mut f).unwrap();
        let by_hand = system.flow([angle, magnitude]).0;
        for side in 0..2 { assert_near(by_hand[side], f[system.slot][side], 1e-8 * (1.0 + by_hand[side].abs())); }
    }

    #[test]
    fn qss1_stays_within_one_quantum_of_a_decay(dq in 0.005..0.5f64) {
        for moment in qss1::quantised(|[y]| [-y], [1.0], dq, 5.0) {
            assert_near(moment.y[0], (-moment.t).exp(), dq + 1e-12);
            assert_near(moment.y[0], moment.q[0], dq + 1e-12);
        }
    }

    #[test]
    fn a_lattice_is_covered_from_its_first_cell_and_visits_each_once(width in 1..40usize, height in 1..40usize) {
        let lattice = Lattice([width, height]);
        let mut order = lattice.coarse_to_fine();
        prop_assert!((0..lattice.cells()).all(|cell| lattice.stand_in(cell, |cell| (cell == order[0] as usize).then_some(())).is_some()));
        order.sort_unstable();
        prop_assert!(order.into_iter().eq(0..lattice.cells() as u32));
    }
}

#[test]
fn the_written_matrices_are_the_textbooks() {
    // Saadat, Power System Analysis, example 6.10: the first iteration.
    let text = "mpc.baseMVA = 100;
        mpc.bus = [1 3 0 0 0 0 1 1.05 0 1 1 2 0; 2 1 400 250 0 0 1 1 0 1 1 2 0; 3 2 0 0 0 0 1 1.04 0 1 1 2 0];
        mpc.gen = [1 0 0 999 -999 1.05 100 1 999 0; 3 200 0 999 -999 1.04 100 1 999 0];
        mpc.branch = [1 2 0.02 0.04 0 0 0 0 0 0 1; 1 3 0.01 0.03 0 0 0 0 0 0 1; 2 3 0.0125 0.025 0 0 0 0 0 0 1];";
    let run = crate::testing::run(&crate::testing::grid_of(text), &Settings::default());
    let written: Vec<String> =
        super::run::matrices::matrices(&run.snapshot(0).unwrap()).iter().map(|matrix| matrix.bracketed()).collect();
    assert_eq!(written[1], "[-2.8600; 1.4384; -0.2200]");
    assert_eq!(written[2], "[54.2800, -33.2800, 24.8600;\n -33.2800, 66.0400, -16.6400;\n -27.1400, 16.6400, 49.7200]");
    assert_eq!(written[3], "[-0.0453; -0.0077; -0.0265]");
}

#[test]
fn runs_that_wait_or_step_together_end_as_they_would_alone() {
    let grid = grid("case1354pegase");
    let sweeps = [
        ("", ["dq=1:100:3:log", "alpha=1:7:3"]),
        ("method = 'fem'", ["load-scale=0.8:2:3", "alpha=1:5:3"]),
        ("quantum = 'branch', start = 'solution'", ["load-scale=1:3:3", "noise=0:0.3:3"]),
        ("method = 'bem-j-qss', max_iter = 25", ["dq=1:100:2:log", "alpha=1:7:2"]),
    ];
    let mut statuses = Vec::new();
    for (keys, ranges) in sweeps {
        let sweep = Sweep::new(&settings(keys), &[], &ranges.map(|range| range.parse().unwrap())).unwrap();
        // As text, so that NaN equals itself.
        let untimed = |run: Summary| format!("{:?}", Summary { seconds: 0.0, ..run });
        let mut solver = Solver::idle(&grid);
        let alone: Vec<_> = (0..sweep.runs()).map(|run| summarise(&mut solver, &sweep.settings(run))).collect();
        for threads in [1, 2] {
            let mut results = Swept::new(sweep.clone());
            sweep.solve(&grid, &SolverPool { threads, cancel: Cancel::default() }, |batch| results.add(batch));
            assert_eq!(results.done, alone.len());
            for (found, &alone) in results.runs.iter().zip(&alone) {
                assert_eq!(found.map(untimed), Some(untimed(alone)));
            }
        }
        statuses.extend(alone.iter().map(|run| run.status));
    }
    assert!([Status::Converged, Status::MaxIterations, Status::Stalled].iter().all(|status| statuses.contains(status)));
}

#[test]
fn a_run_in_lockstep_whose_flow_is_not_trusted_takes_that_step_alone() {
    let grid = grid("case118");
    let settings = settings("method = 'fem'");
    let mut solver = Solver::idle(&grid);
    let mut lockstep = Lockstep::new(&grid);
    // At V = 0 the angles have no effect, and J is singular.
    let begin = |solver: &mut Solver, part: f64| {
        solver.begin_moved(&settings, |y| {
            for y in y.iter_mut() {
                y[1] *= part;
            }
        })
    };
    let parts = [1.0, 0.0, 1e-9];
    let mut runs = parts.map(|part| {
        begin(&mut solver, part);
        crate::solver::SetAside::take_from(&mut solver)
    });
    while runs.iter().any(|run| run.progress.status.is_none()) {
        lockstep.turn(&mut solver, &mut runs.each_mut());
    }
    assert_eq!([runs[0].progress.status, runs[1].progress.status], [Status::Converged, Status::Singular].map(Some));
    for (part, run) in parts.into_iter().zip(&runs) {
        begin(&mut solver, part);
        assert_eq!((run.progress.status, run.progress.totals), (Some(solver.run()), solver.totals()));
    }
}

#[test]
fn previews_tune_and_solve_agree_once_the_runs_that_were_given_up_are_finished() {
    use super::run::summary::Verdict;
    use super::tuning::sweep::{Sweep, Swept};
    let (grid, pool) = (grid("case118"), super::batch::pool::SolverPool::on_every_core(&Default::default()));
    let ranges = ["dq=0.1:1000:7:log", "alpha=4,6,7,8"].map(|range| range.parse().unwrap());
    let sweep = Sweep::new(&crate::testing::settings("first_step = 'quantum'"), &[], &ranges).unwrap().giving_up();
    let mut tune = Swept::new(sweep.clone());
    tune.solve_the_rest(&grid, &pool, sweep.patience, |_| {});
    let provisional = tune.runs.iter().flatten().filter(|run| run.verdict() == Verdict::Unfinished).count();
    tune.solve_the_rest(&grid, &pool, super::batch::attempt::Patience::ToTheEnd, |_| {});
    let preview = std::cell::RefCell::new(Vec::new());
    super::batch::ahead::solve(
        &grid,
        &pool,
        sweep.runs(),
        |run| sweep.settings(run),
        |row| *preview.borrow_mut() = row.to_vec(),
    );
    assert!(provisional > 0);
    for index in 0..sweep.runs() {
        let alone = crate::testing::run(&grid, &sweep.settings(index)).summary();
        let told = [tune.runs[index], preview.borrow()[index], alone]
            .map(|run| run.map(|run| (run.verdict(), run.iterations)));
        assert!(told[0] == told[1] && told[1] == told[2], "{index}: {told:?}");
    }
}
