//! Undo and redo, over whole experiments.

use std::path::Path;

use crate::experiment::{Experiment, LoadedCase, Source};

/// Older steps are forgotten. What they left unsaved is in the list of unsaved work.
const STEPS: usize = 2000;

#[derive(Clone)]
pub struct Moment {
    pub experiment: Experiment,
    /// As it was read, so that going back needs no file.
    pub case: LoadedCase,
    /// Its place among the window's documents.
    pub document: usize,
}

#[derive(Default)]
pub struct History {
    moments: Vec<Moment>,
    /// The moment on screen. Those after it can be redone.
    present: usize,
    /// How far undo and redo are to go before the next frame.
    pub steps_to_go: isize,
}

impl History {
    /// New work is a step; a change of view only brings the present up to date. Returns what can no longer be redone.
    pub fn record(&mut self, moment: Moment) -> Vec<Moment> {
        if let Some(present) = self.moments.get_mut(self.present)
            && present.experiment.is_same_work(&moment.experiment)
            && present.experiment.case_sha256 == moment.experiment.case_sha256
        {
            *present = moment;
            return Vec::new();
        }
        let dropped = self.moments.split_off((self.present + 1).min(self.moments.len()));
        self.moments.push(moment);
        self.moments.drain(..self.moments.len().saturating_sub(STEPS));
        self.present = self.moments.len() - 1;
        dropped
    }

    pub fn can_undo(&self) -> bool {
        self.present > 0
    }

    pub fn can_redo(&self) -> bool {
        self.present + 1 < self.moments.len()
    }

    /// Back for a negative number of steps. `None` if there is nowhere to go.
    pub fn go(&mut self, steps: isize) -> Option<Moment> {
        let target = self.present.saturating_add_signed(steps).min(self.moments.len().checked_sub(1)?);
        (std::mem::replace(&mut self.present, target) != target).then(|| self.moments[target].clone())
    }

    /// The same case from an earlier opening, so that a large grid is held only once.
    pub fn twin_of(&self, case: &LoadedCase) -> Option<&LoadedCase> {
        let mut known = self.moments.iter().map(|moment| &moment.case);
        let read = &case.grid.original().case;
        // The digest would not do: tables may go on in other files.
        known.rfind(|known| known.source == case.source).filter(|known| known.grid.case == *read)
    }

    /// Follows a case whose file has been saved over, and now has another name.
    pub fn follow_to_the_old_copy(&mut self, from: &Source, old_copy: &Path) {
        for moment in self.moments.iter_mut().filter(|moment| moment.experiment.case == *from) {
            moment.experiment.case = Source::File(old_copy.to_owned());
            moment.case.source = moment.experiment.case.clone();
        }
    }
}
