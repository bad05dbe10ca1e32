//! What the window knows. Controls edit the scene; [`Model::request`] then makes the runs match it.

mod atlas;
mod document;
pub mod file_action;
pub mod files;
mod history;
mod keeping;
pub mod launch;
pub mod memory;
pub mod notices;
pub mod playback;
pub mod measurements;
pub mod runs;
mod shelf;

use std::sync::Arc;

use eframe::egui;

use super::plot::Plotter;
use crate::case::edit::Changes;
use crate::experiment::grid_options::GridOptions;
use crate::experiment::lesson::Control;
use crate::experiment::views::{Panel, View};
use crate::experiment::{Experiment, LoadedCase};
use crate::figure::traces::{Standing, Traces};
use crate::files::FileError;
use crate::flow::Grid;
use crate::limits;
use crate::solver::Settings;
use crate::worker::{Host, Task};
use atlas::Atlas;
use document::Document;
use files::{Arrival, Files, Origin};
use history::History;
use launch::Launch;
use memory::Memory;
use notices::{Notices, Tone};
use playback::Playback;
use measurements::Measurements;
use runs::Runs;

/// More clouds than this could not be told apart.
const MEASURED_RUNS: usize = 3;

pub struct Model {
    pub scene: Experiment,
    /// `None` until the first case has loaded.
    pub case: Option<LoadedCase>,
    pub atlas: Atlas,
    pub measurements: Measurements,
    /// Makes the grid that the edits call for.
    editor: Task<Changes, Result<Arc<Grid>, FileError>>,
    pub runs: Runs,
    pub playback: Playback,
    pub plotter: Plotter,
    pub files: Files,
    pub notices: Notices,
    pub memory: Memory,
    /// The control that the open lesson names.
    pub pointed_at: Option<Control>,
    /// Whether a presentation shows every control after all.
    pub shows_controls: bool,
    history: History,
    /// How far undo and redo are to go through it.
    steps_to_go: isize,
    /// All that this window has opened, and which of them is on screen.
    documents: Vec<Document>,
    document: usize,
    has_mentioned_shelf: bool,
    host: Host,
}

