//! Explore: the current run and the pinned ones, step by step.

use super::figures::Figures;
use crate::experiment::views::{Notation, Plot, View};
use crate::figure::explore::definition::{Need, Stage};
use crate::figure::explore::{any_needs, iterations};
use crate::figure::request::Request;
use crate::figure::run::runs::{Extras, Runs};
use crate::figure::run::spectrum;
use crate::figure::run::traces::Traces;

fn needs(request: &Request, need: Need) -> bool {
    request.experiment.view == View::Explore && any_needs(&request.experiment.explore.plots, need)
}

/// Every view takes its runs from here, so that they are solved once.
pub fn runs(request: &Request) -> Runs {
    // The reach slows a step by a third, which only a dragging hand on a large grid would feel.
    let can_wait = !request.results.is_dragging || request.grid.is_small();
    let reach = can_wait && (request.experiment.explore.reach || needs(request, Need::Reach));
    Runs::ask(request, Extras { condition: needs(request, Need::Condition), reach })
}

pub fn traces<'a>(request: &Request<'a>, runs: &'a Runs) -> Traces<'a> {
    let Request { experiment, viewing, .. } = *request;
    let mut traces = runs.traces(experiment, viewing.position).without(viewing.hidden);
    // A slide must mark the same points as off the scale in the window and in its PDF.
    traces.in_view = viewing.in_view.filter(|_| !viewing.is_on_a_slide);
    let is_wanted =
        experiment.explore.spectrum && needs(request, Need::Eigenvalues) || viewing.shows_the_worst_eigenvector;
    // Until the run has ended, the step on show keeps moving.
    if is_wanted && !runs.is_stepping() {
        spectrum::measure(&mut traces, request.results);
    }
    traces
}

pub fn figures(request: &Request) -> Figures {
    let Request { experiment, grid, viewing, .. } = *request;
    let runs = runs(request);
    let traces = traces(request, &runs);
    let stage = Stage { request, runs: &runs, traces: &traces, slots: experiment.slots(grid) };
    let options = &experiment.explore;
    let listed = runs.shown_on(grid).filter(|_| !viewing.is_live && options.plots.contains(&Plot::Iterations));
    let notation = options.notation.unwrap_or(Notation::Degrees);
    let mut plots: Vec<_> = options.plots.iter().map(|plot| plot.definition().figure(&stage)).collect();
    if let Some(drawing) = viewing.drawing {
        for figure in plots.iter_mut().flatten() {
            figure.draw_part_of_step(traces.step_on_show, drawing.cut());
        }
    }
    Figures {
        plots,
        legend: traces.keys(),
        table: listed.map(|run| iterations::table(run, &experiment.slots_to_list(grid), notation)),
        run: runs.current.clone(),
        ..Figures::default()
    }
}
