//! Tune: sweep a setting or two, and choose Δq.

use std::sync::Arc;

use eframe::egui::{Button, Label, Ui};

use super::Page;
use crate::app::model::Model;
use crate::app::plot::{Options, layout};
use crate::app::widgets::number::{count_field, field};
use crate::app::widgets::{self, choose, choose_among};
use crate::experiment::Experiment;
use crate::experiment::lesson::{Click, Control};
use crate::experiment::views::TuneOptions;
use crate::figure::{self, Figure, Point};
use crate::flow::Grid;
use crate::formatting::{count, number, typeset};
use crate::solver::settings::declaration::Allowed;
use crate::solver::{Choice, FirstStep, Key, Method, Settings, feels_alpha};
use crate::study::exact_flow::limit::AlphaLimit;
use crate::study::run::summary::{Cost, Summary};
use crate::study::tuning::range::Range;
use crate::study::tuning::search::search;
use crate::study::tuning::suggestion::{NoSuggestion, Suggestion, is_lost_by_first_step};
use crate::study::tuning::sweep::{Results, Sweep};
use crate::worker::{Derived, Host, Priority, Task};

/// The command line allows more.
const MOST_VALUES: usize = 500;

/// A first map has no more runs than this, divided by the number of buses. That takes seconds.
const FIRST_MAP_BUDGET: usize = 2_000_000;

pub struct Tune {
    task: Task<Sweep, Vec<(usize, Summary)>>,
    results: Option<Results>,
    /// It stays until the next sweep has a result. The cost is `None` once it is out of date.
    figure: Option<(Figure, Option<Cost>)>,
    /// How often the user has asked for a finer map.
    refinements: usize,
    suggesting: bool,
    was_asked_by_a_lesson: bool,
    /// By the whole sweep and the present settings. It looks for the edges of the safe range, and the map waits.
    search: Derived<(Sweep, Settings), Result<Suggestion, NoSuggestion>>,
    host: Host,
}

fn sweep(scene: &Experiment) -> Result<Sweep, String> {
    Sweep::new(&scene.settings, scene.tune.swept_methods(), &scene.tune.over).map(Sweep::giving_up)
}

/// Taking up a suggestion does not change it.
fn search_inputs(scene: &Experiment) -> Option<(Sweep, Settings)> {
    Some((sweep(scene).ok()?, Settings { dq: None, ..scene.settings.clone() }))
}

impl Tune {
    pub fn new(host: &Host) -> Self {
        Self {
            task: Task::new(host),
            results: None,
            figure: None,
            refinements: 0,
            suggesting: false,
            was_asked_by_a_lesson: false,
            search: Derived::new(host),
            host: host.clone(),
        }
    }

    /// The scene's sweep, made coarse enough for this grid, and as much finer as the user has asked.
    fn affordable(&self, whole: Sweep, grid: &Grid) -> Sweep {
        let is_dear = |sweep: &&Sweep| sweep.runs() * grid.nodes.len() > FIRST_MAP_BUDGET;
        let mut levels: Vec<Sweep> =
            std::iter::successors(Some(whole), |sweep| Some(sweep).filter(is_dear)?.coarser()).collect();
        levels.swap_remove(levels.len().saturating_sub(1 + 2 * self.refinements))
    }

    /// Progress, and the suggestion once it is asked for.
    fn outcome(&mut self, ui: &mut Ui, model: &mut Model) -> Option<Suggestion> {
        let (results, inputs) = self.results.as_ref().zip(search_inputs(&model.scene))?;
        let sweeps_dq = results.sweep.ranges.iter().any(|range| range.parameter == Key::Dq);
        let found = self.search.get(&inputs).filter(|_| self.suggesting).cloned();
        ui.horizontal_wrapped(|ui| {
            let button = ui.add_enabled(sweeps_dq, Button::new("Suggest Δq").selected(self.suggesting && sweeps_dq));
            if model.staging.controls().contains(&Control::Suggest) {
                widgets::point_at(ui, &button);
            }
            let help = "The cheapest Δq that converges over the whole sweep and from the present start, away from the edge of failure. It needs a sweep over Δq.";
            self.suggesting ^= button.on_hover_text(help).on_disabled_hover_text(help).clicked();
            if let Some(Ok(suggestion)) = &found
                && ui.button(format!("Use Δq = {}", number(suggestion.dq))).clicked()
            {
                model.scene.settings.method = suggestion.method;
                model.scene.settings.dq = number(suggestion.dq).parse().ok();
            }
            ui.separator();
            let busy = self.task.worker.is_busy();
            if widgets::progress(ui, [results.done, results.runs.len()], busy.then(|| self.task.elapsed())) {
                if busy { self.task.worker.cancel() } else { self.task.forget() }
            }
            if results.sweep.runs() < inputs.0.runs() {
                let help = format!("On a large grid the map starts coarse. The whole has {}.", count(inputs.0.runs(), "run"));
                self.refinements += usize::from(ui.button("Finer").on_hover_text(help).clicked());
            }
        });
        if self.suggesting && sweeps_dq && !(model.is_bare() && matches!(found, Some(Ok(_)))) {
            let words = match &found {
                Some(Ok(suggestion)) => suggestion.sentence(),
                Some(Err(why)) => why.to_string(),
                None => "Searching for the edges of the safe range…".into(),
            };
            ui.add(Label::new(words).wrap());
        }
        found?.ok()
    }

