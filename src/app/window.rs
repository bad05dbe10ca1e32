//! One frame of the window: take in results, draw the panels and the view, and send out requests.

use std::sync::Arc;

use eframe::egui::{
    self, Align, Align2, Area, CentralPanel, Frame, Layout, Panel, Ui, UiBuilder, ViewportCommand, vec2,
};

use super::model::Model;
use super::model::file_action::FileAction;
use super::model::files::Arrival;
use super::model::launch::Launch;
use super::model::notices::Tone;
use super::panels::controls::Controls;
use super::panels::lessons::Lessons;
use super::panels::menu::Menu;
use super::panels::slides;
use super::plot::layout;
use super::views::{Heading, Pages};
use super::widgets::number::PREVIEWED_ROW_HEIGHT;
use super::{panels, style};
use crate::figure::look::space::{APART, NEAR, TIGHT};
use crate::figure::run::naming;
use crate::figure::{Colour, Figure};
use crate::worker::Pool;

/// How long a slide's buttons stay after the pointer has moved.
const BUTTONS_SECONDS: f32 = 2.0;

pub struct App {
    pub(super) model: Model,
    pages: Pages,
    menu: Menu,
    controls: Controls,
    lessons: Lessons,
    title: String,
    pool: Pool,
}

impl App {
    pub fn new(ctx: &egui::Context, launch: Launch) -> Self {
        style::install(ctx);
        let repainted = ctx.clone();
        let pool = Pool::new(move || repainted.request_repaint());
        let lessons = Lessons::new(launch.lessons);
        let present = launch.present;
        let mut model = Model::new(&pool, launch);
        if present {
            panels::menu::toggle_presentation(&mut model);
        }
        let (menu, controls) = (Menu::new(present), Controls::default());
        Self { model, pages: Pages::default(), menu, controls, lessons, title: String::new(), pool }
    }

    /// Whether what is on screen is still to change without the user's help.
    pub fn is_busy(&self) -> bool {
        self.model.is_busy() || self.lessons.is_turning()
    }

    #[cfg(any(test, feature = "internals"))]
    pub fn open(&mut self, experiment: crate::experiment::Experiment) {
        self.model.files.open_experiment(experiment);
    }

    /// Of the slider of this flag.
    #[cfg(feature = "internals")]
    pub fn point_at_the_preview(&mut self, flag: &str) {
        if let Ok(key) = crate::solver::parse_choice("", flag) {
            self.model.previews.attend(key, super::model::previews::Attention::OnThePreview);
        }
    }

    /// Whether the run that the controls describe is on screen, to its end.
    #[cfg(feature = "internals")]
    pub fn shows_the_whole_run(&self) -> bool {
        let current = self.model.runs.current.as_ref();
        current.is_some_and(|run| run.finish.is_some() && run.settings == self.model.experiment.settings)
    }

    #[cfg(any(test, feature = "internals"))]
    pub fn experiment(&mut self) -> &mut crate::experiment::Experiment {
        &mut self.model.experiment
    }

    fn begin_frame(&mut self, ctx: &egui::Context) {
        if let Some(arrival) = self.model.begin_frame(ctx) {
            self.pages = Pages::default();
            if arrival == Arrival::Experiment {
                self.lessons.follow(&mut self.model);
                ctx.request_discard("the runs are still those of the last slide");
            }
        }
        for panic in self.pool.panics() {
            self.model.notices.add(Tone::Error, panic);
        }
    }

