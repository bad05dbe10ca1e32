//! What the window knows. Controls edit the scene; [`Model::request`] then makes the runs match it.

pub mod file_action;
pub mod files;
pub mod launch;
pub mod memory;
pub mod notices;
pub mod playback;
pub mod runs;

use std::sync::Arc;

use eframe::egui::{self, util::undoer::Undoer};

use super::plot::Plotter;
use crate::experiment::lesson::Control;
use crate::experiment::views::{Panel, View};
use crate::experiment::{Experiment, LoadedCase, Opened};
use crate::flow::Grid;
use crate::limits;
use crate::solver::Settings;
use crate::worker::Host;
use files::{Arrival, Files, Loaded};
use launch::Launch;
use memory::Memory;
use notices::{Notices, Tone};
use playback::Playback;
use runs::Runs;

/// The settings and the pinned runs: what undo restores.
type Edit = (Settings, Vec<Settings>);

pub struct Model {
    pub scene: Experiment,
    /// `None` until the first case has loaded.
    pub case: Option<LoadedCase>,
    pub runs: Runs,
    pub playback: Playback,
    pub plotter: Plotter,
    pub files: Files,
    pub notices: Notices,
    pub memory: Memory,
    /// The control that the open lesson names.
    pub pointed_at: Option<Control>,
    history: Undoer<Edit>,
    host: Host,
}

impl Model {
    pub fn new(host: &Host, launch: Launch) -> Self {
        let Launch { scene, opened, mut memory, theme, .. } = launch;
        memory.preferences.theme = theme.or(memory.preferences.theme);
        let mut notices = Notices::default();
        launch.notices.into_iter().for_each(|notice| notices.add(Tone::Warning, notice));
        let mut files = Files::new(host);
        files.open_scene(scene.clone(), opened);
        Self {
            scene,
            case: None,
            runs: Runs::new(host),
            playback: Playback::default(),
            plotter: Plotter::default(),
            files,
            notices,
            memory,
            pointed_at: None,
            history: Undoer::default(),
            host: host.clone(),
        }
    }

    pub fn grid(&self) -> Option<Arc<Grid>> {
        self.case.as_ref().map(|case| case.grid.clone())
    }

    pub fn is_busy(&self) -> bool {
        self.files.is_busy() || self.runs.is_busy()
    }

    /// Takes in what the threads have sent, and tells whether the case was replaced.
    pub fn receive(&mut self, ctx: &egui::Context) -> Option<Arrival> {
        self.runs.receive();
        self.playback.advance(ctx, self.runs.last_step(), self.runs.is_solving());
        match self.files.receive(&mut self.notices, &mut self.memory)? {
            Ok(loaded) => Some(self.adopt(loaded)),
            Err(error) => {
                self.notices.add(Tone::Error, error.to_string());
                if self.case.is_none() {
                    self.files.open_scene(Experiment::welcome(), None);
                }
                None
            }
        }
    }

    fn adopt(&mut self, Loaded { opened, arrival, path }: Loaded) -> Arrival {
        let Opened { experiment, case, warnings } = opened;
        if self.case.is_some() {
            self.notices.clear();
        }
        warnings
            .iter()
            .chain(case.grid.warnings())
            .for_each(|warning| self.notices.add(Tone::Warning, warning.clone()));
        path.into_iter().for_each(|path| self.memory.add_recent(path));
        match arrival {
            Arrival::Experiment => self.scene = Experiment { window: None, ..experiment },
            Arrival::Case => self.scene.change_case(&case),
        }
        self.case = Some(case);
        self.runs = Runs::new(&self.host);
        self.playback.show_all();
        self.plotter.reset();
        arrival
    }

    pub fn request(&mut self, ctx: &egui::Context, dragging: bool) {
        let Some(grid) = self.grid() else { return };
        let condition = self.scene.view == View::Explore && self.scene.explore.plots.contains(&Panel::Condition);
        self.runs.request(&grid, &self.scene, condition, dragging);
        if !dragging {
            // A whole drag is one edit.
            let edit = self.edit();
            self.history.feed_state(ctx.input(|input| input.time), &edit);
            self.history.add_undo(&edit);
            if let Some((path, state)) = self.memory.unsaved(&self.scene) {
                self.files.remember(path, state);
            }
        }
    }

    fn edit(&self) -> Edit {
        (self.scene.settings.clone(), self.scene.pinned.clone())
    }

    pub fn can_undo(&self) -> bool {
        self.history.has_undo(&self.edit())
    }

    pub fn can_redo(&self) -> bool {
        self.history.has_redo(&self.edit())
    }

    pub fn undo(&mut self) {
        if let Some(edit) = self.history.undo(&self.edit()) {
            (self.scene.settings, self.scene.pinned) = edit.clone();
        }
    }

    pub fn redo(&mut self) {
        if let Some(edit) = self.history.redo(&self.edit()) {
            (self.scene.settings, self.scene.pinned) = edit.clone();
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
