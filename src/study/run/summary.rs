//! A run in a few numbers.

use serde::{Deserialize, Serialize};

use crate::formatting;
use crate::solver::{Method, Progress, Settings, Status, Totals, choice};

/// The headings of a table of runs.
pub const COLUMNS: [&str; 6] = ["method", "outcome", "steps", "inner iterations", "factorisations", "time"];

/// How a run ended, with the wrong solution told apart from the right one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Outcome {
    Converged,
    OtherSolution,
    Diverged,
    Singular,
    Stalled,
    MaxIterations,
    Cancelled,
}

impl Outcome {
    pub const FAILURES: [Self; 5] =
        [Self::OtherSolution, Self::Diverged, Self::Singular, Self::Stalled, Self::MaxIterations];

    pub fn label(self) -> &'static str {
        match self {
            Self::Converged => "converged",
            Self::OtherSolution => "other solution",
            Self::Diverged => "diverged",
            Self::Singular => "singular",
            Self::Stalled => "stalled",
            Self::MaxIterations => "step limit",
            Self::Cancelled => "cancelled",
        }
    }
}

/// Why an outage counts against no method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Excluded {
    SplitsTheGrid,
    NoSolution,
}

impl Excluded {
    pub fn label(self) -> &'static str {
        match self {
            Self::SplitsTheGrid => "splits the grid",
            Self::NoSolution => "no solution found",
        }
    }
}

/// How a run ended, as it matters to someone who is tuning it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Converged,
    TooSlow,
    Lost,
    OtherSolution,
    /// It was given up early, so how it would end is not known.
    Unfinished,
}

impl Verdict {
    pub const FAILURES: [Self; 4] = [Self::TooSlow, Self::Lost, Self::OtherSolution, Self::Unfinished];

