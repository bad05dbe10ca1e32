//! The lessons, beside the live plots: predict, set the scene, try, and read why.

use eframe::egui::{Button, FontId, RichText, ScrollArea, TextFormat, Ui};

use crate::app::model::Model;
use crate::app::style::{self, BODY, Face};
use crate::app::widgets::formula;
use crate::app::widgets::prose::Prose;
use crate::experiment::lesson::{Control, Lesson};
use crate::experiment::{Experiment, course};
use crate::figure::Colour;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Predict,
    Try,
    Explain,
}

pub struct Current {
    pub scene: Experiment,
    pub lesson: Lesson,
    pub stage: Stage,
    pub guess: Option<usize>,
    /// In a presentation, the first paragraph of each page of the explanation up to the one on show.
    pub pages: Vec<usize>,
    /// Whether the newest part is still to be scrolled into view.
    reveal: bool,
}

pub struct Lessons {
    pub open: bool,
    bundled: Vec<Experiment>,
    pub current: Option<Current>,
}

impl Current {
    fn of(scene: &Experiment, stage: Stage) -> Option<Self> {
        Some(Self {
            lesson: scene.lesson.clone()?,
            scene: scene.clone(),
            stage,
            guess: None,
            pages: Vec::new(),
            reveal: false,
        })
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

    /// At its question. Does nothing past the last.
    pub fn begin(&mut self, index: usize) {
        if let Some(scene) = self.bundled.get(index) {
            (self.open, self.current) = (true, Current::of(scene, Stage::Predict));
        }
    }

    /// Of the open lesson in the course.
    pub fn index(&self) -> Option<usize> {
        self.bundled.iter().position(|own| own.lesson.as_ref() == self.current.as_ref().map(|current| &current.lesson))
    }

    pub fn heading(&self) -> String {
        let title = self.current.as_ref().map_or("", |current| &current.lesson.title);
        self.index().map_or(title.to_owned(), |index| format!("{}. {title}", index + 1))
    }

    /// A lesson is done once its explanation has been shown.
    pub fn note_progress(&self, done: &mut Vec<String>) {
        let explained = self.current.iter().filter(|current| current.stage == Stage::Explain);
        done.extend(explained.map(|current| current.lesson.title.clone()).find(|title| !done.contains(title)));
    }

    pub fn show(&mut self, ui: &mut Ui, model: &mut Model) {
        let (number, heading) = (self.index(), self.heading());
        ScrollArea::vertical().id_salt((number, self.current.is_some())).auto_shrink(false).show(ui, |ui| {
            ui.set_max_width(ui.available_width() - 6.0);
            ui.spacing_mut().item_spacing.y = 7.0;
            ui.add_space(6.0);
            let Some(current) = &mut self.current else { return self.list(ui, &model.memory.preferences.lessons_done) };
            if ui.small_button("‹ All lessons").clicked() {
                model.scene.lesson = None;
                return self.current = None;
            }
            ui.heading(heading);
            current.show(ui, model);
            let next = number.and_then(|index| self.bundled.get(index + 1)).filter(|_| current.stage == Stage::Explain);
            if let Some(next) = next.filter(|_| ui.button("Next lesson").clicked()) {
                self.current = Current::of(next, Stage::Predict);
            }
            ui.add_space(6.0);
        });
    }

    fn list(&mut self, ui: &mut Ui, done: &[String]) {
        ui.heading("The course");
        ui.label("Each lesson asks for a prediction, sets up the plots, and names one control to move.");
        ui.spacing_mut().item_spacing.y = 3.0;
        let titles = self.bundled.iter().map(|scene| scene.lesson.as_ref().map_or("", |lesson| &lesson.title));
        let (mut lessons, mut chosen) = (titles.enumerate(), None);
        let next = lessons.clone().position(|(_, title)| !done.iter().any(|read| read == title));
        for (part, count) in course::PARTS {
            ui.add_space(5.0);
            ui.label(style::bold(part));
            for (index, title) in lessons.by_ref().take(count) {
                let mark = if done.iter().any(|read| read == title) { " ✓" } else { "" };
                let entry = Button::new(format!("{}. {title}{mark}", index + 1)).wrap().selected(next == Some(index));
                chosen = chosen.or(ui.add(entry.frame_when_inactive(next == Some(index))).clicked().then_some(index));
            }
        }
        chosen.into_iter().for_each(|index| self.begin(index));
        ui.add_space(5.0);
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
            model.files.open_scene(self.scene.clone());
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
        self.verdict(ui, BODY);
        paragraphs(ui, &self.lesson.explanation);
    }

    pub fn verdict(&self, ui: &mut Ui, size: f32) {
        if let Some(answer) = self.lesson.answer {
            let (verdict, colour) = if self.guess == Some(answer) {
                ("You were right", Colour::Good)
            } else {
                ("The answer", Colour::Warning)
            };
            let text = RichText::new(format!("{verdict}: {}", self.lesson.choices[answer - 1]));
            ui.label(text.font(Face::Bold.sized(size)).color(style::colour(ui, colour)));
        }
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
    split(text).iter().for_each(|text| paragraph(ui, text, BODY));
}

pub fn split(text: &str) -> Vec<String> {
    let lines: Vec<&str> = text.lines().map(str::trim).collect();
    lines.split(|line| line.is_empty()).filter(|lines| !lines.is_empty()).map(|lines| lines.join(" ")).collect()
}

pub fn prose(ui: &Ui, text: &str, size: f32) -> Prose {
    let format = TextFormat::simple(FontId::proportional(size), ui.visuals().text_color());
    Prose::default().and(text, TextFormat { line_height: Some((1.35 * size).round()), ..format })
}

pub fn paragraph(ui: &mut Ui, text: &str, size: f32) {
    match text.strip_prefix('$') {
        Some(source) => {
            drop(ui.vertical_centered(|ui| formula::show(ui, source.trim_end_matches('$').trim(), size + 2.5, 0.0)))
        }
        None => drop(prose(ui, text, size).show(ui)),
    }
}
