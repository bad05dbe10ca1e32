//! How one experiment replaces another, and how none of them is lost.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::Model;
use super::document::Document;
use super::file_action::FileAction;
use super::files::{Arrival, Loaded, Origin, Written};
use super::history::Moment;
use super::notices::Tone;
use super::shelf::{self, Shelved};
use crate::case::table::Answers;
use crate::experiment::{Experiment, LoadedCase, Opened, Source};
use crate::files::FileError;

/// Older unsaved work is still in the menu, but a launch no longer mentions it.
const WORTH_MENTIONING: Duration = Duration::from_secs(24 * 3600);

impl Model {
    pub fn title(&self) -> String {
        self.kept
            .documents
            .get(self.kept.document)
            .map_or("newton-flow".into(), |document| document.title(&self.experiment))
    }

    pub fn document_file(&self) -> Option<PathBuf> {
        self.kept.documents.get(self.kept.document)?.file.clone()
    }

    pub fn can_undo(&self) -> bool {
        self.kept.history.can_undo()
    }

    pub fn can_redo(&self) -> bool {
        self.kept.history.can_redo()
    }

    /// It takes effect before the next frame, so that no view sees the case change under it.
    pub fn undo(&mut self) {
        self.kept.steps_to_go -= 1;
    }

    pub fn redo(&mut self) {
        self.kept.steps_to_go += 1;
    }

    /// Puts the experiment in the history, its unsaved work on the shelf, and the state in its file.
    pub fn keep(&mut self) {
        let Some(case) = &self.case else { return };
        let case = LoadedCase { grid: case.grid.original().clone(), ..case.clone() };
        let dropped = self.kept.history.record(Moment {
            experiment: self.experiment.clone(),
            case,
            document: self.kept.document,
        });
        self.shelve_what_redo_held(&dropped);
        let document = &mut self.kept.documents[self.kept.document];
        if self.files.is_time_to_try_again() {
            document.shelved = document.shelved.take().map(|experiment| experiment.case_alone());
            self.memory.forget_what_was_written();
        }
        let standing = document.standing(&self.experiment);
        if let Some(shelf) = self.memory.shelf() {
            let name = document.shelf_name.clone();
            if standing.unsaved && document.shelved.as_ref().is_none_or(|old| !old.is_same_work(&self.experiment)) {
                let experiment = document.shelved.insert(self.experiment.clone()).clone();
                self.files.on_shelf(shelf, move |shelf| shelf.put(&name, &experiment));
            } else if !standing.unsaved && document.shelved.take().is_some() {
                self.files.on_shelf(shelf, move |shelf| {
                    shelf.remove(&name);
                    Ok(())
                });
            }
        }
        if let Some((path, state)) = self.memory.unwritten(&self.experiment, standing) {
            self.files.remember(path, state);
        }
    }

    /// New work after an undo ends what could be redone. Its handiwork must still have a way back.
    fn shelve_what_redo_held(&mut self, dropped: &[Moment]) {
        let Some(shelf) = self.memory.shelf() else { return };
        for moments in dropped.chunk_by(|one, next| one.document == next.document) {
            let Some(Moment { experiment, document, .. }) = moments.last() else { continue };
            if self.kept.documents[*document].has_unsaved_handiwork(experiment) && !self.experiment.covers(experiment) {
                let experiment = experiment.clone();
                self.files.on_shelf(shelf.clone(), move |shelf| shelf.put(&shelf::new_name(), &experiment));
            }
        }
    }

    /// Does the undoing or redoing that the last frame asked for.
    pub(super) fn travel(&mut self) -> Option<Arrival> {
        let steps = std::mem::take(&mut self.kept.steps_to_go);
        if steps == 0 {
            return None;
        }
        self.keep();
        let Moment { experiment, case, document } = self.kept.history.go(steps)?;
        self.files.cancel_reading();
        let has_this_case = self.case.as_ref().is_some_and(|own| Arc::ptr_eq(own.grid.original(), &case.grid));
        let stays = has_this_case && document == self.kept.document && experiment.lesson == self.experiment.lesson;
        self.experiment = experiment;
        self.kept.document = document;
        if stays {
            return None;
        }
        self.notices.clear();
        self.show_case(case);
        Some(Arrival::Experiment)
    }

    pub(super) fn adopt(&mut self, Loaded { opened, origin, path }: Loaded) -> Arrival {
        let Opened { experiment, mut case, warnings } = opened;
        self.keep();
        if self.case.is_some() && origin != Origin::Saved {
            self.notices.clear();
        }
        for warning in warnings.iter().chain(case.grid.warnings()) {
            self.notices.add(Tone::Warning, warning.clone());
        }
        if let Some(path) = &path {
            self.memory.add_recent(path.clone());
        }
        if let Some(twin) = self.kept.history.twin_of(&case) {
            case.grid = twin.grid.clone();
        }
        let left = self.experiment.clone();
        match origin {
            Origin::Case | Origin::Saved => {
                self.experiment.change_case(&case);
                for refusal in self.experiment.keep_the_edits_that_fit(case.grid.case_as_read()) {
                    self.notices.add(Tone::Warning, refusal);
                }
            }
            _ => self.experiment = Experiment { window: None, ..experiment },
        }
        if self.kept.documents.get(self.kept.document).is_some_and(|document| document.has_unsaved_handiwork(&left))
            && !self.experiment.covers(&left)
            && origin != Origin::Saved
            && self.experiment.lesson.is_none()
        {
            self.notices.add(Tone::Done, format!("Undo brings back the unsaved work on {}.", left.case.short_name()));
        }
        let document = self.begin_document(origin, path);
        self.kept.document = self.kept.documents.len();
        self.kept.documents.push(document);
        self.show_case(case);
        if matches!(origin, Origin::Case | Origin::Saved) { Arrival::Case } else { Arrival::Experiment }
    }

