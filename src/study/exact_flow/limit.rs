//! The flow's own limit of α: how poor a start can be before even the shortest steps stop arriving.

use super::destination::{self, Destination};
use crate::formatting::typeset_to;
use crate::solver::feels_alpha;
use crate::{Settings, Solver};

/// α is raised by this factor at a time. A narrower band of failure between two such values may be missed.
const STRIDE: f64 = 1.05;
const PRECISION: f64 = 0.004;
pub const LARGEST_ALPHA: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AlphaLimit {
    /// The flow arrives at this α, and not a little further from 1.
    At(f64),
    /// It arrived for every α that was tried, up to this one.
    Beyond(f64),
    /// It does not arrive at α = 1.
    BelowOne,
}

impl AlphaLimit {
    pub fn value(self) -> Option<f64> {
        if let Self::At(alpha) = self { Some(alpha) } else { None }
    }

    pub fn sentence(self) -> String {
        match self {
            Self::At(alpha) if alpha < 1.0 => format!("It stops doing so below α = {}.", typeset_to(alpha, 3)),
            Self::At(alpha) => {
                format!("The continuous flow reaches the operating solution for α up to {}.", typeset_to(alpha, 3))
            }
            Self::Beyond(alpha) => {
                format!(
                    "The continuous flow reaches the operating solution for every α tried, up to {}.",
                    typeset_to(alpha, 3)
                )
            }
            Self::BelowOne => "The continuous flow does not reach the operating solution even at α = 1.".into(),
        }
    }
}

/// The settings that decide the limit, and no others.
pub fn problem(settings: &Settings) -> Settings {
    Settings { alpha: 1.0, ..settings.same_start() }
}

/// `None` if it is cancelled.
fn arrives(solver: &mut Solver, settings: &Settings, alpha: f64) -> Option<bool> {
    match destination::from_the_start(solver, &Settings { alpha, ..settings.same_start() }) {
        Destination::Unfinished => None,
        known => Some(known.arrives()),
    }
}

/// Tries α from 1 to `end`, which may lie below 1. `None` where there is no flow, where α does nothing, or if it is
/// cancelled.
pub fn alpha_limit(solver: &mut Solver, settings: &Settings, end: f64) -> Option<AlphaLimit> {
    if destination::why_there_is_no_flow(settings).is_some() || !feels_alpha(solver.grid(), settings) {
        return None;
    }
    if !arrives(solver, settings, 1.0)? {
        return Some(AlphaLimit::BelowOne);
    }
    let mut good = 1.0;
    let mut bad = loop {
        let alpha = if end >= 1.0 { (STRIDE * good).min(end) } else { (good - (STRIDE - 1.0)).max(end) };
        match arrives(solver, settings, alpha)? {
            true if alpha == end => return Some(AlphaLimit::Beyond(end)),
            true => good = alpha,
            false => break alpha,
        }
    };
    while (bad - good).abs() > PRECISION * good.max(0.1) {
        let middle = good.midpoint(bad);
        if arrives(solver, settings, middle)? { good = middle } else { bad = middle }
    }
    Some(AlphaLimit::At(good))
}
