//! What stands under the headline of a run: why it ended so, and what to try next.

use eframe::egui::Ui;

use crate::app::model::Model;
use crate::experiment::grid_options::GridPage;
use crate::experiment::views::{Plot, View};
use crate::figure::run::runs::CURRENT;
use crate::figure::run::solving::Solve;
use crate::formatting::{count, duration, shortened};
use crate::solver::{FirstStep, Key, Status};
use crate::study::diagnosis::ending::headline;
use crate::study::diagnosis::finding::Cause;
use crate::study::run::recording::Run;

const OUR_ADDITION: &str = "Δq limits the first step too, which is our addition to the published method.";

pub fn details(model: &Model) -> String {
    let Some((run, summary)) = model.runs.current.as_deref().and_then(|run| Some((run, run.summary()?))) else {
        return String::new();
    };
    let Some(ending) = &run.ending else {
        let is_looking = model.runs.is_solving() && summary.status != Status::Converged;
        return if is_looking { format!("{} Looking for the cause…", headline(&summary)) } else { String::new() };
    };
    if summary.status != Status::Converged {
        return [&ending.details, std::slice::from_ref(&ending.headline)].concat().join(" ");
    }
    let rule = run.settings.rule.as_ref().filter(|_| run.settings.uses(Key::Rule));
    let subject =
        rule.map_or("It".into(), |rule| format!("With the rule h = {}, it", shortened(&rule.to_string(), 80)));
    let cost = format!(
        "{subject} takes {} and {}.",
        count(summary.factorizations, "factorisation"),
        duration(summary.seconds)
    );
    let limits_the_first_step =
        rule.is_none() && run.settings.uses(Key::FirstStep) && run.settings.first_step() == FirstStep::Quantum;
    let is_plain = summary.solved() && !ending.implausible;
    let mut sentences = vec![introduction(model, run).filter(|_| is_plain && limits_the_first_step).unwrap_or(cost)];
    sentences.extend((is_plain && limits_the_first_step).then(|| OUR_ADDITION.into()));
    sentences.extend(ending.details.iter().cloned());
    sentences.join(" ")
}

/// Explains the path plot, where that sets the run beside Newton's method from the same start.
fn introduction(model: &Model, run: &Run) -> Option<String> {
    let [newton] = &model.runs.pinned[..] else { return None };
    let experiment = &model.experiment;
    let is_on_show = experiment.view == View::Explore
        && experiment.explore.plots.contains(&Plot::Path)
        && newton.settings.is_newton()
        && newton.settings.same_start() == run.settings.same_start()
        && !run.settings.q_limits;
    let cause = newton.ending.as_ref().filter(|_| is_on_show)?.cause;
    let fault = match newton.wrong_step() {
        Some(k) if matches!(cause, Some(Cause::CrossedSingularSurface | Cause::StepTooLong)) => {
            format!(", but Newton's step {k} is too long")
        }
        _ => String::new(),
    };
    Some(format!(
        "Both try to follow the grey curve in straight steps{fault}. {} shortens each step, so that no variable moves \
         by more than Δq. Drag Δq down, and its steps follow the curve more closely.",
        run.settings.label()
    ))
}

pub fn remedy_button(ui: &mut Ui, model: &mut Model) {
    let (runs, results) = (&model.runs, &model.results);
    let Some(run) = &runs.current else { return };
    if run.ending.is_none() && runs.is_solving() {
        if ui.button("Cancel").on_hover_text("Stop this run before its next factorisation.").clicked() {
            results.stop::<Solve>(CURRENT);
        }
        return;
    }
    if let Some(remedy) = run.ending.as_ref().and_then(|ending| ending.remedy.as_ref()) {
        if ui.button(remedy.offer()).clicked() {
            model.experiment.settings = remedy.settings.clone();
            model.playback.rest();
        }
    } else if runs.is_solving()
        && run.ending.as_ref().is_some_and(|ending| !ending.remedies.is_empty() || ending.shortfall.is_some())
    {
        if ui.button("Trying remedies… Cancel").accessible_name("Cancel").clicked() {
            results.stop::<Solve>(CURRENT);
        }
    } else if run.summary().is_none_or(|summary| summary.status == Status::Cancelled)
        && ui.button("Solve again").clicked()
    {
        results.forget::<Solve>(CURRENT);
        ui.ctx().request_repaint();
    }
}

/// Leads to where the run went wrong.
pub fn where_button(ui: &mut Ui, model: &mut Model) {
    let runs = &model.runs;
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
}
