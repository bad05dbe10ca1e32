//! One frame of the window: take in results, draw the panels and the view, and send out requests.

use std::sync::Arc;

use crossbeam_channel::Receiver;
use eframe::egui::{self, Align, CentralPanel, Layout, Panel, Ui, ViewportCommand};

use super::model::Model;
use super::model::file_action::FileAction;
use super::model::files::Arrival;
use super::model::launch::Launch;
use super::model::notices::Tone;
use super::panels::controls::Controls;
use super::panels::lessons::{Lessons, Stage};
use super::panels::menu::Menu;
use super::panels::slides::Slides;
use super::views::Pages;
use super::{panels, style};
use crate::figure::{Figure, naming};
use crate::worker::{Host, Scheduler};

pub struct App {
    pub(super) model: Model,
    pages: Pages,
    menu: Menu,
    controls: Controls,
    lessons: Lessons,
    slides: Slides,
    may_welcome: bool,
    status_height: f32,
    title: String,
    failures: Receiver<String>,
    scheduler: Scheduler,
}

impl App {
    pub fn new(ctx: &egui::Context, launch: Launch) -> Self {
        style::install(ctx);
        let (sender, failures) = crossbeam_channel::unbounded();
        let repainted = ctx.clone();
        let host = Host {
            wake: Arc::new(move || repainted.request_repaint()),
            failures: sender,
            scheduler: Default::default(),
        };
        let (lessons, present, may_welcome) = (Lessons::new(launch.lessons), launch.present, launch.may_welcome);
        let mut model = Model::new(&host, launch);
        if present {
            panels::menu::toggle_presentation(&mut model);
        }
        let (menu, controls, slides) = Default::default();
        Self {
            model,
            pages: Pages::new(&host),
            menu,
            controls,
            lessons,
            slides,
            may_welcome,
            status_height: panels::status::TWO_LINES,
            title: String::new(),
            failures,
            scheduler: host.scheduler,
        }
    }

    /// Whether what is on screen is still to change without the user's help.
    pub fn is_busy(&self) -> bool {
        self.model.is_busy() || self.pages.get(self.model.scene.view).is_busy()
    }

    /// How many values a slider's strip has for the present settings, and how many it is to have.
    #[cfg(feature = "internals")]
    pub fn strip_progress(&self, flag: &str) -> Option<[usize; 2]> {
        let (key, model) = (crate::solver::parse_choice("", flag).ok()?, &self.model);
        let strip = model.strips.of(key, &model.grid()?, &model.scene.settings)?;
        Some([strip.cells.iter().filter(|cell| cell.1.is_some() && !strip.is_outdated).count(), strip.cells.len()])
    }

    #[cfg(any(test, feature = "internals"))]
    pub fn scene(&mut self) -> &mut crate::experiment::Experiment {
        &mut self.model.scene
    }

    fn receive(&mut self, ctx: &egui::Context) {
        if let Some(arrival) = self.model.receive(ctx) {
            self.pages
                .iter_mut()
                .for_each(|page| if arrival == Arrival::Edits { page.forget_results() } else { page.forget_case() });
            if arrival == Arrival::Experiment {
                self.lessons.follow(&self.model.scene);
                self.controls.follow(&self.model.scene);
            }
        }
        self.pages.iter_mut().for_each(|page| page.receive());
        self.failures.try_iter().for_each(|failure| self.model.notices.add(Tone::Error, failure));
    }