    pub fn label(self) -> &'static str {
        match self {
            Self::Converged => "converged",
            Self::TooSlow => "too slow",
            Self::Lost => "does not converge",
            Self::OtherSolution => "another solution",
            Self::Unfinished => "not finished",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Summary {
    pub status: Status,
    pub method: Method,
    pub alpha: f64,
    pub dq: f64,
    pub h: f64,
    pub h_max: f64,
    pub load_scale: f64,
    pub noise: f64,
    pub seed: u64,
    pub acceleration: f64,
    pub other_solution: bool,
    pub iterations: usize,
    pub inner_iterations: usize,
    pub factorizations: usize,
    pub fallbacks: usize,
    pub limit_events: usize,
    pub mismatch: f64,
    #[serde(skip)]
    pub seconds: f64,
    /// Stopped early as hopeless. Its status is then `cancelled`.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub given_up: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub excluded: Option<Excluded>,
    /// Whether it was making steady headway when it ended, towards the operating solution as far as is known.
    #[serde(skip)]
    pub was_steady: bool,
    /// The same, where the mismatch rises in some steps.
    #[serde(skip)]
    pub was_gaining: bool,
    /// The first step that crossed the singular surface.
    #[serde(skip)]
    pub first_crossing: Option<usize>,
}

choice! {
    /// What a run is charged for.
    Cost, "the cost" {
        Factorizations = "factorizations", "Factorisations", "Factorisations of a matrix: nearly all the work on a large grid.";
        Steps = "steps", "Steps", "Outer steps. They flatter the methods with an inner loop.";
        Time = "time", "Time (ms)", "Time on this machine. Runs that step together share theirs.";
    }
}

impl Summary {
    /// With no check of which solution it reached. A run that has not ended counts as given up.
    pub fn of(run: &Progress, seconds: f64) -> Self {
        let settings = &run.settings;
        let totals = run.totals;
        let trend = &run.trend;
        let Settings { method, alpha, h, h_max, load_scale, noise, seed, acceleration, .. } = *settings;
        let Totals { iterations, inner_iterations, factorizations, fallbacks, limit_events, mismatch } = totals;
        let dq = settings.dq();
        let other_solution = false;
        Self {
            status: run.status.unwrap_or(Status::Cancelled),
            method,
            alpha,
            dq,
            h,
            h_max,
            load_scale,
            noise,
            seed,
            acceleration,
            other_solution,
            iterations,
            inner_iterations,
            factorizations,
            fallbacks,
            limit_events,
            mismatch,
            seconds,
            given_up: run.status.is_none(),
            excluded: None,
            was_steady: trend.is_steady(),
            was_gaining: trend.is_gaining(),
            first_crossing: trend.first_crossing,
        }
    }

    pub fn not_run(settings: &Settings) -> Self {
        Self::of(&Progress::idle_with(settings), 0.0)
    }

    pub fn outcome(&self) -> Outcome {
        match self.status {
            Status::Converged if self.other_solution => Outcome::OtherSolution,
            Status::Converged => Outcome::Converged,
            Status::Diverged => Outcome::Diverged,
            Status::Singular => Outcome::Singular,
            Status::Stalled => Outcome::Stalled,
            Status::MaxIterations => Outcome::MaxIterations,
            Status::Cancelled => Outcome::Cancelled,
        }
    }

    pub fn verdict(&self) -> Verdict {
        match self.outcome() {
            _ if self.given_up => Verdict::Unfinished,
            Outcome::Converged => Verdict::Converged,
            Outcome::OtherSolution => Verdict::OtherSolution,
            Outcome::MaxIterations | Outcome::Cancelled if self.was_steady => Verdict::TooSlow,
            Outcome::MaxIterations if self.was_gaining => Verdict::TooSlow,
            _ => Verdict::Lost,
        }
    }

    /// Its verdict and its cost, for a tooltip.
    pub fn in_brief(&self) -> String {
        let steps = formatting::count(self.iterations, "step");
        let work = formatting::count(self.factorizations, "factorisation");
        if let Some(excluded) = self.excluded {
            return format!("This outage does not count: {}.", excluded.label());
        }
        match self.verdict() {
            Verdict::Converged => format!("Converges in {steps}, {work}."),
            Verdict::OtherSolution => format!("Converges to another solution in {steps}."),
            Verdict::Unfinished => {
                format!("Not finished: it was not doing well after {steps}, but it may still converge.")
            }
            Verdict::TooSlow => {
                format!("Converges too slowly: stopped after {steps}, with the mismatch still falling.")
            }
            Verdict::Lost => format!("Does not converge: stopped after {steps}."),
        }
    }

    /// Whether it reached the case's own solution.
    pub fn solved(&self) -> bool {
        self.outcome() == Outcome::Converged && self.excluded.is_none()
    }

    /// The cells under [`COLUMNS`].
    pub fn row(&self, name: &str) -> Vec<String> {
        vec![
            name.into(),
            self.outcome().label().into(),
            self.iterations.to_string(),
            if self.inner_iterations > 0 { self.inner_iterations.to_string() } else { "–".into() },
            self.factorizations.to_string(),
            formatting::duration(self.seconds),
        ]
    }

    pub fn cost(&self, cost: Cost) -> f64 {
        match cost {
            Cost::Factorizations => self.factorizations as f64,
            Cost::Steps => self.iterations as f64,
            Cost::Time => self.seconds * 1e3,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grid, run, settings};

    #[test]
    fn a_run_that_only_lacks_steps_is_too_slow_and_one_that_circles_is_not() {
        for (case, words) in [
            ("case14", "method = 'fem', h = 1.95, max_iter = 60"),
            ("case14", "method = 'fem', h = 0.01"),
            // Its mismatch rises in some steps.
            ("case14", "method = 'gauss-seidel', acceleration = 1.75, max_iter = 30"),
            ("case118", "method = 'gauss-seidel', acceleration = 1.6, max_iter = 100"),
            ("case14", "method = 'fdpf', load_scale = 3.2, max_iter = 12"),
            ("case300", "dq = 0.001"),
        ] {
            let (grid, short) = (grid(case), settings(words));
            let verdicts = [short.max_iter, 10_000]
                .map(|max_iter| run(&grid, &Settings { max_iter, ..short.clone() }).summary().unwrap().verdict());
            assert_eq!(verdicts, [Verdict::TooSlow, Verdict::Converged], "{case}, {words}");
        }
        let circling = run(&grid("case14"), &settings("method = 'fem', h = 2.02"));
        assert_eq!(circling.summary().unwrap().verdict(), Verdict::Lost);
    }
}
