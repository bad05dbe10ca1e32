//! Every bus at the timeline's step. Only the visible rows are laid out, and the order is cached.

use std::sync::Arc;

use eframe::egui::{Align, Button, Label, Layout, ScrollArea, Sense, Ui};
use egui_extras::{Column, TableBuilder};

use crate::app::model::Model;
use crate::app::style;
use crate::flow::Grid;
use crate::formatting::typeset;
use crate::study::run::recording::Frame;

const HEADINGS: [&str; 6] = ["Bus", "Mismatch (p.u.)", "V (p.u.)", "θ (deg)", "P gen (MW)", "Q gen (Mvar)"];
const WIDTHS: [f32; 6] = [52.0, 108.0, 62.0, 62.0, 82.0, 92.0];
/// `None` is scientific notation.
const DECIMALS: [Option<usize>; 6] = [Some(0), None, Some(4), Some(3), Some(2), Some(2)];
const MISMATCH: usize = 1;
const ROW_HEIGHT: f32 = 18.0;

pub struct BusTable {
    /// The column, and whether the largest comes first.
    sorting: (usize, bool),
    order: Vec<u32>,
    /// The frame and the sorting that `order` is for.
    sorted: Option<(Frame, (usize, bool))>,
}

impl Default for BusTable {
    fn default() -> Self {
        Self { sorting: (MISMATCH, true), order: Vec::new(), sorted: None }
    }
}

fn value(grid: &Grid, frame: &Frame, slot: usize, column: usize) -> f64 {
    let generated =
        |index: usize| frame.powers.as_ref().map_or(0.0, |powers| f64::from(powers[slot][index])) * grid.case.base_mva;
    match column {
        0 => grid.number(slot).into(),
        MISMATCH => frame.mismatch(slot).into(),
        2 => frame.voltages[slot][1].into(),
        3 => f64::from(frame.voltages[slot][0]).to_degrees(),
        4 => generated(2),
        _ => generated(3),
    }
}

fn text(value: f64, column: usize) -> String {
    match DECIMALS[column] {
        Some(decimals) if value.abs() < 1e6 || column == 0 => format!("{value:.decimals$}").replace('-', "−"),
        _ => typeset(value),
    }
}

impl BusTable {
    fn sort(&mut self, grid: &Grid, frame: &Frame) {
        if self
            .sorted
            .as_ref()
            .is_some_and(|(old, sorting)| Arc::ptr_eq(&old.voltages, &frame.voltages) && *sorting == self.sorting)
        {
            return;
        }
        let (column, descending) = self.sorting;
        let key = |slot: usize| value(grid, frame, slot, column) * if descending { -1.0 } else { 1.0 };
        let mut keyed: Vec<(f64, u32)> = (0..grid.nodes.len()).map(|slot| (key(slot), slot as u32)).collect();
        keyed.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        self.order = keyed.into_iter().map(|(_, slot)| slot).collect();
        self.sorted = Some((frame.clone(), self.sorting));
    }

    pub fn show(&mut self, ui: &mut Ui, model: &mut Model, grid: &Grid, index: usize) {
        let Some((k, frame)) = model.runs.shown().and_then(|run| run.frame(model.playback.k(run.steps.len()))) else {
            return;
        };
        let (frame, chosen) = (frame.clone(), model.scene.slots(grid));
        self.sort(grid, &frame);
        ui.horizontal(|ui| {
            ui.label(style::bold(format!("Buses at step {k}")));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                model.plotter.maximise_button(ui, "the table", index)
            });
        });
        let mut clicked = None;
        ScrollArea::horizontal().show(ui, |ui| {
            let table = TableBuilder::new(ui).striped(true).sense(Sense::click()).min_scrolled_height(0.0);
            let table = WIDTHS.into_iter().fold(table, |table, width| table.column(Column::exact(width)));
            let table = table.column(Column::remainder().clip(true)).cell_layout(Layout::right_to_left(Align::Center));
            let table = table.header(ROW_HEIGHT + 2.0, |mut header| {
                (0..HEADINGS.len()).for_each(|column| drop(header.col(|ui| self.heading(ui, column))))
            });
            table.body(|body| {
                body.rows(ROW_HEIGHT, self.order.len(), |mut row| {
                    let slot = self.order[row.index()] as usize;
                    row.set_selected(chosen.contains(&slot));
                    for column in 0..HEADINGS.len() {
                        row.col(|ui| drop(ui.label(text(value(grid, &frame, slot, column), column))));
                    }
                    let name = &grid.case.buses[grid.nodes[slot].bus as usize].name;
                    row.col(|ui| {
                        drop(ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                            ui.add(Label::new(name).truncate())
                        }))
                    });
                    clicked = clicked.or(row.response().clicked().then_some(slot));
                });
            });
        });
        if let Some(slot) = clicked {
            model.choose_bus(grid, slot, ui.input(|input| input.modifiers.shift));
        }
    }

    fn heading(&mut self, ui: &mut Ui, column: usize) {
        let (sorted, descending) = self.sorting;
        let arrow = if sorted != column {
            ""
        } else if descending {
            "▾ "
        } else {
            "▴ "
        };
        let button = Button::new(style::aside(format!("{arrow}{}", HEADINGS[column]))).frame(false);
        if ui
            .add(button)
            .accessible_name(format!("Sort by {}", HEADINGS[column]))
            .on_hover_text("Sort by this column.")
            .clicked()
        {
            self.sorting = (column, if sorted == column { !descending } else { column == MISMATCH });
        }
    }
}