    /// One row: the way out and on, and the few controls that matter.
    fn presentation_strip(&mut self, ui: &mut Ui, stage: Option<Stage>) {
        let Self { model, menu, controls, lessons, slides, .. } = self;
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if stage.is_some() {
                    slides.buttons(ui, model, lessons);
                }
                menu.presentation_buttons(ui, model, lessons);
                if stage.is_none_or(|stage| stage == Stage::Try) {
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                        controls.show_few(ui, model, lessons.control())
                    });
                }
            });
        });
    }

    /// Everything around the view.
    fn panels(&mut self, ui: &mut Ui, stage: Option<Stage>) {
        let ctx = ui.ctx().clone();
        Panel::top("menu").show(ui, |ui| match self.model.is_bare() {
            true => self.presentation_strip(ui, stage),
            false => self.menu.show(ui, &mut self.model, &mut self.lessons),
        });
        let Self { model, pages, controls, lessons, slides, status_height, .. } = self;
        if !model.notices.is_empty() {
            Panel::top("notices").show(ui, |ui| model.notices.show(ui));
        }
        match stage {
            Some(Stage::Try) => drop(Panel::top("task").show(ui, |ui| slides.task(ui, lessons))),
            Some(_) => return,
            None => {}
        }
        if self.may_welcome
            && !model.memory.preferences.welcomed
            && !model.plotter.presenting
            && panels::welcome::fits(&model.scene)
        {
            Panel::top("welcome").show(ui, |ui| panels::welcome::show(ui, model, lessons));
        }
        let needed = Panel::bottom("status")
            .exact_size(*status_height)
            .show(ui, |ui| panels::status::show(ui, model, pages))
            .inner;
        // It does not shrink under a dragging hand.
        let height = if ctx.input(|input| input.pointer.any_down()) { needed.max(*status_height) } else { needed };
        if std::mem::replace(status_height, height) != height {
            ctx.request_repaint();
        }
        if !model.is_bare() {
            Panel::left("controls")
                .resizable(false)
                .exact_size(panels::controls::WIDTH)
                .show(ui, |ui| controls.show(ui, model));
        }
        if lessons.open && stage.is_none() {
            let width = (0.27 * ctx.content_rect().width()).clamp(220.0, 400.0);
            Panel::right("lessons").resizable(false).exact_size(width).show(ui, |ui| lessons.show(ui, model));
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let ctx = ui.ctx().clone();
        self.receive(&ctx);
        let Self { model, menu, lessons, slides, .. } = self;
        style::apply_theme(&ctx, model.memory.preferences.theme);
        model.plotter.begin_frame();
        model.pointed_at = lessons.control().filter(|_| !model.is_bare());
        if model.plotter.presenting && lessons.open {
            slides.handle_keys(&ctx, model, lessons);
        }
        menu.handle_input(&ctx, model, lessons);
        lessons.note_progress(&mut model.memory.preferences.lessons_done);
        // Of a lesson that is being presented.
        let stage =
            lessons.current.as_ref().filter(|_| model.plotter.presenting && lessons.open).map(|current| current.stage);
        self.panels(ui, stage);

        let Self { model, pages, menu, lessons, slides, .. } = self;
        CentralPanel::default_margins().frame(style::page_frame(ui)).show(ui, |ui| match model.grid() {
            _ if stage.is_some_and(|stage| stage != Stage::Try) => slides.page(ui, lessons),
            Some(grid) => pages.get_mut(model.scene.view).show(ui, model, &grid),
            None => drop(ui.centered_and_justified(Ui::spinner)),
        });
        menu.show_dialogs(&ctx, model);
        if let Some((figure, format)) = model.plotter.export.take() {
            let caption = if model.plotter.omits_captions { String::new() } else { naming::caption(&model.scene) };
            model.files.ask(FileAction::Export(Arc::new(Figure { caption, ..figure }), format, style::theme(&ctx)));
        }
        panels::preview::show(&ctx, model);
        model.files.show_prompt(&ctx);

        // Requests go out last. A small grid's answer is then in before the next frame, and nothing flickers.
        let dragging = ctx.input(|input| input.pointer.any_down());
        self.scheduler.begin_requests(dragging);
        model.request(dragging);
        let title = model.title();
        if title != self.title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
        if let Some(grid) = model.settled_grid() {
            pages.get_mut(model.scene.view).request(model, &grid);
        }
        self.scheduler.end_requests();
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }

    fn on_exit(&mut self) {
        self.model.keep();
        self.model.files.finish();
    }
}
