//! Tune: compare runs over many problems, and choose Δq.

use std::sync::Arc;

use eframe::egui::{Button, Label, Ui};

use super::sweep_editor::edit_sweep;
use super::{Heading, Page, tune_summary};
use crate::app::model::Model;
use crate::app::model::file_action::FileAction;
use crate::app::plot::{Options, layout, legend};
use crate::app::widgets;
use crate::experiment::Experiment;
use crate::experiment::lesson::{Click, Control};
use crate::experiment::views::{TuneOptions, TunePage};
use crate::figure::Point;
use crate::figure::look::space::APART;
use crate::figure::run::headline::share;
use crate::figure::tuning::jobs::RunSweep;
use crate::figure::tuning::{names, tables};
use crate::figure::view::tune::{self, SWEEP, whole_sweep};
use crate::flow::Grid;
use crate::formatting::{count, number, rounded};
use crate::solver::{Choice, FirstStep, Key, Settings};
use crate::study::run::summary::{Cost, Summary};
use crate::study::tuning::comparison::{Comparison, Problem};
use crate::study::tuning::range::that_matter;
use crate::study::tuning::scores::Scores;
use crate::study::tuning::suggestion::is_lost_by_first_step;
use crate::study::tuning::sweep::Swept;
use crate::worker::Answer;

const SUGGEST_HELP: &str = "Of the values of Δq that solve the most problems of this sweep, the cheapest that keeps \
                            a margin from those that solve fewer.";

#[derive(Default)]
pub struct Tune {
    was_asked_by_a_lesson: bool,
}

/// The pages, the progress, and the suggestion once it is asked for.
fn outcome(ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>, answer: &Answer<Comparison>) {
    let (Some((results, _)), Ok(whole)) = (answer.latest(), whole_sweep(&model.experiment, grid)) else { return };
    let sweeps_dq = results.sweep().axis_of(Key::Dq).is_some();
    let found = tune::suggestion(&model.tune_request(grid), answer).filter(|_| sweeps_dq);
    ui.horizontal_wrapped(|ui| {
        widgets::tabs(ui, &mut model.experiment.tune.page);
        let has_plots = model.experiment.tune.page == TunePage::Plots && (1..=2).contains(&whole.ranges.len());
        if results.parts.len() > 1 && has_plots {
            choose_the_grid(ui, &mut model.tuning.grid, results);
        }
        ui.separator();
        if sweeps_dq {
            let button = ui.add(Button::new("Suggest Δq").selected(model.tuning.suggests_dq));
            if model.staging.controls().contains(&Control::Suggest) {
                widgets::point_at(ui, &button);
            }
            model.tuning.suggests_dq ^= button.on_hover_text(SUGGEST_HELP).clicked();
        }
        if let Some(Ok(suggestion)) = found.as_deref()
            && ui.button(format!("Use Δq = {}", number(suggestion.dq))).clicked()
        {
            let settings = &mut model.experiment.settings;
            *settings = results.sweep().configurations[suggestion.rival].settings.on_the_problem_of(settings);
            settings.dq = Some(rounded(suggestion.dq, 3));
        }
        let [done, all] = results.progress();
        widgets::progress::<RunSweep>(ui, &model.results, SWEEP, [done, all], answer.busy_for.filter(|_| done < all));
        let unfinished = results.finished().filter(|run| run.given_up).count();
        if unfinished > 0 && done == all {
            ui.weak(format!("({unfinished} not finished yet)"));
        }
        if results.sweep().ranges.iter().zip(&whole.ranges).any(|(shown, whole)| shown.count < whole.count)
            && answer.value.is_some()
        {
            let help = format!("On a large grid the map starts coarse. The whole has {}.", count(whole.runs(), "run"));
            model.tuning.refinements += u32::from(ui.button("Finer").on_hover_text(help).clicked());
        }
    });
    match found.as_deref() {
        Some(Ok(suggestion)) if !model.is_bare() => drop(ui.add(Label::new(suggestion.sentence()).wrap())),
        Some(Err(why)) => drop(ui.label(why.to_string())),
        _ => {}
    }
}

fn choose_the_grid(ui: &mut Ui, chosen: &mut usize, results: &Comparison) {
    *chosen = (*chosen).min(results.parts.len() - 1);
    let list =
        widgets::drop_down("swept grid").selected_text(&results.parts[*chosen].name).height(400.0).show_ui(ui, |ui| {
            for (index, part) in results.parts.iter().enumerate() {
                ui.selectable_value(chosen, index, &part.name);
            }
        });
    list.response.accessible_name("Grid to plot");
}

