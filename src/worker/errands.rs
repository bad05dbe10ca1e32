//! Work that is done once and in order, such as reading or writing a file.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};

use crossbeam_channel::{Receiver, TryRecvError};

use super::pool::{Pool, Priority, Ticket};
use crate::flow::Cancel;

/// A queue whose errands report events of the type `E`.
pub struct Errands<E> {
    pool: Pool,
    queue: u64,
    /// An errand has ended when its channel has closed.
    unfinished: VecDeque<(Ticket, Receiver<E>)>,
}

impl<E: Send + 'static> Errands<E> {
    pub fn new(pool: &Pool) -> Self {
        static QUEUES: AtomicU64 = AtomicU64::new(0);
        Self { pool: pool.clone(), queue: QUEUES.fetch_add(1, Ordering::Relaxed), unfinished: VecDeque::new() }
    }

    /// Adds an errand after the others.
    pub fn queue(&mut self, errand: impl FnOnce(&Cancel, &dyn Fn(E)) + Send + 'static) {
        let (sender, events) = crossbeam_channel::unbounded();
        let pool = self.pool.clone();
        let ticket = self.pool.start(Priority::Errand(self.queue), move |workspace| {
            errand(&workspace.cancel, &|event| {
                let _ = sender.send(event);
            });
            drop(sender);
            pool.wake();
        });
        self.unfinished.push_back((ticket, events));
    }

    /// Cancels the errands, and drops what they report. The next does not wait for them.
    pub fn abandon(&mut self) {
        *self = Self::new(&self.pool);
    }

    pub fn is_busy(&self) -> bool {
        !self.unfinished.is_empty()
    }

    /// The events that have arrived. Never waits.
    pub fn receive(&mut self) -> Vec<E> {
        let mut arrived = Vec::new();
        while let Some((_, events)) = self.unfinished.front() {
            match events.try_recv() {
                Ok(event) => arrived.push(event),
                Err(TryRecvError::Empty) => break,
                Err(TryRecvError::Disconnected) => drop(self.unfinished.pop_front()),
            }
        }
        arrived
    }

    /// Waits for all the events, so that closing the window loses no file.
    pub fn finish(&mut self) -> Vec<E> {
        let mut arrived = Vec::new();
        for (_ticket, events) in self.unfinished.drain(..) {
            arrived.extend(events);
        }
        arrived
    }
}
