//! Grid: the map of the current run, and of a pinned one beside it.

use super::explore;
use super::figures::Figures;
use crate::experiment::Experiment;
use crate::experiment::grid_options::GridPage;
use crate::figure::Figure;
use crate::figure::grid::{LayOut, map_of, pattern};
use crate::figure::request::Request;
use crate::figure::run::naming::identify;
use crate::study::run::matrices::WRITTEN_BUSES;
use crate::worker::Place;

/// Of the current run, and then of each pinned one.
pub fn run_names(experiment: &Experiment) -> Vec<String> {
    identify(&experiment.all_settings().collect::<Vec<_>>()).into_iter().map(|(name, _)| name).collect()
}

/// A page of tables has no figure of its own, so its export is the map.
pub fn figures(request: &Request) -> Figures {
    let Request { experiment, grid, results, .. } = *request;
    if experiment.grid.page == GridPage::Matrices && grid.nodes.len() > WRITTEN_BUSES {
        let patterns = results.memo(Place::ONLY, request.same_grid(), || pattern::figures(grid));
        return Figures::of(patterns.iter().cloned());
    }
    // It need not wait for the run.
    LayOut::ask(request);
    let (runs, names) = (explore::runs(request), run_names(experiment));
    let beside = experiment.pinned.iter().zip(&names[1..]).find(|(pin, _)| Some(pin.id) == experiment.grid.beside);
    let mut plots = vec![runs.shown().and_then(|run| map_of(request, &runs, run, beside.map(|_| &*names[0]), None))];
    if let Some((pin, name)) = beside {
        let figure = runs.pinned_with(&pin.settings).and_then(|run| map_of(request, &runs, run, Some(name), None));
        plots.push(figure.map(|figure| Figure { name: "grid-beside".into(), ..figure }));
    }
    Figures { plots, run: runs.current, ..Figures::default() }
}