/// Says when the map shows the first step's doing and not Δq's, and offers to change that.
fn first_step(ui: &mut Ui, settings: &mut Settings, results: &Comparison) {
    let sweep = results.sweep();
    let (Some(axis), Some(rival)) = (sweep.axis_of(Key::Dq), sweep.place_of(settings)) else { return };
    if !settings.first_step_ignores_dq() {
        return;
    }
    let runs = || results.problems().filter_map(|problem| results.run(problem, rival));
    let largest = runs().map(|run| run.dq).fold(0.0, f64::max);
    let words = if runs().any(|run| !run.given_up && is_lost_by_first_step(settings, run)) {
        "Some of these runs fail after their first step, which Δq does not shorten."
    } else if !results.is_whole() || sweep.ranges[axis].count < 2 {
        return;
    } else if !runs().any(Summary::solved) {
        "No Δq here helps. Each of these runs takes the same first step, which ignores Δq."
    } else if runs().filter(|run| run.dq == largest).all(Summary::solved) {
        "No Δq here is too large, since the first step, which decides most runs, ignores Δq."
    } else {
        return;
    };
    ui.horizontal_wrapped(|ui| {
        ui.colored_label(ui.visuals().warn_fg_color, words);
        if ui.button("Let Δq set the first step too").clicked() {
            settings.first_step = Some(FirstStep::Quantum);
        }
    });
}

fn plots(ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>, results: &Comparison) {
    let figures = tune::figures(&model.tune_request(grid)).into_drawn();
    let part = model.tuning.grid.min(results.parts.len() - 1);
    let (swept, cost) = (&results.parts[part].swept, model.experiment.tune.cost);
    legend::show(ui, &figures);
    let area = ui.available_rect_before_wrap();
    let cells = if figures.len() > 2 {
        layout::cells(area, figures.len())
    } else {
        layout::split(area, 0, figures.len()).collect()
    };
    for (index, place) in model.plotter.arrange(area, cells) {
        let is_a_map = figures[index].raster.is_some();
        let describe = |point| cell_at(swept, point).map(|cell| describe(results, Problem { part, cell }, index));
        let options = Options { index, describe: is_a_map.then_some(&describe), ..Options::default() };
        let touch = layout::within(ui, place, index, |ui| model.plotter.show(ui, &figures[index], options));
        if let Some(point) = touch.clicked.filter(|_| figures[index].name != "profile")
            && let Some(problem) = cell_at(swept, point).map(|cell| Problem { part, cell })
        {
            model.open_swept_run(
                results,
                problem,
                if is_a_map { index } else { nearest_rival(results, problem, point[1], cost) },
            );
        }
    }
}

fn cell_at(results: &Swept, point: Point) -> Option<usize> {
    let index = |i: usize| results.sweep.ranges.get(i).map_or(Some(0), |range| range.index_of(point[i]));
    Some(results.sweep.lattice().cell([index(0)?, index(1)?]))
}

