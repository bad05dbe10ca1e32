//! Controls that several panels share. Each has an accessible name and a tooltip.

pub mod formula;
pub mod number;
pub mod preview;
pub mod prose;
pub mod section;
pub mod setting;
pub mod slider;
pub mod table;

use eframe::egui::{
    Align, Button, ComboBox, Label, Layout, Pos2, ProgressBar, Response, Shape, Stroke, StrokeKind, Ui, vec2,
};

use super::style;
use crate::figure::Colour;
use crate::formatting;
use crate::solver::Choice;
use crate::worker::{Job, Place, Results};

/// A label of a set width, so that the controls beside it line up.
pub fn caption(ui: &mut Ui, text: &str, help: &str, width: f32) {
    ui.allocate_ui_with_layout(vec2(width, ui.spacing().interact_size.y), Layout::left_to_right(Align::Center), |ui| {
        ui.set_min_width(width);
        explained(ui.add(Label::new(text).extend()), help);
    });
}

pub fn under_its_name(ui: &mut Ui, name: &str, help: &str, add: impl FnOnce(&mut Ui)) -> Response {
    let rows = ui.vertical(|ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        explained(ui.label(style::aside(name)), help);
        ui.spacing_mut().button_padding.y = 4.0;
        add(ui);
    });
    rows.response
}

pub fn explained(response: Response, help: &str) -> Response {
    response.on_hover_text(help)
}

/// Points right, turned by so many quarter turns.
fn chevron(ui: &Ui, centre: Pos2, quarter_turns: f32) {
    let turn = eframe::emath::Rot2::from_angle(quarter_turns * std::f32::consts::FRAC_PI_2);
    let corners = [vec2(-2.0, -4.0), vec2(2.0, 0.0), vec2(-2.0, 4.0)].map(|corner| centre + turn * corner);
    ui.painter().add(Shape::line(corners.into(), Stroke::new(1.3, ui.visuals().weak_text_color())));
}

pub fn drop_down(salt: impl std::hash::Hash + std::fmt::Debug) -> ComboBox<'static> {
    ComboBox::from_id_salt(salt).icon(|ui, area, _, _| chevron(ui, area.center(), 1.0))
}

pub fn choose<C: Choice>(ui: &mut Ui, name: &str, value: &mut C, width: f32) -> Response {
    let mut chosen = Some(*value);
    let help = value.help();
    let response = choose_or(ui, name, None, &mut chosen, width);
    *value = chosen.unwrap_or(*value);
    response.on_hover_text(help)
}

/// `neither` names the entry for `None`.
pub fn choose_or<C: Choice>(
    ui: &mut Ui,
    name: &str,
    neither: Option<&str>,
    value: &mut Option<C>,
    width: f32,
) -> Response {
    choose_among(ui, name, neither, C::ALL, value, width)
}

pub fn choose_among<C: Choice>(
    ui: &mut Ui,
    name: &str,
    neither: Option<&str>,
    all: &[C],
    value: &mut Option<C>,
    width: f32,
) -> Response {
    let shown = value.map(C::label).or(neither).unwrap_or_default();
    let parent = ui.layer_id();
    let list = drop_down(name).selected_text(shown).width(width).truncate().show_ui(ui, |ui| {
        if parent.order == ui.layer_id().order {
            ui.ctx().set_sublayer(parent, ui.layer_id());
        }
        if let Some(neither) = neither {
            ui.selectable_value(value, None, neither);
        }
        for &choice in all {
            ui.selectable_value(value, Some(choice), choice.label()).on_hover_text(choice.help());
        }
    });
    list.response.accessible_name(name)
}

/// All the choices side by side. Tells whether one was clicked.
pub fn tabs<C: Choice>(ui: &mut Ui, value: &mut C) -> bool {
    let tab = |&choice: &C| ui.selectable_value(value, choice, choice.label()).on_hover_text(choice.help()).clicked();
    C::ALL.iter().map(tab).filter(|&clicked| clicked).count() > 0
}

/// Any of `all`, but never none. They stay in the order of `all`.
pub fn toggles<C: Choice>(ui: &mut Ui, all: &[C], chosen: &mut Vec<C>) {
    for &choice in all {
        let on = chosen.contains(&choice);
        let toggle = ui.add(Button::new(choice.label()).selected(on)).on_hover_text(choice.help());
        if toggle.clicked() && !(on && chosen.len() == 1) {
            *chosen = C::ALL.iter().copied().filter(|other| chosen.contains(other) != (*other == choice)).collect();
        }
    }
}

/// A view's own controls, unless the screen is left to the plots.
pub fn toolbar(ui: &mut Ui, is_hidden: bool, add: impl FnOnce(&mut Ui)) {
    if !is_hidden {
        ui.horizontal_wrapped(add);
    }
}

/// Rings the control that a lesson names.
pub fn point_at(ui: &Ui, response: &Response) {
    let stroke = Stroke::new(2.0, style::colour(ui, Colour::Warning));
    ui.painter().rect_stroke(response.rect.expand(1.0), 4.0, stroke, StrokeKind::Outside);
}

/// A progress bar with the time left, and a button to stop or to start again.
pub fn progress<J: Job>(
    ui: &mut Ui,
    results: &Results,
    place: Place,
    [done, total]: [usize; 2],
    running_for: Option<std::time::Duration>,
) {
    let runs = format!("{} of {}", formatting::grouped(done), formatting::count(total, "run"));
    let Some(elapsed) = running_for else {
        ui.weak(if done == total { formatting::count(total, "run") } else { format!("Stopped after {runs}") });
        if done < total && ui.button("Start again").clicked() {
            results.forget::<J>(place);
            ui.ctx().request_repaint();
        }
        return;
    };
    let left = (elapsed.as_secs_f64() * (total - done) as f64 / done as f64).ceil();
    let text =
        if left.is_finite() { format!("{runs}, about {} left", formatting::duration(left.max(1.0))) } else { runs };
    ui.add(ProgressBar::new(done as f32 / total.max(1) as f32).desired_width(240.0).text(text))
        .accessible_name("Progress");
    if ui.button("Stop").on_hover_text("Cancel the rest, and keep the runs that have finished.").clicked() {
        results.stop::<J>(place);
    }
}
