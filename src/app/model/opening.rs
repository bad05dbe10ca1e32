//! How one experiment takes the place of another: by opening, by undo, or by a slide.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::Model;
use super::document::Document;
use super::file_action::FileAction;
use super::files::{Arrival, Loaded, Origin, Written};
use super::history::Moment;
use super::notices::Tone;
use crate::case::table::Answers;
use crate::experiment::{Experiment, LoadedCase, Opened, Source};
use crate::files::FileError;

/// Older unsaved work is still in the menu, but a launch no longer mentions it.
const WORTH_MENTIONING: Duration = Duration::from_secs(24 * 3600);

impl Model {
    pub fn title(&self) -> String {
        self.documents.get(self.document).map_or("newton-flow".into(), |document| document.title(&self.experiment))
    }

    pub fn document_file(&self) -> Option<PathBuf> {
        self.documents.get(self.document)?.file.clone()
    }

    /// Tells the history and the owner of unsaved work what the experiment is now.
    pub fn record(&mut self) {
        let Some(case) = &self.case else { return };
        let case = LoadedCase { grid: case.grid.original().clone(), ..case.clone() };
        let dropped =
            self.history.record(Moment { experiment: self.experiment.clone(), case, document: self.document });
        // New work after an undo ends what could be redone. Its handiwork must still have a way back.
        for moments in dropped.chunk_by(|one, next| one.document == next.document) {
            if let Some(Moment { experiment, document, .. }) = moments.last()
                && self.documents[*document].has_unsaved_handiwork(experiment)
                && !self.experiment.covers(experiment)
            {
                self.unsaved.add(experiment);
            }
        }
        let document = &self.documents[self.document];
        let standing = document.standing(&self.experiment);
        self.unsaved.update(document.draft, standing.unsaved.then_some(&self.experiment));
        self.unsaved.remember(&self.memory.state(&self.experiment, standing));
    }

    /// For a slide, which its lesson holds. What the user had made of the last one stays in the list.
    pub fn make_way_for(&mut self, slide: &Experiment) {
        self.record();
        if let Some(file) = self.documents.get(self.document).map(|document| document.file.clone())
            && !slide.is_same_work(&self.experiment)
        {
            self.begin_document(slide.clone(), file);
        }
    }

    fn begin_document(&mut self, saved: Experiment, file: Option<PathBuf>) {
        self.document = self.documents.len();
        self.documents.push(Document { file, saved, draft: self.unsaved.new_draft() });
    }

    /// Does the undoing or redoing that the last frame asked for, so that no view sees the case change under it.
    pub(super) fn travel(&mut self) -> Option<Arrival> {
        let steps = std::mem::take(&mut self.history.steps_to_go);
        if steps == 0 {
            return None;
        }
        self.record();
        let Moment { experiment, case, document } = self.history.go(steps)?;
        self.files.cancel_reading();
        let has_this_case = self.case.as_ref().is_some_and(|own| Arc::ptr_eq(own.grid.original(), &case.grid));
        let stays = has_this_case && experiment.lesson == self.experiment.lesson;
        (self.experiment, self.document) = (experiment, document);
        if stays {
            return None;
        }
        self.notices.clear();
        self.show_case(case);
        Some(Arrival::Experiment)
    }

