//! The one loop that all methods share, turned inside out: the caller asks for each step.
//!
//! ```text
//! y ← the start                      begin
//! repeat
//!     y ← the method's next point    move_on
//!     g, J ← their values at y       evaluate
//! until the step and g are small     judge
//! ```

use std::sync::Arc;

use super::definition::Context;
use super::progress::Progress;
use super::record::{LimitEvent, Step};
use super::start;
use super::vectors::Work;
use crate::flow::{Equations, Grid, Halt, Voltage};
use crate::solver::limits::reactive_limits::ReactiveLimits;
use crate::solver::settings::choices::{Status, Switching};
use crate::solver::settings::fields::Settings;
use crate::sparse::{Pair, distance};

const DIVERGED: f64 = 1e9;

pub struct Driver {
    pub work: Work,
    pub run: Progress,
}

impl From<Halt> for Status {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Singular => Self::Singular,
            Halt::Stalled => Self::Stalled,
            Halt::Cancelled => Self::Cancelled,
        }
    }
}

impl Driver {
    /// With no run, for [`begin`](Self::begin) to start.
    pub fn idle(grid: &Arc<Grid>) -> Self {
        Self { work: Work::new(Equations::new(grid)), run: Progress::idle() }
    }

    /// Starts a run, after `change` has edited the start's y. `solution` has the voltages of a start
    /// that is given bus by bus.
    pub fn begin(&mut self, settings: &Settings, solution: Option<&[Voltage]>, change: impl FnOnce(&mut [Pair])) {
        self.work.equations.generation_per_load = settings.scale_generation.then_some(1.0);
        self.begin_as_loaded(settings, solution, change);
    }

    /// The same, with the generation tied to the load as the equations have it.
    pub(in crate::solver) fn begin_as_loaded(
        &mut self,
        settings: &Settings,
        solution: Option<&[Voltage]>,
        change: impl FnOnce(&mut [Pair]),
    ) {
        let limits = settings.q_limits.then(|| ReactiveLimits::new(&self.work.equations.grid, settings.tol));
        self.run = Progress::new(settings, limits.unwrap_or_default());
        self.work.equations.keeps_limits = settings.q_limits;
        self.work.forget_supplied_flow();
        let before = self.system_counts();
        let placed = start::place(&mut self.work, settings, solution);
        self.run.status = self.work.equations.check_cancel().and(placed).err().map(Status::from);
        self.charge(&mut Step::default(), before);
        change(&mut self.work.y);
        self.evaluate();
        if !self.run.totals.mismatch.is_finite() {
            self.run.status.get_or_insert(Status::Diverged);
        }
    }

    pub fn step(&mut self) -> Option<Step> {
        let record = self.move_on()?;
        self.evaluate();
        Some(self.judge(record))
    }

    /// Takes the step. A method with another way to try may fail first.
    pub(in crate::solver) fn move_on(&mut self) -> Option<Step> {
        if self.run.status.is_some() {
            return None;
        }
        let mut record = Step { k: self.run.totals.iterations + 1, ..Step::default() };
        let before = self.system_counts();
        let outcome = loop {
            let Progress { settings, limits, switching, stepper, .. } = &mut self.run;
            match stepper.step(&mut self.work, Context { settings, limits, switching }, &mut record) {
                Err(halt) if halt != Halt::Cancelled && self.run.tries_another_way(halt.into()) => {}
                outcome => break outcome,
            }
        };
        self.charge(&mut record, before);
        if let Err(halt) = outcome {
            self.run.status = Some(halt.into());
            self.run.refused_h = record.h.filter(|h| h.is_nan() || *h <= 0.0);
            self.run.last_rejected = record.rejected;
            return None;
        }
        self.run.determinant_sign = record.determinant_sign;
        self.accept(&mut record);
        Some(record)
    }

    /// Says whether the run has ended, once the mismatch at the new y is known.
    pub(in crate::solver) fn judge(&mut self, mut record: Step) -> Step {
        record.mismatch = self.run.totals.mismatch;
        self.run.totals.iterations += 1;
        self.run.steps_this_round += 1;
        let verdict = self.verdict(&mut record);
        self.run.totals.limit_events += record.events.len();
        let steps_left = self.run.settings.max_iter.saturating_sub(self.run.steps_this_round);
        self.run.trend.follow(&record, &self.run.settings, steps_left);
        self.run.status = verdict.filter(|&status| status == Status::Converged || !self.run.tries_another_way(status));
        record
    }

    pub fn finish(&mut self) -> Status {
        loop {
            if let Some(status) = self.run.status {
                return status;
            }
            self.step();
        }
    }

    pub fn voltages(&self) -> Vec<Voltage> {
        self.work.equations.voltages(&self.work.y)
    }

    pub fn at_limits(&self) -> Vec<LimitEvent> {
        self.run.limits.held(&self.work.equations.grid, &self.work.y)
    }

    pub fn cycling_buses(&self) -> Vec<u32> {
        self.run.limits.cycling().map(|slot| self.work.equations.grid.number(slot)).collect()
    }

    fn system_counts(&self) -> (usize, usize) {
        (self.work.equations.system.factorizations, self.work.equations.system.fallbacks)
    }

    /// Adds the system's work since `before` to the record, and the record's to the totals.
    fn charge(&mut self, record: &mut Step, before: (usize, usize)) {
        let now = self.system_counts();
        record.factorizations += now.0 - before.0;
        record.fallbacks += now.1 - before.1;
        self.run.totals.factorizations += record.factorizations;
        self.run.totals.fallbacks += record.fallbacks;
        self.run.totals.inner_iterations += record.inner_iterations;
    }

    pub(in crate::solver) fn evaluate(&mut self) {
        let Work { equations, y, .. } = &mut self.work;
        self.run.totals.mismatch =
            if self.run.stepper.needs_jacobian() { equations.evaluate(y) } else { equations.evaluate_mismatch(y) };
    }

    fn accept(&mut self, record: &mut Step) {
        let Work { equations, y, next, .. } = &mut self.work;
        record.step = distance(next, y);
        std::mem::swap(y, next);
        record.events.extend(self.run.limits.switch_due(equations, y));
        if self.run.switching == Some(Switching::Rounds) {
            let known = record.events.len();
            record.events.extend(self.run.limits.switch_remote(equations, y));
            if record.events.len() > known {
                self.run.stepper.roles_changed();
            }
        }
    }

    fn verdict(&mut self, record: &mut Step) -> Option<Status> {
        let settled = record.step < self.run.settings.tol && record.mismatch < self.run.settings.tol;
        if settled
            && !self.switch_violators(record)
            && self.run.stepper.accepts(&self.work, &self.run.limits, &self.run.settings, record)
        {
            return Some(Status::Converged);
        }
        if !(record.mismatch <= DIVERGED && record.step.is_finite()) {
            return Some(Status::Diverged);
        }
        if self.run.limits.cycling().next().is_some() {
            return Some(Status::Stalled);
        }
        (self.run.steps_this_round >= self.run.settings.max_iter).then_some(Status::MaxIterations)
    }

    /// Whether any bus had to switch, so that the run goes on.
    fn switch_violators(&mut self, record: &mut Step) -> bool {
        let events = self.run.limits.switch_violators(&mut self.work.equations, &mut self.work.y);
        if events.is_empty() {
            return false;
        }
        record.events.extend(events);
        self.run.stepper.roles_changed();
        self.run.stepper.has_settled();
        if self.run.switching == Some(Switching::Rounds) {
            self.run.steps_this_round = 0;
        }
        self.evaluate();
        record.mismatch = self.run.totals.mismatch;
        true
    }
}
