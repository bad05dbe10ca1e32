//! A legend above the plots, where it covers no data.

use eframe::egui::{Color32, FontId, Role, Sense, Ui, WidgetInfo, vec2};

use super::paint::Brush;
use crate::app::style::{self, SMALL};
use crate::figure::{Figure, Series};

const KEY_WIDTH: f32 = 28.0;

/// One legend for all these figures.
pub fn show<'a>(ui: &mut Ui, figures: impl IntoIterator<Item = &'a Figure>) {
    let mut entries: Vec<Series> = Vec::new();
    for entry in figures.into_iter().flat_map(Figure::legend) {
        if entries.iter().all(|known| known.name != entry.name) {
            entries.push(entry);
        }
    }
    if !entries.is_empty() {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = vec2(10.0, 0.0);
            entries.into_iter().for_each(|entry| key(ui, entry));
        });
    }
}

fn key(ui: &mut Ui, entry: Series) {
    let galley = ui.painter().layout_no_wrap(entry.name.clone(), FontId::proportional(SMALL), Color32::PLACEHOLDER);
    let (rect, response) = ui.allocate_exact_size(galley.size() + vec2(KEY_WIDTH, 2.0), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, format!("Legend: {}", entry.name)));
    ui.painter().galley(rect.min + vec2(KEY_WIDTH, 1.0), galley, ui.visuals().text_color());
    let brush = Brush {
        painter: ui.painter().clone(),
        origin: rect.left_center(),
        theme: style::theme(ui.ctx()),
        thickness: 1.0,
    };
    let sample = entry.sample([0.0, 0.0]);
    brush.series(&entry, &sample.outline, &sample.paths, &sample.markers);
}