    fn begin_document(&mut self, origin: Origin, path: Option<PathBuf>) -> Document {
        let mut saved = self.experiment.clone();
        match (origin, self.memory.last.take()) {
            (Origin::LastState, Some((_, document))) => return document,
            (Origin::Shelf, _) => saved = self.experiment.case_alone(),
            (Origin::Case, _) => {
                // They outlast an opening of the same file, which does not hold them.
                saved.settings.edits.0.clear();
                saved.grid.moved.clear();
            }
            _ => {}
        }
        Document::new(saved, path.filter(|path| Experiment::is_named_by(path)))
    }

    /// A window is never left empty. `error` is `None` while a review of tables takes over.
    pub(super) fn fall_back(&mut self, error: Option<FileError>) {
        if let Some(error) = &error {
            self.notices.add(Tone::Error, error.to_string());
        }
        if self.case.is_some() {
            return;
        }
        match self.memory.last_experiment().filter(|last| error.is_some() && !last.is_same_work(&self.experiment)) {
            Some(last) => {
                self.experiment = last.clone();
                self.files.open_as(Origin::LastState, last, None);
            }
            // The settings outlast their case, but for what only that case gave a meaning.
            None => self.files.open_case(Experiment::welcome().case, Answers::default()),
        }
    }

    /// Takes note of a file that the user has saved.
    pub(super) fn note_saved(&mut self, Written { action, path, kept }: Written) {
        let Some(document) = self.kept.documents.get_mut(self.kept.document) else { return };
        match action {
            FileAction::SaveExperiment(saved, _) if saved.case == self.experiment.case => {
                document.saved = (*saved).clone();
                document.file = Some(path.clone());
            }
            FileAction::SaveCase(grid, _, positions)
                if self.case.as_ref().is_some_and(|case| Arc::ptr_eq(&case.grid, &grid)) =>
            {
                if document.file.is_none() {
                    document.saved.settings.edits = grid.changes().edits.clone();
                    if positions.is_some() {
                        document.saved.grid = self.experiment.grid.clone();
                    }
                }
            }
            _ => return,
        }
        if let Some(shelf) = self.memory.shelf() {
            let saved = document.saved.clone();
            self.files.on_shelf(shelf, move |shelf| {
                shelf.remove_where(|experiment| experiment.has_handiwork() && saved.covers(experiment));
                Ok(())
            });
            // Settings that are still unsaved go back on it.
            document.shelved = document.shelved.take().map(|experiment| experiment.case_alone());
        }
        let source = Source::File(path);
        if let Some(kept) = kept
            && self.experiment.case == source
        {
            // The file now holds the edits, so they would count twice. The experiment so far stays with the old file.
            self.kept.history.follow_kept_case(&source, &kept);
            self.experiment.case = Source::File(kept);
            if let Some(case) = &mut self.case {
                case.source = self.experiment.case.clone();
            }
            self.files.open_as(Origin::Saved, Experiment::on(source), None);
        }
    }

    /// The unsaved work that is not on screen, newest first.
    pub fn recoverable(&self) -> impl Iterator<Item = &Shelved> {
        self.files.shelved.iter().flatten().filter(|entry| !entry.experiment.is_same_work(&self.experiment))
    }

    /// Keeps work that is not the experiment on screen. `name` is its place on the shelf, once it has one.
    pub fn shelve(&mut self, name: &mut Option<String>, work: Experiment) {
        let name = name.get_or_insert_with(shelf::new_name).clone();
        if let Some(shelf) = self.memory.shelf() {
            self.files.on_shelf(shelf, move |shelf| shelf.put(&name, &work));
        }
    }

    pub fn discard(&mut self, experiment: Experiment) {
        if let Some(shelf) = self.memory.shelf() {
            self.files.on_shelf(shelf, move |shelf| {
                shelf.remove_where(|other| other.is_same_work(&experiment));
                Ok(())
            });
        }
    }

    /// Another window may have added to it.
    pub fn look_at_the_shelf(&mut self) {
        if let Some(shelf) = self.memory.shelf() {
            self.files.on_shelf(shelf, |_| Ok(()));
        }
    }

    /// Once in a launch, points to recent handiwork that this window does not show.
    pub(super) fn mention_the_shelf(&mut self) {
        if self.case.is_none() {
            return;
        }
        let Some(shelved) = self.files.shelved.as_ref() else { return };
        if std::mem::replace(&mut self.kept.has_mentioned_shelf, true) {
            return;
        }
        if let Some(entry) =
            shelved.iter().find(|entry| entry.experiment.has_handiwork() && entry.experiment.lesson.is_none())
            && entry.age < WORTH_MENTIONING
            && !self.experiment.covers(&entry.experiment)
        {
            let name = entry.experiment.case.short_name();
            self.notices.add(Tone::Warning, format!("Unsaved work on {name} is under File ▸ Recover unsaved work."));
        }
    }
}
