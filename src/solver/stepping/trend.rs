//! How a run is going, from what its steps have shown so far. It tells when a run is not worth finishing.

use super::last_gain::LastGain;
use super::record::{SetBy, Step};
use crate::solver::settings::fields::Settings;

/// A run has stalled when so many steps have not lowered its mismatch by 1 %.
const PATIENCE: usize = 10;

/// Or so many steps after it has crossed the singular surface, unless it is back.
const AFTER_A_CROSSING: usize = 2;
/// Its pace is judged only after so many steady steps.
const STEADY_STEPS: usize = 4;
/// Short steps lower the mismatch near a singular J too, but there ‖f‖ grows by more than this.
const STEADY_GROWTH: f64 = 1.2;

#[derive(Clone, Debug)]
pub struct Trend {
    last_gain: LastGain,
    /// The first step that ended on the other side of the singular surface from where it began.
    pub first_crossing: Option<usize>,
    /// The step that took the run off its side, while it stays off.
    away_since: Option<usize>,
    /// How many steps in a row, up to the last, have lowered the mismatch with ‖f‖ no larger.
    steady: usize,
    is_too_slow: bool,
    last: Option<Seen>,
}

#[derive(Clone, Copy, Debug)]
struct Seen {
    k: usize,
    mismatch: f64,
    flow_norm: Option<f64>,
    /// A limit event changes J itself, so there is none after one.
    determinant_sign: Option<i8>,
}

impl Default for Trend {
    fn default() -> Self {
        Self {
            last_gain: LastGain::ONE_PER_CENT,
            first_crossing: None,
            away_since: None,
            steady: 0,
            is_too_slow: false,
            last: None,
        }
    }
}

impl Trend {
    pub fn follow(&mut self, step: &Step, settings: &Settings, steps_left: usize) {
        if !step.events.is_empty() {
            self.last_gain.forget();
        }
        self.last_gain.note(step.k, step.mismatch);
        let determinant_sign = if step.events.is_empty() { step.determinant_sign } else { None };
        let seen = Seen { k: step.k, mismatch: step.mismatch, flow_norm: step.flow_norm, determinant_sign };
        let Some(last) = self.last.replace(seen) else { return };
        if last.determinant_sign.zip(step.determinant_sign).is_some_and(|(before, after)| before != after) {
            self.first_crossing.get_or_insert(last.k);
            self.away_since = self.away_since.is_none().then_some(last.k);
        }
        let is_steady =
            step.mismatch <= last.mismatch && step.flow_norm <= last.flow_norm.map(|rate| STEADY_GROWTH * rate);
        self.steady = if is_steady { self.steady + 1 } else { 0 };
        self.is_too_slow = self.steady >= STEADY_STEPS
            && steps_needed(step, last, settings).is_some_and(|needed| needed > steps_left as f64);
    }

    /// Whether its mismatch has stopped falling.
    pub fn has_stopped_gaining(&self) -> bool {
        self.last.is_some_and(|last| self.last_gain.has_stalled(last.k, PATIENCE))
    }

    /// Whether its mismatch still reaches new lows, if not in every step, and det J has never changed its sign.
    pub fn is_gaining(&self) -> bool {
        self.last.is_some_and(|last| last.k > PATIENCE) && self.first_crossing.is_none() && !self.has_stopped_gaining()
    }

    /// Whether it keeps to its side, and its last steps each made headway.
    pub fn is_steady(&self) -> bool {
        let steps = self.last.map_or(0, |last| last.k);
        self.away_since.is_none() && self.steady >= STEADY_STEPS.min(steps.saturating_sub(1))
    }

    /// Whether it is plainly lost, or cannot arrive within its step limit.
    pub fn is_hopeless(&self) -> bool {
        let stays_away = self.away_since.zip(self.last).is_some_and(|(since, last)| last.k >= since + AFTER_A_CROSSING);
        stays_away || self.is_too_slow || self.has_stopped_gaining()
    }
}

/// About the fewest steps that a run at this pace still needs. `None` where its steps may yet grow.
fn steps_needed(step: &Step, last: Seen, settings: &Settings) -> Option<f64> {
    match step.set_by? {
        // Each moves by Δq at most. But where ‖f‖ falls faster than that, the way is shorter than it looks.
        SetBy::Quantum => {
            let rate = step.flow_norm?;
            Some(rate / settings.dq().max(last.flow_norm? - rate))
        }
        // Along the flow, each leaves the same part of the mismatch.
        SetBy::H | SetBy::HMax if step.h? < 1.0 => Some((step.mismatch / settings.tol).ln() / -(1.0 - step.h?).ln()),
        _ => None,
    }
}
