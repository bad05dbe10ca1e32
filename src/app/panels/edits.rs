//! The list of edits on top of the case.

use eframe::egui::{Align, Label, Layout, Ui};

use crate::app::model::Model;
use crate::app::style;

pub fn show(ui: &mut Ui, model: &mut Model) {
    let grid = model.grid();
    let edits = &mut model.experiment.settings.edits;
    if edits.is_empty() {
        return;
    }
    ui.horizontal(|ui| {
        ui.label(style::bold("Edits")).on_hover_text("Changes on top of the case. Its file stays as it is.");
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.button("Remove all").clicked() {
                edits.0.clear();
            }
        });
    });
    let mut removed = None;
    for (index, edit) in edits.0.iter().enumerate() {
        ui.horizontal_top(|ui| {
            if ui.small_button("×").accessible_name(format!("Remove {edit}")).on_hover_text("Remove").clicked() {
                removed = Some(index);
            }
            ui.add(Label::new(edit.to_string()).wrap());
        });
    }
    if let Some(index) = removed {
        edits.remove(index);
    }
    if let Some(grid) = &grid {
        for warning in grid.warnings().iter().filter(|warning| !grid.original().warnings().contains(warning)) {
            ui.label(style::aside(warning).color(ui.visuals().warn_fg_color));
        }
    }
}
