//! Paints a formula, or words with formulas among them.

use std::sync::Arc;

use eframe::egui::{Color32, Galley, Pos2, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};

use crate::figure::formula::{self, Piece, Setting};

fn galley(ui: &Ui, piece: &Piece) -> Arc<Galley> {
    ui.painter().layout_no_wrap(piece.text.clone(), piece.face.sized(piece.size), Color32::PLACEHOLDER)
}

pub fn measure(ui: &Ui) -> impl Fn(&Piece) -> f32 {
    |piece| galley(ui, piece).size().x
}

pub fn width(ui: &Ui, source: &str, size: f32) -> f32 {
    formula::set(source, size, &measure(ui)).width
}

/// Shrinks to fit the available width. A `height` of 0 stands for the formula's own.
pub fn show(ui: &mut Ui, source: &str, size: f32, height: f32) -> Response {
    let setting = formula::set_within(source, size, ui.available_width(), &measure(ui));
    let half = setting.above.max(setting.below);
    let (rect, response) =
        ui.allocate_exact_size(vec2(setting.width, if height > 0.0 { height } else { 2.0 * half }), Sense::hover());
    paint(ui, &setting, rect.left_center().round(), ui.visuals().text_color());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, &setting.spoken));
    response
}

pub fn paint(ui: &Ui, setting: &Setting, origin: Pos2, colour: Color32) {
    for piece in &setting.pieces {
        let galley = galley(ui, piece);
        ui.painter().galley(origin + vec2(piece.at[0], piece.at[1] - galley.size().y / 2.0), galley, colour);
    }
    for &([x, y], length) in &setting.bars {
        ui.painter().rect_filled(Rect::from_min_size(origin + vec2(x, y - 0.5), vec2(length, 1.0)), 0.0, colour);
    }
}
