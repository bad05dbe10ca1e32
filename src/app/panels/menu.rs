//! The menu bar, the tabs, and what their commands do.

use std::sync::Arc;

use eframe::egui::{
    self, Align, Button, Color32, Layout, MenuBar, Response, Role, Sense, Ui, ViewportCommand, WidgetInfo, vec2,
};

use super::animation::AnimationDialog;
use super::keys::{Action, Shortcuts};
use super::lessons::Lessons;
use super::{controls, help, recovery};
use crate::app::model::Model;
use crate::app::model::file_action::FileAction;
use crate::app::model::notices::Tone;
use crate::app::style;
use crate::case::bundled::BLANK;
use crate::experiment::views::View;
use crate::experiment::{Experiment, Source, Theme};
use crate::figure::Colour;
use crate::figure::look::size::TITLE;
use crate::figure::look::space::{APART, NEAR, TIGHT};
use crate::figure::run::runs::CURRENT;
use crate::figure::run::solving::Solve;
use crate::figure::slides::layout::Shape;
use crate::figure::typeface::Face;
use crate::figure::view::tune;
use crate::solver::{Choice, Method, Settings, Status};

const HEIGHT: f32 = 34.0;

#[derive(Default)]
pub struct Menu {
    shortcuts_open: bool,
    glossary_open: bool,
    animation: Option<AnimationDialog>,
    /// The zoom that was last set for the screen's size. The user may have changed it since.
    fitted_zoom: Option<f32>,
    /// In the last frame. A presentation fills the screen when it begins, and gives it back when it ends.
    was_presenting: bool,
    shortcuts: Shortcuts,
}

impl Menu {
    pub fn new(is_presenting: bool) -> Self {
        Self { was_presenting: is_presenting, ..Self::default() }
    }

    pub fn handle_input(&mut self, ctx: &egui::Context, model: &mut Model, lessons: &mut Lessons) {
        for action in self.shortcuts.due(ctx, model.is_busy()) {
            self.act(action, ctx, model, lessons);
        }
        let is_presenting = model.plotter.presenting;
        if std::mem::replace(&mut self.was_presenting, is_presenting) != is_presenting {
            ctx.send_viewport_cmd(ViewportCommand::Fullscreen(is_presenting));
        }
        self.fit_zoom(ctx, is_presenting);
        let dropped: Vec<_> =
            ctx.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
        if !dropped.is_empty() && model.files.review.as_ref().is_some_and(|review| review.source.is_none()) {
            model.notices.add(Tone::Error, "Save or cancel the pasted tables before you open a file.".into());
        } else if !dropped.is_empty() {
            model.files.open_together(&dropped);
        }
    }

