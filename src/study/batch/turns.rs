//! The order in which many runs on one grid take their steps.
//!
//! Runs that are plainly lost cost the most and tell the least, so on a large grid they wait and are finished last.
//! Where it can, each thread steps several runs at once.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::attempt::{Patience, begin, judged};
use super::pool::SolverPool;
use crate::flow::Grid;
use crate::solver::{Lockstep, SetAside, Settings, Solver, Trend};
use crate::sparse::{LANES, Pair};
use crate::study::run::summary::Summary;

const LARGE_GRID: usize = 1000;
const WAITING_BYTES: usize = 200_000_000;

struct Unfinished {
    index: usize,
    run: SetAside,
    seconds: f64,
}

struct Queue {
    fresh: Range<usize>,
    waiting: VecDeque<Unfinished>,
}

struct Turns<'a> {
    settings: &'a (dyn Fn(usize) -> Settings + Sync),
    queue: Mutex<Queue>,
    /// How many runs may wait.
    room: usize,
    threads: usize,
    patience: Patience,
}

/// Solves the run of each index below `count`, starting them in order.
pub fn solve(
    grid: &Arc<Grid>,
    pool: &SolverPool,
    patience: Patience,
    count: usize,
    settings: impl Fn(usize) -> Settings + Sync,
    deliver: impl FnMut(Vec<(usize, Summary)>),
) {
    let is_large = grid.nodes.len() >= LARGE_GRID;
    // For all or for none, so that their times compare.
    let in_lockstep = Lockstep::threads_for(grid, (0..count).map(&settings), pool.threads);
    let threads = in_lockstep.unwrap_or(pool.threads.min(count));
    let turns = Turns {
        settings: &settings,
        queue: Mutex::new(Queue { fresh: 0..count, waiting: VecDeque::new() }),
        room: if is_large && patience == Patience::ToTheEnd {
            WAITING_BYTES / size_of::<Pair>() / grid.nodes.len()
        } else {
            0
        },
        threads,
        patience,
    };

    let work = |solver: &mut Solver, report: Report| match in_lockstep.is_some() {
        true => turns.several_at_once(solver, report),
        false => turns.one_at_a_time(solver, report),
    };
    pool.on_threads(grid, threads, work, deliver);
}

type Report<'a> = &'a mut dyn FnMut((usize, Summary));

impl Turns<'_> {
    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn next_fresh(&self, solver: &Solver) -> Option<usize> {
        if solver.is_cancelled() { None } else { self.queue().fresh.next() }
    }

    fn next_waiting(&self, solver: &Solver) -> Option<Unfinished> {
        if solver.is_cancelled() { None } else { self.queue().waiting.pop_front() }
    }

    fn one_at_a_time(&self, solver: &mut Solver, report: Report) {
        while let Some(index) = self.next_fresh(solver) {
            let settings = (self.settings)(index);
            let can_wait =
                settings.step_rule().is_some() && !settings.q_limits && self.queue().waiting.len() < self.room;
            let mut seconds = begin(solver, &settings);
            let is_enough =
                |trend: &Trend| can_wait && trend.has_stopped_gaining() || self.patience.gives_up(&settings, trend);
            seconds += solver.run_until(is_enough).as_secs_f64();
            if can_wait && solver.status().is_none() {
                self.queue().waiting.push_back(Unfinished { index, run: SetAside::take_from(solver), seconds });
            } else {
                report((index, judged(solver, seconds)));
            }
        }
        while let Some(unfinished) = self.next_waiting(solver) {
            report(self.finish(solver, unfinished));
        }
    }

    fn several_at_once(&self, solver: &mut Solver, report: Report) {
        let mut lockstep = Lockstep::new(solver.grid());
        let mut group = Vec::new();
        while !solver.is_cancelled() {
            while group.len() < LANES
                && let Some(next) = self.begin_next(solver).or_else(|| self.next_waiting(solver))
            {
                group.push(next);
            }
            // A turn costs the same however few lanes are used.
            if group.len() <= LANES / 2 {
                let Some(unfinished) = group.pop() else { return };
                self.queue().waiting.extend(group.drain(..));
                report(self.finish(solver, unfinished));
                continue;
            }
            solver.wait_while_paused();
            let clock = Instant::now();
            lockstep.turn(solver, &mut group.iter_mut().map(|each| &mut each.run).collect::<Vec<_>>());
            let share = clock.elapsed().as_secs_f64() / group.len() as f64;
            for each in &mut group {
                each.seconds += share;
            }
            for ended in group.extract_if(.., |each| self.has_ended(&each.run)) {
                report(self.finish(solver, ended));
            }
            self.set_aside_the_stalled(&mut group);
        }
    }

    fn begin_next(&self, solver: &mut Solver) -> Option<Unfinished> {
        let index = self.next_fresh(solver)?;
        let seconds = begin(solver, &(self.settings)(index));
        Some(Unfinished { index, run: SetAside::take_from(solver), seconds })
    }

    /// Lost runs make way for fresh ones. The last few go round, so that they end together and no lane idles.
    fn set_aside_the_stalled(&self, group: &mut Vec<Unfinished>) {
        let Queue { fresh, waiting } = &mut *self.queue();
        let joins_while = if fresh.start < fresh.end { 0..self.room } else { 1..LANES * self.threads };
        if joins_while.contains(&waiting.len()) {
            waiting.extend(group.extract_if(.., |each| each.run.progress.trend.has_stopped_gaining()));
        }
    }

    fn has_ended(&self, run: &SetAside) -> bool {
        run.progress.status.is_some() || self.patience.gives_up(&run.progress.settings, &run.progress.trend)
    }

    fn finish(&self, solver: &mut Solver, Unfinished { index, run, seconds }: Unfinished) -> (usize, Summary) {
        let settings = run.progress.settings.clone();

        run.resume_in(solver);
        let seconds = seconds + solver.run_until(|trend| self.patience.gives_up(&settings, trend)).as_secs_f64();
        (index, judged(solver, seconds))
    }
}
