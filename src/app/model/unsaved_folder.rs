//! The list of unsaved work on disk: one experiment file for each entry, beside the window's state.
//!
//! Several windows share it. An entry is never changed, only replaced under a new name, so a window that removes
//! what it has just read cannot remove newer work.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, SystemTime};

use crate::experiment::Experiment;
use crate::files::{FileError, Output};

#[derive(Clone)]
pub struct Folder(pub PathBuf);

pub struct Entry {
    name: String,
    pub work: Experiment,
    pub age: Duration,
}

impl Folder {
    /// Returns the entry's name.
    pub fn add(&self, work: &Experiment) -> Result<String, FileError> {
        static ADDED: AtomicUsize = AtomicUsize::new(0);
        let seconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
        let name = format!("{seconds}-{}-{}.toml", std::process::id(), ADDED.fetch_add(1, Ordering::Relaxed));
        work.save(&Output::private(&self.0.join(&name))?)?;
        Ok(name)
    }

    pub fn remove(&self, name: &str) {
        // Another window may have been first.
        let _ = std::fs::remove_file(self.0.join(name));
    }

    pub fn remove_where(&self, is_done_with: impl Fn(&Experiment) -> bool) {
        for entry in self.entries().iter().filter(|entry| is_done_with(&entry.work)) {
            self.remove(&entry.name);
        }
    }

    /// Newest first. What cannot be read may be a later release's, and is left alone.
    pub fn entries(&self) -> Vec<Entry> {
        let now = SystemTime::now();
        let read = |file: std::fs::DirEntry| {
            let age = now.duration_since(file.metadata().ok()?.modified().ok()?).unwrap_or_default();
            let (work, _) = Experiment::peek(&file.path()).ok()?;
            Some(Entry { name: file.file_name().into_string().ok()?, work, age })
        };
        let files = std::fs::read_dir(&self.0).into_iter().flatten().flatten();
        let mut entries: Vec<Entry> =
            files.filter(|file| Experiment::is_named_by(&file.path())).filter_map(read).collect();
        entries.sort_by_key(|entry| entry.age);
        entries
    }
}
