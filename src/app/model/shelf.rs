//! Unsaved work, kept beside the window's state: one experiment file for each document that has any.
//!
//! A window writes only under names of its own, so a second window or a crash cannot take work from here.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, SystemTime};

use crate::experiment::{Experiment, course};
use crate::files::{FileError, Output};

/// Past so many, experiments go whose handiwork is all in a newer one, or that have none. No others ever go unasked.
const SUPERSEDED_KEPT: usize = 10;

#[derive(Clone)]
pub struct Shelf {
    pub folder: PathBuf,
}

#[derive(Clone)]
pub struct Shelved {
    pub name: String,
    pub experiment: Experiment,
    pub age: Duration,
}

pub fn new_name() -> String {
    static MADE: AtomicUsize = AtomicUsize::new(0);
    let seconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
    format!("{seconds}-{}-{}.toml", std::process::id(), MADE.fetch_add(1, Ordering::Relaxed))
}

impl Shelf {
    pub fn put(&self, name: &str, experiment: &Experiment) -> Result<(), FileError> {
        experiment.save(&Output::private(&self.folder.join(name))?)?;
        Ok(())
    }

    pub fn remove(&self, name: &str) {
        // Another window may have been first.
        let _ = std::fs::remove_file(self.folder.join(name));
    }

    /// Removes the entries that `is_done_with` picks.
    pub fn remove_where(&self, is_done_with: impl Fn(&Experiment) -> bool) {
        for entry in self.read().iter().filter(|entry| is_done_with(&entry.experiment)) {
            self.remove(&entry.name);
        }
    }

    /// Newest first, with each experiment once.
    pub fn list(&self) -> Vec<Shelved> {
        let mut listed: Vec<Shelved> = Vec::new();
        let mut superseded = 0;
        for entry in self.read() {
            let is_own_lesson = entry.experiment.lesson.as_ref().is_some_and(|lesson| !course::has(lesson));
            let is_superseded = !is_own_lesson
                && (!entry.experiment.has_handiwork()
                    || listed.iter().any(|newer| newer.experiment.covers(&entry.experiment)));
            superseded += usize::from(is_superseded);
            if is_superseded && superseded > SUPERSEDED_KEPT {
                self.remove(&entry.name);
            } else if !listed.iter().any(|newer| newer.experiment.is_same_work(&entry.experiment)) {
                listed.push(entry);
            }
        }
        listed
    }

    /// Newest first. What cannot be read may be a later release's, and is left alone.
    fn read(&self) -> Vec<Shelved> {
        let now = SystemTime::now();
        let read = |file: std::fs::DirEntry| {
            let age = now.duration_since(file.metadata().ok()?.modified().ok()?).unwrap_or_default();
            let (experiment, _) = Experiment::peek(&file.path()).ok()?;
            Some(Shelved { name: file.file_name().into_string().ok()?, experiment, age })
        };
        let files = std::fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let mut entries: Vec<Shelved> =
            files.filter(|file| Experiment::is_named_by(&file.path())).filter_map(read).collect();
        entries.sort_by_key(|entry| entry.age);
        entries
    }
}
