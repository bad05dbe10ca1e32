//! What has been computed, by its inputs.
//!
//! A figure asks for what it needs in every frame, and gets what there is so far. A new job starts at the end of the
//! frame. One that nothing asks for any more is cancelled, and its value is dropped when memory is short.

use std::any::TypeId;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};

use super::job::{Answer, AnyValue, Event, Job, Letter, Outbox, Place};
use super::memo::Memos;
use super::pool::{Pool, Priority};
use super::store::{SlotKey, State, Store};

/// For the values and the pool's solvers together. What is on screen may take more.
pub const BUDGET: usize = 180 << 20;
/// How often a command that waits shows its progress.
const GLANCE: Duration = Duration::from_millis(50);

pub struct Results {
    store: RefCell<Store>,
    memos: Memos,
    pool: Pool,
    channel: (Sender<Letter>, Receiver<Letter>),
    /// It takes the place of every priority that is asked for.
    fixed_priority: Option<Priority>,
    /// While the next slide is being asked for: whether all of it has been there so far.
    ahead: Cell<Option<bool>>,
    pub budget: usize,
    pub is_dragging: bool,
    is_busy: bool,
}

impl Results {
    pub fn new(pool: &Pool) -> Self {
        Self {
            store: RefCell::default(),
            memos: Memos::default(),
            pool: pool.clone(),
            channel: crossbeam_channel::unbounded(),
            fixed_priority: None,
            ahead: Cell::new(None),
            budget: BUDGET,
            is_dragging: false,
            is_busy: false,
        }
    }

    /// For an export, which must not hold up the window that shares its pool.
    pub fn in_the_background(pool: &Pool) -> Self {
        Self { fixed_priority: Some(Priority::Lengthy), ..Self::new(pool) }
    }

    fn key<J: Job>(&self, place: Place) -> SlotKey {
        (TypeId::of::<J>(), place, self.ahead.get().is_some())
    }

    /// What `ask` asks for gets places of its own, and waits for all that is on screen. Tells whether it is all there.
    pub fn ahead<T>(&self, ask: impl FnOnce() -> T) -> (T, bool) {
        self.ahead.set(Some(true));
        (ask(), self.ahead.take() == Some(true))
    }

    pub fn ask<J: Job>(&self, place: Place, job: J, priority: Priority) -> Answer<J::Value> {
        let is_ahead = self.ahead.get().is_some();
        let priority = if is_ahead { Priority::NextSlide } else { self.fixed_priority.unwrap_or(priority) };
        let store = &mut *self.store.borrow_mut();
        let (slot, frame) = (store.slot(self.key::<J>(place)), store.frame);
        let is_on_screen = store.slots[slot].asked_in.replace(frame).is_some_and(|last| last + 1 >= frame);
        store.slots[slot].next = None;
        match store.shown_in(slot) {
            Some(entry) if entry.serves(&job) || entry.state != State::Interrupted && entry.job.is_same(&job) => {
                entry.ask(priority, frame);
            }
            Some(_) if is_on_screen && !is_ahead => store.slots[slot].next = Some((Box::new(job), priority)),
            _ => store.move_on(slot, Box::new(job), priority),
        }
        let answer = answer(store, slot);
        self.ahead.set(self.ahead.get().map(|is_whole| is_whole && !answer.is_busy()));
        answer
    }

    /// Starts nothing, and keeps nothing going. The value of any other job in this place is the earlier one.
    pub fn look<J: Job>(&self, place: Place, job: &J) -> Answer<J::Value> {
        let store = &mut *self.store.borrow_mut();
        let slot = store.slot(self.key::<J>(place));
        let answer = answer(store, slot);
        if store.shown_in(slot).is_some_and(|entry| entry.job.is_same(job)) {
            return answer;
        }
        Answer { earlier: answer.value.or(answer.earlier), version: answer.version, ..Answer::default() }
    }

    /// For what is made on this thread. It stays for as long as each frame asks for it with the same inputs.
    pub fn memo<I: PartialEq + 'static, T: 'static>(&self, place: Place, inputs: I, make: impl FnOnce() -> T) -> Rc<T> {
        self.memos.get(place, inputs, make)
    }

    /// Stops the job of a place, and keeps what it has found.
    pub fn stop<J: Job>(&self, place: Place) {
        let store = &mut *self.store.borrow_mut();
        let slot = store.slot(self.key::<J>(place));
        if let Some(entry) = store.shown_in(slot)
            && let Some(ticket) = &entry.ticket
        {
            ticket.cancel();
            entry.state = State::Stopped;
        }
    }

    /// Ends the job of a place, so that it starts afresh if it is asked for.
    pub fn forget<J: Job>(&self, place: Place) {
        let store = &mut *self.store.borrow_mut();
        let slot = store.slot(self.key::<J>(place));
        if let Some(entry) = store.shown_in(slot).filter(|entry| entry.is_busy() || entry.state != State::Started) {
            entry.interrupt();
        }
    }

    /// The runs done and the runs in all, while a view has long work under way.
    pub fn progress(&self, view: &str) -> Option<[usize; 2]> {
        let store = self.store.borrow();
        let going = store.entries.iter().filter(|entry| entry.ticket.is_some() && entry.state == State::Started);
        let jobs = going.filter_map(|entry| entry.job.long_work(entry.value.as_ref())).filter(|(own, _)| *own == view);
        jobs.map(|(_, runs)| runs).reduce(|sum, more| [sum[0] + more[0], sum[1] + more[1]])
    }

    pub fn percent_done(&self, view: &str) -> Option<usize> {
        self.progress(view).map(|[done, all]| 100 * done / all.max(1))
    }

