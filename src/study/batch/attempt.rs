//! One run of many: timed, and summed up.

use std::time::Instant;

use crate::solver::{Settings, Solver, Start, Status, same_solution};
use crate::study::run::summary::Summary;

/// Returns the seconds that it took.
pub fn begin(solver: &mut Solver, settings: &Settings) -> f64 {
    if settings.start == Start::Solution {
        // Finding the start is not part of the run's time.
        solver.own_solution(settings);
    }
    let clock = Instant::now();
    solver.begin(settings);
    clock.elapsed().as_secs_f64()
}

/// The same for the whole run. An `impatient` one is given up once it is plainly lost.
pub fn attempt(solver: &mut Solver, settings: &Settings, impatient: bool) -> f64 {
    begin(solver, settings) + solver.run_politely(impatient).as_secs_f64()
}

/// The present run, with a check of which solution it reached. One that was given up counts as cancelled.
pub fn judged(solver: &mut Solver, seconds: f64) -> Summary {
    let (settings, status) = (solver.driver.run.settings.clone(), solver.status().unwrap_or(Status::Cancelled));
    let mut summary = Summary::new(&settings, status, solver.totals(), seconds);
    if status == Status::Converged {
        let reached = solver.voltages();
        summary.other_solution =
            solver.own_solution(&settings).is_some_and(|own| !same_solution(&own, &reached, settings.tol));
    }
    summary
}

pub fn summarise(solver: &mut Solver, settings: &Settings) -> Summary {
    let seconds = attempt(solver, settings, false);
    judged(solver, seconds)
}
