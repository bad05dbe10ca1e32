//! The menu of unsaved work that other experiments and other windows have left.

use std::time::Duration;

use eframe::egui::{ScrollArea, Ui};

use crate::app::model::Model;
use crate::app::model::files::Origin;
use crate::formatting::count;

pub fn menu(ui: &mut Ui, model: &mut Model) {
    let (mut recovered, mut discarded) = (None, None);
    let mut list = model.unsaved.list().unwrap_or_default();
    list.retain(|entry| !entry.work.is_same_work(&model.experiment));
    ui.add_enabled_ui(!list.is_empty(), |ui| {
        ui.menu_button("Recover unsaved work", |ui| {
            ScrollArea::vertical().max_height(360.0).show(ui, |ui| {
                for entry in &list {
                    let experiment = &entry.work;
                    let lesson = experiment.lesson.iter().map(|lesson| format!("the lesson \"{}\"", lesson.title));
                    let changes =
                        lesson.chain(experiment.changes_since(&experiment.case_alone())).collect::<Vec<_>>().join(", ");
                    let name = format!("{}: {changes}", experiment.case.short_name());
                    ui.horizontal(|ui| {
                        let discard = ui.small_button("×").accessible_name(format!("Discard {name}"));
                        if discard.on_hover_text("Discard it for good").clicked() {
                            discarded = Some(experiment.clone());
                        }
                        if ui.button(name).clicked() {
                            recovered = Some(experiment.clone());
                        }
                        ui.weak(ago(entry.age));
                    });
                }
            });
        });
    });
    if let Some(experiment) = recovered {
        model.files.open_as(Origin::Unsaved, experiment, None);
    }
    if let Some(experiment) = discarded {
        model.unsaved.discard(experiment);
    }
}

fn ago(age: Duration) -> String {
    match (age.as_secs() / 60) as usize {
        0 => "just now".into(),
        minutes @ ..60 => format!("{} ago", count(minutes, "minute")),
        minutes @ ..1440 => format!("{} ago", count(minutes / 60, "hour")),
        minutes => format!("{} ago", count(minutes / 1440, "day")),
    }
}
