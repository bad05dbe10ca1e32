//! The list of steps that are set by hand.

use eframe::egui::{Align, Layout, Ui};

use crate::app::model::Model;
use crate::app::style;
use crate::app::widgets::number::field;
use crate::solver::settings::declaration::Allowed;
use crate::solver::{Choice, HandStep, Key};

pub fn show(ui: &mut Ui, model: &mut Model) {
    let steps = &mut model.experiment.settings.set_h;
    if steps.all().is_empty() {
        return;
    }
    ui.horizontal(|ui| {
        ui.label(style::bold(Key::SetH.label())).on_hover_text("These steps take their h whatever the rule says.");
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.button("Release all").clicked() {
                *steps = Default::default();
            }
        });
    });
    for HandStep { k, mut h } in steps.all().to_owned() {
        ui.horizontal(|ui| {
            let release = ui.small_button("×").accessible_name(format!("Release step {k}"));
            ui.label(format!("Step {k} at h ="));
            field(ui, &format!("h of step {k}"), &mut h, Allowed::Above(0.0));
            steps.set(k, h);
            if release.on_hover_text("Leave this step to the rule").clicked() {
                steps.remove(k);
            }
        });
    }
}
