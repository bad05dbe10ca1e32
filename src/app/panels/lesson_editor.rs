//! Makes a lesson from the experiments that the user sets, one slide at a time.

use std::sync::Arc;

use eframe::egui::{Button, TextEdit, Ui};

use crate::app::model::Model;
use crate::app::model::file_action::FileAction;
use crate::app::model::notices::Tone;
use crate::app::model::unsaved::{Draft, Unsaved};
use crate::app::style;
use crate::experiment::lesson::Slide;
use crate::experiment::views::View;
use crate::experiment::{Experiment, wording};

#[derive(Default)]
pub struct LessonEditor {
    pub is_open: bool,
    title: String,
    slides: Vec<(Experiment, Slide)>,
    draft: Option<Draft>,
    /// Since it was last handed to the owner of unsaved work.
    has_changed: bool,
    /// The slide that has just been added, whose words are to be typed next.
    new: Option<usize>,
}

impl LessonEditor {
    pub fn of(experiment: &Experiment) -> Self {
        let alone = |(shown, slide)| (Experiment { lesson: None, ..shown }, slide);
        Self {
            is_open: true,
            slides: experiment.slides().into_iter().map(alone).collect(),
            title: experiment.lesson.as_ref().map(|lesson| lesson.title.clone()).unwrap_or_default(),
            ..Self::default()
        }
    }

    fn lesson(&self) -> Option<Experiment> {
        Experiment::lesson_of(if self.title.trim().is_empty() { "My lesson" } else { self.title.trim() }, &self.slides)
    }

    pub fn add_slide(&mut self, model: &mut Model) {
        self.is_open = true;
        if self.slides.first().is_some_and(|(first, _)| first.case != model.experiment.case) {
            return model.notices.add(Tone::Error, "All the slides of a lesson must show the same case.".into());
        }
        let step = (!model.playback.is_resting()).then(|| model.playback.k(model.runs.last_step()));
        self.new = Some(self.slides.len());
        let mut experiment = Experiment { lesson: None, ..model.experiment.clone() };
        if let (View::Explore, Some(index)) = (experiment.view, model.plotter.maximised) {
            experiment.explore.plots = Vec::from_iter(experiment.explore.plots.iter().cycle().nth(index).copied());
        }
        self.slides.push((experiment, Slide { step, zooms: model.plotter.zoomed.clone(), ..Slide::default() }));
        self.has_changed = true;
    }

    pub fn show(&mut self, ui: &mut Ui, model: &mut Model) {
        self.is_open &= !ui.small_button("‹ All lessons").clicked();
        ui.heading("Your lesson");
        self.has_changed |= ui
            .add(TextEdit::singleline(&mut self.title).hint_text("Its title"))
            .accessible_name("Title of the lesson")
            .changed();
        for index in 0..self.slides.len() {
            if self.slide(ui, model, index) {
                self.has_changed = true;
                break;
            }
        }
        if ui
            .add(Button::new("Add as a slide").selected(true))
            .on_hover_text("Add the experiment as it is now.")
            .clicked()
        {
            self.add_slide(model);
        }
        ui.label(style::aside("Set the experiment and its plots, then add it. Write a formula between two $ signs."));
        ui.add_enabled_ui(!self.slides.is_empty(), |ui| {
            ui.horizontal_wrapped(|ui| {
                if ui.button("Save the lesson…").clicked()
                    && let Some(lesson) = self.lesson()
                {
                    model.files.ask(FileAction::SaveLesson(Arc::new(lesson)));
                }
                if ui.button("Save as PDF…").clicked() {
                    model.files.ask(FileAction::SaveSlides(self.lesson().into_iter().collect()));
                }
                if ui.button("Try it").clicked()
                    && let Some(lesson) = self.lesson()
                {
                    self.is_open = false;
                    model.files.open_experiment(lesson);
                }
            });
        });
    }

    /// For every frame, since a slide can be added while the editor is not on screen.
    pub fn record(&mut self, unsaved: &mut Unsaved) {
        if std::mem::take(&mut self.has_changed)
            && let Some(lesson) = self.lesson()
        {
            let draft = *self.draft.get_or_insert_with(|| unsaved.new_draft());
            unsaved.update(draft, Some(&lesson));
        }
    }

    /// Tells whether the order of the slides has changed.
    fn slide(&mut self, ui: &mut Ui, model: &mut Model, index: usize) -> bool {
        let (number, count) = (index + 1, self.slides.len());
        let button = |ui: &mut Ui, sign: &str, name: &str, is_possible: bool| {
            ui.add_enabled(is_possible, Button::new(sign).small())
                .accessible_name(format!("{name} slide {number}"))
                .on_hover_text(name)
                .clicked()
        };
        let [show, up, down, remove] = ui
            .horizontal(|ui| {
                ui.label(style::bold(format!("Slide {number}")));
                [
                    button(ui, "Show", "Show", true),
                    button(ui, "↑", "Raise", index > 0),
                    button(ui, "↓", "Lower", number < count),
                    button(ui, "×", "Remove", true),
                ]
            })
            .inner;
        let claim = TextEdit::singleline(&mut self.slides[index].1.claim).id_salt(("claim", index));
        self.has_changed |=
            ui.add(claim.hint_text("Its headline")).accessible_name(format!("Headline of slide {number}")).changed();
        let words = ui
            .add(
                TextEdit::multiline(&mut self.slides[index].1.say)
                    .id_salt(("words", index))
                    .desired_rows(2)
                    .hint_text("What to say"),
            )
            .accessible_name(format!("Words of slide {number}"));
        self.has_changed |= words.changed();
        if self.new.take_if(|new| *new == index).is_some() {
            words.request_focus();
        }
        let Slide { claim, say, .. } = &self.slides[index].1;
        for fault in [claim, say].into_iter().flat_map(|text| wording::faults(text)).filter(|_| !words.has_focus()) {
            ui.label(style::aside(format!("Here, {fault}.")).color(ui.visuals().warn_fg_color));
        }
        if show && self.slides[index].0.case == model.experiment.case {
            let (experiment, slide) = self.slides[index].clone();
            model.perform(slide, false, experiment, false);
        } else if up || down {
            self.slides.swap(index, if up { index - 1 } else { index + 1 });
        } else if remove {
            self.slides.remove(index);
        }
        up || down || remove
    }
}
