//! A legend above the plots, where it covers no data.

use eframe::egui::{Align2, Color32, CursorIcon, FontId, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};

use super::paint::Brush;
use crate::app::style;
use crate::figure::run::traces::RunKey;
use crate::figure::{Colour, ColourBar, Figure, Series};
use crate::solver::Settings;

const KEY_WIDTH: f32 = 28.0;

/// One legend for all these figures.
pub fn show<'a>(ui: &mut Ui, figures: impl IntoIterator<Item = &'a Figure>) {
    with_runs(ui, &[], figures);
}

/// The same, with the runs first, each a switch. Returns the one that was clicked.
pub fn with_runs<'a>(ui: &mut Ui, runs: &[RunKey], figures: impl IntoIterator<Item = &'a Figure>) -> Option<Settings> {
    let (mut entries, mut bars): (Vec<Series>, &[ColourBar]) = (Vec::new(), &[]);
    for figure in figures {
        bars = if bars.is_empty() { &figure.colour_bars } else { bars };
        for entry in figure.legend() {
            if entries.iter().all(|known| known.name != entry.name) && runs.iter().all(|run| run.name != entry.name) {
                entries.push(entry);
            }
        }
    }
    if runs.is_empty() && entries.is_empty() && bars.is_empty() {
        return None;
    }
    let mut clicked = None;
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = vec2(10.0, 0.0);
        ui.spacing_mut().interact_size.y = 0.0;
        for run in runs {
            let is_shown = run.is_shown;
            let line = Series::line(&run.name, run.colour, []);
            let entry = Series { marker: Some(run.marker), opacity: if is_shown { 1.0 } else { 0.25 }, ..line };
            let switch = key(ui, &entry, is_shown, Sense::CLICK).on_hover_cursor(CursorIcon::PointingHand);
            if switch
                .on_hover_text(if is_shown { "Click to hide this run." } else { "Click to show this run." })
                .clicked()
            {
                clicked = Some(run.settings.clone());
            }
        }
        keys(ui, bars, &entries);
    });
    clicked
}

/// Adds them to a row.
pub fn keys(ui: &mut Ui, bars: &[ColourBar], entries: &[Series]) {
    for bar in bars {
        colour_bar(ui, bar);
    }
    for entry in entries {
        key(ui, entry, true, Sense::hover());
    }
}

fn key(ui: &mut Ui, entry: &Series, is_shown: bool, sense: Sense) -> Response {
    let (font, room) = (FontId::proportional(style::small(ui.ctx())), ui.max_rect().width() - KEY_WIDTH);
    let galley = ui.painter().layout(entry.name.clone(), font, Color32::PLACEHOLDER, room);
    let (rect, response) = ui.allocate_exact_size(galley.size() + vec2(KEY_WIDTH, 2.0), sense);
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, format!("Legend: {}", entry.name)));
    let colour = ui.visuals().text_color().gamma_multiply(if is_shown { 1.0 } else { 0.4 });
    ui.painter().galley(rect.min + vec2(KEY_WIDTH, 1.0), galley, colour);
    let brush = Brush {
        painter: ui.painter().clone(),
        origin: rect.left_center(),
        theme: style::theme(ui.ctx()),
        thickness: 1.0,
    };
    let sample = entry.sample([0.0, 0.0]);
    brush.series(entry, &sample.outline, &sample.paths, &sample.markers);
    response
}

fn colour_bar(ui: &mut Ui, bar: &ColourBar) {
    const LENGTH: f32 = 128.0;
    let font = FontId::proportional(style::small(ui.ctx()));
    let colour = ui.visuals().text_color();
    let title = ui.painter().layout_no_wrap(bar.title.clone(), font.clone(), colour);
    let (rect, response) =
        ui.allocate_exact_size(vec2(title.size().x + LENGTH + 12.0, 12.0 + font.size), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, format!("Colour bar: {}", bar.title)));
    let start = rect.min + vec2(title.size().x + 8.0, 1.0);
    ui.painter().galley(rect.left_center() - vec2(0.0, title.size().y / 2.0), title, colour);
    for level in (0..=255).step_by(4) {
        let cell = Rect::from_min_size(start + vec2(LENGTH * f32::from(level) / 256.0, 0.0), vec2(3.0, 8.0));
        ui.painter().rect_filled(cell, 0.0, style::colour(ui, Colour::Level(bar.ramp, level)));
    }
    for (index, (text, anchor)) in
        bar.ticks.iter().zip([Align2::LEFT_TOP, Align2::CENTER_TOP, Align2::RIGHT_TOP]).enumerate()
    {
        ui.painter().text(start + vec2(LENGTH * index as f32 / 2.0, 9.0), anchor, text, font.clone(), colour);
    }
}
