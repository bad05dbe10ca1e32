//! Tune: sweep a setting or two, and choose Δq.

use std::sync::Arc;

use eframe::egui::{Button, Label, Ui};

use super::Page;
use super::sweep_editor::edit_sweep;
use crate::app::model::Model;
use crate::app::plot::{Options, layout, legend};
use crate::app::widgets::{self};
use crate::app::worker::{Derived, Host, Priority, Task};
use crate::experiment::Experiment;
use crate::experiment::lesson::{Click, Control};
use crate::experiment::views::TuneOptions;
use crate::figure::{self, Figure, Point};
use crate::flow::Grid;
use crate::formatting::{count, number, rounded};
use crate::solver::{Choice, FirstStep, Key, Settings};
use crate::study::exact_flow::limit::AlphaLimit;
use crate::study::run::summary::{Cost, Summary};
use crate::study::tuning::range::that_matter;
use crate::study::tuning::search::search;
use crate::study::tuning::suggestion::{NoSuggestion, Suggestion, is_lost_by_first_step};
use crate::study::tuning::sweep::{Sweep, Swept};

/// A first map has no more runs than this, divided by the number of buses. That takes seconds.
const FIRST_MAP_BUDGET: usize = 2_000_000;
const SUGGEST_HELP: &str = "The cheapest Δq that converges over the whole sweep and from the present start, with a \
                            margin from the values that fail. It needs a sweep over Δq.";

pub struct Tune {
    task: Task<Sweep, Vec<(usize, Summary)>>,
    results: Option<Swept>,
    /// They stay until the next sweep has a result. The cost is `None` once they are out of date.
    figures: Option<(Vec<Figure>, Option<Cost>)>,
    /// How often the user has asked for a finer map.
    refinements: usize,
    suggesting: bool,
    was_asked_by_a_lesson: bool,
    /// By the whole sweep and the present settings. It looks for the edges of the safe range, and the map waits.
    search: Derived<(Sweep, Settings), Result<Suggestion, NoSuggestion>>,
    host: Host,
}

fn sweep(experiment: &Experiment, grid: &Grid) -> Result<Sweep, String> {
    let mut experiment = Experiment { lesson: None, ..experiment.clone() };
    experiment.tune.over = that_matter(&experiment.tune.over, grid, &experiment.settings);
    experiment.sweep().map(Sweep::giving_up)
}

/// Taking up a suggestion does not change it.
fn search_inputs(experiment: &Experiment, grid: &Grid) -> Option<(Sweep, Settings)> {
    Some((sweep(experiment, grid).ok()?, Settings { dq: None, ..experiment.settings.clone() }))
}

impl Tune {
    pub fn new(host: &Host) -> Self {
        Self {
            task: Task::new(host),
            results: None,
            figures: None,
            refinements: 0,
            suggesting: false,
            was_asked_by_a_lesson: false,
            search: Derived::new(host),
            host: host.clone(),
        }
    }

    /// The experiment's sweep, made coarse enough for this grid, and as much finer as the user has asked.
    fn affordable(&self, whole: Sweep, grid: &Grid) -> Sweep {
        let is_dear = |sweep: &&Sweep| sweep.runs() * grid.nodes.len() > FIRST_MAP_BUDGET;
        let mut levels: Vec<Sweep> =
            std::iter::successors(Some(whole), |sweep| Some(sweep).filter(is_dear)?.coarser()).collect();
        levels.swap_remove(levels.len().saturating_sub(1 + 2 * self.refinements))
    }

