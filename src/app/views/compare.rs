//! Compare: any methods on the same start.

use std::sync::Arc;

use eframe::egui::{self, Align, Button, Layout, RichText, ScrollArea, Ui};

use super::{Page, bus_chooser};
use crate::app::model::Model;
use crate::app::model::runs::Overlays;
use crate::app::plot::{Options, layout, legend};
use crate::app::widgets::table::export_menu;
use crate::app::worker::Host;
use crate::app::{style, widgets};
use crate::experiment::Experiment;
use crate::experiment::views::CompareOptions;
use crate::figure::explore::definition::Stage;
use crate::figure::export::TextTable;
use crate::figure::run::naming::names_in;
use crate::figure::run::traces::Traces;
use crate::figure::{Colour, Figure, explore};
use crate::flow::Grid;
use crate::solver::Settings;

const HEADINGS: [&str; 6] = ["method", "outcome", "steps", "inner", "factorisations", "time"];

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

    fn table(&self, ui: &mut Ui, model: &mut Model, all: &[Settings], colours: &[(Settings, Colour)]) {
        let names = names_in(&model.experiment, all);
        ui.horizontal(|ui| {
            ui.label(style::bold("Outcome"));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if model.plotter.is_on_a_slide {
                    return;
                }
                model.plotter.maximise_button(ui, "the table", TABLE);
                let rows = || {
                    all.iter()
                        .zip(&names)
                        .filter_map(|(settings, name)| Some(self.runs.get(settings)?.summary()?.row(name)))
                        .collect()
                };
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
                for (settings, name) in all.iter().zip(&names) {
                    let colour =
                        colours.iter().find(|(run, _)| run == settings).map_or(Colour::Muted, |(_, colour)| *colour);
                    self.row(ui, model, settings, name, colour);
                }
            });
        });
    }

    fn row(&self, ui: &mut Ui, model: &mut Model, settings: &Settings, name: &str, colour: Colour) {
        let swatch = RichText::new("●").color(style::colour(ui, colour));

        let open = ui.add(Button::new((swatch, name)).frame(false)).accessible_name(format!("Explore {name}"));
        if open.on_hover_text("Open this run in Explore.").clicked() {
            model.explore(settings.clone());
        }
        match self.runs.get(settings).and_then(|run| run.summary().zip(run.ending.as_ref())) {
            Some((summary, ending)) => {
                let row = summary.row(name);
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

/// Says where the runs come from, unless that is the list.
fn explain_the_runs(ui: &mut Ui, experiment: &mut Experiment) {
    if experiment.compare.has_its_own_list() {
        ui.label(style::aside("This experiment names its own methods for this view."));
        if ui.button("Use the list of runs").clicked() {
            experiment.compare = CompareOptions { along: experiment.compare.along, ..CompareOptions::default() };
        }
    } else if experiment.pinned.is_empty() {
        ui.label(style::aside("The list of runs on the left is empty, so the usual methods are shown."));
    }
}

impl Page for Compare {
    fn show(&mut self, ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
        widgets::toolbar(ui, model.is_bare(), |ui| {
            widgets::tabs(ui, &mut model.experiment.compare.along);
            bus_chooser::show(ui, model, grid);
        });
        widgets::toolbar(ui, model.is_bare(), |ui| explain_the_runs(ui, &mut model.experiment));
        let (experiment, all) = (&model.experiment, model.experiment.compared());
        let mut traces =
            Traces::new(None, all.iter().filter_map(|settings| self.runs.get(settings)), experiment.compare.along)
                .with_pin_colours(experiment)
                .with_fading(&self.runs.outdated)
                .without(&model.runs.hidden);
        if model.staging.is_asking {
            traces.upto = 0;
        }
        let colours: Vec<_> =
            traces.list.iter().rev().map(|trace| (trace.run.settings.clone(), trace.colour)).collect();
        let stage = Stage { slots: experiment.moving_slots(grid), ..Stage::new(experiment, grid, &traces) };
        let mut figures: Vec<Option<Figure>> = explore::COMPARED.map(|plot| plot.definition().figure(&stage)).into();
        figures.insert(TABLE, None);
        if model.plotter.is_on_a_slide {
            figures.truncate(if model.staging.is_asking { TABLE } else { TABLE + 1 });
        }
        if let Some(run) = legend::of_traces(ui, &traces, figures.iter().flatten()) {
            model.runs.hide_or_show(run);
        }
        for (index, cell) in model.plotter.tile(ui, figures.len()) {
            layout::within(ui, cell, index, |ui| match &figures[index] {
                Some(figure) => {
                    model.plotter.show(ui, figure, Options { index, ..Options::default() });
                }
                None if model.staging.is_asking => {}
                None => self.table(ui, model, &all, &colours),
            });
        }
    }

    fn ask_for_work(&mut self, model: &Model, grid: &Arc<Grid>) {
        self.runs.request(grid, &model.experiment.compared(), false, None);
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
