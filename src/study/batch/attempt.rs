//! One run of many: timed, and summed up.

use std::time::Instant;

use crate::solver::{Settings, Solver, Status, Trend, same_solution};
use crate::study::exact_flow::destination;
use crate::study::run::summary::{Summary, Verdict};

/// Returns the seconds that it took.
pub fn begin(solver: &mut Solver, settings: &Settings) -> f64 {
    // Finding the start is not part of the run's time.
    solver.given_start(settings);
    let clock = Instant::now();
    solver.begin(settings);
    clock.elapsed().as_secs_f64()
}

/// What becomes of a run that is hopeless.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Patience {
    ToTheEnd,
    GiveUp,
}

impl Patience {
    pub fn gives_up(self, settings: &Settings, trend: &Trend) -> bool {
        // The other methods follow no Newton flow, and may cross or dawdle on their way.
        self == Self::GiveUp && settings.step_rule().is_some() && trend.is_hopeless()
    }

    /// Whether this run of a sweep is still to be made.
    pub fn wants(self, run: &Option<Summary>) -> bool {
        run.is_none_or(|run| run.given_up && self == Self::ToTheEnd)
    }

    pub fn summarise(self, solver: &mut Solver, settings: &Settings) -> Summary {
        let seconds = begin(solver, settings) + solver.run_until(|trend| self.gives_up(settings, trend)).as_secs_f64();
        judged(solver, seconds)
    }
}

/// The present run, with a check of which solution it reached or, if it is slow, of where it is heading.
pub fn judged(solver: &mut Solver, seconds: f64) -> Summary {
    let settings = solver.settings().clone();
    let mut summary = Summary::of(solver.progress(), seconds);
    if summary.status == Status::Converged {
        let reached = solver.voltages();
        summary.other_solution = solver
            .own_solution(&settings)
            .is_some_and(|own| !same_solution(&own, &reached, settings.tol) && !solver.stops_short_of(&own, &settings));
    } else if summary.verdict() == Verdict::TooSlow && settings.follows_the_flow() {
        let is_on_its_way = !destination::from_here(solver).misses();
        summary.was_steady &= is_on_its_way;
        summary.was_gaining &= is_on_its_way;
    }
    summary
}

pub fn summarise(solver: &mut Solver, settings: &Settings) -> Summary {
    Patience::ToTheEnd.summarise(solver, settings)
}
