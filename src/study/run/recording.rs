//! A run as it is recorded for plotting, and the events that it is built from.

use std::sync::Arc;
use std::time::Instant;

use super::deviation::{Deviation, Surveyor};
use super::frame::{Frame, Keep, Snapshot};
use super::summary::Summary;
use crate::flow::{BusResult, Grid, Loading, Voltage};
use crate::solver::{LimitEvent, Regulation, Settings, Solution, Solver, Status, Step};
use crate::study::batch::attempt;
use crate::study::diagnosis::cause::crossings;
use crate::study::diagnosis::ending::{self, Ending};
use crate::study::diagnosis::remedy::{self, Remedy};
use crate::study::diagnosis::shortfall::Shortfall;
use crate::study::stability::measured::{MeasuredZ, Meter, Slope};

/// Whenever a run's voltages take more bytes than this, every other frame is dropped.
const FRAME_BUDGET: usize = 60 << 20;

pub enum RunEvent {
    Started {
        mismatch: f64,
        frame: Frame,
    },
    Stepped(Box<Step>, Option<Frame>),
    /// From now on, only the steps that are multiples of this have a frame.
    Thinned(usize),
    Finished(Arc<Finish>, Frame),
    /// The case's own solution, where it has one.
    Solved(Option<Solution>),
    /// How far some more points are from that solution.
    Compared(Vec<Deviation>),
    /// The z of some more steps.
    Measured(Vec<Option<MeasuredZ>>),
    Explained(Box<Ending>),
    /// The first remedy that was found to work.
    Tried(Option<Box<Remedy>>),
}

/// The last point of a run, at full precision.
#[derive(Debug)]
pub struct Finish {
    pub summary: Summary,
    pub loading: Loading,
    pub buses: Vec<BusResult>,
    pub at_limits: Vec<LimitEvent>,
    /// The attempts of a last step that was never accepted.
    pub last_rejected: Vec<f64>,
}

#[derive(Clone, Debug)]
pub struct Run {
    pub settings: Settings,
    /// With the run's own edits. Its slots are this grid's.
    pub grid: Arc<Grid>,
    keep: Keep,
    pub start_mismatch: f64,
    pub steps: Vec<Step>,
    /// By k, from 0.
    frames: Vec<Option<Frame>>,
    pub finish: Option<Arc<Finish>>,
    pub solution: Option<Solution>,
    /// In the order of the steps. Empty until the solution is known, or if only some buses are kept.
    deviations: Vec<Deviation>,
    /// For the first so many steps. Like the deviations, they need the solution and every bus.
    measured_zs: Vec<Option<MeasuredZ>>,
    pub ending: Option<Ending>,
}

/// Runs `settings` to the end, explains it and tries remedies, telling `emit` as it goes.
pub fn record(solver: &mut Solver, settings: &Settings, keep: &Keep, mut emit: impl FnMut(RunEvent)) {
    let mut ending = record_ending(solver, settings, keep, &mut emit);
    if ending.shortfall.is_some() {
        ending.look_for_relief(solver, settings);
        if solver.is_cancelled() {
            return;
        }
        emit(RunEvent::Explained(Box::new(ending.clone())));
    }
    if !ending.remedies.is_empty() {
        let remedy = remedy::first_that_works(solver, &ending.remedies);
        if !solver.is_cancelled() {
            emit(RunEvent::Tried(remedy.map(Box::new)));
        }
    }
}

/// Passes the events on, and adds how far each frame is from the solution as soon as that is known.
fn with_deviations(keep: &Keep, mut emit: impl FnMut(RunEvent)) -> impl FnMut(RunEvent) {
    let has_every_bus = !matches!(keep, Keep::Buses(_));
    let mut surveyor = Surveyor::default();
    let mut solution = None;
    let mut last_added = 0;
    move |event| {
        match &event {
            _ if !has_every_bus => {}
            RunEvent::Started { frame, .. } => surveyor.add(0, &frame.voltages),
            RunEvent::Stepped(step, Some(frame)) => {
                last_added = step.k;
                surveyor.add(step.k, &frame.voltages);
            }
            RunEvent::Finished(finish, frame) if finish.summary.iterations > last_added => {
                surveyor.add(finish.summary.iterations, &frame.voltages)
            }
            RunEvent::Thinned(stride) => surveyor.thin(*stride),
            RunEvent::Solved(known) => solution.clone_from(known),
            _ => {}
        }
        emit(event);
        let deviations = solution.as_ref().map(|solution: &Solution| surveyor.measure(solution)).unwrap_or_default();
        if !deviations.is_empty() {
            emit(RunEvent::Compared(deviations));
        }
    }
}

