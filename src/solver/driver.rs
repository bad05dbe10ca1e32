//! The one loop that all methods share, turned inside out: the caller asks for each step.

use std::sync::Arc;

use super::auto::Auto;
use super::choices::{InvalidSetting, Method, Quantum, Start, Status, Switching};
use super::own_solution::Memo;
use super::plausibility::Oddities;
use super::reactive_limits::ReactiveLimits;
use super::record::{LimitEvent, SetBy, Step};
use super::scheme::{Feedback, Scheme, Work, decoupled, iwamoto};
use super::settings::Settings;
use super::{rule, start};
use crate::flow::{BusResult, Cancel, Equations, Grid, Halt, Voltage};
use crate::sparse::{Pair, largest};

const DIVERGED: f64 = 1e9;
/// A bus must be past its threshold by this part of the tolerance, or noise would switch it.
const LIMIT_MARGIN: f64 = 0.01;

/// Solves one grid, a step at a time.
pub struct Solver {
    work: Work,
    settings: Settings,
    run: Progress,
    pub(super) memo: Memo,
    pub(crate) wants_condition: bool,
}

/// The costs of a run so far, an unfinished step's included.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Totals {
    pub iterations: usize,
    pub inner_iterations: usize,
    pub factorizations: usize,
    pub fallbacks: usize,
    pub limit_events: usize,
    pub mismatch: f64,
}

#[derive(Default)]
struct Progress {
    status: Option<Status>,
    totals: Totals,
    steps_this_round: usize,
    feedback: Option<Feedback>,
    auto: Auto,
    limits: ReactiveLimits,
    /// Whether the system holds FDPF's matrices for the present roles.
    decoupled: bool,
    /// The attempts of a step that was never accepted.
    last_rejected: Vec<f64>,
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

impl Solver {
    /// A solver at the start of a run.
    pub fn new(grid: &Arc<Grid>, settings: &Settings) -> Result<Self, InvalidSetting> {
        let mut solver = Self::idle(grid);
        solver.restart(settings)?;
        Ok(solver)
    }

    /// Begins another run on the same grid, in the same buffers.
    pub fn restart(&mut self, settings: &Settings) -> Result<(), InvalidSetting> {
        settings.validate()?;
        self.begin(settings);
        Ok(())
    }

    /// Takes one step. `None` once the run has ended; [`status`](Self::status) then says how.
    pub fn step(&mut self) -> Option<Step> {
        if self.run.status.is_some() {
            return None;
        }
        let mut record = Step { k: self.run.totals.iterations + 1, ..Step::default() };
        let before = self.system_counts();
        let mut outcome = self.propose(&mut record);
        if outcome == Err(Halt::Singular) && self.settings.method == Method::Auto && self.run.auto.start_afresh() {
            outcome = self.propose(&mut record);
        }
        (record.factorizations, record.fallbacks) = self.charge_since(before);
        self.run.totals.inner_iterations += record.inner_iterations;
        if let Err(halt) = outcome {
            self.run.status = Some(halt.into());
            self.run.last_rejected = record.rejected;
            return None;
        }
        self.accept(&mut record);
        self.run.status = self.verdict(&mut record);
        self.run.totals.limit_events += record.events.len();
        Some(record)
    }

    /// Steps until the run ends.
    pub fn run(&mut self) -> Status {
        loop {
            match self.run.status {
                Some(status) => return status,
                None => drop(self.step()),
            }
        }
    }

    /// How the run ended, or `None` while it goes on.
    pub fn status(&self) -> Option<Status> {
        self.run.status
    }

    /// The present voltages and generation, in the file's order. Buses that are left out are missing.
    pub fn buses(&self) -> Vec<BusResult> {
        self.work.equations.bus_results(&self.work.y)
    }

