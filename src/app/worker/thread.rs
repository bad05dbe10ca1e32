//! One thread, and what it keeps from job to job.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use crossbeam_channel::{Receiver, Sender};

use super::scheduler::Scheduler;
use crate::flow::{Cancel, Grid};
use crate::solver::Solver;
use crate::study::batch::pool::SolverPool;

/// How a thread reaches the window.
#[derive(Clone)]
pub struct Host {
    pub wake: Arc<dyn Fn() + Send + Sync>,
    /// The messages of jobs that panicked.
    pub failures: Sender<String>,
    pub scheduler: Scheduler,
}

/// What a thread keeps from one job to the next.
#[derive(Default)]
pub struct Workspace {
    pub cancel: Cancel,
    solver: Option<Solver>,
}

impl Workspace {
    /// The last job's solver, with its buffers, if that was for the same grid.
    pub fn solver(&mut self, grid: &Arc<Grid>) -> &mut Solver {
        self.solver.take_if(|solver| !Arc::ptr_eq(solver.grid(), grid));
        let solver = self.solver.get_or_insert_with(|| Solver::idle(grid));
        solver.set_cancel(&self.cancel);
        solver
    }

    pub fn pool(&self) -> SolverPool {
        SolverPool::on_every_core(&self.cancel)
    }
}

type Job<E> = Box<dyn FnOnce(&mut Workspace, &dyn Fn(E)) + Send>;

struct Command<E> {
    generation: u64,
    cancel: Cancel,
    job: Job<E>,
}

/// An event with its generation. `None` ends a job.
type Report<E> = (u64, Option<E>);

/// One thread, which does its jobs in order. It ends when the worker is dropped.
pub struct Worker<E> {
    commands: Sender<Command<E>>,
    reports: Receiver<Report<E>>,
    generation: u64,
    cancel: Cancel,
    unfinished: usize,
}

impl<E: Send + 'static> Worker<E> {
    pub fn new(host: &Host) -> Self {
        let (commands, inbox) = crossbeam_channel::unbounded();
        let (outbox, reports) = crossbeam_channel::unbounded();
        let host = host.clone();
        std::thread::spawn(move || serve(&inbox, &outbox, &host));
        Self { commands, reports, generation: 0, cancel: Cancel::default(), unfinished: 0 }
    }

    /// Replaces whatever the worker is doing.
    pub fn submit(&mut self, job: impl FnOnce(&mut Workspace, &dyn Fn(E)) + Send + 'static) {
        self.abandon();
        self.queue(job);
    }

    /// Stops the present job, and drops what it reports.
    pub fn abandon(&mut self) {
        std::mem::take(&mut self.cancel).request();
        self.generation += 1;
        self.unfinished = 0;
    }

    /// What stops or holds the jobs that are queued from now on.
    pub fn cancellation(&self) -> Cancel {
        self.cancel.clone()
    }

    /// Adds a job after the others.
    pub fn queue(&mut self, job: impl FnOnce(&mut Workspace, &dyn Fn(E)) + Send + 'static) {
        let command = Command { generation: self.generation, cancel: self.cancel.clone(), job: Box::new(job) };
        self.unfinished += usize::from(self.commands.send(command).is_ok());
    }

    /// Stops the present job, but keeps what it reports.
    pub fn cancel(&self) {
        self.cancel.request();
    }

    pub fn is_busy(&self) -> bool {
        self.unfinished > 0
    }

    /// The events that have arrived. Never waits.
    pub fn receive(&mut self) -> Vec<E> {
        let arrived: Vec<_> = self.reports.try_iter().take(self.reports.len()).collect();
        arrived.into_iter().filter_map(|report| self.accept(report)).collect()
    }

    /// Waits for the queued jobs, so that closing the window loses no file.
    pub fn finish(&mut self) {
        while self.is_busy()
            && let Ok(report) = self.reports.recv()
        {
            self.accept(report);
        }
    }

    fn accept(&mut self, (generation, event): Report<E>) -> Option<E> {
        if generation != self.generation {
            return None;
        }
        self.unfinished -= usize::from(event.is_none());
        event
    }
}

impl<E> Drop for Worker<E> {
    fn drop(&mut self) {
        self.cancel.request();
    }
}

fn serve<E>(inbox: &Receiver<Command<E>>, outbox: &Sender<Report<E>>, host: &Host) {
    let mut workspace = Workspace::default();
    for Command { generation, cancel, job } in inbox {
        let report = |event| {
            let _ = outbox.send((generation, event));
            (host.wake)();
        };
        let superseded = cancel.requested() && !inbox.is_empty();
        workspace.cancel = cancel;
        let work = AssertUnwindSafe(|| job(&mut workspace, &|event| report(Some(event))));
        if !superseded && let Err(panic) = catch_unwind(work) {
            workspace = Workspace::default();
            let _ = host.failures.send(format!("An internal error stopped this work: {}", panic_message(&*panic)));
        }
        report(None);
    }
}

pub fn panic_message(panic: &(dyn Any + Send)) -> &str {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no message")
}
