//! `auto`: Newton's method while that goes well, and otherwise other ways in turn, keeping the best point found.
//!
//! Whole Newton steps are the cheapest way from a good start. A long step or a singular J shows that the start is not
//! good, and the run starts afresh from the voltages at no load, on the relaxation flow. Should that fail, it goes back
//! to its start for the branch quantum, and then for Newton's method with no conditions. So it solves what they solve.
//!
//! A solution ends the run if it looks like an operating point and, on a small grid, light load confirms it. Any other is
//! kept, and is the answer if neither these ways nor the other searches find a better one.

use super::bem_j1::BEM_J1_QSS;
use super::fem::FORWARD;
use super::relax::{self, Relaxation};
use crate::flow::{Halt, Role};
use crate::solver::limits::reactive_limits::ReactiveLimits;
use crate::solver::rule::{quantum, reach};
use crate::solver::settings::choices::{Quantum, Status, Switching};
use crate::solver::settings::fields::Settings;
use crate::solver::solutions::light_load;
use crate::solver::solutions::plausibility::{LOWEST_PU, Look};
use crate::solver::solutions::searches::{self, Found};
use crate::solver::stepping::definition::{BRANCH_DQ, Context, Definition, ErrorFactor, Stepper};
use crate::solver::stepping::formulas::{Line, number};
use crate::solver::stepping::last_gain::LastGain;
use crate::solver::stepping::record::{Phase, SetBy, Step};
use crate::solver::stepping::vectors::{Position, Work};
use crate::sparse::{Pair, norm};

const NEWTON: Phase = Phase { name: "newton", label: "Newton" };
const RELAXATION: Phase = Phase { name: "relaxation", label: "relaxation" };
const BRANCH_QUANTUM: Phase = Phase { name: "branch-quantum", label: "branch quantum" };
const BY_EVENTS: Phase = Phase { name: "branch-quantum-events", label: "branch quantum, limits as events" };
const PLAIN_NEWTON: Phase = Phase { name: "plain-newton", label: "plain Newton" };
const CAPPED_NEWTON: Phase = Phase { name: "capped-newton", label: "capped Newton" };
/// Each of these is one step, which jumps.
const FRESH_START: Phase = Phase { name: "no-load-start", label: "fresh start" };
const FIRST_START: Phase = Phase { name: "first-start", label: "start again" };
const LOW_START: Phase = Phase { name: "low-start", label: "low start" };
const OTHER_SEARCH: Phase = Phase { name: "other-search", label: "another search" };
const BEST_POINT: Phase = Phase { name: "best-point", label: "best point" };

/// What follows the first Newton steps, in order: where to jump, and how to go on from there.
const ATTEMPTS: [(Phase, Phase); 7] = [
    (FRESH_START, RELAXATION),
    (FIRST_START, BRANCH_QUANTUM),
    (FIRST_START, BY_EVENTS),
    (FIRST_START, PLAIN_NEWTON),
    (LOW_START, BRANCH_QUANTUM),
    (OTHER_SEARCH, CAPPED_NEWTON),
    (BEST_POINT, CAPPED_NEWTON),
];

/// Whole Newton steps are trusted up to this length, if they settle within so many steps.
const TRUSTED: f64 = 0.8;
const TRUSTED_STEPS: usize = 6;
const SETTLED: f64 = 0.02;
/// So long that the last steps of the relaxation are Newton's.
const H_MAX: f64 = 1e9;
/// An attempt is given up when so many steps have not lowered its mismatch by 1 %.
const PATIENCE: usize = 15;

pub struct Auto;

impl Definition for Auto {
    fn colours(&self) -> [u32; 2] {
        [0x8a8a22, 0xa9b85a]
    }

    fn stepper(&self) -> Box<dyn Stepper> {
        Box::<Attempts>::default()
    }

    fn write_out(&self, _: &Settings, step: &Step) -> Vec<Line> {
        let help = "The start was given up for the set-points, carried through every tap and phase shift.";
        match step.phase {
            Some(FRESH_START) => vec![Line::new("A fresh start", r"y ← y_\text{no load}", help)],
            Some(FIRST_START) => {
                vec![Line::new("Back to the start", "y ← y_0", "That way failed, so the next is tried.")]
            }
            Some(LOW_START) => vec![Line::new(
                "A low start",
                r"V ← 2 − V",
                "The voltages found are far too high, so a solution is sought from their mirror image below 1 p.u.",
            )],
            Some(OTHER_SEARCH) => vec![Line::new(
                "Another search",
                r"y ← y_\text{found}",
                "A search from light load, or from another kind of start, reached this solution.",
            )],
            Some(BEST_POINT) => {
                vec![Line::new("The best point", r"y ← y_\text{best}", "No other way found anything better.")]
            }
            Some(BY_EVENTS) => {
                BEM_J1_QSS.write_out(&Settings { quantum: Quantum::Branch, ..Settings::default() }, step)
            }
            Some(RELAXATION) => relax::write_out(step, BRANCH_DQ),
            Some(BRANCH_QUANTUM) => {
                let sizing = step.flow_norm.map(|rate| {
                    format!(r"\frac{{Δq}}{{Δq + ‖f‖}} = \frac{{{BRANCH_DQ}}}{{{}}}", number(BRANCH_DQ + rate))
                });
                FORWARD.write_out(step, sizing)
            }
            _ if step.set_by == Some(SetBy::Quantum) => FORWARD.write_out(step, quantum::written(BRANCH_DQ, step)),
            _ => FORWARD.write_out(step, None),
        }
    }

