//! The step inspector: the timeline's step, written out with its own numbers.

use eframe::egui::{Color32, FontId, Sense, TextFormat, Ui, vec2};

use crate::app::model::Model;
use crate::app::plot::layout;
use crate::app::widgets::formula;
use crate::app::widgets::prose::Prose;
use crate::figure::look::size::SMALL;
use crate::figure::run::worked_step;
use crate::figure::run::worked_step::LINES;
use crate::solver::stepping::formulas::Line;

const NARROWEST: f32 = 118.0;
const SIZE: f32 = 14.5;
const GAP: f32 = 12.0;
const FORMULA_HEIGHT: f32 = 40.0;
const ROW_HEIGHT: f32 = FORMULA_HEIGHT + 19.0;

fn width(ui: &Ui, line: &Line) -> f32 {
    let caption = ui.painter().layout_no_wrap(line.caption.clone(), FontId::proportional(SMALL), Color32::PLACEHOLDER);
    formula::width(ui, &line.formula, SIZE).max(caption.size().x + 1.0)
}

fn rows(ui: &Ui) -> usize {
    if ui.available_width() < NARROWEST * LINES as f32 { 2 } else { 1 }
}

/// It depends on the width alone, so that the plots hold still while scrubbing.
fn height(ui: &Ui) -> f32 {
    ROW_HEIGHT * rows(ui) as f32
}

pub fn show(ui: &mut Ui, model: &Model) {
    let rows = rows(ui);
    let (area, _) = ui.allocate_exact_size(vec2(ui.available_width(), height(ui)), Sense::hover());
    let Some(run) = model.runs.shown() else { return };
    let lines = worked_step::lines(run, model.marked_step().min(run.steps.len()));
    for (row, (lines, area)) in lines.chunks(lines.len().div_ceil(rows)).zip(layout::split(area, 1, rows)).enumerate() {
        // With room to spare the columns are equal, and hold still from step to step.
        let needs: Vec<f32> = lines.iter().map(|line| width(ui, line) + GAP).collect();
        let total = needs.iter().sum::<f32>();
        let mut left = area.left();
        let even = ((area.width() - total) / (0.4 * total)).clamp(0.0, 1.0);
        for (column, (line, need)) in lines.iter().zip(needs).enumerate() {
            let width = area.width() * (even / lines.len() as f32 + (1.0 - even) * need / total);
            let cell = area.with_min_x(left.round()).with_max_x(left + width - GAP);
            layout::within(ui, cell, row * LINES + column, |ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                Prose::default()
                    .and(&line.caption, TextFormat::simple(FontId::proportional(SMALL), ui.visuals().weak_text_color()))
                    .show(ui);
                formula::show(ui, &line.formula, SIZE, FORMULA_HEIGHT).on_hover_text(line.help);
            });
            left += width;
        }
    }
}