    pub fn show(&mut self, ui: &mut Ui, model: &mut Model, lessons: &mut Lessons) {
        let mut chosen = Vec::new();
        let mut items = |ui: &mut Ui, actions: &[(Action, bool)]| {
            for &(action, enabled) in actions {
                let (name, keys) = action.describe(ui.ctx());
                let item = ui.add_enabled(enabled, Button::new(name).shortcut_text(keys)).accessible_name(name);
                chosen.extend(item.clicked().then_some(action));
            }
        };
        let mut tabs = Vec::new();
        MenuBar::new().ui(ui, |ui| {
            ui.set_height(HEIGHT);
            ui.spacing_mut().button_padding.x = TIGHT;
            let file_menu = ui.menu_button("File", |ui| {
                items(ui, &[(Action::NewCase, true), (Action::Open, true)]);
                let hint =
                    "A CSV file to fill in. Tables from a spreadsheet can also be pasted straight into the window.";
                if ui.button("Template for tables…").on_hover_text(hint).clicked() {
                    model.files.ask(FileAction::SaveTemplate);
                }
                let is_of_a_file = matches!(model.experiment.case, Source::File(_));
                if ui.add_enabled(is_of_a_file, egui::Button::new("How the tables are read…")).clicked() {
                    model.files.review_tables(model.experiment.case.clone(), model.experiment.table.clone());
                }
                recent_files(ui, model);
                recovery::menu(ui, model);
                ui.separator();
                items(
                    ui,
                    &[
                        (Action::SaveExperiment, true),
                        (Action::SaveCase, model.case.is_some()),
                        (Action::SaveEntered, model.case.is_some()),
                        (Action::Animate, model.case.is_some()),
                        (Action::CopyCommand, true),
                    ],
                );
                ui.separator();
                items(ui, &[(Action::Quit, true)]);
            });
            if file_menu.response.clicked() {
                model.unsaved.read_the_list();
            }
            ui.menu_button("Edit", |ui| {
                items(
                    ui,
                    &[
                        (Action::Undo, model.history.can_undo()),
                        (Action::Redo, model.history.can_redo()),
                        (Action::AddSlide, true),
                    ],
                );
                if ui.button("Default settings").clicked() {
                    model.experiment.settings =
                        Settings { edits: model.experiment.settings.edits.clone(), ..Default::default() };
                }
            });
            ui.menu_button("View", |ui| {
                let theme = &mut model.memory.preferences.theme;
                // Linux desktops do not report theirs.
                if ui.ctx().system_theme().is_some() {
                    ui.radio_value(theme, None, "The desktop's theme");
                }
                for &choice in Theme::ALL {
                    let is_in_use = theme
                        .map_or(ui.ctx().system_theme().is_none() && choice == Theme::Light, |theme| theme == choice);
                    if ui.radio(is_in_use, choice.label()).clicked() {
                        *theme = Some(choice);
                    }
                }
                ui.separator();
                items(
                    ui,
                    &[(Action::Present, true), (Action::Controls, model.plotter.presenting), (Action::Maximise, true)],
                );
            });
            ui.menu_button("Help", |ui| {
                items(ui, &[(Action::Glossary, true), (Action::Shortcuts, true)]);
                ui.weak(concat!("newton-flow ", env!("CARGO_PKG_VERSION")));
            });
            ui.add_space((controls::WIDTH + APART + style::air(ui) - NEAR - ui.cursor().left()).max(0.0));
            for &view in View::ALL {
                let tab = tab(ui, view.label(), model.experiment.view == view).on_hover_text(view.help());
                tabs.extend(tab.clicked().then_some(Action::Show(view)));
            }
            let tab = tab(ui, "Lessons", lessons.open).on_hover_text("Guided lessons, beside the live plots.");
            tabs.extend(tab.clicked().then_some(Action::Lessons));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| stop_buttons(ui, model));
        });
        for action in chosen.into_iter().chain(tabs) {
            self.act(action, ui.ctx(), model, lessons);
        }
    }

    pub fn show_dialogs(&mut self, ctx: &egui::Context, model: &mut Model) {
        self.shortcuts_open = self.shortcuts_open && help::show_shortcuts(ctx);
        self.glossary_open = self.glossary_open && help::show_glossary(ctx);
        self.animation.take_if(|dialog| !dialog.show(ctx, model));
    }

    /// What stands in for the menus in a presentation, from the right of a row.
    pub fn presentation_buttons(&mut self, ui: &mut Ui, model: &mut Model, lessons: &mut Lessons) {
        for (action, label) in [(Action::Present, "Leave"), (Action::Controls, "Controls")] {
            let (name, keys) = action.describe(ui.ctx());
            if ui
                .add(Button::new(style::aside(label)).frame_when_inactive(false))
                .on_hover_text(format!("{name} ({keys})"))
                .clicked()
            {
                self.act(action, ui.ctx(), model, lessons);
            }
        }
    }

    fn fit_zoom(&mut self, ctx: &egui::Context, presenting: bool) {
        let screen = ctx.content_rect().size() * ctx.zoom_factor();
        let [width, height] = Shape::Narrow.size();
        let zoom =
            presenting.then(|| (20.0 * (screen.y / height).min(screen.x / width)).floor().clamp(10.0, 80.0) / 20.0);
        if std::mem::replace(&mut self.fitted_zoom, zoom) != zoom {
            ctx.set_zoom_factor(zoom.unwrap_or(1.0));
        }
    }

    fn act(&mut self, action: Action, ctx: &egui::Context, model: &mut Model, lessons: &mut Lessons) {
        let last = model.runs.last_step();
        match action {
            Action::NewCase => model.files.open_experiment(Experiment {
                view: View::Grid,
                settings: Settings::new(Method::Fem),
                ..Experiment::on(Source::Bundled(BLANK.name))
            }),
            Action::Open => model.files.ask(FileAction::Open),
            Action::SaveExperiment => {
                model.files.ask(FileAction::SaveExperiment(Arc::new(model.experiment.clone()), model.document_file()))
            }
            Action::SaveCase | Action::SaveEntered => {
                if let Some(action) = case_to_save(model, action == Action::SaveCase) {
                    model.files.ask(action);
                }
            }
            Action::CopyCommand => {
                let in_tune = model.grid().filter(|_| model.experiment.view == View::Tune);
                let sweep = in_tune.and_then(|grid| tune::shown_sweep(&model.tune_request(&grid)).ok());
                let command = sweep
                    .map_or_else(|| model.experiment.solve_command(), |sweep| model.experiment.sweep_command(&sweep));
                model.notices.add(Tone::Done, format!("Copied: {command}"));
                ctx.copy_text(command);
            }
            Action::Quit => ctx.send_viewport_cmd(ViewportCommand::Close),
            Action::Undo => model.history.steps_to_go -= 1,
            Action::Redo => model.history.steps_to_go += 1,
            Action::Pin => model.experiment.pin(),
            Action::AddSlide => {
                lessons.open = true;
                lessons.editor.add_slide(model);
            }
            Action::Play => model.playback.toggle(last),
            Action::Back => model.step_by(-1),
            Action::Forward => model.step_by(1),
            Action::First => model.playback.go_to(0, last),
            Action::Last => model.playback.go_to(last, last),
            Action::Cancel if model.plotter.presenting => toggle_presentation(model),
            Action::Cancel => model.results.stop::<Solve>(CURRENT),
            Action::Show(view) => {
                model.experiment.view = view;
                model.playback.show_the_rest();
                model.plotter.reset();
            }
            Action::Lessons => lessons.open ^= true,
            Action::Maximise => model.plotter.maximised = model.plotter.maximised.is_none().then_some(0),
            Action::NextPlot => model.plotter.maximised = Some(model.plotter.maximised.map_or(0, |index| index + 1)),
            Action::Present => toggle_presentation(model),
            Action::Controls => model.plotter.shows_controls ^= model.plotter.presenting,
            Action::Animate => self.animation = Some(AnimationDialog::default()),
            Action::Glossary => self.glossary_open = true,
            Action::Shortcuts => self.shortcuts_open = true,
        }
        ctx.request_repaint();
    }
}