    /// A solver with no run, for [`begin`](Self::begin) to start.
    pub(crate) fn idle(grid: &Arc<Grid>) -> Self {
        let run = Progress { status: Some(Status::Cancelled), ..Progress::default() };
        Self {
            work: Work::new(Equations::new(grid)),
            settings: Settings::default(),
            run,
            memo: Memo::default(),
            wants_condition: false,
        }
    }

    /// Starts a run with settings that are known to be valid.
    pub(crate) fn begin(&mut self, settings: &Settings) {
        self.begin_moved(settings, |_| {});
    }

    /// The same, after `change` has edited the start's y.
    pub(crate) fn begin_moved(&mut self, settings: &Settings, change: impl FnOnce(&mut [Pair])) {
        let solution = if settings.start == Start::Solution { self.own_solution(settings) } else { None };
        self.settings = settings.clone();
        self.run = Progress::default();
        let before = self.system_counts();
        let placed = start::place(&mut self.work, settings, solution.as_deref());
        self.run.status = self.work.equations.check_cancel().and(placed).err().map(Status::from);
        self.charge_since(before);
        change(&mut self.work.y);
        if settings.q_limits {
            self.run.limits = ReactiveLimits::new(self.grid());
        }
        self.evaluate();
        if !self.run.totals.mismatch.is_finite() {
            self.run.status.get_or_insert(Status::Diverged);
        }
    }

    pub(crate) fn set_cancel(&mut self, cancel: &Cancel) {
        self.work.equations.cancel = cancel.clone();
    }

    /// For callers that already run one solver on every core.
    pub(crate) fn single_threaded(mut self) -> Self {
        self.work.equations.system.parallel = false;
        self
    }

