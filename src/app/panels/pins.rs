//! The list of pinned runs.

use eframe::egui::{Button, CollapsingHeader, RichText, Ui};

use crate::app::model::Model;
use crate::app::style;
use crate::figure::Colour;
use crate::figure::run::naming::identify;
use crate::solver::Settings;
use crate::study::run::command::flags;

pub fn show(ui: &mut Ui, model: &mut Model) {
    CollapsingHeader::new("Runs to compare").show_unindented(ui, |ui| list(ui, model));
}

fn list(ui: &mut Ui, model: &mut Model) {
    ui.horizontal(|ui| {
        let pin = ui.add_enabled(model.can_pin(), Button::new("Pin this run"));
        if pin.on_hover_text("Keep this run on the plots while you try other settings.").clicked() {
            model.pin();
        }
    });
    let scene = &mut model.scene;
    let plotted: Vec<&Settings> =
        [&scene.settings].into_iter().chain(scene.pinned.iter().filter(|pin| **pin != scene.settings)).collect();
    let identities = identify(&plotted);
    let colours = scene.pin_colours();
    let (mut removed, mut recalled) = (None, None);
    for (index, pin) in scene.pinned.iter().enumerate() {
        let (name, _) = &identities[plotted.iter().position(|&settings| settings == pin).unwrap_or(0)];
        let colour = Colour::of_pin(pin.method, colours[index]);
        ui.horizontal(|ui| {
            if ui.small_button("×").accessible_name(format!("Unpin {name}")).on_hover_text("Unpin").clicked() {
                removed = Some(index);
            }
            ui.label(RichText::new("●").color(style::colour(ui, colour)));
            // A line must not break between a setting and its value.
            let in_full = name.replace(" = ", "\u{a0}=\u{a0}");
            let recall = ui
                .add(Button::new(in_full).frame_when_inactive(false).wrap())
                .accessible_name(format!("Recall {name}"));
            if recall.on_hover_text(format!("Go back to these settings:\n{}", flags(pin))).clicked() {
                recalled = Some(pin.clone());
            }
        });
    }
    if let Some(settings) = recalled {
        scene.settings = settings;
    }
    if let Some(index) = removed {
        scene.unpin(index);
    }
}
