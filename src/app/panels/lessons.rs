//! The course, and which slide of which lesson is on show.

use std::sync::Arc;

use eframe::egui::{Align, Button, ScrollArea, Ui};

use super::lesson_editor::LessonEditor;
use super::slide_text;
use super::slide_text::Guess;
use crate::app::model::Model;
use crate::app::model::ahead::Readiness;
use crate::app::model::file_action::FileAction;
use crate::app::model::notices::Tone;
use crate::app::style;
use crate::experiment::lesson::{Lesson, Slide};
use crate::experiment::{Experiment, course};
use crate::figure::slides::{self, layout::Shape};
use crate::study::run::recording::Run;

pub struct Current {
    /// As its file has it.
    experiment: Experiment,
    pub lesson: Arc<Lesson>,
    pub script: Vec<Slide>,
    /// What each of those shows.
    shown: Vec<Experiment>,
    pub slide: usize,
    pub guess: Guess,
    /// The slides whose names have been checked against their plots.
    checked: Vec<usize>,
    /// Whether the slide is still to be scrolled into view.
    reveal: bool,
}

pub struct Lessons {
    pub open: bool,
    bundled: Vec<Experiment>,
    pub current: Option<Current>,
    pub editor: LessonEditor,
    /// The slide that has been asked for, until it is on show.
    wanted: Option<Place>,
    /// The slides of each bundled lesson.
    staged: Vec<Vec<(Experiment, Slide)>>,
}

/// A slide of a bundled lesson, or else of the user's own.
#[derive(Clone, Copy, PartialEq)]
struct Place {
    lesson: Option<usize>,
    slide: usize,
}

impl Current {
    pub fn is_asking(&self) -> bool {
        self.slide == 0 && self.lesson.asks()
    }