    pub(crate) fn grid(&self) -> &Arc<Grid> {
        &self.work.equations.grid
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    pub(crate) fn totals(&self) -> Totals {
        self.run.totals
    }

    /// The equations, evaluated at the present point, and that point.
    pub(crate) fn state(&self) -> (&Equations, &[Pair]) {
        (&self.work.equations, &self.work.y)
    }

    pub(crate) fn voltages(&self) -> Vec<Voltage> {
        self.work.equations.voltages(&self.work.y)
    }

    pub(crate) fn at_limits(&self) -> Vec<LimitEvent> {
        self.run.limits.held(self.grid(), &self.work.y)
    }

    pub(crate) fn cycling_buses(&self) -> Vec<u32> {
        self.run.limits.cycling().map(|slot| self.grid().number(slot)).collect()
    }

    pub(crate) fn last_rejected(&self) -> &[f64] {
        &self.run.last_rejected
    }

    fn system_counts(&self) -> (usize, usize) {
        (self.work.equations.system.factorizations, self.work.equations.system.fallbacks)
    }

    /// Adds the factorisations and fallbacks since `before` to the totals, and returns them.
    fn charge_since(&mut self, before: (usize, usize)) -> (usize, usize) {
        let now = self.system_counts();
        // FDPF's one block factorisation is two matrices, B′ and B″.
        let spent = ((now.0 - before.0) * (1 + usize::from(self.run.decoupled)), now.1 - before.1);
        self.run.totals.factorizations += spent.0;
        self.run.totals.fallbacks += spent.1;
        spent
    }

    fn evaluate(&mut self) {
        let Work { equations, y, .. } = &mut self.work;
        self.run.totals.mismatch =
            if self.settings.method == Method::Fdpf { equations.evaluate_mismatch(y) } else { equations.evaluate(y) };
    }

    /// Leaves the next point in `work.next`.
    fn propose(&mut self, record: &mut Step) -> Result<(), Halt> {
        let (work, method) = (&mut self.work, self.settings.method);
        if method == Method::Fdpf {
            if !std::mem::replace(&mut self.run.decoupled, true) {
                work.equations.load_decoupled();
            }
            return decoupled::step(work);
        }
        if self.run.auto.needs_flow() {
            work.equations.flow(&mut work.f)?;
            record.condition = self.wants_condition.then(|| work.equations.system.condition()).flatten();
        }
        if method == Method::Auto {
            return self.run.auto.step(work, self.settings.load_scale, record);
        }
        let by_branch = self.settings.uses_dq() && self.settings.quantum == Quantum::Branch;
        let (flow_norm, fastest) =
            if by_branch { work.equations.fastest_branch(&work.f) } else { work.equations.fastest_variable(&work.f) };
        (record.flow_norm, record.fastest) = (Some(flow_norm), Some(fastest));
        record.h = Some(match self.settings.scheme() {
            Some(scheme) => self.integrate(scheme, flow_norm, record)?,
            None => {
                record.set_by = Some(SetBy::Multiplier);
                iwamoto::step(work)?
            }
        });
        Ok(())
    }

    /// One step of a scheme under the step rule. Returns its size.
    fn integrate(&mut self, scheme: Scheme, flow_norm: f64, record: &mut Step) -> Result<f64, Halt> {
        let (planned, set_by) = rule::step_size(&self.settings, flow_norm, self.run.feedback);
        let mut h = planned;
        record.set_by = Some(set_by);
        if self.settings.switching() == Some(Switching::Events) {
            // To first order a step covers the part 1 − z(h) of f.
            let reach = 1.0 - scheme.z(h);
            if let Some(landing) =
                self.run.limits.look_ahead(&self.work.y, &self.work.f, reach, LIMIT_MARGIN * self.settings.tol)
            {
                h = scheme.h_for_z(1.0 - landing);
                record.set_by = Some(SetBy::ReactiveLimit);
            }
        }
        let mut feedback = scheme.step(&mut self.work, h, &self.settings, record)?;
        let taken = feedback.h;
        if record.rejected.is_empty() {
            // An event is no reason for an adaptive rule to keep its steps short.
            feedback.h = planned;
        } else {
            self.run.limits.forget_due();
        }
        self.run.feedback = Some(feedback);
        Ok(taken)
    }

    fn accept(&mut self, record: &mut Step) {
        let Work { equations, y, next, .. } = &mut self.work;
        record.step = largest(next.as_flattened().iter().zip(y.as_flattened()).map(|(next, y)| next - y));
        std::mem::swap(y, next);
        record.events = self.run.limits.switch_due(equations, y);
        self.evaluate();
        record.mismatch = self.run.totals.mismatch;
        self.run.totals.iterations += 1;
        self.run.steps_this_round += 1;
    }

    fn verdict(&mut self, record: &mut Step) -> Option<Status> {
        let settled =
            record.step < self.settings.tol && record.mismatch < self.settings.tol && Auto::may_finish(record);
        if settled && !self.distrusts_solution() && !self.switch_violators(record) {
            return Some(Status::Converged);
        }
        if !(record.mismatch <= DIVERGED && record.step.is_finite()) {
            return Some(Status::Diverged);
        }
        if self.run.limits.cycling().next().is_some() {
            return Some(Status::Stalled);
        }
        (self.run.steps_this_round >= self.settings.max_iter).then_some(Status::MaxIterations)
    }

    /// Whether `auto` has reached an implausible solution and can still start afresh.
    fn distrusts_solution(&mut self) -> bool {
        self.settings.method == Method::Auto
            && !Oddities::of(self.grid(), &self.voltages()).is_empty()
            && self.run.auto.start_afresh()
    }

    /// Whether any bus had to switch, so that the run goes on.
    fn switch_violators(&mut self, record: &mut Step) -> bool {
        let events = self.run.limits.switch_violators(
            &mut self.work.equations,
            &mut self.work.y,
            LIMIT_MARGIN * self.settings.tol,
        );
        if events.is_empty() {
            return false;
        }
        record.events.extend(events);
        self.run.decoupled = false;
        self.run.auto.continue_capped();
        if self.settings.switching() == Some(Switching::Rounds) {
            self.run.steps_this_round = 0;
        }
        self.evaluate();
        record.mismatch = self.run.totals.mismatch;
        true
    }
}
