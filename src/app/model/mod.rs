//! What the window knows. Controls edit the experiment, and the views ask for its figures.

pub mod ahead;
mod document;
pub mod file_action;
pub mod files;
mod history;
pub mod launch;
pub mod memory;
mod missing;
pub mod notices;
mod opening;
mod performing;
pub mod playback;
pub mod previews;
pub mod review;
mod staging;
mod swept_runs;
mod tuning;
pub mod unsaved;
mod unsaved_folder;

use std::sync::Arc;

use eframe::egui;

use super::plot::Plotter;
use crate::case::edit::Changes;
use crate::experiment::grid_options::GridOptions;
use crate::experiment::views::{Plot, View};
use crate::experiment::{Experiment, LoadedCase, Source};
use crate::figure::grid::{LayOut, Moment, moment_of};
use crate::figure::request::{Eigenvector, Request, Viewing};
use crate::figure::run::runs::Runs;
use crate::figure::view;
use crate::flow::Grid;
use crate::formatting::rounded;
use crate::layout::Layout;
use crate::limits;
use crate::solver::Settings;
use crate::study::run::recording::Run;
use crate::worker::{Job, Place, Pool, Priority, Report, Results, Same, Workspace};
use document::Document;
use files::{Arrival, Files, Missing, Origin};
use history::History;
use launch::Launch;
use memory::Memory;
use notices::{Notices, Tone};
use playback::Playback;
use previews::Previews;
use staging::Staging;
use tuning::Tuning;
use unsaved::Unsaved;

pub struct Model {
    pub experiment: Experiment,
    /// `None` until the first case has loaded.
    pub case: Option<LoadedCase>,
    pub results: Results,
    /// As they were when this frame began.
    pub runs: Runs,
    /// Runs that a click on the legend has taken off the plots.
    pub hidden: Vec<Settings>,
    /// One that has been clicked, with the timeline's step then. It goes when that changes.
    pub eigenvector: Option<(Eigenvector, usize)>,
    pub previews: Previews,
    pub tuning: Tuning,
    pub playback: Playback,
    pub plotter: Plotter,
    pub files: Files,
    pub notices: Notices,
    pub missing: Option<Missing>,
    pub memory: Memory,
    pub staging: Staging,
    pub history: History,
    pub unsaved: Unsaved,
    /// All that this window has opened, and which of them is on screen.
    documents: Vec<Document>,
    document: usize,
    has_mentioned_unsaved_work: bool,
}

/// Makes the grid that the edits call for.
#[derive(Clone, PartialEq)]
struct Edit(Same<Grid>, Changes);

impl Job for Edit {
    type Value = Arc<Grid>;

    fn work(&self, _: &mut Workspace, report: &Report<Arc<Grid>>) -> Result<(), String> {
        let Self(Same(grid), changes) = self;
        report.set(grid.with_changes(changes).map_err(|error| error.to_string())?);
        Ok(())
    }

    fn bytes(grid: &Arc<Grid>) -> usize {
        grid.bytes()
    }
}

impl Model {
    pub fn new(pool: &Pool, launch: Launch) -> Self {
        let Launch { experiment, opened, resumes, mut memory, theme, .. } = launch;
        memory.preferences.theme = theme.or(memory.preferences.theme);
        let mut notices = Notices::default();
        for notice in launch.notices {
            notices.add(Tone::Warning, notice);
        }
        let mut files = Files::new(pool);
        files.open_as(if resumes { Origin::LastState } else { Origin::Experiment }, experiment.clone(), opened);
        Self {
            experiment,
            case: None,
            results: Results::new(pool),
            runs: Runs::default(),
            hidden: Vec::new(),
            eigenvector: None,
            previews: Previews::default(),
            tuning: Tuning::default(),
            playback: Playback::default(),
            plotter: Plotter::default(),
            files,
            notices,
            missing: None,
            unsaved: Unsaved::new(pool, memory.files()),
            memory,
            staging: Staging::default(),
            history: History::default(),
            documents: Vec::new(),
            document: 0,
            has_mentioned_unsaved_work: false,
        }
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
            || self.unsaved.is_busy()
            || self.history.steps_to_go != 0
            || self.staging.is_gliding()
            || self.plotter.is_gliding()
            || self.results.is_busy()
    }

    /// For the figures of the experiment as the window looks at it.
    pub fn request<'a>(&'a self, grid: &'a Arc<Grid>) -> Request<'a> {
        let of_slide = Viewing::of_slide(&self.staging.slide, self.staging.is_asking);
        let viewing = Viewing {
            // Compare has no timeline.
            position: if self.experiment.view == View::Compare { of_slide.position } else { self.playback.position },
            drawing: self.playback.drawing(),
            is_live: true,
            is_on_a_slide: self.plotter.is_on_a_slide,
            hidden: &self.hidden,
            in_view: Some(&self.plotter.in_view),
            eigenvector: self.eigenvector.as_ref().map(|(eigenvector, _)| eigenvector),
            ..of_slide
        };
        Request { experiment: &self.experiment, grid, viewing, results: &self.results }
    }