    fn error_factor(&self) -> Option<&'static ErrorFactor> {
        Some(FORWARD.factor)
    }

    fn obeys_error_factor(&self, step: &Step) -> bool {
        matches!(step.phase, Some(NEWTON | PLAIN_NEWTON | BRANCH_QUANTUM | CAPPED_NEWTON))
    }
}

struct Attempts {
    /// Of the next step, unless that jumps.
    phase: Phase,
    /// How many of [`ATTEMPTS`] have been begun.
    begun: usize,
    must_move_on: bool,
    relaxation: Relaxation,
    start: Vec<Pair>,
    /// In this attempt.
    last_gain: LastGain,
    /// Where the last step started.
    determinant_sign: Option<i8>,
    /// Whether the first Newton steps converged, so that going back to the start would only repeat them.
    start_is_spent: bool,
    best_solution: Option<(Look, Position)>,
    /// With its mismatch. It counts only where no solution is found.
    nearest: Option<(f64, Position)>,
    /// What a search has reached, for the next jump.
    found: Option<Position>,
}

impl Default for Attempts {
    fn default() -> Self {
        Self {
            phase: NEWTON,
            begun: 0,
            must_move_on: false,
            relaxation: Relaxation::default(),
            start: Vec::new(),
            last_gain: LastGain::ONE_PER_CENT,
            determinant_sign: None,
            start_is_spent: false,
            best_solution: None,
            nearest: None,
            found: None,
        }
    }
}

impl Attempts {
    fn is_on_its_last(&self) -> bool {
        self.begun == ATTEMPTS.len()
    }

    fn newton_step(&self, work: &mut Work, record: &mut Step) -> Result<(), Halt> {
        work.newton_flow(record)?;
        let (rate, fastest) = work.equations.fastest_branch(&work.f);
        let h = match self.phase {
            NEWTON if rate > if record.k <= TRUSTED_STEPS { TRUSTED } else { SETTLED } => return Err(Halt::Stalled),
            CAPPED_NEWTON => quantum::step_size(BRANCH_DQ, rate, 1.0).0,
            // The part of Newton's step that BEM-J₁ takes under the QSS rule.
            BRANCH_QUANTUM => 1.0 - (BEM_J1_QSS.scheme.factor.z)(quantum::step_size(BRANCH_DQ, rate, f64::INFINITY).0),
            _ => 1.0,
        };
        record.h = Some(h);
        record.flow_norm = Some(rate);
        record.fastest = Some(fastest);
        record.set_by = Some(if h < 1.0 { SetBy::Quantum } else { SetBy::Newton });
        record.reach = work.wants_reach.then(|| reach::measure(work, Quantum::Branch));
        work.advance(h);
        Ok(())
    }

    /// Remembers the point if it is the nearest so far, and tells whether the attempt is still worth going on with.
    fn is_gaining(&mut self, work: &Work, limits: &ReactiveLimits, k: usize) -> bool {
        let mismatch = norm(&work.equations.deficit);
        self.last_gain.note(k, mismatch);
        // A point that only balances because it ignores a limit is not near.
        let counts = self.begun > 0 && limits.count_violators(&work.y) == 0;
        if counts && self.nearest.as_ref().map_or(mismatch.is_finite(), |(least, _)| mismatch < *least) {
            self.nearest = Some((mismatch, work.position(limits)));
        }
        // Plain Newton does arrive now and then, after wandering.
        let may_wander = self.phase == PLAIN_NEWTON && work.equations.grid.is_small();
        may_wander || !self.last_gain.has_stalled(k, PATIENCE)
    }

    fn is_worth_trying(&mut self, (jump, phase): (Phase, Phase), work: &Work, settings: &Settings) -> bool {
        match jump {
            _ if self.found.is_some() => jump == OTHER_SEARCH,
            OTHER_SEARCH => {
                let is_better = |found: &Found| {
                    self.best_solution.as_ref().is_none_or(|(best, _)| found.look.oddness() + 0.1 < best.oddness())
                };
                self.found = searches::any_solution(work, settings).filter(is_better).map(|found| found.position);
                self.found.is_some()
            }
            _ if phase == BY_EVENTS && !settings.q_limits => false,
            FIRST_START => !self.start_is_spent,
            LOW_START => self.best_solution.as_ref().is_some_and(|(look, _)| look.is_far_too_high()),
            _ => true,
        }
    }

