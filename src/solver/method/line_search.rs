//! Newton's method with a backtracking line search, the usual rival of the QSS rule.
//!
//! It takes the first of the parts p = 1, ½, ¼, … of Newton's step that lowers ‖g‖₂ by the factor 1 − 10⁻⁴ p.

use super::fem::FORWARD;
use crate::flow::Halt;
use crate::solver::rule::reach;
use crate::solver::settings::choices::Quantum;
use crate::solver::settings::fields::Settings;
use crate::solver::stepping::definition::{Context, Definition, ErrorFactor, Stepper};
use crate::solver::stepping::formulas::Line;
use crate::solver::stepping::record::{SetBy, Step};
use crate::solver::stepping::vectors::{Work, two_norm};

const SUFFICIENT_DECREASE: f64 = 1e-4;
const SMALLEST_PART: f64 = 1e-6;

pub struct LineSearch;

impl Definition for LineSearch {
    fn colours(&self) -> [u32; 2] {
        [0x6f9c00, 0xd0e84a]
    }

    fn stepper(&self) -> Box<dyn Stepper> {
        Box::new(Self)
    }

    fn write_out(&self, _: &Settings, step: &Step) -> Vec<Line> {
        FORWARD.write_out(step, None)
    }

    /// A step is forward Euler's, with h = p.
    fn error_factor(&self) -> Option<&'static ErrorFactor> {
        Some(FORWARD.factor)
    }

    fn follows_the_flow(&self, _: &Settings) -> bool {
        true
    }
}

impl Stepper for LineSearch {
    fn step(&mut self, work: &mut Work, run: Context, record: &mut Step) -> Result<(), Halt> {
        work.newton_flow(record)?;
        let (rate, fastest) = work.equations.fastest_variable(&work.f);
        record.flow_norm = Some(rate);
        record.fastest = Some(fastest);
        record.set_by = Some(SetBy::LineSearch);
        record.reach = work.wants_reach.then(|| reach::measure(work, Quantum::All));
        let before = two_norm(&work.equations.deficit);
        let mut part = 1.0;
        while part >= SMALLEST_PART {
            work.advance(part);
            let largest = work.equations.evaluate_mismatch(&work.next);
            // At the solution only round-off is left, which no step lowers.
            if two_norm(&work.equations.deficit) <= (1.0 - SUFFICIENT_DECREASE * part) * before
                || largest < run.settings.tol
            {
                record.h = Some(part);
                return Ok(());
            }
            part /= 2.0;
        }
        work.equations.evaluate_mismatch(&work.y);
        Err(Halt::Stalled)
    }
}
