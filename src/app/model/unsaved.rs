//! The one owner of unsaved work, and of the window's state file.
//!
//! Work leaves the list only when a file holds all of it, or when the user discards it.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use eframe::egui;

use super::memory::write_state;
use super::notices::{Notices, Tone};
use super::unsaved_folder::{Entry, Folder};
use crate::experiment::Experiment;
use crate::worker::{Errands, Pool};

const PAUSE_AFTER_A_FAILURE: Duration = Duration::from_secs(2);

/// Something that the user goes on changing, such as an experiment or a lesson. It has at most one entry in the list.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Draft(usize);

#[derive(Default)]
struct Latest {
    /// `None` while a file holds it.
    work: Option<Experiment>,
    /// Of its entry.
    name: Option<String>,
    is_due: bool,
}

enum Reply {
    Written(Draft, Option<String>),
    Listed(Vec<Entry>),
    /// Without a draft, it was the state.
    Failed(Option<Draft>, String),
}

pub struct Unsaved {
    /// With the folder. Without them, nothing is written.
    state_file: Option<(PathBuf, Folder)>,
    drafts: Vec<Latest>,
    state: Latest,
    /// `None` until the folder has been read.
    listed: Option<Vec<Entry>>,
    writer: Errands<Reply>,
    paused_until: Option<Instant>,
    has_told_of_a_failure: bool,
}

impl Latest {
    fn set(&mut self, work: Option<&Experiment>, is_same: impl Fn(&Experiment, &Experiment) -> bool) {
        if self.work.as_ref().zip(work).map_or(self.work.is_some() != work.is_some(), |(old, new)| !is_same(old, new)) {
            (self.work, self.is_due) = (work.cloned(), true);
        }
    }
}

impl Unsaved {
    pub fn new(pool: &Pool, state_file: Option<(PathBuf, Folder)>) -> Self {
        let mut unsaved = Self {
            state_file,
            drafts: Vec::new(),
            state: Latest::default(),
            listed: None,
            writer: Errands::new(pool),
            paused_until: None,
            has_told_of_a_failure: false,
        };
        unsaved.read_the_list();
        unsaved
    }

    pub fn new_draft(&mut self) -> Draft {
        self.drafts.push(Latest::default());
        Draft(self.drafts.len() - 1)
    }

    /// `None` says that a file holds it again.
    pub fn update(&mut self, draft: Draft, work: Option<&Experiment>) {
        self.drafts[draft.0].set(work, Experiment::is_same_work);
    }

    /// For work that is about to leave the screen, and will not change again.
    pub fn add(&mut self, work: &Experiment) {
        let draft = self.new_draft();
        self.update(draft, Some(work));
    }

    pub fn remember(&mut self, state: &Experiment) {
        self.state.set(Some(state), Experiment::eq);
    }

    /// Takes off the list all that this file holds.
    pub fn note_saved(&mut self, saved: Experiment) {
        self.remove_where(move |work| saved.holds(work));
    }

    pub fn discard(&mut self, discarded: Experiment) {
        self.remove_where(move |work| work.is_same_work(&discarded));
    }

    /// Another window may have changed it.
    pub fn read_the_list(&mut self) {
        self.remove_where(|_| false);
    }

    fn remove_where(&mut self, is_done_with: impl Fn(&Experiment) -> bool + Send + 'static) {
        for draft in self.drafts.iter_mut().filter(|draft| draft.is_due) {
            draft.work.take_if(|work| is_done_with(work));
        }
        if let Some((_, folder)) = self.state_file.clone() {
            self.writer.queue(move |_, emit| {
                folder.remove_where(is_done_with);
                emit(Reply::Listed(folder.entries()));
            });
        }
    }

    /// Newest first, and each piece of work once. `None` until the list has been read.
    pub fn list(&self) -> Option<Vec<&Entry>> {
        let mut distinct: Vec<&Entry> = Vec::new();
        for entry in self.listed.as_ref()? {
            if !distinct.iter().any(|newer| newer.work.is_same_work(&entry.work)) {
                distinct.push(entry);
            }
        }
        Some(distinct)
    }

    pub fn is_busy(&self) -> bool {
        self.writer.is_busy()
    }

    /// Writes what has changed. A write that fails is tried again, even if the window is idle.
    pub fn write(&mut self, ctx: &egui::Context, notices: &mut Notices) {
        for reply in self.writer.receive() {
            if let Some(failure) = self.take_in(reply)
                && !std::mem::replace(&mut self.has_told_of_a_failure, true)
            {
                notices.add(Tone::Warning, failure);
            }
        }
        match self.paused_until.and_then(|end| end.checked_duration_since(Instant::now())) {
            Some(pause) => ctx.request_repaint_after(pause),
            // The next write of a draft needs the name that the last one gave it.
            None if self.writer.is_busy() => {}
            None => self.queue_what_is_due(),
        }
    }

    /// The window is closing. It waits for the disk, and a write that has failed gets a last try.
    pub fn finish(&mut self) {
        for _ in 0..2 {
            for reply in self.writer.finish() {
                self.take_in(reply);
            }
            self.queue_what_is_due();
        }
        self.writer.finish();
    }

    /// Returns what to say of a failure.
    fn take_in(&mut self, reply: Reply) -> Option<String> {
        match reply {
            Reply::Written(draft, name) => self.drafts[draft.0].name = name,
            Reply::Listed(entries) => self.listed = Some(entries),
            Reply::Failed(draft, words) => {
                draft.map_or(&mut self.state, |draft| &mut self.drafts[draft.0]).is_due = true;
                self.paused_until = Some(Instant::now() + PAUSE_AFTER_A_FAILURE);
                return Some(words);
            }
        }
        None
    }

    fn queue_what_is_due(&mut self) {
        let Some((path, folder)) = &self.state_file else { return };
        for (index, latest) in self.drafts.iter_mut().enumerate() {
            if !std::mem::take(&mut latest.is_due) {
                continue;
            }
            let (draft, work, old, folder) = (Draft(index), latest.work.clone(), latest.name.clone(), folder.clone());
            self.writer.queue(move |_, emit| match work.map(|work| folder.add(&work)).transpose() {
                Ok(name) => {
                    if let Some(old) = old {
                        folder.remove(&old);
                    }
                    emit(Reply::Written(draft, name));
                }
                Err(error) => {
                    let words = format!("Unsaved work cannot be kept in {}: {}", folder.0.display(), error.cause);
                    emit(Reply::Failed(Some(draft), words));
                }
            });
        }
        if std::mem::take(&mut self.state.is_due)
            && let Some(state) = self.state.work.clone()
        {
            let path = path.clone();
            self.writer.queue(move |_, emit| {
                if let Err(error) = write_state(&path, state) {
                    emit(Reply::Failed(None, format!("The window cannot remember its state. {error}")));
                }
            });
        }
    }
}