    pub fn stop_long_work(&self, view: &str) {
        for entry in &mut self.store.borrow_mut().entries {
            if let Some(ticket) = &entry.ticket
                && entry.job.long_work(None).is_some_and(|(own, _)| own == view)
            {
                ticket.cancel();
                entry.state = State::Stopped;
            }
        }
    }

    /// Takes in what the threads have sent. Never waits.
    pub fn begin_frame(&mut self) {
        let store = self.store.get_mut();
        store.frame += 1;
        for entry in &mut store.entries {
            entry.priority = None;
        }
        for (number, event) in self.channel.1.try_iter().take(self.channel.1.len()) {
            store.apply(number, event);
        }
    }

    /// For a frame whose requests were made for a grid that is out of date. Each place keeps what it shows.
    pub fn withdraw_new_requests(&mut self) {
        let store = self.store.get_mut();
        for slot in &mut store.slots {
            slot.next = None;
        }
        store.entries.retain(|entry| entry.state != State::New);
    }

    /// Starts the jobs that are new, and cancels those that the frame has not asked for.
    pub fn end_frame(&mut self) {
        let store = self.store.get_mut();
        let has_moved = store.move_places_on(self.is_dragging);
        self.is_busy = has_moved;
        for entry in &mut store.entries {
            let is_shown = Store::is_shown(&store.slots, entry);
            let is_in_a_view = store.slots.iter().any(|slot| slot.entry == Some(entry.number) && !slot.key.2);
            let goes_on_hidden = is_in_a_view && entry.ticket.is_some() && entry.job.long_work(None).is_some();
            let asked = entry.priority.filter(|_| is_shown);
            entry.is_in_passing &= self.is_dragging || asked.is_none();
            self.is_busy |= asked.is_some_and(|asked| asked != Priority::NextSlide) && entry.is_busy();
            match (asked.or(goes_on_hidden.then_some(Priority::Hidden)), &entry.ticket) {
                (Some(priority), Some(ticket)) => ticket.set_priority(priority),
                (Some(priority), None) if entry.state == State::New => {
                    let (events, pool) = (self.channel.0.clone(), self.pool.clone());
                    let task = entry.job.task(Outbox { entry: entry.number, events, pool, outcome: Ok(()) });
                    (entry.state, entry.ticket) = (State::Started, Some(self.pool.start(priority, task)));
                }
                (None, _) if entry.is_busy() => entry.interrupt(),
                _ => {}
            }
        }
        store.shrink_to(self.budget.saturating_sub(self.pool.bytes()));
        self.memos.drop_unused();
        if has_moved {
            self.pool.wake();
        }
    }

    /// Whether anything that the last frame asked for is still to come.
    pub fn is_busy(&self) -> bool {
        self.is_busy
    }

    /// Drops all that was computed for a case. What has just been asked for the next slide stays.
    pub fn close_the_case(&mut self) {
        let store = self.store.get_mut();
        let ahead = store.slots.iter().filter(|slot| slot.key.2 && slot.seen_in + 1 >= store.frame);
        let ahead: Vec<u64> = ahead.filter_map(|slot| slot.entry).collect();
        store.entries.retain(|entry| entry.job.survives_the_case() || ahead.contains(&entry.number));
        store.slots.retain(|slot| store.entries.iter().any(|entry| slot.entry == Some(entry.number)));
        self.memos = Memos::default();
        self.pool.drop_solvers();
    }

    /// For a command: calls `frame` until all that it asks for is there. While it waits it calls `goes_on`, and when
    /// that says no, it makes do with what there is.
    pub fn complete<T>(
        &mut self,
        mut frame: impl FnMut(&Self) -> T,
        mut goes_on: impl FnMut(&Self) -> bool,
    ) -> Result<T, String> {
        let mut is_last = false;
        loop {
            self.begin_frame();
            let outcome = frame(self);
            self.end_frame();
            let store = self.store.get_mut();
            for entry in store.entries.iter().filter(|entry| entry.priority.is_some()) {
                if let State::Failed(cause) = &entry.state {
                    return Err(cause.clone());
                }
            }
            if is_last || !self.is_busy {
                return Ok(outcome);
            }
            drop(outcome);
            while !is_last && !self.await_an_end() {
                is_last = !goes_on(self);
            }
        }
    }

    /// Waits for a moment, and tells whether a job has ended or none is under way.
    fn await_an_end(&mut self) -> bool {
        let store = self.store.get_mut();
        if !store.entries.iter().any(|entry| entry.priority.is_some() && entry.is_busy()) {
            return true;
        }
        let deadline = Instant::now() + GLANCE;
        while let Ok((number, event)) = self.channel.1.recv_deadline(deadline) {
            let is_an_end = matches!(event, Event::Ended(_));
            store.apply(number, event);
            if is_an_end || Instant::now() > deadline {
                return is_an_end;
            }
        }
        false
    }
}

fn answer<V: Send + Sync + 'static>(store: &mut Store, slot: usize) -> Answer<V> {
    let typed = |value: &Option<AnyValue>| value.clone()?.downcast().ok();
    let frame = store.frame;
    store.slots[slot].seen_in = frame;
    let earlier = typed(&store.slots[slot].earlier);
    let Some(entry) = store.shown_in(slot) else { return Answer { earlier, ..Answer::default() } };
    entry.seen_in = frame;
    Answer {
        value: typed(&entry.value),
        earlier: earlier.filter(|_| entry.is_busy()),
        version: entry.version,
        busy_for: entry.is_busy().then(|| entry.since.elapsed()),
        is_stopped: entry.state == State::Stopped,
        error: if let State::Failed(cause) = &entry.state { Some(cause.clone()) } else { None },
    }
}