/// The same without the remedies.
pub fn record_ending(solver: &mut Solver, settings: &Settings, keep: &Keep, emit: impl FnMut(RunEvent)) -> Ending {
    let mut emit = with_deviations(keep, emit);
    if let Some(solution) = solver.known_own_solution(settings) {
        emit(RunEvent::Solved(solution));
    }
    if settings.start == crate::solver::Start::Solution {
        emit(RunEvent::Solved(solver.own_solution(settings)));
    }
    let mut seconds = attempt::begin(solver, settings);
    let frame = Frame::capture(solver, keep);
    let per_budget = (FRAME_BUDGET / size_of_val(&*frame.voltages).max(1)).max(1);
    emit(RunEvent::Started { mismatch: solver.totals().mismatch, frame });
    let solution_to_measure_from =
        |solver: &Solver| solver.known_own_solution(settings).flatten().filter(|_| !matches!(keep, Keep::Buses(_)));
    let mut meter = solution_to_measure_from(solver).map(|solution| Meter::new(solver, solution));
    let mut steps = Vec::new();
    let mut stride = 1;
    loop {
        let clock = Instant::now();
        let step = solver.step();
        seconds += clock.elapsed().as_secs_f64();
        let Some(step) = step else { break };
        solver.wait_while_paused();
        if step.k / stride > per_budget {
            stride *= 2;
            emit(RunEvent::Thinned(stride));
        }
        let frame = step.k.is_multiple_of(stride).then(|| Frame::capture(solver, keep));
        steps.push(step.clone());
        let measured = meter.as_mut().map(|meter| meter.measure(solver, &step));
        emit(RunEvent::Stepped(Box::new(step), frame));
        if let Some(z) = measured {
            emit(RunEvent::Measured(vec![z]));
        }
    }
    let clock = Instant::now();
    let buses = solver.buses();
    let summary = Summary::of(solver.progress(), seconds + clock.elapsed().as_secs_f64());
    let finish = Finish {
        summary,
        loading: solver.state().0.loading(),
        buses,
        at_limits: solver.at_limits(),
        last_rejected: solver.progress().last_rejected.to_vec(),
    };
    emit(RunEvent::Finished(Arc::new(finish), Frame::capture(solver, keep)));
    let ending = ending::explain(solver, &summary, &steps, *keep != Keep::Buses(Vec::new()));
    emit(RunEvent::Solved(solver.known_own_solution(settings).flatten()));
    if meter.is_none()
        && let Some(solution) = solution_to_measure_from(solver)
    {
        emit(RunEvent::Measured(measure_again(solver, settings, solution, steps.len())));
    }
    emit(RunEvent::Explained(Box::new(ending.clone())));
    ending
}

/// A run does not wait for the search for the solution, which can take seconds. So the first run of a problem is
/// taken again for its z, since its frames are too rough near the solution.
fn measure_again(solver: &mut Solver, settings: &Settings, solution: Solution, steps: usize) -> Vec<Option<MeasuredZ>> {
    solver.begin(settings);
    let mut meter = Meter::new(solver, solution);
    let mut measured = Vec::new();
    while measured.len() < steps
        && let Some(step) = solver.step()
    {
        measured.push(meter.measure(solver, &step));
        solver.wait_while_paused();
    }
    measured
}

impl Run {
    pub fn new(grid: &Arc<Grid>, settings: &Settings, keep: Keep) -> Self {
        Self {
            settings: settings.clone(),
            grid: grid.clone(),
            keep,
            start_mismatch: f64::NAN,
            steps: Vec::new(),
            frames: Vec::new(),
            finish: None,
            solution: None,
            deviations: Vec::new(),
            measured_zs: Vec::new(),
            ending: None,
        }
    }