impl Model {
    pub fn new(host: &Host, launch: Launch) -> Self {
        let Launch { scene, opened, resumes, mut memory, theme, .. } = launch;
        memory.preferences.theme = theme.or(memory.preferences.theme);
        let mut notices = Notices::default();
        launch.notices.into_iter().for_each(|notice| notices.add(Tone::Warning, notice));
        let mut files = Files::new(host);
        files.open_as(if resumes { Origin::LastState } else { Origin::Scene }, scene.clone(), opened);
        let mut model = Self {
            scene,
            case: None,
            atlas: Atlas::new(host),
            measurements: Measurements::new(host),
            editor: Task::new(host),
            runs: Runs::new(host),
            playback: Playback::default(),
            plotter: Plotter::default(),
            files,
            notices,
            memory,
            pointed_at: None,
            shows_controls: false,
            history: History::default(),
            steps_to_go: 0,
            documents: Vec::new(),
            document: 0,
            has_mentioned_shelf: false,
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
        self.plotter.presenting && !self.shows_controls
    }

    pub fn is_busy(&self) -> bool {
        self.files.is_busy()
            || self.steps_to_go != 0
            || self.runs.is_busy()
            || self.atlas.is_busy()
            || self.measurements.is_busy()
            || self.editor.worker.is_busy()
    }

    /// The grid, unless it lags behind the edits.
    pub fn settled_grid(&self) -> Option<Arc<Grid>> {
        self.grid().filter(|grid| *grid.changes() == self.scene.settings.changes())
    }

    /// Tells whether the grid was replaced. A refused edit is taken back.
    fn receive_edited_grid(&mut self) -> bool {
        let (Some(case), Some(outcome)) = (&mut self.case, self.editor.worker.receive().pop()) else { return false };
        self.editor.forget();
        match outcome {
            Ok(grid) => !Arc::ptr_eq(&std::mem::replace(&mut case.grid, grid), &case.grid),
            Err(error) => {
                Changes { edits: self.scene.settings.edits, dc_lines: self.scene.settings.dc_lines } =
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
        self.runs.receive();
        self.measurements.receive();
        self.playback.advance(ctx, self.runs.last_step(), self.runs.is_solving());
        if let Err(error) = self.atlas.receive() {
            self.notices.add(Tone::Error, error.to_string());
            self.scene.grid.positions = None;
        }
        if self.receive_edited_grid() {
            self.measurements.forget_nose();
            return Some(Arrival::Edits);
        }
        let loaded = self.files.receive(&mut self.notices, &mut self.memory);
        for written in std::mem::take(&mut self.files.written) {
            self.note_saved(written);
        }
        self.mention_the_shelf();
        if let Some(path) = self.files.positions.take() {
            self.scene.grid = GridOptions { positions: Some(path), moved: Vec::new(), ..self.scene.grid.clone() };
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
        self.atlas = Atlas::new(&self.host);
        self.editor = Task::new(&self.host);
        self.measurements = Measurements::new(&self.host);
        self.playback.show_all();
        self.plotter.shows_all = self.scene.lesson.is_some();
        self.plotter.reset();
    }

    pub fn request(&mut self, dragging: bool) {
        let Some(grid) = self.grid() else { return };
        let changes = self.scene.settings.changes();
        if *grid.changes() != changes {
            if self.editor.is_due(&changes, dragging) {
                self.editor.start(changes.clone(), move |_, emit| emit(grid.with_changes(&changes)));
            }
            return;
        }
        let shows = |panel| self.scene.view == View::Explore && self.scene.explore.plots.contains(&panel);
        let condition = shows(Panel::Condition);
        if self.scene.view == View::Grid || shows(Panel::Map) {
            self.atlas.request(&grid, &self.scene);
        }
        self.runs.request(&grid, &self.scene, condition, dragging);
        // These wait for the run, and stop for a new one, so that they never slow it.
        let is_idle = !self.runs.is_stepping();
        let measures = is_idle && self.scene.explore.spectrum && (shows(Panel::ZPlane) || shows(Panel::SPlane));
        if is_idle && shows(Panel::Nose) {
            self.measurements.request_nose(&grid, self.scene.settings.q_limits);
        } else if !shows(Panel::Nose) {
            self.measurements.drop_unfinished_nose();
        }
        let (traces, k) = (self.traces(), self.playback.k(self.runs.last_step()));
        let wanted =
            traces.list.iter().rev().filter(|trace| measures && trace.standing != Standing::Fading).take(MEASURED_RUNS);
        let wanted = wanted.filter_map(|trace| Some(trace.run.mapped_step(traces.step_on_show())?.1)).collect();
        self.measurements.request_spectra(wanted);
        let is_shown = |settings: &Settings| *settings == self.scene.settings || self.scene.pinned.contains(settings);
        self.measurements.mode.take_if(|mode| mode.k != k || !is_shown(&mode.settings));
        if !dragging {
            // A whole drag is one edit.
            self.keep();
        }
    }

    /// The runs of Explore, up to the timeline's step.
    pub fn traces(&self) -> Traces<'_> {
        let spectra = if self.scene.explore.spectrum { &self.measurements.spectra[..] } else { &[] };
        Traces {
            upto: self.playback.upto(self.runs.last_step()),
            spectra,
            in_view: Some(&self.plotter.in_view),
            ..self.runs.traces(&self.scene.pinned)
        }
    }

    pub fn can_pin(&self) -> bool {
        self.scene.pinned.len() < limits::PINNED_RUNS && !self.scene.pinned.contains(&self.scene.settings)
    }

    pub fn pin(&mut self) {
        if self.can_pin() {
            self.scene.pinned.push(self.scene.settings.clone());
        }
    }

    pub fn explore(&mut self, settings: Settings) {
        (self.scene.settings, self.scene.view) = (settings, View::Explore);
        self.playback.show_all();
        self.plotter.reset();
    }

    /// Shows a bus, alone or beside the others.
    pub fn choose_bus(&mut self, grid: &Grid, slot: usize, beside: bool) {
        let mut slots = if beside { self.scene.slots(grid) } else { Vec::new() };
        slots.retain(|&other| other != slot);
        slots.push(slot);
        let newest = &slots[slots.len().saturating_sub(limits::CHOSEN_BUSES)..];
        self.scene.buses = newest.iter().map(|&slot| grid.number(slot)).collect();
    }
}
