//! The run that the controls describe, and the runs laid over it.

use std::sync::Arc;
use std::time::Duration;

use crate::app::worker::{Host, Priority, Task};
use crate::experiment::Experiment;
use crate::experiment::views::{Along, View};
use crate::figure::run::traces::Traces;
use crate::flow::Grid;
use crate::solver::{Settings, Status};
use crate::study::run::frame::Keep;
use crate::study::run::recording::{self, Run, RunEvent};

const KEPT_RUNS: usize = 8;

/// What a run measures as it goes, at a cost.
#[derive(Clone, Copy, PartialEq)]
pub struct Extras {
    pub condition: bool,
    pub reach: bool,
}

pub struct Runs {
    task: Task<(Settings, Extras), RunEvent>,
    pub current: Option<Run>,
    /// Stays, faded, until the current one has ended.
    pub previous: Option<Run>,
    pub pins: Overlays,
    /// Runs that a click on the legend has taken off the plots.
    pub hidden: Vec<Settings>,
    /// A pinned run that the timeline must reach the end of.
    beside: Option<Settings>,
    /// A lesson's latest runs, for going back.
    kept: Vec<(Run, Extras)>,
    /// Whether a slider is only moving through the current run, which is then not worth keeping.
    is_in_passing: bool,
}

impl Runs {
    pub fn new(host: &Host) -> Self {
        Self {
            task: Task::new(host),
            current: None,
            previous: None,
            pins: Overlays::new(host),
            hidden: Vec::new(),
            beside: None,
            kept: Vec::new(),
            is_in_passing: false,
        }
    }

    pub fn request(&mut self, grid: &Arc<Grid>, experiment: &Experiment, extras: Extras, dragging: bool) {
        let complete =
            |run: &&Run| run.ending.is_some() && run.summary().is_some_and(|end| end.status != Status::Cancelled);
        self.pins.request(
            grid,
            &experiment.pinned.settings().cloned().collect::<Vec<_>>(),
            extras.condition,
            self.current.as_ref().filter(complete),
        );
        self.beside = if experiment.view == View::Grid { experiment.beside_on_the_grid().cloned() } else { None };
        let wanted = (experiment.settings.clone(), extras);
        self.is_in_passing &= dragging || self.task.inputs() != Some(&wanted);
        // Its explanation and its remedies must not hold up the rest.
        if !self.task.ask(&wanted, if self.is_stepping() { Priority::Run } else { Priority::Lengthy }) {
            return;
        }
        let has_rested = !std::mem::replace(&mut self.is_in_passing, dragging);
        let is_wanted = |(run, measured): &(Run, Extras)| {
            run.settings == experiment.settings && Arc::ptr_eq(&run.grid, grid) && *measured == extras
        };
        let known = self.kept.iter().position(is_wanted).map(|at| self.kept.remove(at).0);
        let is_kept = experiment.lesson.is_some()
            && has_rested
            && !self.is_solving()
            && self.current.as_ref().is_some_and(|run| complete(&run));
        if let (true, Some(run), Some((_, measured))) = (is_kept, &self.current, self.task.inputs()) {
            self.kept.push((run.clone(), *measured));
            self.kept.drain(..self.kept.len().saturating_sub(KEPT_RUNS));
        }
        if known.is_some() {
            self.current = known;
            self.previous = None;
            return self.task.start(wanted, |_, _| {});
        }
        let outdated = self.current.replace(Run::new(grid, &experiment.settings, Keep::Everything));
        if self.previous.is_none() || outdated.as_ref().is_some_and(|run| run.finish.is_some()) {
            self.previous = outdated;
        }
        let grid = grid.clone();
        let settings = experiment.settings.clone();
        self.task.ask(&wanted, Priority::Run);
        self.task.start(wanted, move |workspace, emit| {
            let solver = workspace.solver(&grid);
            solver.estimate_conditions(extras.condition);
            solver.measure_reach(extras.reach);
            recording::record(solver, &settings, &Keep::Everything, emit);
        });
    }

    pub fn receive(&mut self) {
        self.pins.receive();
        let Some(run) = &mut self.current else { return };
        for event in self.task.worker.receive() {
            run.apply(event);
        }
        if run.ending.is_some() {
            self.previous = None;
        }
    }

