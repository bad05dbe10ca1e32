//! The lessons, beside the live plots: predict, set the scene, try, and read why.

use eframe::egui::{Button, Label, RichText, ScrollArea, Ui};

use crate::app::model::Model;
use crate::app::style::{self, BODY};
use crate::app::widgets::formula;
use crate::experiment::lesson::{Control, Lesson};
use crate::experiment::{Experiment, course};
use crate::figure::Colour;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Predict,
    Try,
    Explain,
}

struct Current {
    scene: Experiment,
    lesson: Lesson,
    stage: Stage,
    guess: Option<usize>,
    /// Whether the newest part is still to be scrolled into view.
    reveal: bool,
}

pub struct Lessons {
    pub open: bool,
    bundled: Vec<Experiment>,
    current: Option<Current>,
}

impl Current {
    fn of(scene: &Experiment, stage: Stage) -> Option<Self> {
        Some(Self { lesson: scene.lesson.clone()?, scene: scene.clone(), stage, guess: None, reveal: false })
    }
}

impl Lessons {
    pub fn new(open: bool) -> Self {
        Self { open, bundled: course::bundled().unwrap_or_default(), current: None }
    }

    /// Shows the lesson of a scene that has just been set.
    pub fn follow(&mut self, scene: &Experiment) {
        let Some(lesson) = &scene.lesson else { return self.current = None };
        self.open = true;
        match self.current.as_mut().filter(|current| current.lesson == *lesson) {
            Some(current) if current.stage == Stage::Predict => (current.stage, current.reveal) = (Stage::Try, true),
            Some(_) => {}
            // A lesson that is resumed goes back to its own scene, not to where the user left it.
            None => {
                self.current =
                    Current::of(self.bundled.iter().find(|own| own.lesson == scene.lesson).unwrap_or(scene), Stage::Try)
            }
        }
    }

    pub fn control(&self) -> Option<Control> {
        self.current.as_ref().filter(|current| self.open && current.stage > Stage::Predict)?.lesson.control
    }

    pub fn show(&mut self, ui: &mut Ui, model: &mut Model) {
        let number = self
            .current
            .as_ref()
            .and_then(|current| self.bundled.iter().position(|own| own.lesson.as_ref() == Some(&current.lesson)));
        ScrollArea::vertical().id_salt((number, self.current.is_some())).auto_shrink(false).show(ui, |ui| {
            ui.set_max_width(ui.available_width() - 6.0);
            ui.spacing_mut().item_spacing.y = 7.0;
            ui.add_space(6.0);
            let Some(current) = &mut self.current else { return self.list(ui) };
            if ui.small_button("‹ All lessons").clicked() {
                model.scene.lesson = None;
                return self.current = None;
            }
            ui.heading(
                number.map_or(current.lesson.title.clone(), |index| format!("{}. {}", index + 1, current.lesson.title)),
            );
            current.show(ui, model);
            let next = number.and_then(|index| self.bundled.get(index + 1)).filter(|_| current.stage == Stage::Explain);
            if let Some(next) = next.filter(|_| ui.button("Next lesson").clicked()) {
                self.current = Current::of(next, Stage::Predict);
            }
            ui.add_space(6.0);
        });
    }

    fn list(&mut self, ui: &mut Ui) {
        ui.heading("Lessons");
        ui.label(
            "Each asks for a prediction, sets up the plots, and names one control to move. They build on one another.",
        );
        for (number, scene) in (1..).zip(&self.bundled) {
            let title = scene.lesson.as_ref().map_or("", |lesson| &lesson.title);
            if ui.add(Button::new(format!("{number}. {title}")).wrap().frame_when_inactive(false)).clicked() {
                self.current = Current::of(scene, Stage::Predict);
            }
        }
        ui.label(style::aside("Open your own lesson like any other file."));
    }
}

impl Current {
    fn show(&mut self, ui: &mut Ui, model: &mut Model) {
        self.section(ui, "Predict", Stage::Predict);
        paragraphs(ui, &self.lesson.question);
        for (number, choice) in (1..).zip(&self.lesson.choices) {
            ui.radio_value(&mut self.guess, Some(number), choice);
        }
        let set = ui.button(if self.stage == Stage::Predict { "Set the scene" } else { "Set the scene again" });
        if set.on_hover_text("Load this lesson's case, settings and plots.").clicked() {
            model.files.open_scene(self.scene.clone(), None);
        }
        if self.stage == Stage::Predict {
            return;
        }
        self.section(ui, "Try", Stage::Try);
        paragraphs(ui, &self.lesson.task);
        if self.stage == Stage::Try {
            if ui.button("Explain").clicked() {
                (self.stage, self.reveal) = (Stage::Explain, true);
            }
            return;
        }
        self.section(ui, "Why", Stage::Explain);
        if let Some(answer) = self.lesson.answer {
            let (verdict, colour) = if self.guess == Some(answer) {
                ("You were right", Colour::Good)
            } else {
                ("The answer", Colour::Warning)
            };
            ui.label(
                style::bold(format!("{verdict}: {}", self.lesson.choices[answer - 1])).color(style::colour(ui, colour)),
            );
        }
        paragraphs(ui, &self.lesson.explanation);
    }

    fn section(&mut self, ui: &mut Ui, title: &str, stage: Stage) {
        ui.separator();
        let heading = ui.label(style::bold(title).weak());
        if stage == self.stage && std::mem::take(&mut self.reveal) {
            heading.scroll_to_me(Some(eframe::egui::Align::Min));
        }
    }
}

fn paragraphs(ui: &mut Ui, text: &str) {
    let lines: Vec<&str> = text.lines().map(str::trim).collect();
    for paragraph in lines.split(|line| line.is_empty()).filter(|lines| !lines.is_empty()).map(|lines| lines.join(" "))
    {
        match paragraph.strip_prefix('$') {
            Some(source) => {
                drop(ui.vertical_centered(|ui| formula::show(ui, source.trim_end_matches('$').trim(), 16.0, 0.0)))
            }
            None => drop(
                ui.add(Label::new(RichText::new(paragraph).line_height(Some(1.35 * BODY))).wrap().selectable(true)),
            ),
        }
    }
}
