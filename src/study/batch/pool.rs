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
        let work = |batches: crossbeam_channel::Sender<Vec<T>>| {
            let mut solver = Solver::idle(grid).single_threaded();
            solver.set_cancel(&self.cancel);
            let (mut batch, mut sent) = (Vec::new(), Instant::now());
            for index in std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&i| i < count) {
                let result = job(&mut solver, index);
                if self.cancel.requested() {
                    break;
                }
                batch.push(result);
                if sent.elapsed() > BATCH {
                    let _ = batches.send(std::mem::take(&mut batch));
                    sent = Instant::now();
                }
            }
            let _ = batches.send(batch);
        };
        std::thread::scope(|scope| {
            let (sender, batches) = crossbeam_channel::unbounded();
            for sender in std::iter::repeat_n(sender, self.threads.min(count)) {
                scope.spawn(|| work(sender));
            }
            batches.into_iter().for_each(deliver);
        });
    }
}
