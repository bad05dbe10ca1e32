//! Paints a formula.

use std::sync::Arc;

use eframe::egui::{Color32, Galley, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};

use crate::figure::formula::{self, Piece, Setting};
use crate::figure::typeface::Face;

fn galley(ui: &Ui, piece: &Piece) -> Arc<Galley> {
    let face = if piece.is_italic { Face::Italic } else { Face::Serif };
    ui.painter().layout_no_wrap(piece.text.clone(), face.sized(piece.size), Color32::PLACEHOLDER)
}

fn set(ui: &Ui, source: &str, size: f32) -> Setting {
    formula::set(source, size, &|piece| galley(ui, piece).size().into())
}

pub fn width(ui: &Ui, source: &str, size: f32) -> f32 {
    set(ui, source, size).width
}

/// Shrinks to fit the available width. A `height` of 0 stands for the formula's own.
pub fn show(ui: &mut Ui, source: &str, size: f32, height: f32) -> Response {
    let mut setting = set(ui, source, size);
    if setting.width > ui.available_width() {
        // Whole half points, so that the font atlas does not fill with sizes.
        setting = set(ui, source, (2.0 * size * ui.available_width() / setting.width).floor() / 2.0);
    }
    let half = setting.above.max(setting.below);
    let (rect, response) =
        ui.allocate_exact_size(vec2(setting.width, if height > 0.0 { height } else { 2.0 * half }), Sense::hover());
    let origin = rect.left_center().round();
    let colour = ui.visuals().text_color();
    for piece in &setting.pieces {
        let galley = galley(ui, piece);
        ui.painter().galley(origin + vec2(piece.at[0], piece.at[1] - galley.size().y / 2.0), galley, colour);
    }
    for &([x, y], length) in &setting.bars {
        ui.painter().rect_filled(Rect::from_min_size(origin + vec2(x, y - 0.5), vec2(length, 1.0)), 0.0, colour);
    }
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, &setting.spoken));
    response
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_script_without_braces_ends_with_its_number() {
        let ctx = eframe::egui::Context::default();
        crate::app::style::install(&ctx);
        let mut output = ctx.run_ui(Default::default(), |ui| {
            for (bare, braced) in [("‖g_0‖ = 1", "‖g_{0}‖ = 1"), ("h^12 + 1", "h^{12} + 1"), ("y^* = 2", "y^{*} = 2")]
            {
                assert_eq!(width(ui, bare, 16.0), width(ui, braced, 16.0), "{bare}");
            }
        });
        output.textures_delta.clear();
    }
}
