//! A worker that knows what it was last asked for, so that a view can ask again on every frame.

use std::time::{Duration, Instant};

use super::{Host, Worker, Workspace};

/// While a control is being dragged, a job gets this long to finish. Otherwise a large grid would
/// show only the first step of each run until the hand stops.
const GRACE: Duration = Duration::from_millis(250);

pub struct Task<K, E> {
    pub worker: Worker<E>,
    asked: Option<K>,
    started: Instant,
}

impl<K: PartialEq, E: Send + 'static> Task<K, E> {
    pub fn new(host: &Host) -> Self {
        Self { worker: Worker::new(host), asked: None, started: Instant::now() }
    }

    /// Whether it is time to start the job for `wanted`.
    pub fn is_due(&self, wanted: &K, dragging: bool) -> bool {
        self.asked.as_ref() != Some(wanted) && !(dragging && self.worker.is_busy() && self.elapsed() < GRACE)
    }

    pub fn start(&mut self, wanted: K, job: impl FnOnce(&mut Workspace, &dyn Fn(E)) + Send + 'static) {
        (self.asked, self.started) = (Some(wanted), Instant::now());
        self.worker.submit(job);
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
