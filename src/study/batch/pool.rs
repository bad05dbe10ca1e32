//! Many independent runs, with one solver on each core.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use crate::flow::{Cancel, Grid};
use crate::solver::Solver;

/// Tiny runs are handed over in batches, about this often.
const BATCH: Duration = Duration::from_millis(40);

pub struct SolverPool {
    pub threads: usize,
    pub cancel: Cancel,
}

impl SolverPool {
    pub fn on_every_core(cancel: &Cancel) -> Self {
        Self { threads: std::thread::available_parallelism().map_or(1, usize::from), cancel: cancel.clone() }
    }

    /// Does `job` for each index below `count`, starting them in order, and passes the results to
    /// `deliver` on this thread. A job that was cut short by a cancel gives no result.
    pub fn solve_all<T: Send>(
        &self,
        grid: &Arc<Grid>,
        count: usize,
        job: impl Fn(&mut Solver, usize) -> T + Sync,
        deliver: impl FnMut(Vec<T>),
    ) {
        let next = AtomicUsize::new(0);
        let work = |solver: &mut Solver, report: &mut dyn FnMut(T)| {
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            for index in indices.take_while(|&index| index < count && !self.cancel.requested()) {
                report(job(solver, index));
            }
        };
        self.on_threads(grid, self.threads.min(count), work, deliver);
    }

    /// The same, for `work` that finds its own jobs and reports each result.
    pub fn on_threads<T: Send>(
        &self,
        grid: &Arc<Grid>,
        threads: usize,
        work: impl Fn(&mut Solver, &mut dyn FnMut(T)) + Sync,
        mut deliver: impl FnMut(Vec<T>),
    ) {
        let work = |batches: crossbeam_channel::Sender<Vec<T>>| {
            let mut solver = Solver::idle(grid).single_threaded();
            solver.set_cancel(&self.cancel);
            let mut batch = Vec::new();
            let mut sent = Instant::now();
            work(&mut solver, &mut |result| {
                batch.extend((!self.cancel.requested()).then_some(result));
                if sent.elapsed() > BATCH {
                    let _ = batches.send(std::mem::take(&mut batch));
                    sent = Instant::now();
                }
            });
            let _ = batches.send(batch);
        };
        std::thread::scope(|scope| {
            let (sender, batches) = crossbeam_channel::unbounded();
            for sender in std::iter::repeat_n(sender, threads) {
                scope.spawn(|| work(sender));
            }
            for item in batches {
                deliver(item);
            }
        });
    }
}
