//! Every bus at the timeline's step.

use eframe::egui::{Align, Label, Layout, Ui};

use crate::app::model::Model;
use crate::app::style;
use crate::app::widgets::table::{Contents, Table, export_menu, figures};
use crate::flow::Grid;
use crate::study::run::frame::Frame;

const HEADINGS: [(&str, f32); 7] = [
    ("Bus", 52.0),
    ("Mismatch (p.u.)", 108.0),
    ("V (p.u.)", 62.0),
    ("θ (deg)", 62.0),
    ("P gen (MW)", 82.0),
    ("Q gen (Mvar)", 92.0),
    ("Name", 120.0),
];
/// `None` is scientific notation.
const DECIMALS: [Option<usize>; 6] = [Some(0), None, Some(4), Some(3), Some(2), Some(2)];
const MISMATCH: usize = 1;

pub struct BusTable(Table);

impl Default for BusTable {
    fn default() -> Self {
        Self(Table::sorted_by(MISMATCH, true))
    }
}

pub fn value(grid: &Grid, frame: &Frame, slot: usize, column: usize) -> f64 {
    let generated =
        |index: usize| frame.powers(slot).map_or(0.0, |powers| f64::from(powers[index])) * grid.case.base_mva;
    match column {
        MISMATCH => frame.mismatch(slot).into(),
        2 => frame.voltages[slot][1].into(),
        3 => f64::from(frame.voltages[slot][0]).to_degrees(),
        4 => generated(2),
        5 => generated(3),
        _ => grid.number(slot).into(),
    }
}

impl BusTable {
    pub fn show(&mut self, ui: &mut Ui, model: &mut Model, grid: &Grid, index: usize) {
        let Some(moment) = model.runs.shown_on(grid).and_then(|run| model.moment_of(run)) else { return };
        let frame = moment.frame.clone();
        let chosen = model.experiment.slots(grid);
        let title = format!("Buses at {}", moment.name());
        let caveat = moment.caveat();
        ui.horizontal(|ui| {
            ui.label(style::bold(title));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                model.plotter.maximise_button(ui, "the table", index);
                let cell = |slot: usize, column: usize| match DECIMALS.get(column) {
                    Some(&decimals) => figures(value(grid, &frame, slot, column), decimals),
                    None => grid.case.buses[grid.nodes[slot].bus as usize].name.clone(),
                };
                if let Some(action) = export_menu(ui, "the buses", || self.0.as_text("buses", &HEADINGS, cell)) {
                    model.files.ask(action);
                }
            });
        });
        if let Some(caveat) = caveat {
            ui.colored_label(ui.visuals().error_fg_color, caveat);
        }
        let value = |slot, column| value(grid, &frame, slot, column);
        let contents = Contents {
            headings: &HEADINGS,
            rows: grid.nodes.len(),
            frame: &frame,
            value: &value,
            is_selected: &|slot| chosen.contains(&slot),
        };
        let clicked = self.0.show(ui, &contents, |ui, slot, column| match DECIMALS.get(column) {
            Some(&decimals) => {
                ui.label(figures(value(slot, column), decimals));
            }
            None => {
                ui.add(Label::new(&grid.case.buses[grid.nodes[slot].bus as usize].name).truncate());
            }
        });
        if let Some(slot) = clicked {
            model.choose_bus(grid, slot, ui.input(|input| input.modifiers.shift));
        }
    }
}