    fn jump(&mut self, work: &mut Work, run: Context, record: &mut Step) -> Result<(), Halt> {
        let next =
            (self.begun..ATTEMPTS.len()).find(|&index| self.is_worth_trying(ATTEMPTS[index], work, run.settings));
        let (jump, phase) = ATTEMPTS[next.ok_or(Halt::Stalled)?];
        self.begun = next.map_or(ATTEMPTS.len(), |index| index + 1);
        self.must_move_on = false;
        self.phase = phase;
        *run.switching = run.switching.map(|_| if phase == BY_EVENTS { Switching::Events } else { Switching::Rounds });
        self.relaxation = Relaxation::default();
        self.last_gain.step = record.k;
        self.last_gain.forget();
        // Only the run's own start has a side that tells anything.
        let determinant_sign = if record.k == 1 { record.determinant_sign } else { None };
        *record = Step {
            k: record.k,
            factorizations: record.factorizations,
            phase: Some(jump),
            determinant_sign,
            ..Step::default()
        };
        let best = self.best_solution.as_ref().map(|best| &best.1).or(self.nearest.as_ref().map(|nearest| &nearest.1));
        if let Some(found) = self.found.take() {
            record.events = work.go_back_to(&found, run.limits);
        } else if let (LOW_START | BEST_POINT, Some(best)) = (jump, best) {
            record.events = work.go_back_to(best, run.limits);
        } else {
            record.events = run.limits.release(&work.equations.grid);
            work.equations.reset(&mut work.next, run.settings.load_scale, |_, node| node.voltage);
            work.next.copy_from_slice(&self.start);
        }
        match jump {
            FRESH_START => {
                let voltages = work.equations.no_load_voltages()?;
                work.equations.reset(&mut work.next, run.settings.load_scale, |slot, _| voltages[slot]);
            }
            LOW_START => {
                for (next, _) in work.next.iter_mut().zip(&work.equations.roles).filter(|(_, role)| **role == Role::Pq)
                {
                    next[1] = next[1].min(2.0 - next[1]).max(LOWEST_PU);
                }
            }
            _ => {}
        }
        Ok(())
    }
}

impl Stepper for Attempts {
    fn step(&mut self, work: &mut Work, run: Context, record: &mut Step) -> Result<(), Halt> {
        if self.start.is_empty() {
            self.start.clone_from(&work.y);
            run.limits.tries_the_other_limit = true;
        }
        if self.must_move_on {
            return self.jump(work, run, record);
        }
        if !self.is_gaining(work, run.limits, record.k) || self.is_on_its_last() && self.best_solution.is_none() {
            return Err(Halt::Stalled);
        }
        record.phase = Some(self.phase);
        match self.phase {
            RELAXATION => self.relaxation.advance(work, BRANCH_DQ, H_MAX, record)?,
            BY_EVENTS => {
                let settings = &Settings { quantum: Quantum::Branch, ..run.settings.same_problem() };
                BEM_J1_QSS.stepper().step(work, Context { settings, ..run }, record)?;
            }
            _ => self.newton_step(work, record)?,
        }
        // The last steps of the relaxation factorise J all but alone.
        self.determinant_sign = work.equations.determinant_sign();
        Ok(())
    }

    fn accepts(&mut self, work: &Work, limits: &ReactiveLimits, settings: &Settings, record: &Step) -> bool {
        if record.h.is_none() {
            return false;
        }
        let (grid, voltages) = (&work.equations.grid, work.equations.voltages(&work.y));
        let look = Look::of(grid, &voltages, self.determinant_sign);
        let has_searched = ATTEMPTS[..self.begun].iter().any(|attempt| attempt.0 == OTHER_SEARCH);
        if look.is_an_operating_point() && grid.is_small() && !has_searched {
            // Two lower branches at once look like an operating point.
            let joined = searches::joined_to_light_load(work, settings);
            self.found = joined
                .filter(|joined| !light_load::agrees_with(&joined.voltages, &voltages, settings))
                .map(|joined| joined.position);
        }
        if self.found.is_none() && look.is_an_operating_point() || self.is_on_its_last() {
            return true;
        }
        if self.best_solution.as_ref().is_none_or(|(best, _)| look.oddness() < best.oddness()) {
            self.best_solution = Some((look, work.position(limits)));
        }
        self.start_is_spent |= self.begun == 0;
        self.must_move_on = true;
        false
    }

    fn roles_changed(&mut self) {
        self.relaxation.roles_changed();
        self.last_gain.forget();
    }

    fn has_settled(&mut self) {
        // The point is near a solution again. These two stay as they are, so that they do what their methods do.
        if ![PLAIN_NEWTON, BY_EVENTS].contains(&self.phase) {
            self.phase = CAPPED_NEWTON;
        }
    }

    fn tries_another_way(&mut self, failure: Status) -> bool {
        // A step limit that the first ways do not need has been set to stop the run.
        let is_meant = failure == Status::MaxIterations && self.last_gain.step < 2 * PATIENCE && self.begun < 2;
        self.must_move_on = !is_meant && !self.is_on_its_last();
        self.must_move_on
    }
}
