//! Compare: any methods on the same start.

use std::sync::Arc;

use eframe::egui::containers::menu::{MenuButton, MenuConfig};
use eframe::egui::{self, Align, Button, Layout, RichText, ScrollArea, Ui};

use super::{Page, bus_chooser};
use crate::app::model::Model;
use crate::app::model::runs::Overlays;
use crate::app::plot::{Options, layout, legend};
use crate::app::widgets::table::export_menu;
use crate::app::{style, widgets};
use crate::experiment::Experiment;
use crate::figure::explore::plot::Stage;
use crate::figure::export::TextTable;
use crate::figure::run::traces::Traces;
use crate::figure::{Colour, Figure, explore};
use crate::flow::Grid;
use crate::solver::{Choice, Method, Settings};
use crate::worker::Host;

const HEADINGS: [&str; 6] = ["method", "outcome", "steps", "inner", "factorisations", "time"];
const TEXTBOOK: [Method; 3] = [Method::Fem, Method::Fdpf, Method::GaussSeidel];
/// The table's place among the plots.
const TABLE: usize = 1;

pub struct Compare {
    runs: Overlays,
    host: Host,
}

impl Compare {
    pub fn new(host: &Host) -> Self {
        Self { runs: Overlays::new(host), host: host.clone() }
    }

    fn table(&self, ui: &mut Ui, model: &mut Model, all: &[Settings]) {
        ui.horizontal(|ui| {
            ui.label(style::bold("Outcome"));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if model.plotter.is_on_a_slide {
                    return;
                }
                model.plotter.maximise_button(ui, "the table", TABLE);
                let rows =
                    || all.iter().filter_map(|settings| Some(self.runs.get(settings)?.summary()?.row())).collect();
                let table =
                    || TextTable { name: "methods".into(), headings: HEADINGS.map(String::from).into(), rows: rows() };
                if let Some(action) = export_menu(ui, "the outcomes", table) {
                    model.files.ask(action);
                }
            });
        });
        let gap = ((ui.available_width() - 350.0) / 6.0).clamp(5.0, 28.0);
        let table = egui::Grid::new("outcomes").striped(true).min_col_width(0.0).spacing([gap, 3.0]);
        ScrollArea::both().show(ui, |ui| {
            table.show(ui, |ui| {
                for (_, heading) in HEADINGS.iter().enumerate().filter(|(column, _)| is_shown(*column, model)) {
                    ui.label(style::aside(*heading));
                }
                ui.end_row();
                for settings in all {
                    self.row(ui, model, settings);
                }
            });
        });
    }

    fn row(&self, ui: &mut Ui, model: &mut Model, settings: &Settings) {
        let name = settings.label();
        let swatch = RichText::new("●").color(style::colour(ui, Colour::of(settings.method)));

        let open = ui.add(Button::new((swatch, name)).frame(false)).accessible_name(format!("Explore {name}"));
        if open.on_hover_text("Open this run in Explore.").clicked() {
            model.explore(settings.clone());
        }
        match self.runs.get(settings).and_then(|run| run.summary().zip(run.ending.as_ref())) {
            Some((summary, ending)) => {
                let row = summary.row();
                let colour = if summary.solved() { Colour::Good } else { Colour::Bad };
                let story = [std::slice::from_ref(&ending.headline), &ending.details].concat().join(" ");
                ui.colored_label(style::colour(ui, colour), &row[1]).on_hover_text(story);
                for (_, cell) in row.iter().enumerate().skip(2).filter(|(column, _)| is_shown(*column, model)) {
                    ui.label(cell);
                }
            }
            None => {
                ui.weak("solving…");
            }
        }
        ui.end_row();
    }
}

/// A slide has room for the main columns only.
fn is_shown(column: usize, model: &Model) -> bool {
    !(model.plotter.is_on_a_slide && matches!(HEADINGS[column], "inner" | "time"))
}

fn choose_methods(ui: &mut Ui, scene: &mut Experiment) {
    let before: Vec<Method> = scene.compared().iter().map(|settings| settings.method).collect();
    let mut chosen = before.clone();
    for (name, methods) in
        [("Gauss-Seidel, Newton, FDPF", &TEXTBOOK[..]), ("The paper's", &Method::PAPER), ("All", Method::ALL)]
    {
        if ui.selectable_label(chosen == methods, name).clicked() {
            chosen = methods.into();
            if methods == TEXTBOOK {
                scene.settings.h = 1.0;
                scene.settings.step = None;
            }
        }
    }
    let stays_open = MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
    MenuButton::new("Choose…").config(stays_open).ui(ui, |ui| widgets::toggles(ui, Method::ALL, &mut chosen));
    if chosen != before {
        scene.compare.methods = chosen;
    }
}

impl Page for Compare {
    fn show(&mut self, ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
        widgets::toolbar(ui, model.is_bare(), |ui| {
            widgets::tabs(ui, &mut model.scene.compare.along);
            bus_chooser::show(ui, model, grid);
        });
        widgets::toolbar(ui, model.is_bare(), |ui| choose_methods(ui, &mut model.scene));
        let (scene, all) = (&model.scene, model.scene.compared());
        let mut traces =
            Traces::new(None, all.iter().filter_map(|settings| self.runs.get(settings)), scene.compare.along)
                .with_fading(&self.runs.outdated)
                .without(&model.hidden);
        if model.staging.is_asking {
            traces.upto = 0;
        }
        let stage = Stage { slots: scene.moving_slots(grid), ..Stage::new(scene, grid, &traces) };
        let mut figures: Vec<Option<Figure>> = explore::COMPARED.map(|panel| panel.plot().figure(&stage)).into();
        figures.insert(TABLE, None);
        if model.plotter.is_on_a_slide {
            figures.truncate(if model.staging.is_asking { TABLE } else { TABLE + 1 });
        }
        if let Some(run) = legend::of_traces(ui, &traces, figures.iter().flatten()) {
            model.hide_or_show(run);
        }
        for (index, cell) in model.plotter.tile(ui, figures.len()) {
            layout::within(ui, cell, index, |ui| match &figures[index] {
                Some(figure) => {
                    model.plotter.show(ui, figure, Options { index, ..Options::default() });
                }
                None if model.staging.is_asking => {}
                None => self.table(ui, model, &all),
            });
        }
    }

    fn request(&mut self, model: &Model, grid: &Arc<Grid>) {
        self.runs.request(grid, &model.scene.compared(), false, None);
    }

    fn receive(&mut self) {
        self.runs.receive();
    }

    fn forget_case(&mut self) {
        self.runs = Overlays::new(&self.host);
    }

    fn status(&self, model: &Model) -> Option<String> {
        model.plotter.is_on_a_slide.then(String::new)
    }

    fn is_busy(&self) -> bool {
        self.runs.is_busy()
    }
}
