//! The course, and which beat of which lesson is on show.

use eframe::egui::{Align, Button, ScrollArea, Ui};

use super::beat_text;
use crate::app::model::Model;
use crate::app::style::{self, BODY};
use crate::experiment::lesson::{Beat, Lesson};
use crate::experiment::{Experiment, course};

pub struct Current {
    /// As its file has it.
    scene: Experiment,
    pub lesson: Lesson,
    pub script: Vec<Beat>,
    pub beat: usize,
    pub guess: Option<usize>,
    /// Whether the beat is still to be scrolled into view.
    reveal: bool,
}

pub struct Lessons {
    pub open: bool,
    bundled: Vec<Experiment>,
    pub current: Option<Current>,
    /// Whether going on keeps to the path for one lecture.
    one_lecture: bool,
    /// A lesson that is reached by going back opens at its end.
    arrives_at_the_end: bool,
}

impl Current {
    pub fn is_asking(&self) -> bool {
        self.beat == 0 && self.lesson.asks()
    }

    fn is_at_the_end(&self) -> bool {
        self.beat + 1 == self.script.len()
    }

    fn go_to(&mut self, beat: usize, model: &mut Model) {
        let goes_on = beat == self.beat + 1;
        self.beat = beat;
        self.reveal = true;
        // A lesson in the short form leaves the scene to the student, once it has been set.
        if self.lesson.beats.is_empty() && goes_on {
            model.stage(self.script[beat].clone(), false);
            model.move_the_timeline();
        } else {
            model.perform(self.script[beat].clone(), self.is_asking(), self.scene.at_beat(beat), goes_on);
        }
    }

    fn show(&mut self, ui: &mut Ui, model: &mut Model) {
        let mut chosen = None;
        for index in 0..=self.beat {
            let row = ui.horizontal(|ui| {
                let name = if index == 0 && self.lesson.asks() {
                    "Predict".into()
                } else {
                    format!("{} of {}", index + 1, self.script.len())
                };
                ui.label(style::bold(name).weak());
                let again = ui.small_button("Show").accessible_name(format!("Show part {}", index + 1));
                if again.on_hover_text("Set the scene as this part has it.").clicked() {
                    chosen = Some(index);
                }
            });
            if index == self.beat && std::mem::take(&mut self.reveal) {
                row.response.scroll_to_me(Some(Align::Min));
            }
            ui.scope(|ui| {
                ui.multiply_opacity(if index == self.beat { 1.0 } else { 0.6 });
                beat_text::words(ui, &self.lesson, &self.script[index], self.guess, BODY);
                beat_text::formulas(ui, &self.script[index], BODY);
                if index == 0 {
                    beat_text::choices(ui, &self.lesson, &mut self.guess, BODY);
                }
            });
        }
        if let Some(index) = chosen {
            self.go_to(index, model);
        }
    }
}

impl Lessons {
    pub fn new(open: bool) -> Self {
        let bundled = course::bundled().unwrap_or_default();
        Self { open, bundled, current: None, one_lecture: false, arrives_at_the_end: false }
    }

    /// Shows the lesson of a scene that has just been opened, or that undo has brought back.
    pub fn follow(&mut self, model: &mut Model) {
        let Some(lesson) = model.scene.lesson.clone() else {
            self.current = None;
            return;
        };
        self.open = true;
        // A lesson that is resumed has its beats from its own scene, not from where the user left it.
        let own = self.bundled.iter().find(|own| own.lesson == model.scene.lesson);
        let scene = own.map_or(model.scene.clone(), |own| Experiment { case: model.scene.case.clone(), ..own.clone() });
        let is_untouched = scene.is_same_work(&model.scene);
        let mut current = Current { scene, script: lesson.script(), lesson, beat: 0, guess: None, reveal: true };
        let last = current.script.len() - 1;
        if is_untouched {
            current.beat = if std::mem::take(&mut self.arrives_at_the_end) { last } else { 0 };
            current.go_to(current.beat, model);
        } else {
            current.beat = (0..=last).find(|&beat| current.scene.at_beat(beat).is_same_work(&model.scene)).unwrap_or(0);
        }
        self.current = Some(current);
    }

    pub fn begin(&mut self, number: usize, model: &mut Model) {
        if let Some(scene) = self.bundled.get(number - 1) {
            self.open = true;
            model.files.open_scene(scene.clone());
        }
    }

