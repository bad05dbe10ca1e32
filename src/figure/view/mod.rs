//! From an experiment to its figures: one function for each view, which the window and every export call.
//!
//! Each asks [`Results`] for what it needs, and draws what there is so far.

pub mod compare;
pub mod explore;
mod figures;
pub mod flow;
pub mod grid;
pub mod paper;
pub mod tune;

use std::sync::Arc;

pub use figures::Figures;

use super::Figure;
use super::request::{Request, Viewing};
use crate::experiment::Experiment;
use crate::experiment::grid_options::GridPage;
use crate::experiment::views::{Plot, View};
use crate::flow::Grid;
use crate::solver::Choice;
use crate::worker::Results;

pub fn figures(request: &Request) -> Figures {
    match request.experiment.view {
        View::Explore => explore::figures(request),
        View::Grid => grid::figures(request),
        View::Compare => compare::figures(request),
        View::Tune => tune::figures(request),
        View::Flow => flow::figures(request),
        View::Paper => paper::figures(request),
    }
}

/// For an export: waits until the figures are whole, or until `goes_on` says no.
pub fn whole_figures(
    experiment: &Experiment,
    grid: &Arc<Grid>,
    viewing: Viewing,
    results: &mut Results,
    goes_on: impl FnMut(&Results) -> bool,
) -> Result<Figures, String> {
    let grid = &grid.with_changes(&experiment.settings.changes()).map_err(|error| error.to_string())?;
    let mut whole = results.complete(|results| figures(&Request { experiment, grid, viewing, results }), goes_on)?;
    whole.why_none.take().map_or(Ok(whole), Err)
}

/// For a folder of files, which has room for more than a screen: every plot of Explore that is quick to make, the map
/// for any page of Grid, and Tune's share of the problems solved.
pub fn all_figures(
    experiment: &Experiment,
    grid: &Arc<Grid>,
    viewing: Viewing,
    results: &mut Results,
    mut goes_on: impl FnMut(&Results) -> bool,
) -> Result<Vec<Figure>, String> {
    let mut roomy = experiment.clone();
    let is_wanted = |plot: &Plot| !matches!(plot, Plot::Nose | Plot::Map) || experiment.explore.plots.contains(plot);
    roomy.explore.plots = Plot::ALL.iter().copied().filter(is_wanted).collect();
    let mut whole = whole_figures(&roomy, grid, viewing, results, &mut goes_on)?;
    if experiment.view == View::Grid && whole.run.is_none() {
        roomy.grid.page = GridPage::Map;
        whole.further = whole_figures(&roomy, grid, viewing, results, goes_on)?.into_drawn();
    }
    Ok(whole.plots.into_iter().flatten().chain(whole.further).collect())
}
