//! The books of [`Results`](super::Results): each job with its value, and which of them each place shows.

use std::any::TypeId;
use std::time::{Duration, Instant};

use super::job::{AnyJob, AnyValue, Event, Place};
use super::pool::{Priority, Ticket};

/// While a control is being dragged, a job gets this long to finish. Otherwise a large grid would
/// show only the first step of each run until the hand stops.
const GRACE: Duration = Duration::from_millis(250);
/// Every request looks through the entries, so only so many stay that no place shows.
const MOST_SPARE_ENTRIES: usize = 100;

#[derive(Clone, Debug, PartialEq)]
pub enum State {
    /// It starts at the end of the frame.
    New,
    /// At work while it has a ticket, and then whole.
    Started,
    /// By the user. It stays so until the user says otherwise.
    Stopped,
    /// Nothing asked for it any more. It starts again when something does.
    Interrupted,
    Failed(String),
}

pub struct Entry {
    pub number: u64,
    pub job: Box<dyn AnyJob>,
    pub value: Option<AnyValue>,
    pub version: u64,
    pub state: State,
    pub ticket: Option<Ticket>,
    pub since: Instant,
    /// The most urgent that this frame has asked for.
    pub priority: Option<Priority>,
    /// The last frame that showed it.
    pub seen_in: u64,
    /// Whether a slider was only moving through it, so that it is not worth remembering.
    pub is_in_passing: bool,
}

/// The kind of job, its place, and whether that is on the next slide.
pub type SlotKey = (TypeId, Place, bool);

pub struct Slot {
    pub key: SlotKey,
    pub entry: Option<u64>,
    pub earlier: Option<AnyValue>,
    /// The job that takes over at the end of the frame.
    pub next: Option<(Box<dyn AnyJob>, Priority)>,
    pub asked_in: Option<u64>,
    pub seen_in: u64,
}

#[derive(Default)]
pub struct Store {
    pub entries: Vec<Entry>,
    pub slots: Vec<Slot>,
    pub frame: u64,
    /// It numbers the entries and the versions of their values.
    pub counter: u64,
}

impl Entry {
    pub fn is_busy(&self) -> bool {
        self.state == State::New || self.ticket.is_some()
    }

    /// Whether it has, or will have, the whole value of this job.
    pub fn serves(&self, job: &dyn AnyJob) -> bool {
        matches!(self.state, State::New | State::Started) && job.is_served_by(&*self.job)
    }

    pub fn ask(&mut self, priority: Priority, frame: u64) {
        self.priority = Some(self.priority.map_or(priority, |asked| asked.min(priority)));
        self.seen_in = frame;
    }

    pub fn interrupt(&mut self) {
        (self.state, self.ticket) = (State::Interrupted, None);
    }

    fn bytes(&self) -> usize {
        self.value.as_ref().map_or(0, |value| self.job.bytes_of(value))
    }
}

impl Store {
    pub fn slot(&mut self, key: SlotKey) -> usize {
        self.slots.iter().position(|slot| slot.key == key).unwrap_or_else(|| {
            self.slots.push(Slot { key, entry: None, earlier: None, next: None, asked_in: None, seen_in: 0 });
            self.slots.len() - 1
        })
    }

    pub fn shown_in(&mut self, slot: usize) -> Option<&mut Entry> {
        let number = self.slots[slot].entry?;
        self.entries.iter_mut().find(|entry| entry.number == number)
    }

    /// Makes a place show this job, with the value that is known for it if there is one.
    pub fn move_on(&mut self, slot: usize, job: Box<dyn AnyJob>, priority: Priority) {
        let has_no_earlier = self.slots[slot].earlier.is_none();
        if let Some(Entry { job, value: Some(value), .. }) = self.shown_in(slot)
            && (has_no_earlier || job.is_worth_showing(value))
        {
            self.slots[slot].earlier = Some(value.clone());
        }
        let index = self.entries.iter().position(|entry| entry.serves(&*job)).unwrap_or_else(|| {
            self.counter += 1;
            self.entries.push(Entry {
                number: self.counter,
                job,
                value: None,
                version: self.counter,
                state: State::New,
                ticket: None,
                since: Instant::now(),
                priority: None,
                seen_in: 0,
                is_in_passing: true,
            });
            self.entries.len() - 1
        });
        self.entries[index].ask(priority, self.frame);
        self.slots[slot].entry = Some(self.entries[index].number);
    }

    /// Settles which entries are asked for, and tells whether a place now shows another one.
    pub fn move_places_on(&mut self, is_dragging: bool) -> bool {
        let frame = self.frame;
        let mut has_moved = false;
        for slot in 0..self.slots.len() {
            let Some((job, priority)) = self.slots[slot].next.take() else { continue };
            match self.shown_in(slot) {
                Some(old) if is_dragging && old.ticket.is_some() && old.since.elapsed() < GRACE => {
                    old.ask(priority, frame);
                }
                _ => {
                    self.move_on(slot, job, priority);
                    has_moved = true;
                }
            }
        }
        has_moved
    }

    /// The events of a job that has been interrupted come too late.
    pub fn apply(&mut self, number: u64, event: Event) {
        let is_listening = |entry: &&mut Entry| entry.number == number && entry.ticket.is_some();
        let Some(entry) = self.entries.iter_mut().find(is_listening) else { return };
        self.counter += 1;
        entry.version = self.counter;
        match event {
            Event::Changed(change) => change(&mut entry.value),
            Event::Ended(outcome) => {
                entry.ticket = None;
                if let Err(cause) = outcome {
                    entry.state = State::Failed(cause);
                }
            }
        }
    }

    pub fn is_shown(slots: &[Slot], entry: &Entry) -> bool {
        slots.iter().any(|slot| slot.entry == Some(entry.number))
    }

    /// Drops what is of no more use, and then what was seen longest ago until the rest fits in `budget` bytes.
    /// What this frame shows stays, and so does work that is under way.
    pub fn shrink_to(&mut self, budget: usize) {
        let frame = self.frame;
        for slot in 0..self.slots.len() {
            if self.slots[slot].seen_in < frame || self.shown_in(slot).is_some_and(|entry| !entry.is_busy()) {
                self.slots[slot].earlier = None;
            }
        }
        let Self { entries, slots, .. } = self;
        entries.retain(|entry| Self::is_shown(slots, entry) || entry.state == State::Started && !entry.is_in_passing);
        entries.sort_by_key(|entry| entry.seen_in);
        let mut bytes: usize = entries.iter().map(Entry::bytes).sum();
        let mut spare = entries.iter().filter(|entry| !Self::is_shown(slots, entry)).count();
        entries.retain(|entry| {
            let is_spare = !Self::is_shown(slots, entry);
            let is_too_much = bytes > budget && entry.bytes() > 0 || is_spare && spare > MOST_SPARE_ENTRIES;
            let goes = is_too_much && entry.seen_in < frame && !entry.is_busy();
            if goes {
                bytes -= entry.bytes();
                spare -= usize::from(is_spare);
            }
            !goes
        });
    }
}
