//! Gauss-Seidel, as in the textbooks: each bus in turn, in the file's order, solves its own equation
//! for its phasor, given the newest phasors of its neighbours.
//!
//! ```text
//! Uᵢ = (conj(Sᵢ / Vᵢ) − Σ Yᵢⱼ Vⱼ over j ≠ i) / Yᵢᵢ        Vᵢ ← Vᵢ + a (Uᵢ − Vᵢ)
//! ```
//!
//! a is the acceleration factor. A PV bus first takes the Q that the present phasors give it, and
//! afterwards goes back to its set-point. A step is one sweep. It follows no flow, and has no z(h).

use num_complex::Complex64;

use crate::flow::{AdmittanceRows, Halt, Role};
use crate::solver::settings::fields::{Key, Settings};
use crate::solver::stepping::definition::{Context, Definition, Stepper};
use crate::solver::stepping::formulas::{Line, number};
use crate::solver::stepping::record::Step;
use crate::solver::stepping::vectors::Work;

/// A remote regulator's Q takes some sweeps to arrive, so it is raised by only this part of what is lacking.
const REMOTE_PART: f64 = 0.3;

pub struct GaussSeidel;

impl Definition for GaussSeidel {
    fn colours(&self) -> [u32; 2] {
        [0x8c5a2b, 0xd2a679]
    }

    fn stepper(&self) -> Box<dyn Stepper> {
        Box::new(Sweeps { rows: None, phasors: Vec::new() })
    }

    fn write_out(&self, settings: &Settings, _: &Step) -> Vec<Line> {
        vec![
            Line::new(
                "Each bus in turn",
                r"U_i = \frac{(S_i / V_i)^* - Σ Y_{ij} V_j}{Y_{ii}}",
                "A bus solves its own equation, with the newest voltages of its neighbours.",
            ),
            Line::new(
                "Accelerated",
                format!("V_i ← V_i + {} (U_i - V_i)", number(settings.acceleration)),
                "Going further than the correction makes up for how slowly news crosses the grid.",
            ),
            Line::new(
                "PV: scaled back",
                r"V_i ← V_\text{set} \frac{V_i}{|V_i|}",
                "We keep the angle of the accelerated voltage. Saadat keeps its imaginary part, and some books do not accelerate a PV bus.",
            ),
        ]
    }

    fn uses(&self, _: &Settings, key: Key) -> bool {
        key == Key::Acceleration
    }

    /// A sweep carries a change only a few buses along, so a hundred buses take thousands.
    fn step_limit(&self) -> usize {
        5000
    }

    fn factorises(&self) -> bool {
        false
    }
}

struct Sweeps {
    rows: Option<AdmittanceRows>,
    phasors: Vec<Complex64>,
}

impl Stepper for Sweeps {
    fn step(&mut self, work: &mut Work, run: Context, _: &mut Step) -> Result<(), Halt> {
        let Work { equations, y, next, spare, .. } = work;
        let [injected, _] = spare.vectors();
        equations.check_cancel()?;
        let rows = self.rows.get_or_insert_with(|| equations.grid.admittance_rows());
        self.phasors.clear();
        self.phasors.extend(equations.phasors());
        next.copy_from_slice(y);
        injected.fill([0.0; 2]);
        equations.add_injections(y, injected);
        for slot in equations.grid.slots_in_file_order().filter(|&slot| equations.roles[slot] != Role::Slack) {
            let ([_, magnitude], generation) = equations.bus(y, slot);
            let load = [0, 1].map(|side| equations.load(slot)[side] - injected[slot][side]);
            let old = self.phasors[slot];
            let regulates = equations.roles[slot] == Role::Pv;
            let current = rows.current(slot, &self.phasors);
            let reactive = if regulates { (old * current.conj()).im } else { generation[1] - load[1] };
            let power = Complex64::new(generation[0] - load[0], reactive);
            let correction = ((power / old).conj() - current) / rows.diagonal(slot);
            // As a ratio, so that the angle is never wrapped.
            let ratio = 1.0 + run.settings.acceleration * correction / old;
            let growth = ratio.norm_sqr().sqrt();
            next[slot][0] += ratio.arg();
            if !regulates {
                next[slot][1] = magnitude * growth;
            }
            self.phasors[slot] = old * if regulates { ratio / growth } else { ratio };
        }
        equations.evaluate_mismatch(next);
        work.balance_generation(REMOTE_PART);
        Ok(())
    }

    fn needs_jacobian(&self) -> bool {
        false
    }
}
