//! What the window knows. Controls edit the experiment; [`Model::request`] then makes the runs match it.

mod document;
pub mod file_action;
pub mod files;
mod history;
mod keeping;
mod kept;
pub mod launch;
pub mod measurements;
pub mod memory;
pub mod notices;
mod performing;
pub mod playback;
pub mod previews;
pub mod review;
pub mod runs;
mod shelf;
mod staging;

use std::sync::Arc;

use eframe::egui;

use super::plot::Plotter;
use crate::app::worker::{Host, Priority, Task};
use crate::case::edit::Changes;
use crate::experiment::grid_options::GridOptions;
use crate::experiment::views::View;
use crate::experiment::{Experiment, LoadedCase};
use crate::figure::explore::any_needs;
use crate::figure::explore::definition::{Measured, Need};
use crate::figure::grid::Moment;
use crate::figure::request::{Request, Viewing};
use crate::figure::run::traces::{Standing, Traces};
use crate::files::FileError;
use crate::flow::Grid;
use crate::formatting::rounded;
use crate::layout::Layout;
use crate::limits;
use crate::solver::Settings;
use crate::study::run::recording::Run;
use crate::worker::{Pool, Results};
use files::{Arrival, Files, Origin};
use kept::Kept;
use launch::Launch;
use measurements::Measurements;
use memory::Memory;
use notices::{Notices, Tone};
use playback::Playback;
use previews::Previews;
use runs::{Extras, Runs};
use staging::Staging;

/// More clouds than this could not be told apart.
const MEASURED_RUNS: usize = 3;

pub struct Model {
    pub experiment: Experiment,
    /// `None` until the first case has loaded.
    pub case: Option<LoadedCase>,
    pub previews: Previews,
    pub measurements: Measurements,
    /// Makes the grid that the edits call for.
    editor: Task<Changes, Result<Arc<Grid>, FileError>>,
    pub runs: Runs,
    pub results: Results,
    pub playback: Playback,
    pub plotter: Plotter,
    pub files: Files,
    pub notices: Notices,
    pub memory: Memory,
    pub staging: Staging,
    kept: Kept,
    host: Host,
}

impl Model {
    pub fn new(host: &Host, launch: Launch) -> Self {
        let Launch { experiment, opened, resumes, mut memory, theme, .. } = launch;
        memory.preferences.theme = theme.or(memory.preferences.theme);
        let mut notices = Notices::default();
        for notice in launch.notices {
            notices.add(Tone::Warning, notice);
        }
        let wake = host.wake.clone();
        let pool = Pool::new(move || wake());
        let mut files = Files::new(&pool);
        files.open_as(if resumes { Origin::LastState } else { Origin::Experiment }, experiment.clone(), opened);
        let mut model = Self {
            experiment,
            case: None,
            previews: Previews::new(host),
            measurements: Measurements::new(host),
            editor: Task::new(host),
            runs: Runs::new(host),
            results: Results::new(&pool),
            playback: Playback::default(),
            plotter: Plotter::default(),
            files,
            notices,
            memory,
            staging: Staging::default(),
            kept: Kept::default(),
            host: host.clone(),
        };
        model.look_at_the_shelf();
        model
    }

    pub fn grid(&self) -> Option<Arc<Grid>> {
        self.case.as_ref().map(|case| case.grid.clone())
    }

    /// Whether to leave the screen to the plots.
    pub fn is_bare(&self) -> bool {
        self.plotter.presenting && !self.plotter.shows_controls
    }

    pub fn is_busy(&self) -> bool {
        self.files.is_busy()
            || self.kept.is_busy()
            || self.staging.is_gliding()
            || self.runs.is_busy()
            || self.results.is_busy()
            || self.previews.is_busy()
            || self.measurements.is_busy()
            || self.editor.worker.is_busy()
    }

    pub fn request<'a>(&'a self, grid: &'a Arc<Grid>) -> Request<'a> {
        let of_slide = Viewing::of_slide(&self.staging.slide, self.staging.is_asking);
        let viewing = Viewing { position: self.playback.position, is_live: true, ..of_slide };
        Request { experiment: &self.experiment, grid, viewing, results: &self.results }
    }

    /// The grid, unless it lags behind the edits.
    pub fn settled_grid(&self) -> Option<Arc<Grid>> {
        self.grid().filter(|grid| *grid.changes() == self.experiment.settings.changes())
    }

