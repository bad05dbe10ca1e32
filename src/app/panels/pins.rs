//! The list of runs that Explore, Compare and Tune show beside the current one.

use eframe::egui::containers::menu::{MenuButton, MenuConfig};
use eframe::egui::{Button, CollapsingHeader, PopupCloseBehavior, RichText, Ui};

use crate::app::model::Model;
use crate::app::style;
use crate::app::widgets::number::entry;
use crate::experiment::Experiment;
use crate::experiment::views::View;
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
    let is_about_the_list = matches!(model.scene.view, View::Compare | View::Tune);
    let list =
        CollapsingHeader::new("Runs to compare").id_salt(("runs", is_about_the_list)).default_open(is_about_the_list);
    list.show_unindented(ui, |ui| {
        ui.horizontal(|ui| {
            let pin = ui.add_enabled(model.can_pin(), Button::new("Pin this run"));
            if pin.on_hover_text("Keep this run in the list while you try other settings.").clicked() {
                model.pin();
            }
            ui.menu_button("Add ▾", |ui| add(ui, &mut model.scene)).response.accessible_name("Add runs");
        });
        rows(ui, &mut model.scene);
    });
}

fn add(ui: &mut Ui, scene: &mut Experiment) {
    let singles = Method::ALL.chunks(1).map(|method| (Settings::new(method[0]).label(), method));
    for (name, methods) in PRESETS.into_iter().chain(singles) {
        if ui.button(name).accessible_name(format!("Add {name}")).clicked() {
            scene.add_methods(methods);
        }
    }
    ui.separator();
    if ui.button("Empty the list").clicked() {
        while !scene.pinned.is_empty() {
            scene.unpin(0);
        }
    }
}

fn rows(ui: &mut Ui, scene: &mut Experiment) {
    let all = scene.configurations();
    let names = names_in(scene, &all);
    let (mut removed, mut recalled) = (None, None);
    for (index, (pin, colour)) in scene.pinned.clone().into_iter().zip(scene.pin_colours()).enumerate() {
        let name = &names[all.iter().position(|settings| *settings == pin).unwrap_or(0)];
        ui.horizontal(|ui| {
            if ui
                .small_button("×")
                .accessible_name(format!("Unpin {name}"))
                .on_hover_text("Take it off the list.")
                .clicked()
            {
                removed = Some(index);
            }
            let stays_open = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
            let (more, _) = MenuButton::from_button(Button::new("…").small())
                .config(stays_open)
                .ui(ui, |ui| options(ui, scene, index));
            more.accessible_name(format!("Options of {name}"));
            ui.label(RichText::new("●").color(style::colour(ui, Colour::of_pin(pin.method, colour))));
            // A line must not break between a setting and its value.
            let recall = Button::new(name.replace(" = ", "\u{a0}=\u{a0}")).frame_when_inactive(false).wrap();
            let recall = ui.add(recall).accessible_name(format!("Recall {name}"));
            if recall.on_hover_text(format!("Go back to these settings:\n{}", flags(&pin))).clicked() {
                recalled = Some(pin);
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

fn options(ui: &mut Ui, scene: &mut Experiment, index: usize) {
    ui.horizontal(|ui| {
        ui.label("Name");
        let present = scene.pinned_names.get(index).cloned().unwrap_or_default();
        if let (_, Some(name)) =
            entry(ui, "Name of the run", present, 170.0, |text| Ok(text.trim().chars().take(60).collect()))
        {
            scene.pinned_names.resize(scene.pinned.len(), String::new());
            scene.pinned_names[index] = name;
        }
    });
    let mut follows = scene.follows(index);
    if ui.checkbox(&mut follows, "Use the current start, load and edits").changed() {
        scene.pinned_following.resize(scene.pinned.len(), false);
        scene.pinned_following[index] = follows;
    }
}
