//! Tune: sweep a setting or two, and choose Δq.

use std::sync::Arc;

use eframe::egui::{Button, Label, Ui};

use super::Page;
use crate::app::model::Model;
use crate::app::plot::{Options, layout};
use crate::app::widgets::number::{count_field, field};
use crate::app::widgets::{self, choose, choose_among};
use crate::experiment::Experiment;
use crate::experiment::lesson::Control;
use crate::experiment::views::TuneOptions;
use crate::figure::{self, Figure, Point};
use crate::flow::Grid;
use crate::formatting::{number, typeset};
use crate::solver::setting::Allowed;
use crate::solver::{Choice, Key, Method, Settings, feels_alpha};
use crate::study::diagnosis::ending::headline;
use crate::study::run::summary::{Cost, Summary};
use crate::study::tuning::range::Range;
use crate::study::tuning::search::search;
use crate::study::tuning::suggestion::{Suggestion, suggest};
use crate::study::tuning::sweep::{Results, Sweep};
use crate::worker::{Host, Task};

/// The command line allows more.
const MOST_VALUES: usize = 500;

pub struct Tune {
    task: Task<Sweep, Vec<(usize, Summary)>>,
    results: Option<Results>,
    /// It stays until the next sweep has a result. The cost is `None` once it is out of date.
    figure: Option<(Figure, Option<Cost>)>,
    suggesting: bool,
    /// While the sweep is unfinished, this looks for the edges of the safe range, and the sweep waits.
    search: Task<Sweep, Result<Suggestion, String>>,
    found: Option<Result<Suggestion, String>>,
    host: Host,
}

fn sweep(scene: &Experiment) -> Result<Sweep, String> {
    Sweep::new(&scene.settings, scene.tune.swept_methods(), &scene.tune.over)
}

impl Tune {
    pub fn new(host: &Host) -> Self {
        Self {
            task: Task::new(host),
            results: None,
            figure: None,
            suggesting: false,
            search: Task::new(host),
            found: None,
            host: host.clone(),
        }
    }

    /// Progress, and the suggestion once it is asked for.
    fn outcome(&mut self, ui: &mut Ui, model: &mut Model) -> Option<Suggestion> {
        let results = self.results.as_ref()?;
        let sweeps_dq = results.sweep.ranges.iter().any(|range| range.parameter == Key::Dq);
        let suggestion = (self.suggesting && sweeps_dq).then(|| match results.done < results.runs.len() {
            true => self.found.clone().unwrap_or(Err("Searching for the edges of the safe range…".into())),
            false => suggest(results, &model.scene.settings).map_err(|why| why.to_string()),
        });
        ui.horizontal_wrapped(|ui| {
            let button = ui.add_enabled(sweeps_dq, Button::new("Suggest Δq").selected(suggestion.is_some()));
            if model.pointed_at == Some(Control::Suggest) {
                widgets::point_at(ui, &button);
            }
            let help = "The cheapest Δq that converges over the whole sweep, away from the edge of failure. It needs a sweep over Δq.";
            self.suggesting ^= button.on_hover_text(help).on_disabled_hover_text(help).clicked();
            if let Some(Ok(suggestion)) = &suggestion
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
        });
        let suggestion = suggestion?;
        ui.add(Label::new(suggestion.as_ref().map_or_else(String::clone, Suggestion::sentence)).wrap());
        suggestion.ok()
    }

    fn plot(&mut self, ui: &mut Ui, model: &mut Model, suggestion: Option<&Suggestion>) {
        let (Some(results), cost) = (&self.results, model.scene.tune.cost) else { return };
        if results.done > 0 && self.figure.as_ref().is_none_or(|(_, drawn)| *drawn != Some(cost)) {
            self.figure = figure::sweep::figures(results, cost).pop().map(|figure| (figure, Some(cost)));
        }
        let Some((mut figure, _)) = self.figure.clone() else { return };
        let ranges = &results.sweep.ranges;
        figure::sweep::mark(&mut figure, ranges, &model.scene.settings, suggestion);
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
    let outcome = results.runs[run].as_ref().map_or("Not solved yet.".into(), headline);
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
    let Settings { start, .. } = scene.settings;
    let numb = sweep.ranges.iter().any(|range| range.parameter == Key::Alpha) && !feels_alpha(grid, start);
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
        let suggestion = self.outcome(ui, model);
        if let Some(caveat) = caveat(&model.scene, grid) {
            ui.colored_label(ui.visuals().warn_fg_color, caveat);
        }
        self.plot(ui, model, suggestion.as_ref());
    }

    fn request(&mut self, model: &Model, grid: &Arc<Grid>, dragging: bool) {
        let unfinished = self.results.as_ref().filter(|results| self.suggesting && results.done < results.runs.len());
        match unfinished {
            Some(results) if self.search.is_due(&results.sweep, dragging) => {
                let (known, grid, present) = (results.clone(), grid.clone(), model.scene.settings.clone());
                self.found = None;
                self.search.start(known.sweep.clone(), move |workspace, emit| {
                    emit(
                        search(workspace.solver(&grid), &known.sweep, &present, Some(&known), |_| {})
                            .map_err(|why| why.to_string()),
                    )
                });
            }
            None if self.search.worker.is_busy() => self.search.abandon(),
            _ => {}
        }
        let Some(sweep) = sweep(&model.scene).ok().filter(|sweep| self.task.is_due(sweep, dragging)) else { return };
        let old = self.results.replace(Results::new(sweep.clone()));
        if old.is_none_or(|old| old.sweep.ranges != sweep.ranges) {
            self.figure = None;
        }
        let grid = grid.clone();
        self.task.start(sweep.clone(), move |workspace, emit| sweep.solve(&grid, &workspace.pool(), emit));
    }

    fn receive(&mut self) {
        self.found = self.search.worker.receive().pop().or(self.found.take());
        for batch in self.task.worker.receive() {
            self.results.iter_mut().zip([batch]).for_each(|(results, batch)| results.add(batch));
            self.figure.iter_mut().for_each(|(_, drawn)| *drawn = None);
        }
    }

    fn forget_case(&mut self) {
        *self = Self::new(&self.host);
    }

    fn long_work(&self) -> Option<usize> {
        self.results.as_ref().filter(|_| self.is_busy()).map(|results| 100 * results.done / results.runs.len())
    }

    fn pause(&self, paused: bool) {
        self.task.worker.pause(paused || self.search.worker.is_busy());
        self.search.worker.pause(paused);
    }

    fn stop(&mut self) {
        self.task.worker.cancel();
        self.suggesting = false;
        self.search.abandon();
    }

    fn is_busy(&self) -> bool {
        self.task.worker.is_busy() || self.search.worker.is_busy()
    }
}
