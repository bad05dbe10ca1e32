//! A window to drive, and what every test of it imports.

pub use std::path::Path;
pub use std::sync::Arc;
pub use std::time::{Duration, Instant};

pub use eframe::egui::{Key, Modifiers, Pos2, Role, vec2};
pub use egui_kittest::Harness;
pub use egui_kittest::kittest::{NodeT, Queryable};

pub use crate::app::*;
pub use crate::experiment::views::{FlowPage, Plot, View};
pub use crate::experiment::{Experiment, Source, course};
pub use crate::figure::{Figure, Point};
pub use crate::solver::{Choice, Method, Settings, Start};
pub use crate::testing::{data, grid, run, settings};

pub fn beside_newton() -> Experiment {
    Experiment {
        settings: settings("alpha = 2"),
        pinned: [settings("method = 'fem', alpha = 2")].into_iter().collect(),
        ..Experiment::parse("format = 3\ncase = 'case300'").unwrap().0
    }
}

pub fn on_the_grid(name: &'static str) -> Window {
    Window::on(Experiment { view: View::Grid, ..Experiment::on(Source::Bundled(name)) })
}

pub struct Window(pub Harness<'static, App>);

impl Window {
    pub fn launch(launch: Launch) -> Self {
        Self::sized(launch, [1024.0, 900.0])
    }

    pub fn sized(launch: Launch, size: [f32; 2]) -> Self {
        let builder = Harness::builder().with_size(size).with_step_dt(0.05);
        let mut window = Self(builder.build_eframe(|creation| App::new(&creation.egui_ctx, launch)));
        window.0.state_mut().model.previews.are_shown = false;
        window.settle();
        window
    }

    /// In place of the first screen's plots it has those that go step by step, whose numbers are easy to check.
    pub fn on(mut experiment: Experiment) -> Self {
        if experiment.explore == Default::default() {
            experiment.explore = beside_newton().explore;
        }
        Self::launch(Launch { experiment, ..Launch::default() })
    }

    /// case300 at α = 2 with the paper's settings, beside Newton's method.
    pub fn beside_newton() -> Self {
        Self::on(beside_newton())
    }

    pub fn look_ahead(&mut self) {
        self.0.state_mut().model.previews.are_shown = true;
        self.settle();
    }

    pub fn wait_for(&mut self, done: impl Fn(&Self) -> bool) {
        let clock = Instant::now();
        let mut quiet = 0;
        while quiet < 3 {
            self.0.step();
            quiet = if done(self) { quiet + 1 } else { 0 };
            std::thread::sleep(Duration::from_millis(if quiet == 0 { 5 } else { 0 }));
            assert!(clock.elapsed().as_secs() < 240, "the window hangs");
        }
    }

    pub fn settle(&mut self) {
        self.wait_for(|window| !window.0.state().is_busy());
    }

    pub fn experiment(&mut self) -> &mut Experiment {
        self.0.state_mut().experiment()
    }

    /// Opens the parts of the controls that are folded away, unless this control is in view already.
    fn reveal(&mut self, name: &str) {
        for heading in ["How h is chosen", "More settings", "Runs to compare"] {
            if self.0.query_all_by_label(name).next().is_none()
                && let Some(heading) = self.0.query_by_label(heading)
            {
                heading.click_accesskit();
                self.0.run_steps(6);
            }
        }
    }

    /// Switches entries of the Plots menu on or off.
    pub fn toggle(&mut self, entries: &[&str]) {
        self.click("Plots");
        for entry in entries {
            self.0.get_by_role_and_label(Role::CheckBox, entry).click();
            self.settle();
        }
        self.press(Modifiers::NONE, Key::Escape);
    }

    pub fn click_in(&mut self, menu: &str, name: &str) {
        self.click(menu);
        self.click(name);
        self.press(Modifiers::NONE, Key::Escape);
    }

    pub fn click(&mut self, name: &str) {
        self.reveal(name);
        let control = self.0.get_all_by_label(name).last().unwrap();
        if control.rect().bottom() > 0.6 * self.0.ctx.content_rect().bottom() {
            control.scroll_to_me();
            self.0.run_steps(12);
        }
        self.0.get_all_by_label(name).last().unwrap().click();
        self.settle();
    }

    pub fn choose(&mut self, list: &str, entry: &str) {
        self.reveal(list);
        self.0.get_by_role_and_label(Role::ComboBox, list).click_accesskit();
        self.settle();
        self.click(entry);
    }

    pub fn enter(&mut self, field: &str, text: &str) {
        if field == "Path" {
            self.wait_for(|window| window.0.query_by_role_and_label(Role::TextInput, field).is_some());
        }
        self.reveal(field);
        let role = if field == "Formula" { Role::MultilineTextInput } else { Role::TextInput };
        self.0.get_by_role_and_label(role, field).focus();
        self.0.run_steps(2);
        self.0.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.0.get_by_role_and_label(role, field).type_text(text);
        self.0.step();
        self.press(Modifiers::NONE, Key::Enter);
    }

    pub fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.0.key_press_modifiers(modifiers, key);
        self.settle();
    }

    /// What these keys put on the clipboard.
    pub fn copy_with(&mut self, modifiers: Modifiers, key: Key) -> String {
        let press = eframe::egui::Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers };
        self.0.input_mut().events.push(press);
        self.0.step();
        self.copied()
    }

    pub fn copied(&self) -> String {
        let text = |command: &eframe::egui::OutputCommand| match command {
            eframe::egui::OutputCommand::CopyText(text) => Some(text.clone()),
            _ => None,
        };
        self.0.output().platform_output.commands.iter().find_map(text).unwrap()
    }

    pub fn open(&mut self, path: &Path) {
        self.enter("Case path", path.to_str().unwrap());
    }

    pub fn says(&self, words: &str) -> bool {
        self.0.query_all_by_label_contains(words).next().is_some()
    }

    /// A place in a plot, by the parts of its width and height.
    pub fn place(&self, title: &str, [x, y]: [f32; 2]) -> Pos2 {
        self.0.get_by_label_contains(&format!("Plot: {title}")).rect().lerp_inside(vec2(x, y))
    }

    /// Where a point of a figure is drawn.
    pub fn on_screen(&self, name: &str, point: Point) -> Pos2 {
        let figure = self.figure(name);
        let area = self.0.get_by_label(&format!("Plot: {}", figure.title)).rect();
        let bounds = figure.axes.each_ref().map(|axis| axis.range);
        let view = crate::figure::geometry::Viewport::new(figure, bounds, [area.width(), area.height()].map(f64::from));
        let [x, y] = view.pixel(point);
        area.min + vec2(x as f32, y as f32)
    }

    pub fn drag(&mut self, from: Pos2, to: Pos2) {
        self.0.hover_at(from);
        self.0.drag_at(from);
        self.0.hover_at(to);
        self.0.drop_at(to);
        self.settle();
    }

    pub fn drawn(&self) -> &[Figure] {
        &self.0.state().model.plotter.drawn
    }

    /// Plays as fast as the frames come.
    pub fn play_to_the_end(&mut self) {
        self.0.state_mut().model.playback.steps_per_second = 100.0;
        self.wait_for(|window| !window.0.state().model.playback.is_playing() && !window.0.state().is_busy());
    }

    pub fn figure(&self, name: &str) -> &Figure {
        self.drawn().iter().find(|figure| figure.name.starts_with(name)).unwrap()
    }

    pub fn plotted(&self, figure: &str, series: &str) -> Vec<Point> {
        self.figure(figure).series.iter().find(|drawn| drawn.name.starts_with(series)).unwrap().points.clone()
    }
}
