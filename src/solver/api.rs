//! The [`Solver`] that callers hold: the driver, and the case's own solution once that is known.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::settings::choices::{Start, Status};
use super::settings::fields::Settings;
use super::settings::named::InvalidSetting;
use super::solutions::own_solution::{OwnSolutionCache, Solution};
use super::stepping::course::Course;
use super::stepping::driver::Driver;
use super::stepping::record::Step;
use crate::flow::{BusResult, Cancel, Equations, Grid, Halt, Voltage};
use crate::solver::stepping::progress::Totals;
use crate::sparse::Pair;

/// Solves one grid, a step at a time.
pub struct Solver {
    pub(crate) driver: Driver,
    own_solution: OwnSolutionCache,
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
        if settings.changes() != *self.grid().changes() {
            return Err(InvalidSetting {
                name: "edits or dc_lines",
                value: "set".into(),
                allowed: "left out: a solver cannot change its grid".into(),
            });
        }
        self.begin(settings);
        Ok(())
    }

    /// Takes one step. `None` once the run has ended; [`status`](Self::status) then says how.
    pub fn step(&mut self) -> Option<Step> {
        self.driver.step()
    }

    /// Steps until the run ends.
    pub fn run(&mut self) -> Status {
        self.driver.finish()
    }

    /// How the run ended, or `None` while it goes on.
    pub fn status(&self) -> Option<Status> {
        self.driver.run.status
    }

    /// The present voltages and generation, in the file's order. Buses that are left out are missing.
    pub fn buses(&self) -> Vec<BusResult> {
        let (equations, y) = self.state();
        equations.bus_results(y)
    }

    /// Steps until the run ends, or with no status until `is_enough` says so of its course. It gives way between
    /// steps when asked to, and returns how long it has worked.
    pub(crate) fn run_until(&mut self, is_enough: impl Fn(&Course) -> bool) -> Duration {
        let clock = Instant::now();
        let mut waited = Duration::ZERO;
        while !is_enough(&self.driver.run.course) && self.step().is_some() {
            waited += self.give_way();
        }
        clock.elapsed() - waited
    }

    /// Waits for as long as it is asked to, and returns how long that was.
    pub(crate) fn give_way(&self) -> Duration {
        self.driver.work.equations.cancel.give_way()
    }

    /// A solver with no run, for [`begin`](Self::begin) to start.
    pub(crate) fn idle(grid: &Arc<Grid>) -> Self {
        Self { driver: Driver::idle(grid), own_solution: OwnSolutionCache::default() }
    }

    /// An idle solver for another grid, which stops when this one is asked to.
    pub(crate) fn on(&self, grid: &Arc<Grid>) -> Self {
        let mut other = Self::idle(grid);
        other.set_cancel(&self.driver.work.equations.cancel);
        other
    }

    /// Starts a run with settings that are known to be valid.
    pub(crate) fn begin(&mut self, settings: &Settings) {
        self.begin_moved(settings, |_| {});
    }

    /// The same, after `change` has edited the start's y.
    pub(crate) fn begin_moved(&mut self, settings: &Settings, change: impl FnOnce(&mut [Pair])) {
        let solution = if settings.start == Start::Solution { self.own_solution(settings) } else { None };
        self.driver.begin(settings, solution.as_deref(), change);
    }

    /// `None` if none is found. Unless the answer is remembered, this ends the present run.
    pub(crate) fn own_solution(&mut self, settings: &Settings) -> Option<Solution> {
        self.own_solution.get(&mut self.driver, settings)
    }

    pub(crate) fn known_own_solution(&self, settings: &Settings) -> Option<Option<Solution>> {
        self.own_solution.known(settings)
    }

    pub(crate) fn set_cancel(&mut self, cancel: &Cancel) {
        self.driver.work.equations.cancel = cancel.clone();
    }

    pub(crate) fn estimate_conditions(&mut self, wanted: bool) {
        self.driver.work.wants_condition = wanted;
    }

    pub(crate) fn measure_reach(&mut self, wanted: bool) {
        self.driver.work.wants_reach = wanted;
    }

    /// For callers that already run one solver on every core.
    pub(crate) fn single_threaded(mut self) -> Self {
        self.driver.work.equations.system.parallel = false;
        self
    }

    pub(crate) fn grid(&self) -> &Arc<Grid> {
        &self.driver.work.equations.grid
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.driver.work.equations.cancel.requested()
    }

    /// The Newton flow where the solver stands. It costs one factorisation.
    pub(crate) fn flow(&mut self) -> Result<Vec<Pair>, Halt> {
        let work = &mut self.driver.work;
        let mut f = work.y.clone();
        work.equations.flow_at(&work.y, &mut f).map(|()| f)
    }

    /// Of the present run.
    pub(crate) fn settings(&self) -> &Settings {
        &self.driver.run.settings
    }

    pub(crate) fn totals(&self) -> Totals {
        self.driver.run.totals
    }

    /// The equations, evaluated at the present point, and that point.
    pub(crate) fn state(&self) -> (&Equations, &[Pair]) {
        (&self.driver.work.equations, &self.driver.work.y)
    }

    pub(crate) fn voltages(&self) -> Vec<Voltage> {
        self.driver.voltages()
    }
}
