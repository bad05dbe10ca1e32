//! Tune: the cost of each run of a sweep, and the Δq to choose.

use std::sync::Arc;

use super::figures::Figures;
use crate::experiment::Experiment;
use crate::experiment::views::View;
use crate::figure::request::Request;
use crate::figure::tuning;
use crate::figure::tuning::jobs::{FindAlphaLimit, RunSweep};
use crate::flow::Grid;
use crate::solver::{Choice, Key, Settings};
use crate::study::tuning::range::that_matter;
use crate::study::tuning::search::search;
use crate::study::tuning::suggestion::{NoSuggestion, Suggestion};
use crate::study::tuning::sweep::{Sweep, Swept};
use crate::worker::{Answer, Job, Known, Place, Priority, Report, Same, Workspace};

pub const SWEEP: Place = Place("tune", 0);
pub fn whole_sweep(experiment: &Experiment, grid: &Grid) -> Result<Sweep, String> {
    let mut experiment = experiment.clone();
    experiment.tune.over = that_matter(&experiment.tune.over, grid, &experiment.settings);
    experiment.sweep()
}

pub fn swept(request: &Request) -> Result<Answer<Swept>, String> {
    let Request { experiment, grid, viewing, results } = *request;
    let whole = whole_sweep(experiment, grid)?;
    // On screen, every cell gets a value before the runs that seem not to converge are finished.
    let sweep = if viewing.is_live { whole.giving_up().affordable(grid, viewing.refinements, |_| true) } else { whole };
    let view = Some(View::Tune.label());
    let mut job = RunSweep { grid: request.same_grid(), sweep, finishes: true, view, known: Known(None) };
    let known = results.look(SWEEP, &job);
    job.known = Known(known.value.or(known.earlier));
    Ok(results.ask(SWEEP, job, Priority::Lengthy))
}

/// Looks for the edges of the safe range of Δq, over the whole sweep. The map waits for it.
#[derive(Clone, PartialEq)]
struct Suggest {
    grid: Same<Grid>,
    sweep: Sweep,
    /// Without its Δq, so that taking up a suggestion does not change it.
    present: Settings,
    known: Known<Swept>,
}

impl Job for Suggest {
    type Value = Result<Suggestion, NoSuggestion>;

    fn work(&self, workspace: &mut Workspace, report: &Report<Self::Value>) -> Result<(), String> {
        let (sweep, known) = (self.sweep.clone().on(&self.grid.0)?, self.known.0.as_deref());
        report.set(search(workspace.solver(&self.grid.0), &sweep, &self.present, known, |_, _| {}));
        Ok(())
    }
}

/// `None` until it has been asked for and found.
pub fn suggestion(request: &Request, swept: &Answer<Swept>) -> Option<Arc<Result<Suggestion, NoSuggestion>>> {
    let Request { experiment, grid, viewing, results } = *request;
    let sweep = whole_sweep(experiment, grid).ok().filter(|_| viewing.suggests_dq)?.giving_up();
    let present = Settings { dq: None, ..experiment.settings.clone() };
    let job = Suggest { grid: request.same_grid(), sweep, present, known: Known(swept.value.clone()) };
    results.ask(Place::ONLY, job, Priority::Brief).value
}

pub fn figures(request: &Request) -> Figures {
    let Request { experiment, viewing, results, .. } = *request;
    let answer = match swept(request) {
        Ok(answer) => answer,
        Err(cause) => return Figures::none(cause),
    };
    let suggestion = suggestion(request, &answer);
    // The last figures stay until the next sweep over the same values has a result.
    let is_alike = |old: &&Swept| answer.value.as_ref().is_none_or(|new| new.sweep.ranges == old.sweep.ranges);
    let with_results = answer.value.as_deref().filter(|swept| swept.done > 0);
    let Some(swept) = with_results.or(answer.earlier.as_deref().filter(is_alike)) else { return Figures::default() };
    let (ranges, cost) = (&swept.sweep.ranges, experiment.tune.cost);
    let mut plots = results.memo(SWEEP, (answer.version, cost), || tuning::sweep::figures(swept, cost)).to_vec();
    // A map needs the whole view.
    let further = plots.split_off(if ranges.len() == 2 { 1 } else { 2 });
    if viewing.is_asking {
        plots[0].title = experiment.settings.label().into();
    }
    let suggested = suggestion.as_deref().and_then(|found| found.as_ref().ok());
    tuning::sweep::mark(&mut plots[0], ranges, &experiment.settings, suggested);
    if ranges.iter().any(|range| range.parameter == Key::Alpha && range.is_ordered())
        && let Some(&Some(alpha)) =
            results.ask(SWEEP, FindAlphaLimit::both(request)[1].clone(), Priority::Last).value.as_deref()
    {
        tuning::sweep::mark_alpha_limit(&mut plots[0], ranges, alpha);
    }
    Figures { further, ..Figures::of(plots) }
}
