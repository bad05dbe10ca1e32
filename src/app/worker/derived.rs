//! A value that is worked out in the background. It is given only for the inputs that it was made from.

use std::sync::Arc;

use super::scheduler::Priority;
use super::task::Task;
use super::thread::{Host, Workspace};

/// An input that is compared by identity, such as a grid.
pub struct Same<T>(pub Arc<T>);

impl<T> Clone for Same<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// Its job may report several values, each better than the last. One that is no longer wanted is stopped.
pub struct Derived<I, V> {
    task: Task<I, V>,
    latest: Option<(I, V)>,
}

impl<I: Clone + PartialEq + Send + 'static, V: Send + 'static> Derived<I, V> {
    pub fn new(host: &Host) -> Self {
        Self { task: Task::new(host), latest: None }
    }

    pub fn want(
        &mut self,
        inputs: I,
        priority: Priority,
        job: impl FnOnce(I, &mut Workspace, &dyn Fn(V)) + Send + 'static,
    ) {
        if self.task.ask(&inputs, priority) {
            self.task.start(inputs.clone(), move |workspace, emit| job(inputs, workspace, emit));
        }
    }

    pub fn receive(&mut self) {
        if let Some((value, inputs)) = self.task.worker.receive().pop().zip(self.task.inputs()) {
            self.latest = Some((inputs.clone(), value));
        }
        if self.is_busy() && !self.task.is_wanted() {
            self.task.abandon();
        }
    }

    pub fn get(&self, inputs: &I) -> Option<&V> {
        self.latest.as_ref().filter(|(own, _)| own == inputs).map(|(_, value)| value)
    }

    /// With its inputs, whatever they were. It is for drawing faded, so that nothing flickers.
    pub fn latest(&self) -> Option<&(I, V)> {
        self.latest.as_ref()
    }

    pub fn is_busy(&self) -> bool {
        self.task.worker.is_busy()
    }
}