    /// Like [`solve`](Self::solve), and with its remedies tried.
    #[cfg(test)]
    pub fn solve_and_remedy(solver: &mut Solver, settings: &Settings, keep: Keep) -> Self {
        let mut run = Self::new(solver.grid(), settings, keep.clone());
        record(solver, settings, &keep, |event| run.apply(event));
        run
    }

    /// The whole of a run, solved on this thread.
    pub fn solve(solver: &mut Solver, settings: &Settings, keep: Keep) -> Self {
        let mut run = Self::new(solver.grid(), settings, keep.clone());
        record_ending(solver, settings, &keep, |event| run.apply(event));
        run
    }

    pub fn apply(&mut self, event: RunEvent) {
        match event {
            RunEvent::Started { mismatch, frame } => (self.start_mismatch, self.frames) = (mismatch, vec![Some(frame)]),
            RunEvent::Stepped(step, frame) => {
                self.steps.push(*step);
                self.frames.push(frame);
            }
            RunEvent::Thinned(stride) => {
                for (_, frame) in self.frames.iter_mut().enumerate().filter(|(k, _)| k % stride != 0) {
                    *frame = None;
                }
            }
            RunEvent::Finished(finish, frame) => {
                self.finish = Some(finish);
                self.frames.pop();
                self.frames.push(Some(frame));
            }
            RunEvent::Solved(solution) => self.solution = solution,
            RunEvent::Compared(deviations) => self.deviations.extend(deviations),
            RunEvent::Measured(zs) => self.measured_zs.extend(zs),
            RunEvent::Explained(ending) => self.ending = Some(*ending),
            RunEvent::Tried(remedy) => {
                if let Some(ending) = &mut self.ending {
                    ending.tried(remedy.map(|remedy| *remedy));
                }
            }
        }
    }

    /// The step at which a failing run went wrong. Until the run has been explained, that is its first crossing.
    pub fn wrong_step(&self) -> Option<usize> {
        match &self.ending {
            Some(ending) if ending.shortfall.is_none() => ending.step,
            _ if self.summary().is_some_and(|summary| summary.solved()) => None,
            _ => self.crossings().next(),
        }
    }

    /// The same, unless it arrives somewhere after all. What follows that step is noise.
    pub fn step_to_rest_on(&self) -> Option<usize> {
        if self.summary().is_none_or(|summary| summary.status != Status::Converged) { self.wrong_step() } else { None }
    }

    /// Its steps up to where it went wrong, without the last ones, whose reach is mostly rounding.
    fn telling_steps(&self) -> impl Iterator<Item = &Step> {
        self.steps
            .iter()
            .take(self.wrong_step().unwrap_or(usize::MAX).max(1))
            .filter(|step| step.step > self.settings.tol)
    }