/// The chosen one is bold and underlined.
fn tab(ui: &mut Ui, name: &str, is_chosen: bool) -> Response {
    let [plain, bold] = [Face::Regular, Face::Bold]
        .map(|face| ui.painter().layout_no_wrap(name.into(), face.sized(TITLE), Color32::PLACEHOLDER));
    let (area, response) = ui.allocate_exact_size(vec2(bold.size().x + APART, HEIGHT), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_chosen, name));
    let is_attended = response.hovered() || response.has_focus();
    let colour = style::colour(ui, if is_chosen || is_attended { Colour::Text } else { Colour::Muted });
    let words = if is_chosen { bold } else { plain };
    ui.painter().galley(area.center() - words.size() / 2.0, words, colour);
    if is_chosen || is_attended {
        let colour = style::colour(ui, if is_chosen { Colour::Accent } else { Colour::Axis });
        ui.painter().hline(area.x_range().shrink(NEAR), area.bottom() - 1.0, (2.0, colour));
    }
    response
}

/// For work that goes on out of sight.
fn stop_buttons(ui: &mut Ui, model: &mut Model) {
    if model.files.is_exporting() && ui.button("Cancel the export").clicked() {
        model.files.cancel_export();
    }
    for &view in View::ALL.iter().filter(|&&view| view != model.experiment.view) {
        if let Some(percent) = model.results.percent_done(view.label()) {
            let stop = ui
                .button(format!("Stop {} ({percent} %)", view.label()))
                .on_hover_text("This view is still at work. It waits while the run on screen is solved.");
            if stop.clicked() {
                model.results.stop_long_work(view.label());
            }
        }
    }
}

/// With the run's solution if it converged, and with the drawing if the user has had a hand in that.
fn case_to_save(model: &Model, with_solution: bool) -> Option<FileAction> {
    let (run, options) = (model.runs.current.as_ref()?, &model.experiment.grid);
    let finish = run.finish.clone().filter(|finish| with_solution && finish.summary.status == Status::Converged);
    let layout = model
        .layout()
        .filter(|layout| !options.moved.is_empty() || options.positions.is_some() || layout.places.len() == 1);
    let positions =
        layout.map(|layout| Arc::new(layout.adjusted(&run.grid.case, options.moves()).positions(&run.grid.case)));
    Some(FileAction::SaveCase(run.grid.clone(), finish, positions))
}

fn recent_files(ui: &mut Ui, model: &mut Model) {
    let recent = &model.memory.preferences.recent;
    ui.add_enabled_ui(!recent.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| {
            for path in recent {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                if ui.button(name).on_hover_text(path.display().to_string()).clicked() {
                    model.files.open(path.clone());
                }
            }
        });
    });
}

pub fn toggle_presentation(model: &mut Model) {
    let plotter = &mut model.plotter;
    plotter.presenting = !plotter.presenting;
    plotter.shows_controls = false;
    if !plotter.presenting {
        plotter.maximised = None;
    } else if !plotter.shows_all {
        plotter.maximised.get_or_insert(0);
    }
}
