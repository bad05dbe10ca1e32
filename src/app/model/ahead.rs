//! Computes a slide before it is shown.

use super::Model;
use crate::case::table::Answers;
use crate::experiment::lesson::Slide;
use crate::experiment::{Experiment, LoadedCase, Source};
use crate::figure::request::{Request, Viewing};
use crate::figure::view;
use crate::worker::{Job, Place, Priority, Report, Workspace};

#[derive(Clone, PartialEq)]
struct LoadCase(Source, Answers);

impl Job for LoadCase {
    type Value = LoadedCase;

    fn work(&self, _: &mut Workspace, report: &Report<LoadedCase>) -> Result<(), String> {
        report.set(self.0.load(true, &self.1).map_err(|error| error.to_string())?);
        Ok(())
    }

    fn bytes(case: &LoadedCase) -> usize {
        case.grid.bytes()
    }
}

pub enum Readiness {
    Computing,
    /// With its case, unless that could not be read.
    Ready(Option<LoadedCase>),
}

impl Model {
    /// For every frame, until the slide is shown or is no longer wanted.
    pub fn compute_ahead(&self, experiment: &Experiment, slide: &Slide, is_asking: bool) -> Readiness {
        let (case, is_whole) = self.results.ahead(|| {
            let case = self.case_of(experiment)?;
            // An edited grid is made when its slide is shown.
            let shown = self.grid().filter(|grid| std::sync::Arc::ptr_eq(grid.original(), &case.grid));
            let has_the_edits = |grid: &_| *crate::Grid::changes(grid) == experiment.settings.changes();
            if let Some(grid) = &[Some(case.grid.clone()), shown].into_iter().flatten().find(|grid| has_the_edits(grid))
            {
                let viewing = Viewing { is_live: true, ..Viewing::of_slide(slide, is_asking) };
                let request = Request { experiment, grid, viewing, results: &self.results };
                view::explore::runs(&request);
                view::figures(&request);
            }
            Some(case)
        });
        if is_whole { Readiness::Ready(case) } else { Readiness::Computing }
    }

    /// The very grid that opening it will give, since what is computed belongs to that.
    fn case_of(&self, experiment: &Experiment) -> Option<LoadedCase> {
        if let Some(open) = self.case.as_ref().filter(|open| open.source == experiment.case) {
            return Some(LoadedCase { grid: open.grid.original().clone(), ..open.clone() });
        }
        let job = LoadCase(experiment.case.clone(), experiment.table.clone());
        let answer = self.results.ask(Place::ONLY, job, Priority::Lengthy);
        let read = answer.value?;
        let twin =
            self.results.memo(Place::ONLY, answer.version, || self.history.twin_of(&read).unwrap_or(&read).clone());
        Some(LoadedCase::clone(&twin))
    }
}
