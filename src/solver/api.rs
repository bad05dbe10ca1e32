//! The [`Solver`] that callers hold.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::settings::choices::{Start, Status};
use super::settings::fields::{Key, Settings};
use super::settings::named::InvalidSetting;
use super::solutions::continuation::Continuation;
use super::solutions::own_solution::{self, Solution, same_solution};
use super::stepping::driver::Driver;
use super::stepping::progress::Progress;
use super::stepping::record::{LimitEvent, Step};
use super::stepping::trend::Trend;
use super::stepping::vectors::Work;
use crate::case::Bus;
use crate::case::voltages::{self, BusVoltages};
use crate::flow::{BusResult, Cancel, Equations, Grid, Halt, Voltage};
use crate::solver::stepping::progress::Totals;
use crate::sparse::Pair;

/// Solves one grid, a step at a time.
pub struct Solver {
    pub(super) driver: Driver,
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

    /// Takes one step of size `h`, whatever the step rule says. The method must be one that has a step rule.
    ///
    /// With [`flow`](Self::flow) and [`mismatches`](Self::mismatches), this lets you try a rule of your own:
    ///
    /// ```
    /// use newton_flow::{Case, Grid, Settings, Solver, Status};
    ///
    /// let grid = Grid::new(Case::open("case300")?)?;
    /// let mut solver = Solver::new(&grid, &Settings::default())?;
    /// solver.start_from([(2, 0.9, -30.0)])?;
    /// while let Some(f) = solver.flow() {
    ///     let length = f.as_flattened().iter().map(|rate| rate * rate).sum::<f64>().sqrt();
    ///     solver.step_with((10.0 / length).min(1e4))?;
    /// }
    /// assert_eq!(solver.status(), Some(Status::Converged));
    /// assert!(solver.mismatches().as_flattened().iter().all(|g| g.abs() < 1e-5));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn step_with(&mut self, h: f64) -> Result<Option<Step>, InvalidSetting> {
        let run = &mut self.driver.run;
        if !run.settings.uses(Key::SetH) {
            return Err(InvalidSetting {
                name: "method",
                value: run.settings.method.to_string(),
                allowed: "one that has a step rule".into(),
            });
        }
        if !(h.is_finite() && h > 0.0) {
            return Err(InvalidSetting {
                name: "h",
                value: h.to_string(),
                allowed: "a finite number greater than 0".into(),
            });
        }
        run.settings.set_h.set(run.totals.iterations + 1, h);
        Ok(self.step())
    }

    /// Begins the run again from these voltages: each is a bus's number, its V in per unit and its θ in degrees.
    /// Any other bus starts as the file has it. The settings' α and noise are then applied.
    pub fn start_from(&mut self, voltages: impl IntoIterator<Item = (u32, f64, f64)>) -> Result<(), InvalidSetting> {
        let numbers: foldhash::HashSet<u32> = self.grid().case.buses.iter().map(|bus| bus.number).collect();
        let mut given = BusVoltages::default();
        for (bus, vm, va_deg) in voltages {
            if !(numbers.contains(&bus) && vm.is_finite() && vm > 0.0 && va_deg.is_finite()) {
                let allowed = "a bus of the grid, with a V greater than 0 and a finite θ".into();
                return Err(InvalidSetting { name: "a voltage", value: format!("({bus}, {vm}, {va_deg})"), allowed });
            }
            given.insert(bus, [va_deg.to_radians(), vm]);
        }
        let settings = Settings { set_h: Default::default(), ..self.settings().clone() };
        let given = self.grid().voltages_from(&given);
        self.driver.begin(&settings, Some(&given), |_| {});
        Ok(())
    }

    /// g where the solver stands: the active and the reactive mismatch of each bus in per unit, in the file's order.
    /// Buses that a tie joins have one entry.
    pub fn mismatches(&self) -> Vec<[f64; 2]> {
        self.grid().slots_in_file_order().map(|slot| self.state().0.deficit[slot].map(|part| -part)).collect()
    }

    /// f = −J⁻¹ g where the solver stands, in the same order. A bus has the rates of its two unknowns: θ and V at a
    /// load bus, θ and Q at a generator bus, and P and Q at a slack. `None` if J is singular, or the run has ended.
    pub fn flow(&mut self) -> Option<Vec<[f64; 2]>> {
        if self.status().is_some() {
            return None;
        }
        let mut f = self.flow_by_slot().ok()?;
        let in_order = self.grid().slots_in_file_order().map(|slot| f[slot]).collect();
        // The next step then needs no factorisation of its own.
        if self.settings().step_rule().is_some()
            && let Some(sign) = self.state().0.determinant_sign()
        {
            self.driver.work.supply_flow(&mut f, sign);
        }
        Some(in_order)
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

    /// Steps until the run ends, or with no status until `is_enough` says so of its trend. It pauses between
    /// steps when asked to, and returns how long it has worked.
    pub(crate) fn run_until(&mut self, is_enough: impl Fn(&Trend) -> bool) -> Duration {
        let clock = Instant::now();
        let mut waited = Duration::ZERO;
        while !is_enough(&self.driver.run.trend) && self.step().is_some() {
            waited += self.wait_while_paused();
        }
        clock.elapsed() - waited
    }

    /// Waits for as long as it is asked to, and returns how long that was.
    pub(crate) fn wait_while_paused(&self) -> Duration {
        self.driver.work.equations.cancel.wait_while_paused()
    }

    /// A solver with no run, for [`begin`](Self::begin) to start.
    pub(crate) fn idle(grid: &Arc<Grid>) -> Self {
        Self { driver: Driver::idle(grid) }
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
        let given = self.given_start(settings);
        self.driver.begin(settings, given.as_deref(), change);
    }

    /// By slot, the voltages of a start that comes from a solution or a file. `None` too if those cannot be had.
    pub(crate) fn given_start(&mut self, settings: &Settings) -> Option<Vec<Voltage>> {
        let by_number = match (&settings.start_from, settings.start) {
            (Some(path), _) => voltages::open(path).ok()?,
            (None, Start::BeforeEdits) => self.solution_before_edits(settings)?,
            (None, Start::Solution) => return Some(self.own_solution(settings)?.to_vec()),
            _ => return None,
        };
        Some(self.grid().voltages_from(&by_number))
    }

    fn solution_before_edits(&self, settings: &Settings) -> Option<Arc<BusVoltages>> {
        let unedited = Settings { q_limits: settings.q_limits, dc_lines: settings.dc_lines, ..Settings::default() };
        let grid = self.grid().with_changes(&unedited.changes()).ok()?;
        let solution =
            own_solution::known(&grid, &unedited).unwrap_or_else(|| self.on(&grid).own_solution(&unedited))?;
        let voltage = |(position, bus): (usize, &Bus)| Some((bus.number, solution[grid.slot(position)?]));
        Some(Arc::new(grid.case.buses.iter().enumerate().filter_map(voltage).collect()))
    }

    pub(crate) fn refused_h(&self) -> Option<f64> {
        self.driver.run.refused_h
    }

    /// `None` if none is found. Unless the answer is remembered, this ends the present run.
    pub(crate) fn own_solution(&mut self, settings: &Settings) -> Option<Solution> {
        own_solution::get(&mut self.driver, settings)
    }

    /// Whether the run of these settings, which converges, only stopped short of `own`: Newton steps
    /// from its end go on to there. This ends the present run.
    pub(crate) fn stops_short_of(&mut self, own: &[Voltage], settings: &Settings) -> bool {
        self.begin(settings);
        self.run();
        let work = &mut self.driver.work;
        for _ in 0..4 {
            if work.equations.flow_at(&work.y, &mut work.f).is_err() {
                return false;
            }
            work.advance(1.0);
            std::mem::swap(&mut work.y, &mut work.next);
        }
        same_solution(own, &self.voltages(), settings.tol)
    }

    pub(crate) fn known_own_solution(&self, settings: &Settings) -> Option<Option<Solution>> {
        own_solution::known(self.grid(), settings)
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
    pub(crate) fn flow_by_slot(&mut self) -> Result<Vec<Pair>, Halt> {
        let work = &mut self.driver.work;
        let mut f = work.y.clone();
        work.equations.flow_at(&work.y, &mut f).map(|()| f)
    }

    /// Of the present run.
    pub(crate) fn settings(&self) -> &Settings {
        &self.driver.run.settings
    }

    pub(crate) fn progress(&self) -> &Progress {
        &self.driver.run
    }

    pub(crate) fn at_limits(&self) -> Vec<LimitEvent> {
        self.driver.at_limits()
    }

    pub(crate) fn cycling_buses(&self) -> Vec<u32> {
        self.driver.cycling_buses()
    }

    /// For measuring at other points. The present run cannot go on afterwards.
    pub(crate) fn equations_mut(&mut self) -> &mut Equations {
        &mut self.driver.work.equations
    }

    /// The same, with the present point and room for trial steps.
    pub(crate) fn work_mut(&mut self) -> &mut Work {
        &mut self.driver.work
    }

    /// Follows the solution that it holds as the load changes.
    pub(crate) fn continuation(&mut self, way: f64, longest: f64) -> Result<Continuation<'_>, Halt> {
        Continuation::new(&mut self.driver, way, longest)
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
