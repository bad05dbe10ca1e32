//! Decides which background work goes first. A job waits, between two steps, while a more urgent one is unfinished.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::flow::Cancel;

/// The most urgent first. Jobs of one priority share the cores.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    /// The run that the controls describe, and the grid that it needs.
    Run,
    /// What a plot on screen is waiting for, and takes moments.
    Brief,
    /// The same, where it takes many runs.
    Lengthy,
    /// Runs that the user has not asked for yet, in this order.
    Ahead(u8),
    /// Work that the last frame did not ask for.
    Hidden,
}

#[derive(Clone, Default)]
pub struct Scheduler(Arc<Mutex<Board>>);

#[derive(Default)]
struct Board {
    jobs: Vec<Job>,
    issued: u64,
    frame: u64,
    dragging: bool,
}

struct Job {
    number: u64,
    cancel: Cancel,
    priority: Priority,
    asked_in_frame: u64,
}

/// Stands for a job until it is dropped.
pub struct Ticket {
    scheduler: Scheduler,
    pub number: u64,
}

impl Scheduler {
    fn board(&self) -> MutexGuard<'_, Board> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whatever is still wanted must be asked for again before [`end_requests`](Self::end_requests).
    pub fn begin_requests(&self, dragging: bool) {
        let mut board = self.board();
        board.frame += 1;
        board.dragging = dragging;
    }

    pub fn end_requests(&self) {
        let mut board = self.board();
        let frame = board.frame;
        for job in board.jobs.iter_mut().filter(|job| job.asked_in_frame < frame) {
            job.priority = Priority::Hidden;
        }
        board.pause_the_less_urgent();
    }

    pub fn frame(&self) -> u64 {
        self.board().frame
    }

    pub fn is_dragging(&self) -> bool {
        self.board().dragging
    }

    pub fn enter(&self, cancel: Cancel, priority: Priority) -> Ticket {
        let mut board = self.board();
        board.issued += 1;
        let (number, asked_in_frame) = (board.issued, board.frame);
        board.jobs.push(Job { number, cancel, priority, asked_in_frame });
        board.pause_the_less_urgent();
        Ticket { scheduler: self.clone(), number }
    }

    /// Does nothing if the job has ended.
    pub fn ask_again(&self, number: u64, priority: Priority) {
        let mut board = self.board();
        let frame = board.frame;
        if let Some(job) = board.jobs.iter_mut().find(|job| job.number == number) {
            job.priority = priority;
            job.asked_in_frame = frame;
        }
    }
}

impl Board {
    fn pause_the_less_urgent(&self) {
        let most_urgent = self.jobs.iter().filter(|job| !job.cancel.requested()).map(|job| job.priority).min();
        for job in &self.jobs {
            job.cancel.pause(Some(job.priority) > most_urgent);
        }
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        let mut board = self.scheduler.board();
        board.jobs.retain(|job| job.number != self.number);
        board.pause_the_less_urgent();
    }
}
