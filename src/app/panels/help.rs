//! What Help shows.

use eframe::egui::{self, Grid, Id, Label, ScrollArea};

use super::keys::ACTIONS;
use crate::app::style;
use crate::experiment::glossary::TERMS;

const MOUSE: [(&str, &str); 6] = [
    ("Zoom a plot", "Wheel"),
    ("Pan a plot", "Drag, or drag with the right button"),
    ("Go to a step", "Click a plot against k"),
    ("Show one more bus", "Shift and click it"),
    ("The next slide, or the last", "Page Down, Page Up"),
    ("Larger or smaller type", "Ctrl and + or −"),
];

/// Tells whether the list stays open.
pub fn show_shortcuts(ctx: &egui::Context) -> bool {
    let modal = style::dialog(ctx, Id::unique("shortcuts")).show(ctx, |ui| {
        ui.heading("Shortcuts");
        let keys = ACTIONS.iter().map(|entry| entry.0.describe(ctx));
        let rows: Vec<_> = keys.chain(MOUSE.map(|(name, how)| (name, how.to_owned()))).collect();
        let (left, right) = rows.split_at(rows.len().div_ceil(2));
        ScrollArea::vertical().max_height(ctx.content_rect().height() - 110.0).show(ui, |ui| {
            Grid::new("keys").striped(true).spacing([18.0, 3.0]).show(ui, |ui| {
                for (row, entry) in left.iter().enumerate() {
                    for (name, keys) in [entry].into_iter().chain(right.get(row)) {
                        ui.label(*name);
                        ui.label(style::bold(keys));
                    }
                    ui.end_row();
                }
            });
        });
        ui.button("Close").clicked()
    });
    !(modal.inner || modal.should_close())
}

/// Tells whether it stays open.
pub fn show_glossary(ctx: &egui::Context) -> bool {
    let modal = style::dialog(ctx, Id::unique("glossary")).show(ctx, |ui| {
        let width = (ctx.content_rect().width() - 240.0).min(520.0);
        ui.heading("Glossary");
        ScrollArea::vertical().max_height(ctx.content_rect().height() - 130.0).show(ui, |ui| {
            Grid::new("terms").striped(true).max_col_width(width).spacing([14.0, 6.0]).show(ui, |ui| {
                for term in TERMS {
                    ui.add(Label::new(style::bold(term.name)).extend());
                    ui.add(Label::new(term.meaning).wrap());
                    ui.end_row();
                }
            });
        });
        ui.button("Close").clicked()
    });
    !(modal.inner || modal.should_close())
}
