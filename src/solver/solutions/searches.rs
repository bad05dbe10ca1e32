//! Searches for a solution that begin somewhere else than a run's own start. `auto` ends with them.

use super::continuation::Continuation;
use super::plausibility::Look;
use super::{light_load, nearest};
use crate::flow::{Halt, Voltage};
use crate::solver::api::Solver;
use crate::solver::settings::choices::{Quantum, Start, Status};
use crate::solver::settings::fields::Settings;
use crate::solver::settings::method_list::Method;
use crate::solver::stepping::driver::Driver;
use crate::solver::stepping::vectors::{Position, Work};

const STEPS: usize = 40;

/// Leaves the solver at a solution, and tells whether it got there.
type Search = fn(&mut Solver, &Settings) -> bool;

/// The cheapest first. Those that are marked are too slow for a large grid.
const SEARCHES: [(Search, bool); 6] = [
    (|solver, problem| converges(solver, &Settings { start: Start::Dc, ..problem.with_method(Method::Fem) }), false),
    (with_the_limits_first, false),
    (
        |solver, problem| {
            converges(solver, &Settings { start: Start::Dc, quantum: Quantum::Branch, ..problem.clone() })
        },
        true,
    ),
    (|solver, problem| light_load::follow(&mut solver.driver, problem), true),
    (from_less_load, true),
    (
        |solver, problem| {
            nearest::find(solver, problem, &[Start::Case, Start::Dc]).is_some_and(|nearest| nearest.size < problem.tol)
        },
        true,
    ),
];

pub struct Found {
    pub position: Position,
    pub voltages: Vec<Voltage>,
    pub look: Look,
}

/// A solver of its own on the same grid, so that the run's point is left alone.
fn helper(work: &Work, settings: &Settings) -> (Solver, Settings) {
    let mut solver = Solver::idle(&work.equations.grid);
    solver.set_cancel(&work.equations.cancel);
    solver.driver.work.equations.system.parallel = work.equations.system.parallel;
    (solver, Settings { tol: settings.tol, max_iter: STEPS, ..settings.same_problem() })
}

fn found(solver: &Solver) -> Found {
    let voltages = solver.voltages();
    Found {
        position: solver.driver.work.position(&solver.driver.run.limits),
        look: Look::of(solver.grid(), &voltages, None),
        voltages,
    }
}

/// The solution that is joined to light load, if that looks like an operating point.
pub fn joined_to_light_load(work: &Work, settings: &Settings) -> Option<Found> {
    let (mut solver, problem) = helper(work, settings);
    light_load::follow(&mut solver.driver, &problem)
        .then(|| found(&solver))
        .filter(|found| found.look.is_an_operating_point())
}

/// The first solution that looks like an operating point, or else the least odd one.
pub fn any_solution(work: &Work, settings: &Settings) -> Option<Found> {
    let (mut solver, problem) = helper(work, settings);
    let mut odd = Vec::new();
    for (search, is_slow) in SEARCHES {
        if (!is_slow || solver.grid().is_small()) && search(&mut solver, &problem) {
            match found(&solver) {
                found if found.look.is_an_operating_point() => return Some(found),
                found => odd.push(found),
            }
        }
    }
    odd.into_iter().min_by(|a, b| a.look.oddness().total_cmp(&b.look.oddness()))
}

fn converges(solver: &mut Solver, settings: &Settings) -> bool {
    solver.begin(settings);
    solver.run() == Status::Converged
}

/// Set-points that differ across a tiny impedance have no solution until a generator lets go. So each generator that
/// would be far past a limit at the start begins at that limit.
fn with_the_limits_first(solver: &mut Solver, problem: &Settings) -> bool {
    if !problem.q_limits {
        return false;
    }
    solver.begin(&Settings { start: Start::Flat, ..problem.with_method(Method::Fem) });
    let driver = &mut solver.driver;
    let unbalanced = driver.work.y.clone();
    driver.work.balance_local_generation();
    let largest = driver.work.y.iter().zip(&unbalanced).map(|(y, before)| (y[1] - before[1]).abs()).fold(0.0, f64::max);
    for (y, before) in
        driver.work.y.iter_mut().zip(&unbalanced).filter(|(y, before)| (y[1] - before[1]).abs() < 0.01 * largest)
    {
        *y = *before;
    }
    driver.run.limits.switch_violators(&mut driver.work.equations, &mut driver.work.y);
    let mut has_switched = true;
    while driver.run.status.is_none() {
        if has_switched && level_the_voltages(driver).is_err() {
            return false;
        }
        has_switched = driver.step().is_some_and(|step| !step.events.is_empty());
    }
    driver.run.status == Some(Status::Converged)
}

/// When a bus takes up or leaves its set-point, a neighbour across a tiny impedance must move with it.
fn level_the_voltages(driver: &mut Driver) -> Result<(), Halt> {
    let voltages = driver.work.equations.no_load_voltages()?;
    for ((y, role), voltage) in driver.work.y.iter_mut().zip(&driver.work.equations.roles).zip(voltages) {
        *y = role.sort(voltage, *y).0;
    }
    driver.evaluate();
    Ok(())
}

/// The generation stays as it is, unlike on the way from light load.
fn from_less_load(solver: &mut Solver, problem: &Settings) -> bool {
    [0.9, 0.7, 0.4].into_iter().any(|part| {
        converges(solver, &Settings { load_scale: part * problem.load_scale, ..problem.with_method(Method::Fem) })
            && Continuation::new(&mut solver.driver, 1.0, 0.1)
                .and_then(|mut curve| curve.rise_to(problem.load_scale))
                .is_ok()
    })
}
