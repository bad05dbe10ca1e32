//! What a first launch says: what is on show, and three ways in.

use eframe::egui::{Button, Ui};

use super::lessons::Lessons;
use crate::app::model::Model;
use crate::app::model::file_action::FileAction;
use crate::app::style;
use crate::experiment::Experiment;
use crate::experiment::course;
use crate::experiment::views::View;

/// Whether the scene is still the one that the words are about.
pub fn fits(scene: &Experiment) -> bool {
    let first = Experiment::welcome();
    (&scene.case, scene.view, &scene.pinned, scene.settings.method)
        == (&first.case, View::Explore, &first.pinned, first.settings.method)
        && scene.settings.first_step == first.settings.first_step
}

pub fn show(ui: &mut Ui, model: &mut Model, lessons: &mut Lessons) {
    ui.add_space(4.0);
    ui.label(style::bold("Newton's method (orange) is lost from this bad guess. Blue limits each step to Δq. Drag Δq: too small creeps, too large is lost."));
    ui.label(style::aside("Here Δq limits the first step too. That is our addition: the paper takes the first step at h = 1, whatever Δq is."));
    let dismissed = ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().button_padding = [10.0, 4.0].into();
        let learn = ui
            .add(Button::new("Learn the method").selected(true))
            .on_hover_text("The first lesson of the course.")
            .clicked();
        let explore = ui.button("Explore a bad start").on_hover_text("Play these two runs, step by step.").clicked();
        let open =
            ui.button("Open my grid…").on_hover_text("MATPOWER, PSS/E, IEEE CDF, or tables in Excel or CSV.").clicked();
        if learn {
            lessons.begin(course::CHAPTERS[0].1[0], model);
        } else if explore {
            model.playback.toggle(model.runs.last_step());
        } else if open {
            model.files.ask(FileAction::Open);
        }
        ui.add(Button::new("Dismiss").frame_when_inactive(false)).accessible_name("Dismiss the welcome").clicked()
            || learn
            || explore
            || open
    });
    model.memory.preferences.welcomed |= dismissed.inner;
    ui.add_space(2.0);
}
