//! What a figure asks for, and what it gets back.

use std::any::Any;
use std::marker::PhantomData;
use std::sync::Arc;
use std::time::Duration;

use crossbeam_channel::Sender;

use super::pool::{Pool, Workspace};

/// The inputs of a computation. Jobs that are equal have the same value, which is computed once.
pub trait Job: Clone + PartialEq + Send + 'static {
    type Value: Send + Sync + 'static;

    /// It may report many times, and should stop when the workspace is cancelled.
    fn work(&self, workspace: &mut Workspace, report: &Report<Self::Value>) -> Result<(), String>;

    /// Roughly, for a value that grows with the grid or with the number of runs.
    fn bytes(_: &Self::Value) -> usize {
        0
    }

    /// Whether the value of `other` will do for this job too.
    fn is_done_by(&self, other: &Self) -> bool {
        self == other
    }

    /// Whether a value that was cut short is worth showing until a newer one arrives.
    fn can_stand_in(_: &Self::Value) -> bool {
        true
    }

    /// For long work that goes on while its view is hidden: that view's name, the runs done, and the runs in all.
    fn progress(&self, _: Option<&Self::Value>) -> Option<(&'static str, [usize; 2])> {
        None
    }

    /// Whether it is still of use when another case has been opened.
    fn outlasts_the_case(&self) -> bool {
        false
    }
}

/// Which of the values of one kind is meant, such as the run of the third pin. When the job of a place changes, the
/// old job is cancelled, and its value stands in for the new one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place(pub &'static str, pub usize);

impl Place {
    pub const ONLY: Self = Self("", 0);
}

pub struct Answer<V> {
    /// What the job has reported so far. In the one frame in which a place is asked for another job, it is still the
    /// old job's, so that a small grid's plots do not flicker.
    pub value: Option<Arc<V>>,
    /// What the place held before, until the job has ended.
    pub earlier: Option<Arc<V>>,
    /// It changes whenever either of those does.
    pub version: u64,
    /// How long the job has been at work, while it is.
    pub busy_for: Option<Duration>,
    /// Whether the user has stopped it.
    pub is_stopped: bool,
    pub error: Option<String>,
}

impl<V> Default for Answer<V> {
    fn default() -> Self {
        Self { value: None, earlier: None, version: 0, busy_for: None, is_stopped: false, error: None }
    }
}

impl<V> Answer<V> {
    pub fn is_busy(&self) -> bool {
        self.busy_for.is_some()
    }

    /// The value or else the earlier one, with whether it is out of date.
    pub fn latest(&self) -> Option<(&V, bool)> {
        Some((self.value.as_deref().or(self.earlier.as_deref())?, self.value.is_none()))
    }
}

/// An input that is compared by identity, such as a grid.
pub struct Same<T: ?Sized>(pub Arc<T>);

impl<T: ?Sized> Clone for Same<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: ?Sized> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// What saves a job some work, and does not change its value.
pub struct Known<T>(pub Option<Arc<T>>);

impl<T> Clone for Known<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Known<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

pub(super) type AnyValue = Arc<dyn Any + Send + Sync>;

type Change = Box<dyn FnOnce(&mut Option<AnyValue>) + Send>;

/// With the number of its entry in the store.
pub(super) type Letter = (u64, Event);

pub(super) enum Event {
    Changed(Change),
    Ended(Result<(), String>),
}

/// Sends a job's events to the store. The last is sent when it is dropped, so also after a panic.
pub(super) struct Outbox {
    pub entry: u64,
    pub events: Sender<Letter>,
    pub pool: Pool,
    pub outcome: Result<(), String>,
}

impl Outbox {
    fn send(&self, event: Event) {
        let _ = self.events.send((self.entry, event));
        self.pool.wake();
    }
}

impl Drop for Outbox {
    fn drop(&mut self) {
        let panicked = std::thread::panicking().then(|| Err("an internal error stopped this work".into()));
        self.send(Event::Ended(panicked.unwrap_or(self.outcome.clone())));
    }
}

/// How a job tells of its value.
pub struct Report<'a, V>(pub(super) &'a Outbox, pub(super) PhantomData<fn(V)>);

impl<V: Send + Sync + 'static> Report<'_, V> {
    pub fn set(&self, value: V) {
        self.0.send(Event::Changed(Box::new(move |own| *own = Some(Arc::new(value)))));
    }

    /// Changes the value that was set, so that it can grow without being sent again.
    pub fn change(&self, change: impl FnOnce(&mut V) + Send + 'static)
    where
        V: Clone,
    {
        self.0.send(Event::Changed(Box::new(move |own| {
            if let Some(Ok(mut value)) = own.take().map(Arc::downcast::<V>) {
                change(Arc::make_mut(&mut value));
                *own = Some(value);
            }
        })));
    }
}

/// A job of any type, as the store holds it.
pub(super) trait AnyJob: Any {
    fn is_served_by(&self, other: &dyn AnyJob) -> bool;
    fn is_same(&self, other: &dyn AnyJob) -> bool;
    fn task(&self, outbox: Outbox) -> Box<dyn FnOnce(&mut Workspace) + Send>;
    fn bytes_of(&self, value: &AnyValue) -> usize;
    fn is_worth_showing(&self, value: &AnyValue) -> bool;
    fn long_work(&self, value: Option<&AnyValue>) -> Option<(&'static str, [usize; 2])>;
    fn survives_the_case(&self) -> bool;
}

impl<J: Job> AnyJob for J {
    fn is_served_by(&self, other: &dyn AnyJob) -> bool {
        (other as &dyn Any).downcast_ref().is_some_and(|other| self.is_done_by(other))
    }

    fn is_same(&self, other: &dyn AnyJob) -> bool {
        (other as &dyn Any).downcast_ref() == Some(self)
    }

    fn task(&self, outbox: Outbox) -> Box<dyn FnOnce(&mut Workspace) + Send> {
        let job = self.clone();
        Box::new(move |workspace| {
            let mut outbox = outbox;
            outbox.outcome = job.work(workspace, &Report(&outbox, PhantomData));
        })
    }

    fn bytes_of(&self, value: &AnyValue) -> usize {
        value.downcast_ref().map_or(0, J::bytes)
    }

    fn is_worth_showing(&self, value: &AnyValue) -> bool {
        value.downcast_ref().is_some_and(J::can_stand_in)
    }

    fn long_work(&self, value: Option<&AnyValue>) -> Option<(&'static str, [usize; 2])> {
        self.progress(value.and_then(|value| value.downcast_ref()))
    }

    fn survives_the_case(&self) -> bool {
        self.outlasts_the_case()
    }
}
