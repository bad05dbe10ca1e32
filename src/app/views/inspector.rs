//! The step inspector: the timeline's step, written out with its own numbers.

use eframe::egui::{Label, Sense, Ui, vec2};

use crate::app::model::Model;
use crate::app::plot::layout;
use crate::app::style;
use crate::app::widgets::formula;
use crate::figure::worked_step::{self, LINES};

const NARROWEST: f32 = 118.0;
const FORMULA_HEIGHT: f32 = 40.0;
const ROW_HEIGHT: f32 = FORMULA_HEIGHT + 19.0;

pub fn show(ui: &mut Ui, model: &Model) {
    // The height depends on the width alone, so that the plots hold still while scrubbing.
    let rows = if ui.available_width() < NARROWEST * LINES as f32 { 2 } else { 1 };
    let (area, _) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT * rows as f32), Sense::hover());
    let Some(run) = model.runs.shown() else { return };
    let lines = worked_step::lines(run, model.playback.k(run.steps.len()));
    let columns = lines.len().div_ceil(rows);
    let cells = layout::split(area, 1, rows).flat_map(|row| layout::split(row, 0, columns));
    for (index, (line, cell)) in lines.iter().zip(cells).enumerate() {
        layout::within(ui, cell, index, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            ui.add(Label::new(style::aside(&line.caption)).truncate());
            formula::show(ui, &line.formula, 14.5, FORMULA_HEIGHT).on_hover_text(line.help);
        });
    }
}
