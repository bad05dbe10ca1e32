//! How the window asks for Tune's figures, and opens one of its runs.

use std::sync::Arc;

use super::Model;
use super::files::Origin;
use super::tuning::Tuning;
use crate::experiment::views::View;
use crate::experiment::{Experiment, Source};
use crate::figure::request::Request;
use crate::flow::Grid;
use crate::study::tuning::comparison::{Comparison, Problem};
use crate::study::tuning::range::Over;

impl Model {
    pub fn tune_request<'a>(&'a self, grid: &'a Arc<Grid>) -> Request<'a> {
        let mut request = self.request(grid);
        let viewing = &mut request.viewing;
        Tuning {
            refinements: viewing.refinements,
            suggests_dq: viewing.suggests_dq,
            grid: viewing.swept_grid,
            outage: _,
        } = self.tuning;
        request
    }

    /// Shows it in Explore, on its own grid. The rivals stay in the list, so that Tune still has them all.
    pub fn open_swept_run(&mut self, comparison: &Comparison, problem: Problem, rival: usize) {
        let (sweep, settings) = (comparison.sweep(), comparison.settings(problem, rival));
        let mut experiment = self.experiment.clone();
        let is_pinned = |place| experiment.pinned.settings().any(|pin| sweep.place_of(pin) == place);
        let current = sweep.place_of(&experiment.settings);
        if current != Some(rival) && !is_pinned(current) && experiment.tune.methods.is_empty() {
            experiment.pin();
        }
        self.tuning.outage = settings.edits.0.last().filter(|_| sweep.outage_axis().is_some()).cloned();
        let case = Source::from(comparison.parts[problem.part].case.clone());
        if !comparison.is_over_grids || case == experiment.case {
            self.experiment = experiment;
            return self.explore(settings);
        }
        let (table, blank) = (experiment.answers_for(&case), Experiment::on(case));
        let Experiment { pinned, explore, compare, tune, .. } = experiment;
        let mut there = Experiment { view: View::Explore, table, settings, pinned, explore, compare, tune, ..blank };
        there.align_pins();
        self.files.open_as(Origin::SameDocument, there, None);
    }

    /// Back in Tune, the outage that was opened must not count as an edit on top of every other outage.
    pub fn close_the_outage(&mut self) {
        let sweeps_outages = self.experiment.tune.over.iter().any(|range| range.parameter == Over::Outages);
        if self.files.reading().is_none()
            && let Some(outage) = self.tuning.outage.take().filter(|_| sweeps_outages)
        {
            self.experiment.settings.edits.0.pop_if(|last| *last == outage);
        }
    }
}