    pub(super) fn adopt(&mut self, Loaded { opened, origin, path, missing }: Loaded) -> Arrival {
        let Opened { experiment, mut case, warnings } = opened;
        self.record();
        if self.case.is_some() && origin != Origin::Saved {
            self.notices.clear();
        }
        for warning in warnings.iter().chain(case.grid.warnings()) {
            self.notices.add(Tone::Warning, warning.clone());
        }
        if let Some(path) = &path {
            self.memory.add_recent(path.clone());
        }
        if let Some(twin) = self.history.twin_of(&case) {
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
        if self.documents.get(self.document).is_some_and(|document| document.has_unsaved_handiwork(&left))
            && !self.experiment.covers(&left)
            && !matches!(origin, Origin::Saved | Origin::SameDocument)
            && self.experiment.lesson.is_none()
        {
            self.notices.add(Tone::Done, format!("Undo brings back the unsaved work on {}.", left.case.short_name()));
        }
        if let Some(lost) = missing.as_ref().map(|missing| &missing.experiment.case).filter(|&own| *own != case.source)
        {
            let (lost, shown) = (String::from(lost.clone()), case.source.short_name());
            self.notices.add(Tone::Error, format!("The grid {lost} is missing. The experiment's settings are shown on {shown}, so these are not its results."));
        }
        if origin != Origin::SameDocument {
            let (saved, file) = self.as_saved(origin, path);
            // Saving must not put what is left of an experiment in place of the whole.
            self.begin_document(saved, file.filter(|_| missing.is_none()));
            self.missing = missing;
        }
        self.show_case(case);
        if matches!(origin, Origin::Case | Origin::Saved) { Arrival::Case } else { Arrival::Experiment }
    }

    /// What a file holds of the experiment that has just been opened, and which file.
    fn as_saved(&mut self, origin: Origin, path: Option<PathBuf>) -> (Experiment, Option<PathBuf>) {
        let mut saved = self.experiment.clone();
        match (origin, self.memory.last.take()) {
            (Origin::LastState, Some(last)) => return (last.saved, last.file),
            (Origin::Unsaved, _) => saved = self.experiment.case_alone(),
            (Origin::Case, _) => {
                // They outlast an opening of the same file, which does not hold them.
                saved.settings.edits.0.clear();
                saved.grid.moved.clear();
            }
            _ => {}
        }
        (saved, path.filter(|path| Experiment::is_named_by(path)))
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
    pub(super) fn note_saved(&mut self, Written { action, path, old_copy }: Written) {
        let Some(document) = self.documents.get_mut(self.document) else { return };
        match action {
            FileAction::SaveLesson(lesson) => self.unsaved.note_saved((*lesson).clone()),
            FileAction::SaveExperiment(saved, _) => {
                if saved.case == self.experiment.case {
                    (document.saved, document.file) = ((*saved).clone(), Some(path));
                }
                self.unsaved.note_saved((*saved).clone());
            }
            FileAction::SaveCase(grid, _, positions)
                if self.case.as_ref().is_some_and(|case| Arc::ptr_eq(&case.grid, &grid)) =>
            {
                let mut held = self.experiment.case_alone();
                for saved in document.file.is_none().then_some(&mut document.saved).into_iter().chain([&mut held]) {
                    saved.settings.edits = grid.changes().edits.clone();
                    if positions.is_some() {
                        saved.grid = self.experiment.grid.clone();
                    }
                }
                self.unsaved.note_saved(held);
                if let Some(old_copy) = old_copy {
                    self.reopen_the_case(Source::File(path), old_copy);
                }
            }
            _ => {}
        }
    }

    /// Its own file now holds the edits, so they would count twice. The experiment so far stays with the old copy.
    fn reopen_the_case(&mut self, source: Source, old_copy: PathBuf) {
        if self.experiment.case != source {
            return;
        }
        self.history.follow_to_the_old_copy(&source, &old_copy);
        self.experiment.case = Source::File(old_copy);
        if let Some(case) = &mut self.case {
            case.source = self.experiment.case.clone();
        }
        self.files.open_as(Origin::Saved, Experiment::on(source), None);
    }

    /// Once in a launch, points to recent handiwork that this window does not show.
    pub(super) fn mention_unsaved_work(&mut self) {
        if self.case.is_none() || self.has_mentioned_unsaved_work {
            return;
        }
        let Some(list) = self.unsaved.list() else { return };
        self.has_mentioned_unsaved_work = true;
        if let Some(entry) =
            list.iter().find(|entry| entry.work.has_handiwork() && !entry.work.is_in_a_bundled_lesson())
            && entry.age < WORTH_MENTIONING
            && !self.experiment.covers(&entry.work)
        {
            let name = entry.work.case.short_name();
            self.notices.add(Tone::Warning, format!("Unsaved work on {name} is under File ▸ Recover unsaved work."));
        }
    }
}
