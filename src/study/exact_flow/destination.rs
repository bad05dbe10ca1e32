//! Where the Newton flow leads from a point.

use serde::Serialize;

use crate::flow::Halt;
use crate::formatting::typeset_to;
use crate::solver::same_solution;
use crate::solver::solutions::homotopy::Homotopy;
use crate::{Settings, Solver};

/// A flow that winds on for more points than this is left unfinished.
const MOST_POINTS: usize = 1500;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(tag = "ends", rename_all = "kebab-case")]
pub enum Destination {
    OwnSolution,
    OtherSolution,
    SingularSurface {
        end_time: f64,
    },
    /// It was not followed to its end, so nothing is known.
    Unfinished,
}

impl Destination {
    pub fn arrives(self) -> bool {
        self == Self::OwnSolution
    }

    /// Whether it is known not to reach the operating solution.
    pub fn misses(self) -> bool {
        matches!(self, Self::OtherSolution | Self::SingularSurface { .. })
    }

    /// Completes "the continuous flow".
    pub fn predicate(self) -> String {
        match self {
            Self::OwnSolution => "reaches the operating solution".into(),
            Self::OtherSolution => "leads to another solution".into(),
            Self::SingularSurface { end_time } => {
                format!("ends at t = {}, where J is singular", typeset_to(end_time, 3))
            }
            Self::Unfinished => "could not be followed to its end".into(),
        }
    }
}

/// Why these settings have no single flow, if they have none.
pub fn why_there_is_no_flow(settings: &Settings) -> Option<&'static str> {
    settings
        .q_limits
        .then_some("With reactive limits the equations change along the way, so there is no single continuous flow.")
}

/// From the point where the solver stands, which ends its run.
pub fn from_here(solver: &mut Solver) -> Destination {
    follow(solver, &[], |_| {})
}

/// From the start of these settings.
pub fn from_the_start(solver: &mut Solver, settings: &Settings) -> Destination {
    solver.begin(settings);
    if solver.status().is_some() { Destination::Unfinished } else { from_here(solver) }
}

/// `visit` sees every point of the curve, the first included. Among them are those whose levels are in `stops`.
pub fn follow(solver: &mut Solver, stops: &[f64], visit: impl FnMut(&Homotopy)) -> Destination {
    let settings = solver.settings().clone();
    match follow_to_a_solution(solver, stops, visit) {
        Err(destination) => destination,
        Ok(()) => {
            let reached = solver.voltages();
            match solver.own_solution(&settings) {
                _ if solver.is_cancelled() => Destination::Unfinished,
                Some(own) if !same_solution(&own, &reached, 0.0) => Destination::OtherSolution,
                _ => Destination::OwnSolution,
            }
        }
    }
}

fn follow_to_a_solution(
    solver: &mut Solver,
    stops: &[f64],
    mut visit: impl FnMut(&Homotopy),
) -> Result<(), Destination> {
    let ended = |halt: Halt, level: f64| match halt {
        Halt::Singular => Destination::SingularSurface { end_time: level.recip().ln() },
        _ => Destination::Unfinished,
    };
    let mut curve = Homotopy::new(solver).map_err(|halt| ended(halt, 1.0))?;
    visit(&curve);
    for _ in 0..MOST_POINTS + stops.len() {
        let stop = stops.iter().copied().filter(|&stop| stop < curve.level()).fold(0.0, f64::max);
        curve.advance(stop).map_err(|halt| ended(halt, curve.level()))?;
        if curve.level() == stop {
            curve.polish();
        }
        visit(&curve);
        if curve.level() == 0.0 {
            return Ok(());
        }
    }
    Err(Destination::Unfinished)
}
