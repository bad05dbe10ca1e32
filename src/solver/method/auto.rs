//! `auto`: Newton's method while that goes well, and otherwise relaxation from a start that needs no luck.
//!
//! Whole Newton steps are the cheapest way from a good start. A long step, a singular J or an
//! implausible solution shows that the start is not good. The run then starts afresh from the voltages
//! at no load, and follows the relaxation flow. After generators have met their limits, the point is
//! near a solution again, and Newton's steps, capped by the branch measure, finish the work.

use super::fem::FORWARD;
use super::relax::{self, Relaxation};
use crate::flow::Halt;
use crate::solver::choices::Quantum;
use crate::solver::definition::{BRANCH_DQ, Context, Definition, ErrorFactor, Stepper};
use crate::solver::plausibility::Implausibilities;
use crate::solver::record::{Phase, SetBy, Step};
use crate::solver::rule::reach;
use crate::solver::settings::Settings;
use crate::solver::work::Work;
use crate::solver::written::Line;

const NEWTON: Phase = Phase { name: "newton", label: "Newton" };
const FRESH_START: Phase = Phase { name: "no-load-start", label: "fresh start" };
const RELAXATION: Phase = Phase { name: "relaxation", label: "relaxation" };
const CAPPED_NEWTON: Phase = Phase { name: "capped-newton", label: "capped Newton" };

/// Whole Newton steps are trusted up to this length, if they settle within so many steps.
const TRUSTED: f64 = 0.8;
const TRUSTED_STEPS: usize = 6;
const SETTLED: f64 = 0.02;
/// So long that the last steps of the relaxation are Newton's.
const H_MAX: f64 = 1e9;

pub struct Auto;

impl Definition for Auto {
    fn colours(&self) -> [u32; 2] {
        [0x8a8a22, 0xa9b85a]
    }

    fn stepper(&self) -> Box<dyn Stepper> {
        Box::new(Phases { phase: NEWTON, relaxation: Relaxation::default(), has_converged: false })
    }

    fn write_out(&self, _: &Settings, step: &Step) -> Vec<Line> {
        let help = "The start was given up for the set-points, carried through every tap and phase shift.";
        match step.phase {
            Some(FRESH_START) => vec![Line::new("A fresh start", r"y ← y_\text{no load}", help)],
            Some(RELAXATION) => relax::write_out(step, BRANCH_DQ),
            _ => FORWARD.write_out(step, BRANCH_DQ),
        }
    }

    fn error_factor(&self) -> Option<&'static ErrorFactor> {
        Some(FORWARD.factor)
    }

    fn obeys_error_factor(&self, step: &Step) -> bool {
        matches!(step.phase, Some(NEWTON | CAPPED_NEWTON))
    }
}

struct Phases {
    /// Of the next step.
    phase: Phase,
    relaxation: Relaxation,
    has_converged: bool,
}

impl Phases {
    /// Tells whether the step was taken: Newton's method may not be trusted with it.
    fn try_newton(&self, work: &mut Work, record: &mut Step) -> Result<bool, Halt> {
        let capped = self.phase == CAPPED_NEWTON;
        match work.newton_flow(record) {
            Err(Halt::Singular) if !capped => return Ok(false),
            outcome => outcome?,
        }
        let (rate, fastest) = work.equations.fastest_branch(&work.f);
        if !capped && rate > if record.k <= TRUSTED_STEPS { TRUSTED } else { SETTLED } {
            return Ok(false);
        }
        let h = if capped { (BRANCH_DQ / rate).min(1.0) } else { 1.0 };
        (record.h, record.flow_norm, record.fastest) = (Some(h), Some(rate), Some(fastest));
        record.set_by = Some(if h < 1.0 { SetBy::Quantum } else { SetBy::Newton });
        record.reach = work.wants_reach.then(|| reach::measure(work, Quantum::Branch));
        work.advance(h);
        Ok(true)
    }
}

impl Stepper for Phases {
    fn step(&mut self, work: &mut Work, run: Context, record: &mut Step) -> Result<(), Halt> {
        record.phase = Some(self.phase);
        match self.phase {
            RELAXATION => return self.relaxation.advance(work, BRANCH_DQ, H_MAX, record),
            NEWTON | CAPPED_NEWTON if self.try_newton(work, record)? => return Ok(()),
            _ => {}
        }
        (record.phase, self.phase) = (Some(FRESH_START), RELAXATION);
        record.events = run.limits.release(&work.equations.grid);
        work.equations.reset(&mut work.next, run.settings.load_scale, |_, node| node.voltage);
        self.relaxation = Relaxation::default();
        let voltages = work.equations.no_load_voltages()?;
        work.equations.reset(&mut work.next, run.settings.load_scale, |slot, _| voltages[slot]);
        Ok(())
    }

    fn accepts(&mut self, work: &Work, record: &Step) -> bool {
        let is_implausible =
            || !Implausibilities::of(&work.equations.grid, &work.equations.voltages(&work.y)).is_empty();
        if self.phase == NEWTON && is_implausible() {
            self.phase = FRESH_START;
            return false;
        }
        self.has_converged |= record.phase != Some(FRESH_START);
        record.phase != Some(FRESH_START)
    }

    fn roles_changed(&mut self) {
        self.relaxation = Relaxation::default();
        if self.has_converged {
            self.phase = CAPPED_NEWTON;
        }
    }
}