/// Among curves, the one whose cost is nearest.
fn nearest_rival(results: &Comparison, problem: Problem, clicked: f64, cost: Cost) -> usize {
    let distance =
        |&rival: &usize| results.run(problem, rival).map_or(f64::INFINITY, |run| (run.cost(cost) / clicked).ln().abs());
    (0..results.rivals()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
}

fn describe(results: &Comparison, problem: Problem, rival: usize) -> String {
    let outcome = results.run(problem, rival).map_or("Not solved yet.".into(), Summary::in_brief);
    format!("{}\n{outcome}\nClick to open this run in Explore.", results.label(problem, None))
}

/// Why the sweep will show little or nothing, or something else than the list of runs suggests.
fn caveats(experiment: &Experiment, grid: &Grid, error: Option<&String>) -> Vec<String> {
    let sweep = match (whole_sweep(experiment, grid), error.cloned()) {
        (Err(cause), _) | (_, Some(cause)) => {
            return vec![format!("This cannot be swept: {}.", cause.trim_end_matches('.'))];
        }
        (Ok(sweep), None) => sweep,
    };
    let idle = sweep.idle_parameter().map(|parameter| format!("No method of this sweep uses {}.", parameter.noun()));
    let numb = that_matter(&experiment.tune.over, grid, &experiment.settings) != experiment.tune.over;
    let numb = numb.then(|| "α does nothing to this start, so noise on its angles is swept in place of α.".into());
    let mut methods = sweep.configurations.iter().map(|each| each.settings.method);
    let free = methods.find(|method| !method.definition().factorises() && experiment.tune.cost == Cost::Factorizations);
    let free = free.map(|method| format!("{} factorises nothing. Choose steps or time as the cost.", method.label()));
    let notes = if experiment.tune.methods.is_empty() { names::notes(experiment, &sweep) } else { Vec::new() };
    idle.or(free).or(numb).into_iter().chain(notes).collect()
}

/// Which rival wins or, for one run on the open grid, that run and then its sweep.
fn heading(model: &Model, answer: &Answer<Comparison>, whole: Option<(&Comparison, &Scores)>) -> Heading {
    let is_a_contest = answer.latest().is_some_and(|(results, _)| results.rivals() > 1 || results.is_over_grids);
    match (whole.filter(|_| !model.staging.is_asking), answer.busy_for) {
        (Some((results, scores)), _) if is_a_contest => {
            let [most, cheapest] = tables::verdict(results, scores, model.experiment.tune.cost);
            Heading::saying(&most, &cheapest)
        }
        (None, Some(time)) if is_a_contest => Heading::saying("Solving…", "").provisional(time),
        (None, None) if is_a_contest => Heading::saying("The sweep is not finished.", ""),
        (Some((_, Scores { pooled, .. })), _) if pooled[0].problems > 1 => {
            let words = share(pooled[0].solved, pooled[0].problems, "swept run");
            Heading::of_the_run(model).with_headline(|run| run.and(format!(" {words}")))
        }
        _ => Heading::of_the_run(model),
    }
}

fn edit(ui: &mut Ui, model: &mut Model, grid: &Grid) {
    let over = that_matter(&model.experiment.tune.over, grid, &model.experiment.settings);
    let shown = TuneOptions { over, ..model.experiment.tune.clone() };
    let mut edited = shown.clone();
    if edit_sweep(ui, &mut edited) {
        model.files.ask(FileAction::OpenGrid);
    }
    if edited != shown {
        // Noise that only stands in for α must not outlast the reason for that.
        for (own, shown) in model.experiment.tune.over.iter().zip(&shown.over).filter(|(own, shown)| own != shown) {
            if let Some(untouched) = edited.over.iter_mut().find(|range| *range == shown) {
                untouched.clone_from(own);
            }
        }
        model.experiment.tune = edited;
    }
}

impl Page for Tune {
    fn show(&mut self, ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
        model.close_the_outage();
        let answer = tune::swept(&model.tune_request(grid)).unwrap_or_default();
        let cost = model.experiment.tune.cost;
        let whole = answer.value.as_deref().filter(|results| results.is_whole());
        let scores =
            whole.map(|results| model.results.memo(SWEEP, (answer.version, cost), || Scores::of(results, cost)));
        let whole = whole.zip(scores.as_deref());
        heading(model, &answer, whole).show(ui, model);
        if !model.is_bare() {
            edit(ui, model, grid);
        }
        let is_asked = model.staging.clicks(Click::Suggest);
        if std::mem::replace(&mut self.was_asked_by_a_lesson, is_asked) != is_asked {
            model.tuning.suggests_dq = is_asked;
        }
        if !model.plotter.is_on_a_slide {
            outcome(ui, model, grid, &answer);
            for caveat in caveats(&model.experiment, grid, answer.error.as_ref()) {
                ui.colored_label(ui.visuals().warn_fg_color, caveat);
            }
        }
        let Some(results) = tune::on_show(&answer) else { return };
        if !model.is_bare() && !model.staging.is_asking {
            first_step(ui, &mut model.experiment.settings, results);
        }
        if model.experiment.tune.page == TunePage::Plots || model.plotter.maximised.is_some() {
            return plots(ui, model, grid, results);
        }
        let area = ui.available_rect_before_wrap();
        let (left, right) = area.split_left_right_at_x(area.left() + (0.5 * area.width()).max(420.0));
        layout::within(ui, left, 1, |ui| match whole {
            Some((results, scores)) => tune_summary::show(ui, model, results, scores),
            None => drop(ui.weak("The summary is shown when every run has finished.")),
        });
        layout::within(ui, right.with_min_x(right.left() + APART), 2, |ui| plots(ui, model, grid, results));
    }
}