    /// Tells whether the grid was replaced. A refused edit is taken back.
    fn receive_edited_grid(&mut self) -> bool {
        let (Some(case), Some(outcome)) = (&mut self.case, self.editor.worker.receive().pop()) else { return false };
        self.editor.forget();
        match outcome {
            Ok(grid) => !Arc::ptr_eq(&std::mem::replace(&mut case.grid, grid), &case.grid),
            Err(error) => {
                Changes { edits: self.experiment.settings.edits, dc_lines: self.experiment.settings.dc_lines } =
                    case.grid.changes().clone();
                self.notices.add(Tone::Error, error.to_string());
                false
            }
        }
    }

    /// Takes in what the threads have sent, and tells whether the grid was replaced.
    pub fn receive(&mut self, ctx: &egui::Context) -> Option<Arrival> {
        if let Some(arrival) = self.travel() {
            return Some(arrival);
        }
        self.glide(ctx);
        self.runs.receive();
        self.measurements.receive();
        self.previews.receive();
        self.playback.follow(self.runs.shown());
        self.playback.advance(ctx, self.runs.last_step(), self.runs.is_solving());
        if let Some(Err(error)) = self.grid().and_then(|grid| self.measurements.layout(&grid, &self.experiment)) {
            self.notices.add(Tone::Error, error.to_string());
            self.experiment.grid.positions = None;
        }
        if self.receive_edited_grid() {
            return Some(Arrival::Edits);
        }
        let loaded = self.files.receive(&mut self.notices, &mut self.memory);
        for written in std::mem::take(&mut self.files.written) {
            self.note_saved(written);
        }
        self.mention_the_shelf();
        if let Some(path) = self.files.start.take() {
            self.experiment.settings.start_from = Some(path);
        }
        if let Some(path) = self.files.positions.take() {
            self.experiment.grid =
                GridOptions { positions: Some(path), moved: Vec::new(), ..self.experiment.grid.clone() };
        }
        match loaded? {
            Ok(loaded) => Some(self.adopt(loaded)),
            Err(error) => {
                self.fall_back(error);
                None
            }
        }
    }

    /// Forgets all that was worked out for the last one.
    fn show_case(&mut self, case: LoadedCase) {
        self.case = Some(case);
        self.runs = Runs::new(&self.host);
        self.results.close_the_case();
        self.previews = Previews::new(&self.host);
        self.runs.hidden.clear();
        self.stage(Default::default(), false);
        self.editor = Task::new(&self.host);
        self.measurements = Measurements::new(&self.host);
        self.playback.rest();
        self.plotter.shows_all = self.experiment.lesson.is_some();
        self.plotter.reset();
    }

    /// States all the work that the experiment calls for. The scheduler puts it in order.
    pub fn ask_for_work(&mut self, dragging: bool) {
        let Some(grid) = self.grid() else { return };
        self.experiment.align_pins();
        if self.experiment.view == View::Grid || self.needs(Need::Layout) {
            self.measurements.want_layout(&grid, &self.experiment);
        }
        let changes = self.experiment.settings.changes();
        if *grid.changes() != changes {
            if self.editor.ask(&changes, Priority::Run) {
                self.editor.start(changes.clone(), move |_, emit| emit(grid.with_changes(&changes)));
            }
            return;
        }
        // The reach slows a step by a third, which only a dragging hand on a large grid would feel.
        let options = &self.experiment.explore;
        let shows_reach = options.reach || self.needs(Need::AlongTheStep);
        let extras =
            Extras { condition: self.needs(Need::Condition), reach: shows_reach && (!dragging || grid.is_small()) };
        self.runs.request(&grid, &self.experiment, extras, dragging);
        if self.needs(Need::Noses) {
            self.measurements.want_noses(&grid, &self.experiment);
        }
        if let Some(k) = self.step_to_go_along()
            && self.needs(Need::AlongTheStep)
        {
            self.measurements.want_along(&grid, &self.experiment.settings, k);
        }
        if let Some(k) = self.step_to_go_along()
            && self.needs(Need::Race)
        {
            self.measurements.want_race(&grid, &self.experiment.settings, k);
        }
        if self.needs(Need::Flow) {
            self.measurements.want_flow(&grid, &self.experiment.settings);
        }
        self.want_spectra();
        if self.previews.are_shown && self.experiment.view != View::Paper {
            self.measurements.want_alpha_limit(&grid, &self.experiment.settings);
            self.previews.want(&grid, &self.experiment.settings, dragging);
        }
        // A whole drag is one step of the history.
        if !dragging {
            self.keep();
        }
    }

    fn needs(&self, need: Need) -> bool {
        self.experiment.view == View::Explore && any_needs(&self.experiment.explore.plots, need)
    }

