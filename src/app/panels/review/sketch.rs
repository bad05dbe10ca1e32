//! The grid that the present choices give, and its totals.

use eframe::egui::{Align2, FontId, Rect, Sense, Stroke, Ui, pos2, vec2};

use crate::app::model::review::Review;
use crate::case::{BusKind, Case};
use crate::figure::look::size;
use crate::formatting::{count, typeset};
use crate::layout::Layout;

const NUMBERED_BUSES: usize = 40;

pub fn show(ui: &mut Ui, review: &Review, height: f32) {
    let area = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover()).0;
    let Some((case, layout)) = &review.sketch else {
        let words = "The grid is drawn here\nonce its columns are known.";
        ui.painter().text(
            area.center(),
            Align2::CENTER_CENTER,
            words,
            FontId::proportional(size::BODY),
            ui.visuals().weak_text_color(),
        );
        return;
    };
    if let Some(layout) = layout {
        draw(ui, area.shrink(14.0), case, layout);
    }
    let of_kind = |kind: BusKind| case.buses.iter().filter(|bus| bus.kind == kind).count();
    let load = case.buses.iter().fold([0.0; 2], |sum, bus| [sum[0] + bus.load_mw, sum[1] + bus.load_mvar]).map(typeset);
    let running = case.generators.iter().filter(|generator| generator.running);
    let generated = typeset(running.fold(0.0, |sum, generator| sum + generator.p_mw));
    ui.label(format!(
        "{}, {}. Slack ■ {}, PV ● {}.",
        count(case.buses.len(), "bus"),
        count(case.branches.len(), "branch"),
        of_kind(BusKind::Slack),
        of_kind(BusKind::Pv)
    ));
    ui.label(format!("Load {} MW and {} Mvar. Generation {generated} MW.", load[0], load[1]));
    if review.open_questions().next().is_some() {
        ui.weak("With a guess for each open question.");
    }
}

fn draw(ui: &Ui, area: Rect, case: &Case, layout: &Layout) {
    let places: Vec<_> = layout.places.iter().map(|place| pos2(place[0], -place[1])).collect();
    let bounds = Rect::from_points(&places).expand(0.01);
    let at = |bus: usize| area.center() + (places[bus] - bounds.center()) * (area.size() / bounds.size()).min_elem();
    let (painter, visuals) = (ui.painter(), ui.visuals());
    for branch in case.branches.iter().filter(|branch| branch.in_service) {
        painter.line_segment([at(branch.from), at(branch.to)], Stroke::new(1.0, visuals.weak_text_color()));
    }
    for (index, bus) in case.buses.iter().enumerate() {
        match bus.kind {
            BusKind::Slack => {
                painter.rect_filled(Rect::from_center_size(at(index), vec2(10.0, 10.0)), 0.0, visuals.hyperlink_color)
            }
            BusKind::Pv => painter.circle_filled(at(index), 4.5, visuals.hyperlink_color),
            _ => painter.circle_filled(at(index), 2.5, visuals.text_color()),
        };
        if case.buses.len() <= NUMBERED_BUSES {
            painter.text(
                at(index) + vec2(4.0, -3.0),
                Align2::LEFT_BOTTOM,
                bus.number,
                FontId::proportional(size::SMALL),
                visuals.text_color(),
            );
        }
    }
}
