//! An experiment from the time that it is opened until another takes its place, and what of it is unsaved.

use std::path::PathBuf;

use super::shelf;
use crate::experiment::{Experiment, Standing};

#[derive(Clone)]
pub struct Document {
    /// The experiment that it was opened from, or last saved as.
    pub file: Option<PathBuf>,
    /// As it was then.
    pub saved: Experiment,
    /// Where on the shelf its unsaved work goes. No other document or window has this name.
    pub shelf_name: String,
    /// What is there now.
    pub shelved: Option<Experiment>,
}

impl Document {
    pub fn new(saved: Experiment, file: Option<PathBuf>) -> Self {
        Self { file, saved, shelf_name: shelf::new_name(), shelved: None }
    }

    pub fn unsaved(&self, experiment: &Experiment) -> Vec<String> {
        experiment.changes_since(&self.saved)
    }

    pub fn has_unsaved_handiwork(&self, experiment: &Experiment) -> bool {
        experiment.has_handiwork() && !self.saved.covers(experiment)
    }

    pub fn standing(&self, experiment: &Experiment) -> Standing {
        // TOML cannot hold a path that is not Unicode.
        let file = self.file.clone().filter(|path| path.to_str().is_some());
        Standing { file, unsaved: !self.unsaved(experiment).is_empty() }
    }

    /// `*case14 (unsaved: 2 edits, settings) - newton-flow`.
    pub fn title(&self, experiment: &Experiment) -> String {
        let name = match self.file.as_ref().and_then(|path| path.file_name()) {
            Some(file) => format!("{}, on {}", file.to_string_lossy(), experiment.case.short_name()),
            None => experiment.case.short_name(),
        };
        match &self.unsaved(experiment)[..] {
            [] => format!("{name} - newton-flow"),
            changes => format!("*{name} (unsaved: {}) - newton-flow", changes.join(", ")),
        }
    }
}