    /// What has been measured for the plots of Explore.
    pub fn measured(&self, grid: &Arc<Grid>) -> Measured<'_> {
        let along = if self.needs(Need::AlongTheStep) { self.step_to_go_along() } else { None };
        let along = along.and_then(|k| self.measurements.along(grid, &self.experiment.settings, k));
        // A run that has only just started has not reached the step yet.
        let mut runs = [&self.runs.current, &self.runs.previous].into_iter().flatten();
        let run = runs.find(|run| along.is_some_and(|(along, _)| run.steps.len() >= along.k));
        Measured {
            run: run.or(self.runs.shown()),
            awaits_eigenvalues: self.measurements.awaits_a_spectrum(),
            map: None,
            noses: self.measurements.noses(grid, &self.experiment),
            flow: self.measurements.flow(grid, &self.experiment.settings),
            race: self.step_to_go_along().and_then(|k| self.measurements.race(grid, &self.experiment.settings, k)),
            along,
        }
    }

    fn want_spectra(&mut self) {
        let is_shown = self.experiment.explore.spectrum && self.needs(Need::Eigenvalues);
        // Until the run has ended, the step on show keeps moving.
        let measures = is_shown && !self.runs.is_stepping();
        let traces = self.traces();
        let k = self.playback.k(self.runs.last_step());
        let wanted =
            traces.list.iter().rev().filter(|trace| measures && trace.standing != Standing::Fading).take(MEASURED_RUNS);
        let wanted = wanted.filter_map(|trace| Some(trace.run.mapped_step(traces.step_on_show())?.1)).collect();
        self.measurements.want_spectra(wanted);
        let is_drawn = |settings: &Settings| self.experiment.all_settings().any(|run| run == settings);
        self.measurements.mode.take_if(|mode| mode.k != k || !is_drawn(&mode.settings));
    }

    /// The timeline's step. At rest after a run that converged, that says nothing, so it is the run's boldest.
    pub fn step_to_go_along(&self) -> Option<usize> {
        if !self.playback.is_resting() {
            return Some(self.playback.k(self.runs.longest()).max(1));
        }
        [&self.runs.current, &self.runs.previous].into_iter().flatten().find(|run| run.finish.is_some())?.telling_step()
    }

    /// What a map or a table shows of a run: the timeline's step or, at rest, the nearest point to a solution.
    pub fn moment_of<'a>(&'a self, run: &'a Run) -> Option<Moment<'a>> {
        let nearest = if self.playback.is_resting() { Moment::nearest(run) } else { None };
        let moment = nearest.or_else(|| Moment::of(run, self.playback.k(self.runs.last_step())))?;
        let reference =
            self.experiment.reference().filter(|pin| **pin != run.settings && self.experiment.view == View::Grid);
        Some(moment.against(reference.and_then(|pin| self.runs.pins.get(pin))))
    }

    /// Of the case as its file has it, once a map has asked for it.
    pub fn layout(&self) -> Option<&Arc<Layout>> {
        self.measurements.layout(&self.grid()?, &self.experiment)?.as_ref().ok()
    }

    /// The runs of Explore, up to the timeline's step.
    pub fn traces(&self) -> Traces<'_> {
        let spectra = if self.experiment.explore.spectrum { &self.measurements.spectra[..] } else { &[] };
        let last = self.runs.last_step();
        Traces {
            upto: self.playback.upto(last),
            focus: self.playback.focus(),
            horizon: self.playback.horizon(last),
            spectra,
            in_view: Some(&self.plotter.in_view),
            ..self.runs.traces(&self.experiment).without(&self.runs.hidden)
        }
    }

    /// The rest of the run stays on show, so that it can be seen to follow.
    pub fn take_step_by_hand(&mut self, k: usize, h: f64) {
        let h = rounded(h.clamp(1e-6, 1e9), 3);
        self.experiment.settings.set_h.set(k, h);
        self.playback.focus_on(k);
    }

    pub fn explore(&mut self, settings: Settings) {
        self.experiment.settings = settings;
        self.experiment.view = View::Explore;
        self.playback.rest();
        self.plotter.reset();
    }

    /// Shows a bus, alone or beside the others.
    pub fn choose_bus(&mut self, grid: &Grid, slot: usize, beside: bool) {
        let mut slots = if beside { self.experiment.slots(grid) } else { Vec::new() };
        slots.retain(|&other| other != slot);
        slots.push(slot);
        let newest = &slots[slots.len().saturating_sub(limits::CHOSEN_BUSES)..];
        self.experiment.buses = newest.iter().map(|&slot| grid.number(slot)).collect();
    }
}
