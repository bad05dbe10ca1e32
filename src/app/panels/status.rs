//! The status line: how the run ended, why, and what to try next.

use eframe::egui::{Align, FontId, Layout, TextFormat, Ui};

use crate::app::model::Model;
use crate::app::style;
use crate::app::views::Page;
use crate::app::widgets::prose::Prose;
use crate::experiment::grid_options::GridPage;
use crate::experiment::views::{Plot, View};
use crate::figure::Colour;
use crate::figure::look::size::BODY;
use crate::figure::run::runs::CURRENT;
use crate::figure::run::solving::Solve;
use crate::figure::typeface::Face;
use crate::formatting;
use crate::solver::Status;
use crate::study::diagnosis::ending::headline;
use crate::study::diagnosis::finding::Cause;
use crate::study::run::recording::Run;
use crate::study::stability::convergence::Local;

/// Room for most endings, so that the plots hold still while the text changes.
pub const TWO_LINES: f32 = 42.0;
const ONE_LINE: f32 = 30.0;
/// A quicker run is not worth announcing.
const NOTICEABLE_SECONDS: f32 = 0.3;

/// Returns the height that it needs.
pub fn show(ui: &mut Ui, model: &mut Model, page: &dyn Page) -> f32 {
    let instead = page.status(model);
    let row = ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        let (colour, headline, details) = match (model.files.reading().map(|name| format!("Loading {name}…")), instead)
        {
            (Some(loading), _) => {
                if model.case.is_some() && ui.button("Cancel").clicked() {
                    model.files.cancel_reading();
                }
                (Colour::Text, loading, String::new())
            }
            (None, _) if model.staging.is_asking => (Colour::Muted, String::new(), String::new()),
            (None, None) if shows_a_distortion(model) => (
                Colour::Text,
                "A model.".into(),
                " η and ε redraw the regions, and do not spoil the run itself.".into(),
            ),
            (None, Some(text)) => (Colour::Text, String::new(), text),
            (None, None) => of_run(ui, model),
        };
        let details = if model.is_bare() && colour != Colour::Text { "" } else { &details };
        let words = Prose::default()
            .and(&headline, TextFormat::simple(Face::Bold.sized(BODY), style::colour(ui, colour)))
            .and(details, TextFormat::simple(FontId::proportional(BODY - 0.5), ui.visuals().text_color()));
        let height = words.height(ui);
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| words.show(ui));
        height
    });
    let least = if model.is_bare() { ONE_LINE } else { TWO_LINES };
    (row.inner + 8.0).max(least)
}

/// The run's own ending would then seem to contradict the regions.
fn shows_a_distortion(model: &Model) -> bool {
    let experiment = &model.experiment;
    experiment.view == View::Explore
        && experiment.explore.plots.iter().all(|plot| matches!(plot, Plot::ZPlane | Plot::DecayRate | Plot::SPlane))
        && Local::of(&experiment.settings, experiment.explore.distortion).is_some_and(Local::is_distorted)
}

/// Adds the run's button, if it has one, and returns its words.
fn of_run(ui: &mut Ui, model: &mut Model) -> (Colour, String, String) {
    let (runs, results) = (&model.runs, &model.results);
    let Some(run) = &runs.current else { return (Colour::Text, String::new(), String::new()) };
    if run.ending.is_none() && runs.is_solving() {
        let wait = NOTICEABLE_SECONDS - runs.solving_for.unwrap_or_default().as_secs_f32();
        ui.ctx().request_repaint_after_secs(wait.max(0.1));
        if let Some((_, headline, details)) = runs.previous.as_deref().and_then(ending)
            && wait > 0.0
        {
            return (Colour::Muted, headline, details);
        }
        if ui.button("Cancel").on_hover_text("Stop this run before its next factorisation.").clicked() {
            results.stop::<Solve>(CURRENT);
        }
        return match run.summary() {
            Some(summary) if summary.status != Status::Converged => (
                Colour::Bad,
                format!("{}: {}", run.settings.label(), headline(&summary)),
                " Looking for the cause…".into(),
            ),
            _ => (Colour::Text, "Solving…".into(), format!(" {} so far.", formatting::count(run.steps.len(), "step"))),
        };
    }
    let words = ending(run).unwrap_or((Colour::Bad, "The run was stopped.".into(), String::new()));
    if model.plotter.presenting && !model.plotter.shows_controls {
        return words;
    }
    if let Some(remedy) = run.ending.as_ref().and_then(|ending| ending.remedy.as_ref()) {
        if ui.button(remedy.offer()).clicked() {
            model.experiment.settings = remedy.settings.clone();
            model.playback.rest();
        }
    } else if runs.is_solving()
        && run.ending.as_ref().is_some_and(|ending| !ending.remedies.is_empty() || ending.shortfall.is_some())
    {
        if ui.button("Cancel").clicked() {
            results.stop::<Solve>(CURRENT);
        }
        ui.weak("Trying remedies…");
    } else if run.summary().is_none_or(|summary| summary.status == Status::Cancelled)
        && ui.button("Solve again").clicked()
    {
        results.forget::<Solve>(CURRENT);
        ui.ctx().request_repaint();
    }
    let ending = runs.current.as_ref().and_then(|run| run.ending.as_ref());
    if let Some(k) = ending.and_then(|ending| ending.step) {
        let last = runs.last_step();
        let is_there = model.playback.k(last) == k && model.playback.horizon(last).is_some() && k < last;
        let (label, help) = match k {
            _ if is_there => (format!("Show all {last} steps"), "The timeline rests where the run went wrong."),
            0 => ("Show the start".into(), "Move the timeline to where it went wrong."),
            _ => (format!("Show step {k}"), "Move the timeline to where it went wrong."),
        };
        if ui.button(label).on_hover_text(help).clicked() {
            if is_there {
                model.playback.go_to(last, last)
            } else {
                model.playback.focus_on(k)
            }
            model.experiment.view = if model.experiment.view == View::Grid { View::Grid } else { View::Explore };
        }
    } else if ending.is_some_and(|ending| ending.shortfall.is_some())
        && !(model.experiment.view == View::Grid && model.playback.is_resting())
    {
        if ui.button("Show where").on_hover_text("Show on the grid where the remaining mismatch is.").clicked() {
            model.playback.rest();
            model.experiment.view = View::Grid;
            model.experiment.grid.page = GridPage::Map;
        }
    } else if ending.is_some_and(|ending| ending.cause == Some(Cause::NoSolution))
        && !model.experiment.explore.plots.contains(&Plot::Nose)
        && ui.button("Show the nose").clicked()
    {
        model.experiment.explore.plots.push(Plot::Nose);
        model.experiment.view = View::Explore;
    }
    words
}

fn ending(run: &Run) -> Option<(Colour, String, String)> {
    let (ending, summary) = run.ending.as_ref().zip(run.summary())?;
    let colour = match summary.status {
        Status::Converged if summary.solved() && !ending.implausible => Colour::Good,
        Status::Converged | Status::Cancelled => Colour::Warning,
        _ => Colour::Bad,
    };
    let details = ending.details.iter().flat_map(|detail| [" ", detail]).collect();
    Some((colour, format!("{}: {}", run.settings.label(), ending.headline), details))
}
