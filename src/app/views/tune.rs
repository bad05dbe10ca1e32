//! Tune: sweep a setting or two, and choose Δq.

use std::sync::Arc;

use eframe::egui::{Button, Label, Ui};

use super::sweep_editor::edit_sweep;
use super::{Heading, Page};
use crate::app::model::Model;
use crate::app::plot::{Options, layout, legend};
use crate::app::widgets::{self};
use crate::experiment::Experiment;
use crate::experiment::lesson::{Click, Control};
use crate::experiment::views::TuneOptions;
use crate::figure::Point;
use crate::figure::request::Request;
use crate::figure::run::headline::share;
use crate::figure::tuning::jobs::RunSweep;
use crate::figure::view::tune::{self, SWEEP, whole_sweep};
use crate::flow::Grid;
use crate::formatting::{count, number, rounded};
use crate::solver::{Choice, FirstStep, Key, Settings};
use crate::study::run::summary::{Cost, Summary};
use crate::study::tuning::range::that_matter;
use crate::study::tuning::suggestion::is_lost_by_first_step;
use crate::study::tuning::sweep::Swept;
use crate::worker::Answer;

const SUGGEST_HELP: &str = "The cheapest Δq that converges over the whole sweep and from the present start, with a \
                            margin from the values that fail.";

#[derive(Default)]
pub struct Tune {
    /// How often the user has asked for a finer map.
    refinements: u32,
    suggesting: bool,
    was_asked_by_a_lesson: bool,
}

impl Tune {
    fn request<'a>(&self, model: &'a Model, grid: &'a Arc<Grid>) -> Request<'a> {
        let mut request = model.request(grid);
        (request.viewing.suggests_dq, request.viewing.refinements) = (self.suggesting, self.refinements);
        request
    }

    /// Progress, and the suggestion once it is asked for.
    fn outcome(&mut self, ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>, answer: &Answer<Swept>) {
        let (Some((results, _)), Ok(whole)) = (answer.latest(), whole_sweep(&model.experiment, grid)) else { return };
        let sweeps_dq = results.sweep.ranges.iter().any(|range| range.parameter == Key::Dq);
        let found = tune::suggestion(&self.request(model, grid), answer);
        let found = found.as_deref();
        ui.horizontal_wrapped(|ui| {
            if sweeps_dq {
                let button = ui.add(Button::new("Suggest Δq").selected(self.suggesting));
                if model.staging.controls().contains(&Control::Suggest) {
                    widgets::point_at(ui, &button);
                }
                self.suggesting ^= button.on_hover_text(SUGGEST_HELP).clicked();
            }
            if let Some(Ok(suggestion)) = &found
                && ui.button(format!("Use Δq = {}", number(suggestion.dq))).clicked()
            {
                model.experiment.settings.method = suggestion.method;
                model.experiment.settings.dq = Some(rounded(suggestion.dq, 3));
            }
            let busy_for = answer.busy_for.filter(|_| results.done < results.runs.len());
            widgets::progress::<RunSweep>(ui, &model.results, SWEEP, [results.done, results.runs.len()], busy_for);
            let unfinished = results.runs.iter().flatten().filter(|run| run.given_up).count();
            if unfinished > 0 && results.done == results.runs.len() {
                ui.weak(format!("({unfinished} not finished yet)"));
            }
            if results.sweep.runs() < whole.runs() && results.sweep.outage_axis().is_none() {
                let whole = count(whole.runs(), "run");
                let help = format!("On a large grid the map starts coarse. The whole has {whole}.");
                self.refinements += u32::from(ui.button("Finer").on_hover_text(help).clicked());
            }
        });
        if self.suggesting && sweeps_dq && !(model.is_bare() && matches!(found, Some(Ok(_)))) {
            let words = match &found {
                Some(Ok(suggestion)) => suggestion.sentence(),
                Some(Err(why)) => why.to_string(),
                None => "Searching for the range of Δq that converges…".into(),
            };
            ui.add(Label::new(words).wrap());
        }
    }

