//! The reach: Δq as it can be measured, and not tuned.
//!
//! Along a step, g(y + λ f) = (1 − λ) g + λ²/2 · g″(f, f) + …, and Newton's method keeps the first term alone.
//! As a move, the second term is λ²/2 · J⁻¹ g″. That is half of the move λ f when the move is as long as
//!
//! ```text
//! reach = ‖f‖² / ‖J⁻¹ g″(f, f)‖
//! ```
//!
//! One short step of the series gives g″, with every kind of load and equipment in it, and J's factors are at hand.

use super::interface::{Rule, Situation};
use super::quantum;
use crate::solver::settings::choices::Quantum;
use crate::solver::settings::fields::{Key, Settings};
use crate::solver::stepping::record::{SetBy, Step};
use crate::solver::stepping::vectors::{Work, add_scaled};
use crate::sparse::norm;

/// The length of that step, in radians and per unit. The next term and the rounding are each about 10⁻⁵ of g″.
const NUDGE: f64 = 3e-5;

/// Expects the flow at y in `work.f`, with J's factors. Infinite where nothing bends.
pub fn measure(work: &mut Work, quantum: Quantum) -> f64 {
    let Work { equations, y, f, spare, .. } = work;
    let [nudged, bend] = spare.vectors();
    let part = NUDGE / equations.largest_voltage_change(f);
    if !part.is_finite() {
        return f64::INFINITY;
    }
    add_scaled(nudged, y, part, f);
    equations.deficit_at(nudged, bend);
    for (bend, here) in bend.as_flattened_mut().iter_mut().zip(equations.deficit.as_flattened()) {
        *bend = (*bend - (1.0 - part) * here) * 2.0 / (part * part);
    }
    equations.system.substitute(bend, false);
    let size = |change| if quantum == Quantum::Branch { equations.fastest_branch(change).0 } else { norm(change) };
    size(f).powi(2) / size(bend)
}

/// The QSS rule with the reach for Δq.
pub struct WithinReach {
    pub is_implicit: bool,
}

impl Rule for WithinReach {
    fn step_size(&mut self, Situation { settings, record, .. }: Situation) -> (f64, SetBy) {
        let [reach, flow_norm] = [record.reach, record.flow_norm].map(|measured| measured.unwrap_or(f64::NAN));
        match quantum::step_size(reach, flow_norm, settings.h_max) {
            // An explicit scheme would overshoot Newton's step.
            (h, _) if !self.is_implicit && h > 1.0 => (1.0, SetBy::Newton),
            (h, SetBy::Quantum) => (h, SetBy::Reach),
            capped => capped,
        }
    }

    fn uses(&self, _: &Settings, key: Key) -> bool {
        matches!(key, Key::Quantum | Key::HMax)
    }

    fn formula(&self, _: &Settings, step: &Step) -> Option<String> {
        if step.set_by == Some(SetBy::Reach) { quantum::written(step.reach?, step) } else { None }
    }

    fn needs_reach(&self) -> bool {
        true
    }

    fn lands_on_limits(&self) -> bool {
        true
    }
}