    /// The step whose reach is least, and that reach.
    pub fn least_reach(&self) -> Option<(usize, f64)> {
        let measured =
            self.telling_steps().filter_map(|step| Some((step.k, step.reach.filter(|reach| reach.is_finite())?)));
        measured.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The step that went wrong or, if none did, the one in which the fewest step sizes shrink the error.
    pub fn telling_step(&self) -> Option<usize> {
        // Without a slope, a step that leaves more of the error counts as narrower.
        let room = |measured: MeasuredZ| measured.slope.map_or(2.0 / measured.z.norm(), Slope::euler_h_limit);
        let rooms = (1..=self.steps.len()).filter_map(|k| Some((k, room(self.measured_z(k)?))));
        // Near the solution they are all alike, so a later step must be clearly narrower.
        let narrowest = rooms.reduce(|best, next| if next.1 < 0.9 * best.1 { next } else { best }).map(|(k, _)| k);
        self.steps.first().map(|_| self.wrong_step().or(narrowest).unwrap_or(1).max(1))
    }

    /// Whether it has ended without converging, so that none of its steps is a state of the grid.
    pub fn has_failed(&self) -> bool {
        self.finish.as_ref().is_some_and(|finish| finish.summary.status != Status::Converged)
    }

    pub fn shortfall(&self) -> Option<&Shortfall> {
        self.ending.as_ref()?.shortfall.as_ref()
    }

    pub fn has_started(&self) -> bool {
        !self.frames.is_empty()
    }

    pub fn summary(&self) -> Option<Summary> {
        let other_solution = self.ending.as_ref().is_some_and(|ending| ending.other_solution);
        let is_astray = self.ending.as_ref().is_some_and(Ending::is_astray);
        self.finish.as_ref().map(|finish| Summary {
            other_solution,
            was_steady: finish.summary.was_steady && !is_astray,
            was_gaining: finish.summary.was_gaining && !is_astray,
            ..finish.summary
        })
    }

    pub fn measured_z(&self, k: usize) -> Option<MeasuredZ> {
        *self.measured_zs.get(k.checked_sub(1)?)?
    }

    /// Whether the z of step k is known, or known to be undefined.
    pub fn has_measured(&self, k: usize) -> bool {
        self.ending.is_some() || k <= self.measured_zs.len()
    }

    pub fn mismatch(&self, k: usize) -> f64 {
        k.checked_sub(1).map_or(self.start_mismatch, |index| self.steps[index].mismatch)
    }

    /// The measured contraction of step k: how much of the mismatch it left.
    pub fn contraction(&self, k: usize) -> f64 {
        self.mismatch(k) / self.mismatch(k - 1)
    }

    pub fn voltage(&self, k: usize, slot: usize) -> Option<Voltage> {
        let index = match &self.keep {
            Keep::Buses(slots) => slots.iter().position(|&kept| kept == slot)?,
            Keep::Voltages | Keep::Everything => slot,
        };
        Some(self.frames.get(k)?.as_ref()?.voltages.get(index)?.map(f64::from))
    }

    /// Those whose frames are kept.
    pub fn deviations(&self) -> impl Iterator<Item = &Deviation> {
        self.deviations.iter().filter(|deviation| self.frames.get(deviation.k).is_some_and(Option::is_some))
    }

    /// The flow time after each step, from the start's 0. `None` if a step has no size.
    pub fn times(&self) -> Option<Vec<f64>> {
        let mut times = vec![0.0];
        for step in &self.steps {
            times.push(times[step.k - 1] + step.h?);
        }
        Some(times)
    }

    /// The frame of step k, or of the last step before it that has one.
    pub fn frame(&self, k: usize) -> Option<(usize, &Frame)> {
        self.frames.iter().enumerate().take(k + 1).rev().find_map(|(k, frame)| Some((k, frame.as_ref()?)))
    }

    /// The steps that were seen to end on the other side of the singular surface from where they began.
    pub fn crossings(&self) -> impl Iterator<Item = usize> {
        crossings(&self.steps)
    }

    /// The buses that sit at a reactive limit after step k.
    pub fn at_limits(&self, k: usize) -> Vec<LimitEvent> {
        let latest: std::collections::BTreeMap<_, _> =
            self.steps.iter().take(k).flat_map(|step| &step.events).map(|event| (event.bus, *event)).collect();
        latest.into_values().filter(|event| event.to != Regulation::Setpoint).collect()
    }

    /// `None` if step k was not kept in full.
    pub fn snapshot(&self, k: usize) -> Option<Snapshot> {
        if matches!(self.keep, Keep::Buses(_)) {
            return None;
        }
        let frame = self.frames.get(k)?.clone()?;
        Some(Snapshot { grid: self.grid.clone(), frame, at_limits: self.at_limits(k) })
    }

    /// Roughly.
    pub fn bytes(&self) -> usize {
        let at_the_end = self.finish.as_ref().map_or(0, |finish| size_of_val(&*finish.buses));
        at_the_end + size_of_val(&*self.steps) + self.frames.iter().flatten().map(Frame::bytes).sum::<usize>()
    }

    /// The slot whose θ (`side` 0) or V (1) travels furthest.
    pub fn slot_that_moves_most(&self, side: usize) -> Option<usize> {
        let frames: Vec<_> = self.frames.iter().flatten().collect();
        let mut travel = vec![0.0f32; frames.first()?.voltages.len()];
        for pair in frames.windows(2) {
            for ((travel, before), after) in travel.iter_mut().zip(&*pair[0].voltages).zip(&*pair[1].voltages) {
                *travel += (after[side] - before[side]).abs().max(0.0);
            }
        }
        (0..travel.len()).max_by(|&a, &b| travel[a].total_cmp(&travel[b]))
    }
}