    pub fn hide_or_show(&mut self, run: Settings) {
        match self.hidden.iter().position(|hidden| *hidden == run) {
            Some(index) => {
                self.hidden.remove(index);
            }
            None => self.hidden.push(run),
        }
    }

    pub fn is_solving(&self) -> bool {
        self.task.worker.is_busy()
    }

    /// Whether the run itself is still going. Its explanation and its remedies come after.
    pub fn is_stepping(&self) -> bool {
        self.is_solving() && self.current.as_ref().is_none_or(|run| run.finish.is_none())
    }

    pub fn is_busy(&self) -> bool {
        self.is_solving() || self.pins.is_busy()
    }

    pub fn solving_for(&self) -> Duration {
        self.task.elapsed()
    }

    pub fn cancel(&self) {
        self.task.worker.cancel();
    }

    pub fn solve_again(&mut self) {
        self.task.forget();
    }

    /// The run on show, if its slots are this grid's.
    pub fn shown_on(&self, grid: &Grid) -> Option<&Run> {
        self.shown().filter(|run| std::ptr::eq(&*run.grid, grid))
    }

    /// The current run, or its forerunner until it has a first point.
    pub fn shown(&self) -> Option<&Run> {
        [&self.current, &self.previous].into_iter().flatten().find(|run| run.has_started())
    }

    /// The steps of the current run or of its forerunner, which counts while the current one is still growing.
    pub fn longest(&self) -> usize {
        [&self.current, &self.previous].into_iter().flatten().map(|run| run.steps.len()).max().unwrap_or(0)
    }

    pub fn last_step(&self) -> usize {
        let beside = self.beside.as_ref().and_then(|settings| self.pins.get(settings));
        self.shown().into_iter().chain(beside).map(|run| run.steps.len()).max().unwrap_or(0)
    }

    pub fn traces(&self, experiment: &Experiment) -> Traces<'_> {
        let apart =
            experiment.pinned.settings().filter(|&pin| self.current.as_ref().is_none_or(|run| run.settings != *pin));
        Traces::new(self.current.as_ref(), apart.filter_map(|pin| self.pins.get(pin)), Along::Steps)
            .with_pin_colours(experiment)
            .with_fading(&self.previous)
    }
}

/// Whole runs, solved one after another. Those that are still wanted are kept.
pub struct Overlays {
    task: Task<(Vec<Settings>, bool), Run>,
    runs: Vec<Run>,
    /// Stay, faded, until their successors arrive.
    pub outdated: Vec<Run>,
    with_condition: bool,
}

impl Overlays {
    pub fn new(host: &Host) -> Self {
        Self { task: Task::new(host), runs: Vec::new(), outdated: Vec::new(), with_condition: false }
    }

    /// `at_hand` is a run that need not be solved again.
    pub fn request(&mut self, grid: &Arc<Grid>, wanted: &[Settings], condition: bool, at_hand: Option<&Run>) {
        let key = (wanted.to_vec(), condition);
        if !self.task.ask(&key, Priority::Brief) {
            return;
        }
        let lacks_condition = condition && !self.with_condition;
        self.with_condition = condition;
        self.runs.extend(at_hand.filter(|run| self.get(&run.settings).is_none()).map(Run::overlay));
        self.outdated.extend(self.runs.extract_if(.., |run| lacks_condition || !wanted.contains(&run.settings)));
        let missing: Vec<Settings> = wanted.iter().filter(|settings| self.get(settings).is_none()).cloned().collect();
        let grid = grid.clone();
        self.task.start(key, move |workspace, emit| {
            for settings in missing {
                let Ok(grid) = grid.with_changes(&settings.changes()) else { continue };
                let solver = workspace.solver(&grid);
                solver.estimate_conditions(condition);
                emit(Run::solve(solver, &settings, Keep::Voltages));
            }
        });
    }

    pub fn receive(&mut self) {
        for run in self.task.worker.receive() {
            self.outdated.retain(|old| old.settings.method != run.settings.method);
            self.runs.push(run);
        }
        if !self.is_busy() {
            self.outdated.clear();
        }
    }

    pub fn get(&self, settings: &Settings) -> Option<&Run> {
        self.runs.iter().find(|run| run.settings == *settings)
    }

    pub fn is_busy(&self) -> bool {
        self.task.worker.is_busy()
    }
}
