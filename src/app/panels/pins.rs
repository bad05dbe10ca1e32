//! The list of runs that Explore, Compare and Tune show beside the current one.

use eframe::egui::containers::menu::{MenuButton, MenuConfig};
use eframe::egui::{Button, PopupCloseBehavior, RichText, Ui};

use crate::app::model::Model;
use crate::app::style;
use crate::app::widgets::number::entry;
use crate::app::widgets::section::Section;
use crate::experiment::views::View;
use crate::experiment::{Experiment, Pin};
use crate::figure::Colour;
use crate::figure::run::naming::names_in;
use crate::solver::{Choice, Method, Settings};
use crate::study::run::command::flags;

const PRESETS: [(&str, &[Method]); 3] = [
    ("The paper's seven", &Method::PAPER),
    ("Gauss-Seidel, Newton, FDPF", &[Method::GaussSeidel, Method::Fem, Method::Fdpf]),
    ("All methods", Method::ALL),
];

pub fn show(ui: &mut Ui, model: &mut Model) {
    let is_about_the_list = matches!(model.experiment.view, View::Compare | View::Tune);
    let list =
        Section { title: "Runs to compare", salt: is_about_the_list, starts_open: is_about_the_list, force: None };
    list.show(ui, |ui| {
        ui.horizontal(|ui| {
            ui.menu_button("Add ▾", |ui| add(ui, &mut model.experiment)).response.accessible_name("Add runs");
            if model.experiment.can_pin(&model.experiment.settings)
                && ui
                    .button("Pin this run")
                    .on_hover_text("Keep this run in the list while you try other settings.")
                    .clicked()
            {
                model.experiment.pin();
            }
        });
        rows(ui, &mut model.experiment);
    });
}

fn add(ui: &mut Ui, experiment: &mut Experiment) {
    let singles = Method::ALL.chunks(1).map(|method| (Settings::new(method[0]).label(), method));
    for (name, methods) in PRESETS.into_iter().chain(singles) {
        if ui.button(name).accessible_name(format!("Add {name}")).clicked() {
            experiment.add_methods(methods);
        }
    }
    ui.separator();
    if ui.button("Empty the list").clicked() {
        while let Some(pin) = experiment.pinned.first() {
            experiment.unpin(pin.id);
        }
    }
}

fn rows(ui: &mut Ui, experiment: &mut Experiment) {
    let all = experiment.configurations();
    let names = names_in(experiment, &all);
    let (mut removed, mut recalled) = (None, None);
    let colours: Vec<u8> =
        experiment.pinned.with_colours(experiment.settings.method).map(|(_, colour)| colour).collect();
    for (pin, colour) in experiment.pinned.iter_mut().zip(colours) {
        let name = &names[all.iter().position(|settings| *settings == pin.settings).unwrap_or(0)];
        ui.horizontal(|ui| {
            if ui
                .small_button("×")
                .accessible_name(format!("Unpin {name}"))
                .on_hover_text("Take it off the list.")
                .clicked()
            {
                removed = Some(pin.id);
            }
            let stays_open = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
            let (more, _) =
                MenuButton::from_button(Button::new("…").small()).config(stays_open).ui(ui, |ui| options(ui, pin));
            more.accessible_name(format!("Options of {name}"));
            ui.label(RichText::new("●").color(style::colour(ui, Colour::of_pin(pin.settings.method, colour))));
            // A line must not break between a setting and its value.
            let recall = Button::new(name.replace(" = ", "\u{a0}=\u{a0}")).frame_when_inactive(false).wrap();
            let recall = ui.add(recall).accessible_name(format!("Recall {name}"));
            if recall.on_hover_text(format!("Go back to these settings:\n{}", flags(&pin.settings))).clicked() {
                recalled = Some(pin.settings.clone());
            }
        });
    }
    if let Some(settings) = recalled {
        experiment.settings = settings;
    }
    if let Some(id) = removed {
        experiment.unpin(id);
    }
}

fn options(ui: &mut Ui, pin: &mut Pin) {
    ui.horizontal(|ui| {
        ui.label("Name");
        let shortened = |text: &str| Ok(text.trim().chars().take(60).collect());
        if let (_, Some(name)) = entry(ui, "Name of the run", pin.name.clone(), 170.0, shortened) {
            pin.name = name;
        }
    });
    ui.checkbox(&mut pin.follows, "Use the current start, load and edits");
}
