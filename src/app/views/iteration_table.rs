//! V and θ of the chosen buses at each step.

use eframe::egui::{Align, Layout, RichText, ScrollArea, Sense, Ui};
use egui_extras::{Column, TableBuilder};

use crate::app::model::Model;
use crate::app::widgets::table::export_menu;
use crate::app::{style, widgets};
use crate::experiment::views::Notation;
use crate::figure::explore::iterations;
use crate::flow::Grid;

pub fn show(ui: &mut Ui, model: &mut Model, grid: &Grid, index: usize) {
    let Some(run) = model.runs.shown_on(grid) else { return };
    let slots = model.experiment.slots_to_list(grid);
    let mut notation = model.experiment.explore.notation.unwrap_or(Notation::Degrees);
    let last = run.steps.len();
    let size = style::small(ui.ctx()) + 1.0;
    let mut saved = None;
    ui.horizontal_wrapped(|ui| {
        ui.label(style::bold(format!("Steps of {}", run.settings.label())));
        if !model.plotter.is_on_a_slide {
            widgets::choose(ui, "Notation", &mut notation, 120.0);
            saved = export_menu(ui, "the iterations", || iterations::table(run, &slots, notation));
            model.plotter.maximise_button(ui, "the iterations", index);
        }
    });
    let headings = iterations::headings(run, &slots, notation);
    let k = model.marked_step().min(last);
    let mut clicked = None;
    ScrollArea::horizontal().show(ui, |ui| {
        let widths = [2.0, 3.0, 6.0].into_iter().chain(std::iter::repeat(5.8)).take(headings.len());
        let table = TableBuilder::new(ui)
            .striped(true)
            .sense(Sense::click())
            .min_scrolled_height(0.0)
            .max_scroll_height(f32::INFINITY);
        let table = widths.fold(table, |table, width| table.column(Column::exact(width * size)));
        let table = table.cell_layout(Layout::right_to_left(Align::Center)).header(1.5 * size, |mut row| {
            for heading in &headings {
                row.col(|ui| _ = ui.label(style::aside(heading)));
            }
        });
        table.body(|body| {
            body.rows(1.5 * size, model.playback.upto(last).min(last) + 1, |mut row| {
                row.set_selected(row.index() == k);
                for cell in iterations::row(run, &slots, notation, row.index()) {
                    row.col(|ui| _ = ui.label(RichText::new(cell).size(size)));
                }
                clicked = clicked.or(row.response().clicked().then_some(row.index()));
            });
        });
    });
    model.experiment.explore.notation = Some(notation).filter(|&notation| notation != Notation::Degrees);
    if let Some(k) = clicked {
        model.playback.focus_on(k);
    }
    if let Some(action) = saved {
        model.files.ask(action);
    }
}