    /// Of the open lesson, unless it is the user's own.
    fn number(&self) -> Option<usize> {
        let lesson = &self.current.as_ref()?.lesson;
        self.bundled.iter().position(|own| own.lesson.as_ref() == Some(lesson)).map(|index| index + 1)
    }

    fn neighbour(&self, is_on: bool) -> Option<usize> {
        let number = self.number()?;
        let mut order = course::order().collect::<Vec<_>>();
        if !is_on {
            order.reverse();
        }
        let mut beyond = order.into_iter().skip_while(|&other| other != number).skip(1);
        beyond.find(|other| !self.one_lecture || course::ONE_LECTURE.contains(other))
    }

    /// To the next beat or the one before, and past a lesson's end to its neighbour.
    pub fn turn(&mut self, is_on: bool, model: &mut Model) {
        let neighbour = self.neighbour(is_on);
        let Some(current) = self.current.as_mut().filter(|_| model.files.reading().is_none()) else { return };
        let beat = if is_on { Some(current.beat + 1) } else { current.beat.checked_sub(1) };
        match (beat.filter(|&beat| beat < current.script.len()), neighbour) {
            (Some(beat), _) => current.go_to(beat, model),
            (None, Some(number)) => {
                self.arrives_at_the_end = !is_on;
                self.begin(number, model);
            }
            (None, None) => {}
        }
    }

    /// A lesson is done once its last beat has been shown.
    pub fn note_progress(&self, done: &mut Vec<String>) {
        let ended = self.current.iter().filter(|current| current.is_at_the_end());
        done.extend(ended.map(|current| current.lesson.title.clone()).find(|title| !done.contains(title)));
    }

    pub fn show(&mut self, ui: &mut Ui, model: &mut Model) {
        let (number, has_next) = (self.number(), self.neighbour(true).is_some());
        ScrollArea::vertical().id_salt((number, self.current.is_some())).auto_shrink(false).show(ui, |ui| {
            ui.set_max_width(ui.available_width() - 6.0);
            ui.spacing_mut().item_spacing.y = 7.0;
            ui.add_space(6.0);
            let Some(current) = &mut self.current else { return self.list(ui, model) };
            if ui.small_button("‹ All lessons").clicked() {
                model.scene.lesson = None;
                model.stage(Beat::default(), false);
                self.current = None;
                return;
            }
            ui.heading(&current.lesson.title);
            current.show(ui, model);
            let next = Button::new(if current.is_at_the_end() { "Next lesson" } else { "Next" }).selected(true);
            if (has_next || !current.is_at_the_end()) && ui.add(next).on_hover_text("Page Down").clicked() {
                self.turn(true, model);
            }
            ui.add_space(6.0);
        });
    }

    fn list(&mut self, ui: &mut Ui, model: &mut Model) {
        ui.heading("The course");
        ui.label("Each lesson asks for a prediction, and then shows why, beside the live plots. F5 presents it.");
        ui.checkbox(&mut self.one_lecture, "Keep to the ★ lessons, which fit one lecture");
        ui.spacing_mut().item_spacing.y = 3.0;
        let title = |number: usize| {
            self.bundled.get(number - 1).and_then(|scene| scene.lesson.as_ref()).map_or("", |lesson| &lesson.title)
        };
        let is_done = |number: usize| course::is_among(title(number), &model.memory.preferences.lessons_done);
        let is_on_the_path = |number: usize| course::ONE_LECTURE.contains(&number);
        let next = course::order().find(|&number| !is_done(number) && (!self.one_lecture || is_on_the_path(number)));
        let mut chosen = None;
        for (chapter, numbers) in course::CHAPTERS {
            ui.add_space(5.0);
            ui.label(style::bold(chapter));
            for &number in numbers {
                let [star, tick] = [(is_on_the_path(number), "★ "), (is_done(number), " ✓")]
                    .map(|(holds, sign)| if holds { sign } else { "" });
                let entry = Button::new(format!("{star}{}{tick}", title(number))).wrap().selected(next == Some(number));
                if ui
                    .add(entry.frame_when_inactive(next == Some(number)))
                    .on_hover_text(format!("newton-flow --lesson {number}"))
                    .clicked()
                {
                    chosen = Some(number);
                }
            }
        }
        if let Some(number) = chosen {
            self.begin(number, model);
        }
        ui.add_space(5.0);
        ui.label(style::aside("Open your own lesson like any other file."));
    }
}