    /// Progress, and the suggestion once it is asked for.
    fn outcome(&mut self, ui: &mut Ui, model: &mut Model) -> Option<Suggestion> {
        let (results, inputs) = self.results.as_ref().zip(search_inputs(&model.experiment, &*model.grid()?))?;
        let sweeps_dq = results.sweep.ranges.iter().any(|range| range.parameter == Key::Dq);
        let found = if self.suggesting { self.search.get(&inputs).cloned() } else { None };
        ui.horizontal_wrapped(|ui| {
            let button = ui.add_enabled(sweeps_dq, Button::new("Suggest Δq").selected(self.suggesting && sweeps_dq));
            if model.staging.controls().contains(&Control::Suggest) {
                widgets::point_at(ui, &button);
            }
            self.suggesting ^= button.on_hover_text(SUGGEST_HELP).on_disabled_hover_text(SUGGEST_HELP).clicked();
            if let Some(Ok(suggestion)) = &found
                && ui.button(format!("Use Δq = {}", number(suggestion.dq))).clicked()
            {
                model.experiment.settings.method = suggestion.method;
                model.experiment.settings.dq = Some(rounded(suggestion.dq, 3));
            }
            ui.separator();
            let busy = self.task.worker.is_busy() && results.done < results.runs.len();
            if widgets::progress(ui, [results.done, results.runs.len()], busy.then(|| self.task.elapsed())) {
                if busy { self.task.worker.cancel() } else { self.task.forget() }
            }
            let unfinished = results.runs.iter().flatten().filter(|run| run.given_up).count();
            if unfinished > 0 && results.done == results.runs.len() {
                ui.weak(format!("({unfinished} not finished yet)"));
            }
            if results.sweep.runs() < inputs.0.runs() && results.sweep.outage_axis().is_none() {
                let whole = count(inputs.0.runs(), "run");
                let help = format!("On a large grid the map starts coarse. The whole has {whole}.");
                self.refinements += usize::from(ui.button("Finer").on_hover_text(help).clicked());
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
        found?.ok()
    }

    /// Says when the map shows the first step's doing and not Δq's, and offers to change that.
    fn first_step(&self, ui: &mut Ui, settings: &mut Settings) {
        if !settings.first_step_ignores_dq() {
            return;
        }
        let Some(results) = self.results.as_ref() else { return };
        let Some(dqs) = results.sweep.ranges.iter().find(|range| range.parameter == Key::Dq) else { return };
        let runs = || results.runs.iter().flatten().filter(|run| run.method == settings.method);
        let is_finished = results.runs.iter().all(|run| run.is_some_and(|run| !run.given_up));
        let words = if runs().any(|run| !run.given_up && is_lost_by_first_step(settings, run)) {
            "Some of these runs fail after their first step, which ignores Δq. No Δq can help those."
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

    fn plot(&mut self, ui: &mut Ui, model: &mut Model, suggestion: Option<&Suggestion>) {
        let (Some(results), cost) = (&self.results, model.experiment.tune.cost) else { return };
        let ranges = &results.sweep.ranges;
        if results.done > 0 && self.figures.as_ref().is_none_or(|(_, drawn)| *drawn != Some(cost)) {
            let mut figures = figure::tuning::sweep::figures(results, cost);
            // A map needs the whole view.
            figures.truncate(if ranges.len() == 2 { 1 } else { 2 });
            self.figures = Some((figures, Some(cost)));
        }
        let Some((mut figures, _)) = self.figures.clone() else { return };
        if model.staging.is_asking {
            figures[0].title = model.experiment.settings.label().into();
        }
        figure::tuning::sweep::mark(&mut figures[0], ranges, &model.experiment.settings, suggestion);
        let limit = model.grid().and_then(|grid| model.measurements.alpha_limit(&grid, &model.experiment.settings));
        if let Some(alpha) = limit.and_then(AlphaLimit::value) {
            figure::tuning::sweep::mark_alpha_limit(&mut figures[0], ranges, alpha);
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
    let sweep = match sweep(experiment, grid) {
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

impl Page for Tune {
    fn show(&mut self, ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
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
        let suggestion = self.outcome(ui, model);
        if let Some(caveat) = caveat(&model.experiment, grid) {
            ui.colored_label(ui.visuals().warn_fg_color, caveat);
        }
        if !model.is_bare() && !model.staging.is_asking {
            self.first_step(ui, &mut model.experiment.settings);
        }
        self.plot(ui, model, suggestion.as_ref());
    }

    fn request(&mut self, model: &Model, grid: &Arc<Grid>) {
        let Some(inputs) = search_inputs(&model.experiment, grid) else { return };
        let sweep = self.affordable(inputs.0.clone(), grid);
        if self.suggesting {
            let known =
                if self.search.get(&inputs).is_none() && !self.search.is_busy() { self.results.clone() } else { None };
            let grid = grid.clone();
            self.search.want(inputs, Priority::Brief, move |(sweep, present), workspace, emit| {
                if let Ok(sweep) = sweep.on(&grid) {
                    emit(search(workspace.solver(&grid), &sweep, &present, known.as_ref(), |_, _| {}));
                }
            });
        }
        // Once every cell has a value, the runs that were given up are finished while nothing else waits.
        let is_first_pass = self.task.inputs() != Some(&sweep)
            || self.results.as_ref().is_none_or(|results| results.done < results.runs.len());
        if !self.task.ask(&sweep, if is_first_pass { Priority::Lengthy } else { Priority::Ahead(7) }) {
            return;
        }
        let asked = sweep.clone();
        let Ok(sweep) = sweep.on(grid) else { return };
        let mut results = Swept::new(sweep.clone());
        if let Some(old) = &self.results {
            results.take_over(old);
        }
        let known = results.clone();
        if self.results.replace(results).is_none_or(|old| old.sweep.ranges != sweep.ranges) {
            self.figures = None;
        }
        let grid = grid.clone();
        self.task.start(asked, move |workspace, emit| {
            emit(Vec::new());
            known.complete(&grid, &workspace.pool(), emit);
        });
    }

    fn receive(&mut self) {
        self.search.receive();
        for batch in self.task.worker.receive() {
            if let Some(results) = &mut self.results {
                results.add(batch);
            }
            if let Some((_, drawn)) = &mut self.figures {
                *drawn = None;
            }
        }
    }

    fn forget_case(&mut self) {
        *self = Self::new(&self.host);
    }

    fn long_work(&self) -> Option<usize> {
        let results = self.results.as_ref()?;
        self.is_busy().then(|| 100 * results.done / results.runs.len())
    }

    fn stop(&mut self) {
        self.task.worker.cancel();
        self.suggesting = false;
    }

    fn is_busy(&self) -> bool {
        self.task.worker.is_busy() || self.search.is_busy()
    }
}
