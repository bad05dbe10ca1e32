//! Tune: the cost of each run of a sweep, how the runs compare, and the Δq to choose.

use std::rc::Rc;

use super::figures::Figures;
use crate::experiment::Experiment;
use crate::experiment::views::{TunePage, View};
use crate::figure::Figure;
use crate::figure::request::Request;
use crate::figure::tuning::jobs::{FindAlphaLimit, RunSweep};
use crate::figure::tuning::profile::profile;
use crate::figure::tuning::sweep::{mark_alpha_limit, mark_current, mark_suggestion, of_a_grid};
use crate::flow::Grid;
use crate::solver::{Choice, Key};
use crate::study::tuning::comparison::Comparison;
use crate::study::tuning::range::that_matter;
use crate::study::tuning::suggestion::{NoSuggestion, Suggestion, suggest};
use crate::study::tuning::sweep::Sweep;
use crate::worker::{Answer, Known, Place, Priority};

pub const SWEEP: Place = Place("tune", 0);

pub fn whole_sweep(experiment: &Experiment, grid: &Grid) -> Result<Sweep, String> {
    let mut experiment = experiment.clone();
    experiment.tune.over = that_matter(&experiment.tune.over, grid, &experiment.settings);
    experiment.sweep()
}

/// On screen, the map of one large grid starts coarse.
pub fn shown_sweep(request: &Request) -> Result<Sweep, String> {
    let Request { experiment, grid, viewing, .. } = *request;
    let mut sweep = whole_sweep(experiment, grid)?;
    // A slide has room for one map.
    if viewing.is_on_a_slide && sweep.ranges.len() == 2 && experiment.tune.page == TunePage::Plots {
        sweep.configurations.truncate(1);
    }
    let may_be_coarse = viewing.is_live && experiment.listed_grids().is_empty();
    Ok(sweep.affordable(grid, viewing.refinements, |_| may_be_coarse))
}

pub fn swept(request: &Request) -> Result<Answer<Comparison>, String> {
    let Request { experiment, grid, viewing, results } = *request;
    // On screen, every cell gets a value before the runs that seem not to converge are finished.
    let sweep = shown_sweep(request).map(|sweep| if viewing.is_live { sweep.giving_up() } else { sweep })?;
    let view = Some(View::Tune.label());
    let mut job = RunSweep { grids: experiment.grids(grid), sweep, finishes: true, view, known: Known(None) };
    let known = results.look(SWEEP, &job);
    job.known = Known(known.value.or(known.earlier));
    Ok(results.ask(SWEEP, job, Priority::Lengthy))
}

/// `None` until it has been asked for.
pub fn suggestion(request: &Request, answer: &Answer<Comparison>) -> Option<Rc<Result<Suggestion, NoSuggestion>>> {
    let present = &request.experiment.settings;
    let find = || {
        let whole = answer.value.as_deref().filter(|comparison| comparison.is_whole());
        suggest(whole.ok_or(NoSuggestion::Unfinished)?, present)
    };
    request.viewing.suggests_dq.then(|| request.results.memo(SWEEP, (answer.version, present.clone()), find))
}

/// The last results stay until the next sweep over the same values has one.
pub fn on_show(answer: &Answer<Comparison>) -> Option<&Comparison> {
    let is_alike = |old: &&Comparison| answer.value.as_ref().is_none_or(|new| new.sweep().ranges == old.sweep().ranges);
    let with_results = answer.value.as_deref().filter(|comparison| comparison.progress()[0] > 0);
    with_results.or(answer.earlier.as_deref().filter(is_alike))
}

/// Adds the suggestion, the current run and the limits of the flow to the curves or the maps of one grid.
fn mark(request: &Request, answer: &Answer<Comparison>, comparison: &Comparison, part: usize, plots: &mut [Figure]) {
    let Request { experiment, results, .. } = *request;
    let ranges = &comparison.parts[part].swept.sweep.ranges;
    if let Some(Ok(suggested)) = suggestion(request, answer).as_deref() {
        mark_suggestion(&mut plots[suggested.rival.min(plots.len() - 1)], ranges, suggested);
    }
    if comparison.is_over_grids {
        return;
    }
    mark_current(&mut plots[0], ranges, &experiment.settings);
    let Some(alphas) = ranges.iter().find(|range| range.parameter == Key::Alpha && range.is_ordered()) else { return };
    let is_wanted = [alphas.from.min(alphas.to) < 1.0, true];
    for (end, job) in FindAlphaLimit::both(request).into_iter().enumerate().filter(|&(end, _)| is_wanted[end]) {
        if let Some(&Some(alpha)) = results.ask(Place("limit in Tune", end), job, Priority::Last).value.as_deref() {
            for plot in plots.iter_mut() {
                mark_alpha_limit(plot, ranges, alpha);
            }
        }
    }
}

pub fn figures(request: &Request) -> Figures {
    let Request { experiment, viewing, results, .. } = *request;
    let answer = match swept(request) {
        Ok(Answer { error: Some(cause), .. }) | Err(cause) => return Figures::none(cause),
        Ok(answer) => answer,
    };
    let Some(comparison) = on_show(&answer) else { return Figures::default() };
    let (cost, shown) = (experiment.tune.cost, viewing.swept_grid.min(comparison.parts.len() - 1));
    let of_part = |part: usize| {
        let made =
            results.memo(Place("swept grid", part), (answer.version, cost), || of_a_grid(comparison, part, cost));
        let mut plots = made.to_vec();
        if let Some(first) = plots.first_mut() {
            if viewing.is_asking {
                first.title = experiment.settings.label().into();
            }
            mark(request, &answer, comparison, part, &mut plots);
        }
        plots
    };
    let profile = Figure::clone(&results.memo(SWEEP, (answer.version, cost), || profile(comparison, cost)));
    let has_plots = experiment.tune.page == TunePage::Plots;
    let mut plots = if has_plots { of_part(shown) } else { Vec::new() };
    // On screen the plots share one legend, and its shares are the pooled ones.
    if viewing.is_live && comparison.is_over_grids && comparison.is_whole() {
        for series in plots.iter_mut().flat_map(|plot| &mut plot.series).filter(|series| series.is_data) {
            series.in_legend = false;
        }
    }
    let others = (0..comparison.parts.len()).filter(|&part| !viewing.is_live && (part != shown || !has_plots));
    let mut further: Vec<Figure> = others.flat_map(of_part).collect();
    // Maps need the whole view.
    if plots.iter().any(|plot| plot.raster.is_some()) { &mut further } else { &mut plots }.push(profile);
    Figures { further, ..Figures::of(plots) }
}
