//! An experiment from the time that it is opened until another takes its place, and what of it is unsaved.

use std::path::PathBuf;

use super::unsaved::Draft;
use crate::experiment::{Experiment, Standing};

pub struct Document {
    /// The experiment that it was opened from, or last saved as.
    pub file: Option<PathBuf>,
    /// What a file holds: that experiment, or the slide of a lesson that was last shown.
    pub saved: Experiment,
    pub draft: Draft,
}

impl Document {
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
