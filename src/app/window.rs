//! One frame of the window: take in results, draw the panels and the view, and send out requests.

use std::sync::Arc;

use crossbeam_channel::Receiver;
use eframe::egui::{self, CentralPanel, Panel, Ui};

use super::model::Model;
use super::model::file_action::FileAction;
use super::model::files::Arrival;
use super::model::launch::Launch;
use super::model::notices::Tone;
use super::panels::controls::Controls;
use super::panels::lessons::Lessons;
use super::panels::menu::Menu;
use super::views::Pages;
use super::{panels, style};
use crate::experiment::views::View;
use crate::figure::{Figure, naming};
use crate::solver::Choice;
use crate::worker::Host;

pub struct App {
    pub(super) model: Model,
    pages: Pages,
    menu: Menu,
    controls: Controls,
    lessons: Lessons,
    failures: Receiver<String>,
}

impl App {
    pub fn new(ctx: &egui::Context, launch: Launch) -> Self {
        style::install(ctx);
        let (sender, failures) = crossbeam_channel::unbounded();
        let repainted = ctx.clone();
        let host = Host { wake: Arc::new(move || repainted.request_repaint()), failures: sender };
        let mut menu = Menu::default();
        let (lessons, present) = (Lessons::new(launch.lessons), launch.present);
        let mut model = Model::new(&host, launch);
        if present {
            menu.toggle_presentation(ctx, &mut model);
        }
        Self { model, pages: Pages::new(&host), menu, controls: Controls::default(), lessons, failures }
    }

    /// Whether what is on screen is still to change without the user's help.
    pub fn is_busy(&self) -> bool {
        self.model.is_busy() || self.pages.get(self.model.scene.view).is_busy()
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

    pub fn show(&mut self, ui: &mut Ui) {
        let ctx = ui.ctx().clone();
        self.receive(&ctx);
        let Self { model, pages, menu, controls, lessons, .. } = self;
        style::apply_theme(&ctx, model.memory.preferences.theme);
        model.plotter.begin_frame();
        model.pointed_at = lessons.control();
        menu.handle_input(&ctx, model, lessons);

        Panel::top("menu").show(ui, |ui| menu.show(ui, model, lessons));
        Panel::bottom("status").exact_size(panels::status::HEIGHT).show(ui, |ui| {
            panels::status::show(ui, model, pages);
        });
        if !model.notices.is_empty() {
            Panel::top("notices").show(ui, |ui| model.notices.show(ui));
        }
        Panel::left("controls")
            .resizable(false)
            .exact_size(panels::controls::WIDTH)
            .show(ui, |ui| controls.show(ui, model));
        if lessons.open {
            let width = (0.27 * ctx.content_rect().width()).clamp(220.0, 400.0);
            Panel::right("lessons").resizable(false).exact_size(width).show(ui, |ui| lessons.show(ui, model));
        }
        CentralPanel::default_margins().frame(style::page_frame(ui)).show(ui, |ui| match model.grid() {
            Some(grid) => pages.get_mut(model.scene.view).show(ui, model, &grid),
            None => drop(ui.centered_and_justified(Ui::spinner)),
        });
        if let Some((figure, format)) = model.plotter.export.take() {
            let caption = if model.plotter.omits_captions { String::new() } else { naming::caption(&model.scene) };
            model.files.ask(FileAction::Export(Arc::new(Figure { caption, ..figure }), format, style::theme(&ctx)));
        }
        panels::preview::show(&ctx, model);
        model.files.show_prompt(&ctx);

        // Requests go out last. A small grid's answer is then in before the next frame, and nothing flickers.
        let dragging = ctx.input(|input| input.pointer.any_down());
        model.request(&ctx, dragging);
        let is_wanted = model.is_busy() || pages.get(model.scene.view).is_busy();
        View::ALL.iter().for_each(|&view| pages.get(view).pause(is_wanted && view != model.scene.view));
        if let Some(grid) = model.settled_grid() {
            pages.get_mut(model.scene.view).request(model, &grid, dragging);
        }
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }

    fn on_exit(&mut self) {
        self.model.files.finish();
    }
}