    /// Says when the map shows the first step's doing and not Δq's, and offers to change that.
    fn first_step(&self, ui: &mut Ui, settings: &mut Settings) {
        let Some(results) = self.results.as_ref().filter(|_| settings.first_step_ignores_dq()) else { return };
        let Some(dqs) = results.sweep.ranges.iter().find(|range| range.parameter == Key::Dq) else { return };
        let runs = || results.runs.iter().flatten().filter(|run| run.method == settings.method);
        let is_finished = results.done == results.runs.len();
        let words = if runs().any(|run| is_lost_by_first_step(settings, run)) {
            "Some of these runs are lost by their first step, which ignores Δq. No Δq can help those."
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
        let (Some(results), cost) = (&self.results, model.scene.tune.cost) else { return };
        if results.done > 0 && self.figure.as_ref().is_none_or(|(_, drawn)| *drawn != Some(cost)) {
            self.figure = figure::tuning::sweep::figures(results, cost).pop().map(|figure| (figure, Some(cost)));
        }
        let Some((mut figure, _)) = self.figure.clone() else { return };
        if model.staging.is_asking {
            figure.title = results.sweep.methods.first().map_or("", |method| method.label()).into();
        }
        let ranges = &results.sweep.ranges;
        figure::tuning::sweep::mark(&mut figure, ranges, &model.scene.settings, suggestion);
        let limit = model.grid().and_then(|grid| model.measurements.alpha_limit(&grid, &model.scene.settings));
        if let Some(alpha) = limit.and_then(AlphaLimit::value) {
            figure::tuning::sweep::mark_alpha_limit(&mut figure, ranges, alpha);
        }
        let describe = |point| cell_at(results, point).map(|run| describe(results, run));
        let options =
            Options { legend: true, describe: (ranges.len() == 2).then_some(&describe), ..Options::default() };
        let touch =
            layout::within(ui, ui.available_rect_before_wrap(), 0, |ui| model.plotter.show(ui, &figure, options));
        if let Some(run) = touch.clicked.and_then(|point| nearest_run(results, point, cost)) {
            model.explore(results.sweep.settings(run));
        }
    }
}

fn cell_at(results: &Results, point: Point) -> Option<usize> {
    let index = |i: usize| results.sweep.ranges.get(i).map_or(Some(0), |range| range.index_of(point[i]));
    Some(results.sweep.lattice().cell([index(0)?, index(1)?]))
}

/// Among curves, that of the method whose cost is nearest.
fn nearest_run(results: &Results, point: Point, cost: Cost) -> Option<usize> {
    let distance =
        |&run: &usize| results.runs[run].map_or(f64::INFINITY, |summary| (summary.cost(cost) / point[1]).ln().abs());
    (cell_at(results, point)?..results.runs.len())
        .step_by(results.sweep.lattice().cells())
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

fn describe(results: &Results, run: usize) -> String {
    let settings = results.sweep.settings(run);
    let values: Vec<_> = results
        .sweep
        .ranges
        .iter()
        .map(|range| format!("{} = {}", range.parameter.label(), typeset(settings.number(range.parameter))))
        .collect();
    let outcome = results.runs[run].as_ref().map_or("Not solved yet.".into(), Summary::in_brief);
    format!("{}\n{outcome}\nClick to open this run in Explore.", values.join(", "))
}

fn edit_sweep(ui: &mut Ui, options: &mut TuneOptions) {
    let (mut first, mut second) = (options.over[0], options.over.get(1).copied());
    ui.horizontal_wrapped(|ui| {
        widgets::caption(ui, "Sweep", "The setting along the x axis.", 44.0);
        let mut parameter = first.parameter;
        let mut chosen = Some(parameter);
        choose_among(ui, "First setting", None, &Key::swept(), &mut chosen, 92.0);
        parameter = chosen.unwrap_or(parameter);
        if parameter != first.parameter {
            // Choosing the other axis's setting swaps the two.
            let swapped = second
                .as_mut()
                .filter(|other| other.parameter == parameter)
                .map(|other| std::mem::replace(other, first));
            first = swapped.unwrap_or(Range::usual(parameter));
        }
        edit_range(ui, &mut first);
        ui.separator();
        choose(ui, "Cost", &mut options.cost, 110.0);
    });
    ui.horizontal_wrapped(|ui| {
        widgets::caption(ui, "and", "A second setting gives a map for the current method.", 44.0);
        let mut parameter = second.map(|range| range.parameter);
        choose_among(ui, "Second setting", Some("nothing"), &Key::swept(), &mut parameter, 92.0)
            .on_hover_text("With nothing here, each method gets a curve.");
        if parameter != second.map(|range| range.parameter) {
            second = match second.filter(|_| parameter == Some(first.parameter)) {
                Some(other) => Some(std::mem::replace(&mut first, other)),
                None => parameter.filter(|&parameter| parameter != first.parameter).map(Range::usual),
            };
        }
        match &mut second {
            Some(range) => edit_range(ui, range),
            None => widgets::toggles(ui, Method::ALL, &mut options.methods),
        }
    });
    options.over = [first].into_iter().chain(second).collect();
}

fn edit_range(ui: &mut Ui, range: &mut Range) {
    let name = range.parameter.label();
    let allowed = match range.parameter.declaration().allowed {
        Allowed::Any | Allowed::AtLeast(_) if range.log => Allowed::Above(0.0),
        allowed => allowed,
    };
    for (word, end) in [("from", &mut range.from), ("to", &mut range.to)] {
        ui.label(word);
        field(ui, &format!("{name} {word}"), end, allowed).on_hover_text("Both ends are included.");
    }
    count_field(ui, &format!("{name} values"), &mut range.count, [1, MOST_VALUES])
        .on_hover_text("How many values to try.");
    ui.label("values");
    let log = ui.add_enabled(range.from.min(range.to) > 0.0, eframe::egui::Checkbox::new(&mut range.log, "log"));
    log.accessible_name(format!("{name} on a log scale")).on_hover_text("Space the values by equal ratios.");
}

/// Why the sweep will show little or nothing.
fn caveat(scene: &Experiment, grid: &Grid) -> Option<String> {
    let sweep = match sweep(scene) {
        Ok(sweep) => sweep,
        Err(cause) => return Some(format!("This cannot be swept: {cause}.")),
    };
    let idle = sweep.idle_parameter().map(|parameter| format!("No method of this sweep uses {}.", parameter.noun()));

    let numb = sweep.ranges.iter().any(|range| range.parameter == Key::Alpha) && !feels_alpha(grid, &scene.settings);
    let unfactorised = sweep.methods.iter().find(|method| !method.definition().factorises());
    let free = unfactorised
        .filter(|_| scene.tune.cost == Cost::Factorizations)
        .map(|method| format!("{} factorises nothing. Choose steps or time as the cost.", method.label()));
    idle.or(free).or(numb.then(|| "α does nothing to this start. Choose “Start from the solution” on the left.".into()))
}

impl Page for Tune {
    fn show(&mut self, ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
        if !model.is_bare() {
            edit_sweep(ui, &mut model.scene.tune);
        }
        let is_asked = model.staging.clicks(Click::Suggest);
        if std::mem::replace(&mut self.was_asked_by_a_lesson, is_asked) != is_asked {
            self.suggesting = is_asked;
        }
        let suggestion = self.outcome(ui, model);
        if let Some(caveat) = caveat(&model.scene, grid) {
            ui.colored_label(ui.visuals().warn_fg_color, caveat);
        }
        if !model.is_bare() && !model.staging.is_asking {
            self.first_step(ui, &mut model.scene.settings);
        }
        self.plot(ui, model, suggestion.as_ref());
    }

    fn request(&mut self, model: &Model, grid: &Arc<Grid>) {
        let Some(inputs) = search_inputs(&model.scene) else { return };
        let sweep = self.affordable(inputs.0.clone(), grid);
        if self.suggesting {
            let known = self.results.clone().filter(|_| self.search.get(&inputs).is_none() && !self.search.is_busy());
            let grid = grid.clone();
            self.search.want(inputs, Priority::Brief, move |(sweep, present), workspace, emit| {
                emit(search(workspace.solver(&grid), &sweep, &present, known.as_ref(), |_| {}));
            });
        }
        if !self.task.ask(&sweep, Priority::Lengthy) {
            return;
        }
        let mut results = Results::new(sweep.clone());
        if let Some(old) = &self.results {
            results.take_over(old);
        }
        let missing: Vec<bool> = results.runs.iter().map(Option::is_none).collect();
        if self.results.replace(results).is_none_or(|old| old.sweep.ranges != sweep.ranges) {
            self.figure = None;
        }
        let grid = grid.clone();
        self.task.start(sweep.clone(), move |workspace, emit| {
            emit(Vec::new());
            sweep.solve_where(&grid, &workspace.pool(), |run| missing[run], emit);
        });
    }

    fn receive(&mut self) {
        self.search.receive();
        for batch in self.task.worker.receive() {
            if let Some(results) = &mut self.results {
                results.add(batch);
            }
            if let Some((_, drawn)) = &mut self.figure {
                *drawn = None;
            }
        }
    }

    fn forget_case(&mut self) {
        *self = Self::new(&self.host);
    }

    fn long_work(&self) -> Option<usize> {
        self.results.as_ref().filter(|_| self.is_busy()).map(|results| 100 * results.done / results.runs.len())
    }

    fn stop(&mut self) {
        self.task.worker.cancel();
        self.suggesting = false;
    }

    fn is_busy(&self) -> bool {
        self.task.worker.is_busy() || self.search.is_busy()
    }
}
