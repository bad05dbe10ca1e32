//! Work that a view asks for on every frame, by its inputs and its priority. It starts when the inputs change.

use std::time::{Duration, Instant};

use super::scheduler::{Priority, Scheduler};
use super::thread::{Host, Worker, Workspace};

/// While a control is being dragged, a job gets this long to finish. Otherwise a large grid would
/// show only the first step of each run until the hand stops.
const GRACE: Duration = Duration::from_millis(250);

/// It reports a stream of events `E`, and only those for its present inputs `I`.
pub struct Task<I, E> {
    pub worker: Worker<E>,
    scheduler: Scheduler,
    asked: Option<I>,
    priority: Priority,
    asked_in_frame: u64,
    /// The number of its job's ticket.
    job: u64,
    started: Instant,
}

impl<I: PartialEq, E: Send + 'static> Task<I, E> {
    pub fn new(host: &Host) -> Self {
        Self {
            worker: Worker::new(host),
            scheduler: host.scheduler.clone(),
            asked: None,
            priority: Priority::Hidden,
            asked_in_frame: 0,
            job: 0,
            started: Instant::now(),
        }
    }

    /// Asks for this work, and tells whether it is time to [`start`](Self::start) its job.
    pub fn ask(&mut self, inputs: &I, priority: Priority) -> bool {
        self.priority = priority;
        self.asked_in_frame = self.scheduler.frame();
        self.scheduler.ask_again(self.job, priority);
        let is_spared = self.scheduler.is_dragging() && self.worker.is_busy() && self.elapsed() < GRACE;
        self.asked.as_ref() != Some(inputs) && !is_spared
    }

    pub fn start(&mut self, inputs: I, job: impl FnOnce(&mut Workspace, &dyn Fn(E)) + Send + 'static) {
        self.asked = Some(inputs);
        self.started = Instant::now();
        self.worker.abandon();
        let ticket = self.scheduler.enter(self.worker.cancellation(), self.priority);
        self.job = ticket.number;
        self.worker.queue(move |workspace, emit| {
            workspace.cancel.wait_while_paused();
            job(workspace, emit);
            drop(ticket);
        });
    }

    /// Of the last job that was started.
    pub fn inputs(&self) -> Option<&I> {
        self.asked.as_ref()
    }

    /// Whether the last frame asked for it.
    pub fn is_wanted(&self) -> bool {
        self.asked_in_frame == self.scheduler.frame()
    }

    /// Makes the same request due again.
    pub fn forget(&mut self) {
        self.asked = None;
    }

    /// Stops the job, drops what it has still to report, and makes the same request due again.
    pub fn abandon(&mut self) {
        self.worker.abandon();
        self.forget();
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }
}
