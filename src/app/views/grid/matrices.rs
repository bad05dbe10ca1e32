//! The matrices of a small grid, and the pattern of a large one's J.

use std::sync::Arc;

use eframe::egui::{self, ScrollArea, Ui};

use crate::app::model::Model;
use crate::app::model::files::Files;
use crate::app::plot::{Options, layout};
use crate::app::style;
use crate::app::widgets::table::export_menu;
use crate::figure::export::TextTable;
use crate::figure::view;
use crate::flow::Grid;
use crate::formatting::typeset_to;
use crate::solver::{Key, SetBy};
use crate::study::run::frame::Snapshot;
use crate::study::run::matrices::{Labelled, WRITTEN_BUSES, matrices};
use crate::worker::{Job, Place, Priority, Report, Workspace};

#[derive(Clone, PartialEq)]
struct WriteOut(Snapshot);

impl Job for WriteOut {
    type Value = Vec<Labelled>;

    fn work(&self, _: &mut Workspace, report: &Report<Vec<Labelled>>) -> Result<(), String> {
        report.set(matrices(&self.0));
        Ok(())
    }
}

pub fn show(ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>) {
    if grid.nodes.len() > WRITTEN_BUSES {
        let figures = view::grid::figures(&model.request(grid)).into_drawn();
        for (index, cell) in model.plotter.tile(ui, figures.len()) {
            layout::within(ui, cell, index, |ui| {
                model.plotter.show(ui, &figures[index], Options { index, legend: true, ..Options::default() })
            });
        }
        return;
    }
    let Some((k, snapshot)) = on_show(model) else { return };
    let Some(written) = model.results.ask(Place::ONLY, WriteOut(snapshot), Priority::Brief).value else { return };
    ui.label(style::aside(format!(
        "Where step {k} starts. Rows and columns go by the file's order: θ of every bus but the slack, then V of the \
         PQ buses."
    )));
    if let Some(run) = model.runs.shown()
        && let Some(step) = run.steps.get(k - 1).filter(|step| step.set_by == Some(SetBy::Quantum))
        && let (Some(rate), Some(fastest), Some(h), true) =
            (step.flow_norm, step.fastest, step.h, run.settings.uses(Key::Dq))
    {
        let [dq, rate, h] = [run.settings.dq(), rate, h].map(|value| typeset_to(value, 4));
        ui.label(format!(
            "The fastest entry of f is {fastest}, so ‖f‖ = {rate}. Step {k} has h = Δq / ‖f‖ = {dq} / {rate} = {h}."
        ));
    }
    ScrollArea::both().auto_shrink(false).show(ui, |ui| {
        for matrix in written.iter() {
            show_matrix(ui, &mut model.files, matrix);
        }
    });
}

/// The step, from 1, and the point at which its matrices are formed.
fn on_show(model: &Model) -> Option<(usize, Snapshot)> {
    let run = model.runs.shown().filter(|run| run.grid.nodes.len() <= WRITTEN_BUSES)?;
    let k = model.playback.k(run.steps.len()).max(1);
    Some((k, run.snapshot(k - 1)?))
}

fn as_text(matrix: &Labelled) -> TextTable {
    let labelled = |label: &str, cells: &[String]| [&[label.to_owned()], cells].concat();
    let rows = matrix.rows.iter().zip(&matrix.cells).map(|(label, cells)| labelled(label, cells)).collect();
    TextTable { name: "matrix".into(), headings: labelled("", &matrix.columns), rows }
}

fn show_matrix(ui: &mut Ui, files: &mut Files, matrix: &Labelled) {
    ui.add_space(6.0);
    ui.horizontal(|ui| {
        ui.label(style::bold(matrix.title));
        if ui.small_button("Copy for MATLAB").clicked() {
            ui.ctx().copy_text(matrix.bracketed());
        }
        if let Some(action) = export_menu(ui, matrix.title, || as_text(matrix)) {
            files.ask(action);
        }
    });
    egui::Grid::new(matrix.title).striped(true).min_col_width(34.0).spacing([12.0, 2.0]).show(ui, |ui| {
        ui.label("");
        for label in &matrix.columns {
            ui.label(style::aside(label));
        }
        ui.end_row();
        for (label, cells) in matrix.rows.iter().zip(&matrix.cells) {
            ui.label(style::aside(label));
            for cell in cells {
                ui.label(cell.replace('-', "−"));
            }
            ui.end_row();
        }
    });
}