    /// One row: the way out, and the few controls that matter.
    fn presentation_row(&mut self, ui: &mut Ui) {
        let Self { model, menu, controls, lessons, .. } = self;
        ui.add_space(TIGHT);
        ui.horizontal(|ui| {
            ui.set_min_height(PREVIEWED_ROW_HEIGHT);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                menu.presentation_buttons(ui, model, lessons);
                // Centred, each control would stand lower than the one before.
                ui.with_layout(Layout::left_to_right(Align::Min), |ui| controls.show_few(ui, model));
            });
        });
    }

    fn slide(&mut self, ui: &mut Ui) {
        let Self { model, pages, menu, controls, lessons, .. } = self;
        let [picture, footer] = slides::show(ui, model, lessons, controls);
        if let Some(grid) = model.grid() {
            layout::within(ui, picture, 0, |ui| pages.get(model.experiment.view).show(ui, model, &grid));
        }
        let mut row = ui.new_child(UiBuilder::new().max_rect(footer).layout(Layout::right_to_left(Align::Center)));
        // The audience need not see the buttons until the lecturer reaches for them.
        let focused = ui.memory(|memory| memory.focused()).and_then(|id| ui.ctx().read_response(id));
        let is_moving = ui.input(|input| input.pointer.time_since_last_movement()) < BUTTONS_SECONDS;
        let is_attended = ui.rect_contains_pointer(footer) || focused.is_some_and(|one| footer.intersects(one.rect));
        if is_moving {
            ui.ctx().request_repaint_after_secs(BUTTONS_SECONDS);
        }
        row.multiply_opacity(if is_moving || is_attended { 1.0 } else { 0.0 });
        slides::buttons(&mut row, model, lessons);
        menu.presentation_buttons(&mut row, model, lessons);
        model.notices.show_on_a_slide(&mut row);
    }

    /// Everything around the view.
    fn panels(&mut self, ui: &mut Ui) {
        let ctx = ui.ctx().clone();
        let bar = Frame::new().fill(style::colour(ui, Colour::Paper)).inner_margin(vec2(NEAR, 0.0));
        if !self.model.is_bare() {
            Panel::top("menu").frame(bar).show(ui, |ui| self.menu.show(ui, &mut self.model, &mut self.lessons));
        } else if !self.model.plotter.is_on_a_slide {
            Panel::top("menu").show(ui, |ui| self.presentation_row(ui));
        }
        let Self { model, controls, lessons, .. } = self;
        if !model.is_bare() {
            Panel::left("controls")
                .resizable(false)
                .exact_size(panels::controls::WIDTH)
                .show_separator_line(false)
                .frame(Frame::new().fill(ui.visuals().panel_fill))
                .show(ui, |ui| {
                    // Down here they move no plot and no control.
                    if !model.notices.is_empty() {
                        let notices = Panel::bottom("notices").frame(Frame::new().inner_margin(NEAR));
                        notices.show_separator_line(false).show(ui, |ui| model.notices.show(ui));
                    }
                    if model.missing.is_some() {
                        let offers = Panel::bottom("missing files").frame(Frame::new().inner_margin(NEAR));
                        offers.show_separator_line(false).show(ui, |ui| model.offer_to_find_files(ui));
                    }
                    controls.show(ui, model);
                });
        } else if model.notices.first_error().is_some() {
            let corner =
                Area::new(ui.make_persistent_id("notices")).anchor(Align2::RIGHT_BOTTOM, vec2(-APART, -4.0 * APART));
            corner.show(&ctx, |ui| {
                ui.set_width(1.5 * panels::controls::WIDTH);
                model.notices.show(ui);
            });
        }
        if lessons.open && !model.plotter.is_on_a_slide {
            let width = (0.27 * ctx.content_rect().width()).clamp(220.0, 400.0);
            Panel::right("lessons").resizable(false).exact_size(width).show(ui, |ui| lessons.show(ui, model));
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let ctx = ui.ctx().clone();
        self.begin_frame(&ctx);
        let before = self.model.experiment.clone();
        let Self { model, menu, lessons, .. } = self;
        style::apply_theme(&ctx, model.memory.preferences.theme);
        model.plotter.begin_frame();
        style::fit_small_type(&ctx, model.is_bare());
        panels::keys::read_the_top_row_as_digits(&ctx);
        if lessons.open {
            slides::handle_keys(&ctx, model, lessons);
        } else if model.staging.is_asking || model.plotter.spotlight.is_on() {
            model.stage(Default::default(), false);
        }
        menu.handle_input(&ctx, model, lessons);
        lessons.note_progress(&mut model.memory.preferences.lessons_done);
        model.plotter.is_on_a_slide = lessons.current.is_some() && lessons.open && model.is_bare();
        if lessons.go_on(model) {
            ctx.request_discard("the runs are still those of the last slide");
        }
        self.panels(ui);
        if self.model.plotter.is_on_a_slide {
            let page = Frame::new().fill(style::colour(ui, Colour::Paper));
            CentralPanel::default_margins().frame(page).show(ui, |ui| self.slide(ui));
        } else {
            let Self { model, pages, .. } = self;
            CentralPanel::default_margins().frame(style::page_frame(ui)).show(ui, |ui| match model.grid() {
                Some(grid) => pages.get(model.experiment.view).show(ui, model, &grid),
                None => {
                    Heading::saying("", "").show(ui, model);
                    ui.centered_and_justified(Ui::spinner);
                }
            });
        }
        let Self { model, menu, lessons, .. } = self;
        menu.show_dialogs(&ctx, model);
        if let Some((figure, format)) = model.plotter.export.take() {
            let caption = if model.plotter.omits_captions { String::new() } else { naming::caption(&model.experiment) };
            model.files.ask(FileAction::Export(
                Arc::new(Figure { caption, width_mm: model.plotter.width_mm, ..figure }),
                format,
                style::theme(&ctx),
            ));
        }
        panels::review::show(&ctx, model);
        model.files.show_prompt(&ctx);

        lessons.editor.record(&mut model.unsaved);
        model.end_frame(&ctx);
        if !model.is_busy() {
            lessons.warn_of_unlit_names(model);
        }
        let title = model.title();
        if title != self.title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
        // The figures of a change that came after they were drawn are still to be asked for.
        if model.experiment != before {
            ctx.request_repaint();
        }
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }

    fn on_exit(&mut self) {
        self.model.record();
        self.model.unsaved.finish();
        self.model.files.finish();
    }
}
