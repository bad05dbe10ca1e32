//! The preview above a slider: what the run would do at each other value.

use std::cell::Cell;

use eframe::egui::{Align2, Color32, FontId, Painter, Rect, Role, Sense, Shape, Stroke, Ui, WidgetInfo, pos2, vec2};

use super::slider::Rail;
use crate::app::model::previews::{Attention, Preview};
use crate::app::style;
use crate::figure::Colour;
use crate::figure::look::size::SMALL;
use crate::formatting::{rounded, typeset};
use crate::solver::settings::declaration::Span;
use crate::study::run::summary::{Summary, Verdict};

pub const HEIGHT: f32 = 18.0;
pub const KEY_ROW: f32 = 15.0;
/// The costs of the lowest bar and of the highest, in steps. They are fixed, so that bars can be compared.
const COSTS: [f32; 2] = [3.0, 100.0];

/// What goes with a slider.
pub struct Outlook {
    pub preview: Preview,
    /// Values to point at, and what they are.
    pub mark: Option<(Vec<f64>, String)>,
    /// What the pointer has done in this frame.
    pub attention: Cell<Attention>,
}

/// In `area`, above the rail. Returns the value that was clicked.
pub fn show(ui: &mut Ui, name: &str, outlook: &Outlook, span: Span, rail: &Rail, area: Rect) -> Option<f64> {
    let Preview { cells, is_outdated, .. } = &outlook.preview;
    let (track, pitch) = (rail.track, rail.track.span() / (cells.len() - 1) as f32);
    let response = ui.interact(area, rail.response.id.with("preview"), Sense::CLICK);
    let known = cells.iter().filter(|cell| cell.1.is_some() && !is_outdated).count();
    let label = || format!("Preview of {name}: {known} of {} values", cells.len());
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, label()));
    for (index, (_, run)) in cells.iter().enumerate() {
        let cell = Rect::from_center_size(
            pos2(track.min + pitch * index as f32, area.center().y),
            vec2(pitch.min(12.0), HEIGHT),
        );
        let verdict = run.map(|run| run.verdict());
        let colour = style::colour(ui, verdict.map_or(Colour::Muted, Colour::Verdict));
        mark(
            ui.painter(),
            cell,
            verdict,
            run.map_or(0.0, cost),
            colour.gamma_multiply(if *is_outdated { 0.3 } else { 1.0 }),
        );
    }
    for &value in outlook.mark.iter().flat_map(|(values, _)| values) {
        let corners =
            [vec2(0.0, 2.0), vec2(4.0, 9.0), vec2(-4.0, 9.0)].map(|corner| rail.at(span.part(value)) + corner);
        ui.painter().add(Shape::convex_polygon(corners.into(), style::colour(ui, Colour::Muted), Stroke::NONE));
    }
    let pointer = response.hover_pos()?;
    // A pointer that only crosses it on its way to a slider is not looking at it.
    let rests = response.is_tooltip_open();
    outlook.attention.set(if rests { Attention::OnThePreview } else { Attention::OnTheSlider });
    let (value, run) = cells[(((pointer.x - track.min) / pitch).round() as usize).min(cells.len() - 1)];
    let outcome = match run {
        Some(run) if !is_outdated => run.in_brief(),
        _ => "Not run yet.".into(),
    };
    let words = format!("{name} = {}\n{outcome}", typeset(value));
    let clicked = response.clicked();
    response.on_hover_text_at_pointer(words);
    clicked.then(|| if span.log { rounded(value, 3) } else { value })
}

/// Steps, for a method that factorises seldom or never.
fn cost(run: Summary) -> f32 {
    run.factorizations.max(run.iterations) as f32
}

fn mark(painter: &Painter, cell: Rect, verdict: Option<Verdict>, cost: f32, colour: Color32) {
    let middle = cell.center_bottom() - vec2(0.0, 4.0);
    let pen = Stroke::new(1.2, colour);
    match verdict {
        None => {
            painter.circle_filled(middle, 0.9, colour);
        }
        Some(Verdict::Converged) => {
            let part = ((cost / COSTS[0]).ln() / (COSTS[1] / COSTS[0]).ln()).clamp(0.0, 1.0);
            let bar = cell.shrink2(vec2(0.8, 0.0)).with_min_y(cell.bottom() - 2.0 - part * (cell.height() - 2.0));
            painter.rect_filled(bar, 1.0, colour.gamma_multiply(0.6));
        }
        // A bar that is off the scale, and hollow.
        Some(Verdict::TooSlow) => {
            painter.rect_stroke(
                cell.shrink2(vec2(1.0, 0.0)),
                0.0,
                Stroke::new(1.0, colour),
                eframe::egui::StrokeKind::Inside,
            );
        }
        Some(Verdict::Lost) => {
            for slope in [-1.0, 1.0] {
                painter.line_segment([middle - vec2(2.4, 2.4 * slope), middle + vec2(2.4, 2.4 * slope)], pen);
            }
        }
        Some(Verdict::Unfinished) => {
            painter.text(cell.center(), Align2::CENTER_CENTER, "?", FontId::proportional(SMALL), colour);
        }
        Some(Verdict::OtherSolution) => {
            painter.circle_stroke(middle, 2.7, pen);
        }
    }
}

/// What the marks mean.
pub fn key(ui: &mut Ui, on_show: &[Verdict]) {
    let entries = [
        (Verdict::Converged, "converges (a lower bar is faster)"),
        (Verdict::TooSlow, "too slow"),
        (Verdict::Lost, "does not converge"),
        (Verdict::OtherSolution, "another solution"),
        (Verdict::Unfinished, "not finished yet"),
    ];
    ui.spacing_mut().item_spacing = vec2(7.0, 0.0);
    ui.spacing_mut().interact_size.y = KEY_ROW;
    let row = ui.horizontal_wrapped(|ui| {
        for (verdict, words) in entries.into_iter().filter(|entry| on_show.contains(&entry.0)) {
            let text = ui.painter().layout_no_wrap(words.into(), FontId::proportional(SMALL), Color32::PLACEHOLDER);
            let (area, _) = ui.allocate_exact_size(vec2(text.size().x + 11.0, KEY_ROW), Sense::hover());
            let colour = style::colour(ui, Colour::Verdict(verdict));
            mark(
                ui.painter(),
                Rect::from_min_size(area.min + vec2(0.0, 1.0), vec2(8.0, 11.0)),
                Some(verdict),
                20.0,
                colour,
            );
            ui.painter().galley(area.min + vec2(11.0, 0.0), text, ui.visuals().weak_text_color());
        }
    });
    row.response.on_hover_text("The marks above a slider show what the run would do at each other value.");
}