    /// Takes in what the threads have sent, and tells whether another case has taken the place of the last.
    pub fn begin_frame(&mut self, ctx: &egui::Context) -> Option<Arrival> {
        // A run that nothing else holds can grow in place.
        self.runs = Runs::default();
        self.results.begin_frame();
        self.results.is_dragging = ctx.input(|input| input.pointer.any_down()) || self.staging.is_gliding();
        let arrival = self.travel().or_else(|| self.receive_files());
        self.glide(ctx);
        self.follow_the_edits();
        if let Some(grid) = self.grid() {
            self.runs = view::explore::runs(&self.request(&grid));
            if let Some(error) = self.results.look(Place::ONLY, &LayOut::of(&self.request(&grid))).error {
                self.notices.add(Tone::Error, error);
                self.results.forget::<LayOut>(Place::ONLY);
                self.experiment.grid.positions = None;
            }
        }
        self.playback.follow(self.runs.shown());
        self.playback.advance(ctx, self.runs.last_step(), self.runs.is_solving());
        let k = self.playback.k(self.runs.last_step());
        self.eigenvector.take_if(|(shown, step)| *step != k || self.runs.with(&shown.settings).is_none());
        arrival
    }

    /// Starts the work that this frame has asked for, so that a small grid's answers are in before the next.
    pub fn end_frame(&mut self, ctx: &egui::Context) {
        self.experiment.align_pins();
        if let Some(grid) = self.grid() {
            view::explore::runs(&self.request(&grid));
            if *grid.changes() != self.experiment.settings.changes() {
                self.results.withdraw_new_requests();
                self.results.ask(Place::ONLY, self.edit(&grid), Priority::Run);
            } else if !self.results.is_dragging {
                // A whole drag is one step of the history.
                self.record();
            }
            self.previews.follow(&self.experiment.settings);
        }
        self.results.end_frame();
        self.unsaved.write(ctx, &mut self.notices);
    }

    fn edit(&self, grid: &Arc<Grid>) -> Edit {
        Edit(Same(grid.original().clone()), self.experiment.settings.changes())
    }

    /// Takes the edited grid once it is there. A refused edit is taken back.
    fn follow_the_edits(&mut self) {
        let Some(grid) = self.grid() else { return };
        let answer = self.results.look(Place::ONLY, &self.edit(&grid));
        if let Some((edited, case)) = answer.value.zip(self.case.as_mut()) {
            case.grid = Arc::clone(&edited);
        } else if let Some(error) = answer.error {
            let settings = &mut self.experiment.settings;
            Changes { edits: settings.edits, dc_lines: settings.dc_lines } = grid.changes().clone();
            self.notices.add(Tone::Error, error);
        }
    }

    fn receive_files(&mut self) -> Option<Arrival> {
        let loaded = self.files.receive(&mut self.notices, &mut self.memory);
        for written in std::mem::take(&mut self.files.written) {
            self.note_saved(written);
        }
        self.mention_unsaved_work();
        if let Some(path) = self.files.start.take() {
            self.experiment.settings.start_from = Some(path);
        }
        if let Some([old, new]) = self.files.found.take() {
            self.reopen_with(&old, &new);
        }
        if let Some(path) = self.files.grid.take() {
            self.experiment.list_a_grid(Source::File(path));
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
        self.results.close_the_case();
        self.previews = Previews { are_shown: self.previews.are_shown, ..Previews::default() };
        (self.tuning.refinements, self.tuning.suggests_dq) = (0, false);
        self.hidden.clear();
        self.eigenvector = None;
        self.stage(Default::default(), false);
        self.playback.rest();
        self.plotter.shows_all = self.experiment.lesson.is_some();
        self.plotter.reset();
    }

    /// The timeline's step. At rest beside the plots of z and s, it is the one that they show.
    pub fn marked_step(&self) -> usize {
        let k = self.playback.k(self.runs.last_step());
        let shows = |any: [Plot; 2]| any.iter().any(|plot| self.experiment.explore.plots.contains(plot));
        // A map and the table of buses rest on the solution.
        let follows_z = self.experiment.view == View::Explore
            && self.playback.is_resting()
            && shows([Plot::ZPlane, Plot::DecayRate])
            && !shows([Plot::Map, Plot::Buses]);
        if follows_z { self.runs.step_to_look_into(self.playback.position).unwrap_or(k) } else { k }
    }

    pub fn step_by(&mut self, steps: isize) {
        self.playback.go_to(self.marked_step().saturating_add_signed(steps), self.runs.last_step());
    }

    pub fn moment_of<'a>(&'a self, run: &'a Run) -> Option<Moment<'a>> {
        moment_of(run, &self.runs, &self.experiment, self.playback.position)
    }

    /// Of the case as its file has it, once a map has asked for it.
    pub fn layout(&self) -> Option<Arc<Layout>> {
        self.results.look(Place::ONLY, &LayOut::of(&self.request(&self.grid()?))).value
    }

    pub fn hide_or_show(&mut self, run: Settings) {
        if self.hidden.extract_if(.., |hidden| *hidden == run).count() == 0 {
            self.hidden.push(run);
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
