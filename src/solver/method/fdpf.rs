//! Fast decoupled power flow: B′ Δθ = ΔP/V, then B″ ΔV = ΔQ/V. The XB form takes ΔQ at the new angles.
//!
//! B′ and B″ are factorised once. The generated powers are then set to whatever balances their bus.
//! It is no discretisation of the Newton flow, so it has no step size and no z(h).

use crate::flow::{Halt, Role};
use crate::solver::settings::choices::Decoupling;
use crate::solver::settings::fields::{Key, Settings};
use crate::solver::stepping::definition::{Context, Definition, Stepper};
use crate::solver::stepping::formulas::Line;
use crate::solver::stepping::record::Step;
use crate::solver::stepping::vectors::Work;

pub struct Fdpf;

impl Definition for Fdpf {
    fn colours(&self) -> [u32; 2] {
        [0x333333, 0xdddddd]
    }

    fn stepper(&self) -> Box<dyn Stepper> {
        Box::new(Halves { loaded: false })
    }

    fn write_out(&self, settings: &Settings, _: &Step) -> Vec<Line> {
        let (first, second) = match settings.decoupling {
            Decoupling::Xb => (
                [
                    "XB form: B′ from 1/x",
                    "The angles, from the active mismatch. Many books take B′ from Im Ybus: see Decoupling, under More settings.",
                ],
                [
                    "Then, at the new angles",
                    "The voltages, from the reactive mismatch at the new angles. Many books take it at the old ones.",
                ],
            ),
            Decoupling::Textbook => (
                [
                    "Textbook form: B′ = −Im Ybus",
                    "The angles, from the active mismatch. Saadat leaves the sign out of B′, and writes −B′.",
                ],
                ["From the same point", "The voltages, from the reactive mismatch at the old angles."],
            ),
        };
        vec![
            Line::new(first[0], r"B′ Δθ = \frac{ΔP}{V}", first[1]),
            Line::new(second[0], r"B″ ΔV = \frac{ΔQ}{V}", second[1]),
        ]
    }

    fn uses(&self, _: &Settings, key: Key) -> bool {
        key == Key::Decoupling
    }
}

struct Halves {
    /// Whether the system holds B′ and B″ for the present roles.
    loaded: bool,
}

impl Stepper for Halves {
    fn step(&mut self, work: &mut Work, run: Context, record: &mut Step) -> Result<(), Halt> {
        let Work { equations, y, next, spare, .. } = work;
        let [scaled, change] = spare.vectors();
        let is_xb = run.settings.decoupling == Decoupling::Xb;
        equations.check_cancel()?;
        if !std::mem::replace(&mut self.loaded, true) {
            equations.load_decoupled(is_xb);
            // The system counts one block factorisation, but it is of two matrices.
            record.factorizations += 1;
        }
        next.copy_from_slice(y);
        let moves = |role: Role, half: usize| if half == 0 { role != Role::Slack } else { role == Role::Pq };
        for half in 0..2 {
            for (slot, scaled) in scaled.iter_mut().enumerate() {
                *scaled = [0.0; 2];
                scaled[half] = equations.deficit[slot][half] / equations.bus(y, slot).0[1];
            }
            equations.system.solve(scaled, change)?;
            for slot in (0..y.len()).filter(|&slot| moves(equations.roles[slot], half)) {
                next[slot][half] += change[slot][half];
            }
            for slot in equations.grid.remotely_held().filter(|&slot| half == 1 && equations.roles[slot] == Role::Pv) {
                next[slot][1] += change[slot][1] * equations.held[slot][1];
            }
            if (is_xb || half == 1) && !equations.evaluate_mismatch(next).is_finite() {
                return Ok(());
            }
        }
        work.balance_generation(0.0);
        Ok(())
    }

    fn needs_jacobian(&self) -> bool {
        false
    }

    fn roles_changed(&mut self) {
        self.loaded = false;
    }
}