    /// Says when the map shows the first step's doing and not Δq's, and offers to change that.
    fn first_step(&self, ui: &mut Ui, settings: &mut Settings, results: &Swept) {
        if !settings.first_step_ignores_dq() {
            return;
        }
        let Some(dqs) = results.sweep.ranges.iter().find(|range| range.parameter == Key::Dq) else { return };
        let runs = || results.runs.iter().flatten().filter(|run| run.method == settings.method);
        let is_finished = results.runs.iter().all(|run| run.is_some_and(|run| !run.given_up));
        let words = if runs().any(|run| !run.given_up && is_lost_by_first_step(settings, run)) {
            "Some of these runs fail after their first step, which Δq does not shorten."
        } else if is_finished && !runs().any(Summary::solved) {
            "No Δq here helps. Each of these runs takes the same first step, which ignores Δq."
        } else if is_finished && runs().filter(|run| run.dq == dqs.from.max(dqs.to)).all(Summary::solved) {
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

    fn plot(&self, ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>, results: &Swept) {
        let (ranges, cost) = (&results.sweep.ranges, model.experiment.tune.cost);
        let figures = tune::figures(&self.request(model, grid)).into_drawn();
        if figures.is_empty() {
            return;
        }
        legend::show(ui, &figures);
        let describe = |point| cell_at(results, point).map(|run| describe(results, run));
        let area = ui.available_rect_before_wrap();
        for (index, cell) in model.plotter.arrange(area, layout::split(area, 0, figures.len()).collect()) {
            let options = Options { index, describe: (ranges.len() == 2).then_some(&describe), ..Options::default() };
            let touch = layout::within(ui, cell, index, |ui| model.plotter.show(ui, &figures[index], options));
            if index == 0
                && let Some(run) = touch.clicked.and_then(|point| nearest_run(results, point, cost))
            {
                model.explore(results.sweep.settings(run));
            }
        }
    }
}

fn cell_at(results: &Swept, point: Point) -> Option<usize> {
    let index = |i: usize| results.sweep.ranges.get(i).map_or(Some(0), |range| range.index_of(point[i]));
    Some(results.sweep.lattice().cell([index(0)?, index(1)?]))
}

/// Among curves, that of the method whose cost is nearest.
fn nearest_run(results: &Swept, point: Point, cost: Cost) -> Option<usize> {
    let distance =
        |&run: &usize| results.runs[run].map_or(f64::INFINITY, |summary| (summary.cost(cost) / point[1]).ln().abs());
    (cell_at(results, point)?..results.runs.len())
        .step_by(results.sweep.lattice().cells())
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

fn describe(results: &Swept, run: usize) -> String {
    let lattice = results.sweep.lattice();
    let places = results.sweep.ranges.iter().zip(lattice.place(run % lattice.cells()));
    let values: Vec<_> = places.map(|(range, index)| format!("{}: {}", range.noun(), range.label(index))).collect();
    let outcome = results.runs[run].as_ref().map_or("Not solved yet.".into(), Summary::in_brief);
    format!("{}\n{outcome}\nClick to open this run in Explore.", values.join(", "))
}

/// Why the sweep will show little or nothing.
fn caveat(experiment: &Experiment, grid: &Grid) -> Option<String> {
    let sweep = match whole_sweep(experiment, grid) {
        Ok(sweep) => sweep,
        Err(cause) => return Some(format!("This cannot be swept: {cause}.")),
    };
    let idle = sweep.idle_parameter().map(|parameter| format!("No method of this sweep uses {}.", parameter.noun()));

    let numb = that_matter(&experiment.tune.over, grid, &experiment.settings) != experiment.tune.over;
    let unfactorised =
        sweep.configurations.iter().map(|each| each.settings.method).find(|method| !method.definition().factorises());
    let free = match (unfactorised, experiment.tune.cost) {
        (Some(method), Cost::Factorizations) => {
            Some(format!("{} factorises nothing. Choose steps or time as the cost.", method.label()))
        }
        _ => None,
    };
    idle.or(free)
        .or(numb.then(|| "α does nothing to this start, so noise on its angles is swept in place of α.".into()))
}

/// The current run, and then the sweep once that is whole.
fn heading(model: &Model, answer: &Answer<Swept>) -> Heading {
    let is_whole = |swept: &&Swept| swept.runs.iter().all(|run| run.is_some_and(|run| !run.given_up));
    let heading = Heading::of_the_run(model);
    let Some(swept) = answer.value.as_deref().filter(is_whole).filter(|_| !model.staging.is_asking) else {
        return heading;
    };
    let counted = || swept.runs.iter().flatten().filter(|run| run.excluded.is_none());
    let (solved, all) = (counted().filter(|run| run.solved()).count(), counted().count());
    if all < 2 {
        heading
    } else {
        heading.with_headline(|run| run.and(format!(" {}", share(solved, all, "swept run"))))
    }
}

impl Page for Tune {
    fn show(&mut self, ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
        let answer = tune::swept(&self.request(model, grid)).unwrap_or_default();
        heading(model, &answer).show(ui, model);
        if !model.is_bare() {
            let shown = TuneOptions {
                over: that_matter(&model.experiment.tune.over, grid, &model.experiment.settings),
                ..model.experiment.tune.clone()
            };
            let mut edited = shown.clone();
            edit_sweep(ui, &mut edited);
            if edited != shown {
                model.experiment.tune = edited;
            }
        }
        let is_asked = model.staging.clicks(Click::Suggest);
        if std::mem::replace(&mut self.was_asked_by_a_lesson, is_asked) != is_asked {
            self.suggesting = is_asked;
        }
        if !model.plotter.is_on_a_slide {
            self.outcome(ui, model, grid, &answer);
        }
        if let Some(caveat) = caveat(&model.experiment, grid).filter(|_| !model.plotter.is_on_a_slide) {
            ui.colored_label(ui.visuals().warn_fg_color, caveat);
        }
        let Some((results, _)) = answer.latest() else { return };
        if !model.is_bare() && !model.staging.is_asking {
            self.first_step(ui, &mut model.experiment.settings, results);
        }
        self.plot(ui, model, grid, results);
    }
}
