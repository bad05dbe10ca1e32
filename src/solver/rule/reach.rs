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

use crate::solver::settings::choices::Quantum;
use crate::solver::stepping::record::SetBy;
use crate::solver::stepping::vectors::{Work, add_scaled};
use crate::sparse::norm;

/// The length of that step, in radians and per unit. The next term and the rounding are each about 10⁻⁵ of g″.
const NUDGE: f64 = 3e-5;

/// Expects the flow at y in `work.f`, with J's factors. Infinite where nothing bends.
pub fn measure(work: &mut Work, quantum: Quantum) -> f64 {
    let Work { equations, y, f, spare: [nudged, bend], .. } = work;
    let part = NUDGE / equations.largest_voltage_change(f);
    if !part.is_finite() {
        return f64::INFINITY;
    }
    add_scaled(nudged, y, part, f);
    equations.shortfall_at(nudged, bend);
    for (bend, here) in bend.as_flattened_mut().iter_mut().zip(equations.shortfall.as_flattened()) {
        *bend = (*bend - (1.0 - part) * here) * 2.0 / (part * part);
    }
    equations.system.substitute(bend, false);
    let size = |change| if quantum == Quantum::Branch { equations.fastest_branch(change).0 } else { norm(change) };
    size(f).powi(2) / size(bend)
}

/// An explicit scheme also keeps h ≤ 1, since it would overshoot Newton's step.
pub fn step_size(reach: f64, flow_norm: f64, h_max: f64, is_implicit: bool) -> (f64, SetBy) {
    match super::quantum::step_size(reach, flow_norm, h_max) {
        (h, _) if !is_implicit && h > 1.0 => (1.0, SetBy::Newton),
        (h, SetBy::Quantum) => (h, SetBy::Reach),
        capped => capped,
    }
}