    /// The run that a numeric answer is read from, while it is the one that this slide sets.
    pub fn run_of<'a>(&self, slide: usize, model: &'a Model) -> Option<&'a Run> {
        let is_wanted = self.lesson.number.is_some() && self.script[slide].answers;
        model.runs.current.as_deref().filter(|run| is_wanted && run.settings == self.shown[slide].settings)
    }

    fn is_at_the_end(&self) -> bool {
        self.slide + 1 == self.script.len()
    }

    fn go_to(&mut self, slide: usize, model: &mut Model) {
        let goes_on = slide == self.slide + 1;
        self.slide = slide;
        self.reveal = true;
        // A lesson in the short form leaves the experiment to the student, once it has been set.
        if self.lesson.slides.is_empty() && goes_on {
            model.stage(self.script[slide].clone(), false);
            model.move_the_timeline();
        } else {
            model.perform(self.script[slide].clone(), self.is_asking(), self.shown[slide].clone(), goes_on);
        }
    }

    fn show(&mut self, ui: &mut Ui, model: &mut Model) {
        let mut chosen = None;
        for index in 0..=self.slide {
            let row = ui.horizontal(|ui| {
                let name = if index == 0 && self.lesson.asks() {
                    "Predict".into()
                } else {
                    format!("{} of {}", index + 1, self.script.len())
                };
                ui.label(style::bold(name).weak());
                let again = ui.small_button("Show").accessible_name(format!("Show slide {}", index + 1));
                if again.on_hover_text("Set the experiment as this slide has it.").clicked() {
                    chosen = Some(index);
                }
            });
            if index == self.slide && std::mem::take(&mut self.reveal) {
                row.response.scroll_to_me(Some(Align::Min));
            }
            ui.scope(|ui| {
                ui.multiply_opacity(if index == self.slide { 1.0 } else { 0.6 });
                let slide = &self.script[index];
                slide_text::words(ui, slide, self.guess.verdict(&self.lesson, slide, self.run_of(index, model)));
                if index == 0 {
                    slide_text::choices(ui, &self.lesson, &mut self.guess);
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
        let staged = bundled.iter().map(Experiment::slides).collect();
        Self { open, bundled, current: None, editor: LessonEditor::default(), wanted: None, staged }
    }

    /// Shows the lesson of an experiment that has just been opened, or that undo has brought back.
    pub fn follow(&mut self, model: &mut Model) {
        let wanted = self.wanted.take();
        let Some(lesson) = model.experiment.lesson.clone() else {
            self.current = None;
            return;
        };
        self.open = true;
        // A lesson that is resumed has its slides from its own experiment, not from where the user left it.
        let own = self.bundled.iter().find(|own| own.lesson == model.experiment.lesson);
        let experiment = own
            .map_or(model.experiment.clone(), |own| Experiment { case: model.experiment.case.clone(), ..own.clone() });
        for warning in if own.is_none() { slides::overflows(&experiment, Shape::Narrow) } else { Vec::new() } {
            model.notices.add(Tone::Warning, warning);
        }
        let is_untouched = experiment.is_same_work(&model.experiment);
        let (shown, script) = experiment.slides().into_iter().unzip();
        let mut current = Current {
            experiment,
            script,
            shown,
            lesson,
            slide: 0,
            guess: Guess::default(),
            checked: Vec::new(),
            reveal: true,
        };
        let last = current.script.len() - 1;
        if is_untouched {
            current.slide = wanted.map_or(0, |wanted| wanted.slide.min(last));
            current.go_to(current.slide, model);
        } else {
            current.slide = (0..=last).find(|&slide| current.shown[slide].is_same_work(&model.experiment)).unwrap_or(0);
        }
        self.current = Some(current);
    }

    /// For the user's own lesson, once its plots have been drawn.
    pub fn warn_of_unlit_names(&mut self, model: &mut Model) {
        let is_bundled = self.number().is_some();
        let Some(current) = self
            .current
            .as_mut()
            .filter(|current| !is_bundled && !current.checked.contains(&current.slide) && !model.playback.is_playing())
        else {
            return;
        };
        current.checked.push(current.slide);
        for name in model.plotter.spotlight.lights.iter().filter(|name| !model.plotter.lit.contains(name)) {
            model.notices.add(Tone::Warning, format!("On slide {}, `{name}` lights nothing.", current.slide + 1));
        }
    }

    /// By its place in the course.
    pub fn begin(&mut self, number: usize, model: &mut Model) {
        if let Some(experiment) = self.bundled.get(number) {
            (self.open, self.wanted) = (true, None);
            model.files.open_experiment(experiment.clone());
        }
    }

    /// Of the open lesson, unless it is the user's own.
    fn number(&self) -> Option<usize> {
        let lesson = &self.current.as_ref()?.lesson;
        self.bundled.iter().position(|own| own.lesson.as_ref() == Some(lesson))
    }

    fn place(&self) -> Option<Place> {
        Some(Place { lesson: self.number(), slide: self.current.as_ref()?.slide })
    }

    /// Going on ends with the lecture, so that a last press of the clicker leaves its summary on show.
    fn neighbour(&self, Place { lesson, slide }: Place, is_on: bool) -> Option<Place> {
        let count = lesson.map_or(self.current.as_ref()?.script.len(), |lesson| self.staged[lesson].len());
        let within = if is_on { Some(slide + 1).filter(|&next| next < count) } else { slide.checked_sub(1) };
        if let Some(slide) = within {
            return Some(Place { lesson, slide });
        }
        let is_open = |next: &usize| *next != course::LECTURE.end && *next < self.bundled.len();
        let lesson = if is_on { Some(lesson? + 1).filter(is_open) } else { lesson?.checked_sub(1) }?;
        Some(Place { lesson: Some(lesson), slide: if is_on { 0 } else { self.staged[lesson].len() - 1 } })
    }

    /// The number of the slide on show among all those of the lecture, and how many they are.
    pub fn number_in_the_lecture(&self) -> Option<[usize; 2]> {
        let place = self.place()?;
        let lesson = place.lesson.filter(|lesson| course::LECTURE.contains(lesson))?;
        let slides_before = |end: usize| self.staged[course::LECTURE.start..end].iter().map(Vec::len).sum::<usize>();
        Some([slides_before(lesson) + place.slide + 1, slides_before(course::LECTURE.end)])
    }

    fn take_away(&mut self, ui: &mut Ui, model: &mut Model) {
        let is_own = self.number().is_none();
        let Some(current) = &self.current else { return };
        ui.horizontal_wrapped(|ui| {
            if ui.small_button("Save as PDF…").clicked() {
                model.files.ask(FileAction::SaveSlides(vec![current.experiment.clone()].into()));
            }
            if is_own && !current.lesson.asks() && ui.small_button("Edit the slides").clicked() {
                self.editor = LessonEditor::of(&current.experiment);
            }
        });
    }

    /// To the next slide or the one before, and past a lesson's end to its neighbour.
    pub fn turn(&mut self, is_on: bool, model: &Model) {
        let from = self.wanted.or(self.place().filter(|_| model.files.reading().is_none()));
        self.wanted = from.and_then(|from| self.neighbour(from, is_on)).or(self.wanted);
    }

    pub fn is_turning(&self) -> bool {
        self.wanted.is_some()
    }

    /// On a projector it computes the next slide, and shows a wanted one only when that is whole. Tells whether it has
    /// turned to another slide of this lesson.
    pub fn go_on(&mut self, model: &mut Model) -> bool {
        let Some((here, current)) = self.place().zip(self.current.as_ref()) else {
            self.wanted = None;
            return false;
        };
        let Some(next) = self.wanted.or(self.neighbour(here, true)) else { return false };
        let (experiment, slide) = match next.lesson.filter(|_| next.lesson != here.lesson) {
            Some(lesson) => (&self.staged[lesson][next.slide].0, &self.staged[lesson][next.slide].1),
            None => (&current.shown[next.slide], &current.script[next.slide]),
        };
        let is_asking = next.slide == 0 && experiment.lesson.as_ref().is_some_and(|lesson| lesson.asks());
        let readiness = match model.plotter.is_on_a_slide {
            true => model.compute_ahead(experiment, slide, is_asking),
            false => Readiness::Ready(None),
        };
        let (Readiness::Ready(case), Some(_), None) = (readiness, self.wanted, model.files.reading()) else {
            return false;
        };
        match (next.lesson.filter(|_| next.lesson != here.lesson), case, &mut self.current) {
            (Some(lesson), Some(case), _) => model.files.open_with_its_case(self.bundled[lesson].clone(), case),
            (Some(lesson), None, _) => model.files.open_experiment(self.bundled[lesson].clone()),
            (None, _, current) => {
                self.wanted = None;
                return current.as_mut().map(|current| current.go_to(next.slide, model)).is_some();
            }
        }
        false
    }

    /// A lesson is done once its last slide has been shown.
    pub fn note_progress(&self, done: &mut Vec<String>) {
        let ended = self.current.iter().filter(|current| current.is_at_the_end());
        done.extend(ended.map(|current| current.lesson.title.clone()).find(|title| !done.contains(title)));
    }

    pub fn show(&mut self, ui: &mut Ui, model: &mut Model) {
        let (number, has_next) = (self.number(), self.place().and_then(|here| self.neighbour(here, true)).is_some());
        ScrollArea::vertical().id_salt((number, self.current.is_some())).auto_shrink(false).show(ui, |ui| {
            ui.set_max_width(ui.available_width() - 6.0);
            ui.spacing_mut().item_spacing.y = 7.0;
            ui.add_space(6.0);
            if self.editor.is_open {
                return self.editor.show(ui, model);
            }
            let Some(current) = &mut self.current else { return self.list(ui, model) };
            if ui.small_button("‹ All lessons").clicked() {
                model.experiment.lesson = None;
                model.stage(Slide::default(), false);
                self.current = None;
                return;
            }
            ui.heading(&current.lesson.title);
            current.show(ui, model);
            let next = Button::new(if current.is_at_the_end() { "Next lesson" } else { "Next" }).selected(true);
            if has_next && ui.add(next).on_hover_text("Page Down").clicked() {
                self.turn(true, model);
                ui.ctx().request_repaint();
            }
            self.take_away(ui, model);
            ui.add_space(6.0);
        });
    }

    fn list(&mut self, ui: &mut Ui, model: &mut Model) {
        ui.heading("The course");
        ui.label("Each lesson shows a few claims on the live plots. The ★ lessons are one lecture on the paper. F5 presents them.");
        ui.spacing_mut().item_spacing.y = 3.0;
        let title = |number: usize| {
            self.bundled
                .get(number)
                .and_then(|experiment| experiment.lesson.as_ref())
                .map_or("", |lesson| &lesson.title)
        };
        let is_done = |number: usize| course::is_among(title(number), &model.memory.preferences.lessons_done);
        let next = (0..self.bundled.len()).find(|&number| !is_done(number));
        let mut chosen = None;
        for (chapter, numbers) in course::CHAPTERS {
            ui.add_space(5.0);
            ui.label(style::bold(chapter));
            for number in numbers {
                let star = if course::LECTURE.contains(&number) { "★ " } else { "" };
                let entry = Button::new(format!("{star}{}{}", title(number), if is_done(number) { " ✓" } else { "" }))
                    .wrap()
                    .selected(next == Some(number));
                if ui
                    .add(entry.frame_when_inactive(next == Some(number)))
                    .on_hover_text(format!("newton-flow --lesson {}", course::LESSONS[number].name))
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
        if ui.button("Save the lecture as PDF…").clicked() {
            model.files.ask(FileAction::SaveSlides(self.bundled[course::LECTURE].into()));
        }
        self.editor.is_open |= ui.button("Make your own lesson").clicked();
    }
}
