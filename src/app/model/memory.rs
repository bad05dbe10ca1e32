//! The window's last state, kept as an experiment file with a `[window]` table.

use std::path::{Path, PathBuf};

use super::unsaved_folder::Folder;
use crate::experiment::{Experiment, Preferences, Standing, format};
use crate::files::{self, FileError, Output};
use crate::limits;

const RECENT_FILES: usize = 10;

/// By default it remembers nothing.
#[derive(Default)]
pub struct Memory {
    path: Option<PathBuf>,
    pub preferences: Preferences,
    /// Until this window has opened something.
    pub last: Option<LastState>,
}

/// What the last window left.
pub struct LastState {
    experiment: Experiment,
    pub file: Option<PathBuf>,
    /// As that file has it.
    pub saved: Experiment,
}

impl Memory {
    pub fn usual_path() -> Option<PathBuf> {
        Some(dirs::config_dir()?.join("newton-flow").join("state.toml"))
    }

    /// The state's file, and the folder of unsaved work beside it.
    pub fn files(&self) -> Option<(PathBuf, Folder)> {
        let path = self.path.clone()?;
        let folder = Folder(path.with_file_name("unsaved"));
        Some((path, folder))
    }

    /// The memory, and what to tell the user.
    pub fn recall(path: Option<PathBuf>) -> (Self, Vec<String>) {
        let Some(mut path) = path else { return Default::default() };
        let mut notices = Vec::new();
        if is_from_a_later_release(&path) {
            let later = path;
            path = later.with_file_name(format!("state-format-{}.toml", format::LATEST));
            if !path.exists() {
                notices.push(format!("{} is from a later newton-flow, and is left as it is.", later.display()));
            }
        }
        let mut memory = Self { path: Some(path.clone()), ..Self::default() };
        if !path.exists() {
            return (memory, notices);
        }
        match Experiment::peek(&path) {
            Ok((experiment, _)) => memory.resume(experiment),
            Err(error) => {
                let aside = files::free_name(&path, "_damaged");
                let moved = std::fs::rename(&path, &aside).map(|()| format!(" It is kept as {}.", aside.display()));
                notices.push(format!("The last state could not be restored. {error}.{}", moved.unwrap_or_default()));
            }
        }
        (memory, notices)
    }

    fn resume(&mut self, mut experiment: Experiment) {
        self.preferences = experiment.window.take().unwrap_or_default();
        let Standing { file, unsaved } =
            self.preferences.standing.take().unwrap_or(Standing { file: None, unsaved: experiment.has_handiwork() });
        let mut saved = experiment.clone();
        if unsaved {
            let in_file = file.as_deref().and_then(|file| Experiment::peek(file).ok());
            saved = in_file.map_or_else(|| experiment.case_alone(), |(saved, _)| saved);
            // Formats 1 and 2 had no list of unsaved work, and this launch may be about to open something else.
            if let Some((_, folder)) = self.files()
                && !folder.entries().iter().any(|entry| entry.work.holds(&experiment))
            {
                // A folder that cannot be written is reported when the state is.
                let _ = folder.add(&experiment);
            }
        }
        if let Some(file) = &file {
            files::protect(file);
        }
        self.last = Some(LastState { experiment, file, saved });
    }

    pub fn last_experiment(&self) -> Option<Experiment> {
        self.last.as_ref().map(|last| last.experiment.clone())
    }

    pub fn add_recent(&mut self, path: PathBuf) {
        let recent = &mut self.preferences.recent;
        recent.retain(|old| *old != path);
        // TOML cannot hold a path that is not Unicode.
        recent.splice(0..0, path.to_str().is_some().then_some(path));
        recent.truncate(RECENT_FILES);
    }

    /// What the state's file is to hold.
    pub fn state(&self, experiment: &Experiment, standing: Standing) -> Experiment {
        let window = Some(Preferences { standing: Some(standing), ..self.preferences.clone() });
        // Editing a case between two launches is no cause for a warning.
        Experiment { case_sha256: None, window, ..experiment.clone() }
    }
}

fn is_from_a_later_release(path: &Path) -> bool {
    files::peek(path, limits::DOCUMENT_BYTES).is_ok_and(|bytes| format::is_later(&files::decode(&bytes)))
}

/// Keeps what another window has added since this one opened. It waits for the disk.
pub fn write_state(path: &Path, mut state: Experiment) -> Result<(), FileError> {
    if is_from_a_later_release(path) {
        return Ok(());
    }
    if let (Some(ours), Ok((Experiment { window: Some(theirs), .. }, _))) = (&mut state.window, Experiment::peek(path))
    {
        add_missing(&mut ours.lessons_done, theirs.lessons_done);
        add_missing(&mut ours.recent, theirs.recent);
        ours.recent.truncate(RECENT_FILES);
    }
    state.save(&Output::private(path)?)?;
    Ok(())
}

fn add_missing<T: PartialEq>(ours: &mut Vec<T>, theirs: Vec<T>) {
    for item in theirs {
        if !ours.contains(&item) {
            ours.push(item);
        }
    }
}
