//! Play, pause, step and scrub, beside a sentence about the step.

use eframe::egui::{
    Align, Button, FontId, Frame, Layout, Margin, Panel, RichText, Slider, TextFormat, Ui, UiBuilder, vec2,
};

use super::inspector;
use crate::app::model::Model;
use crate::app::style;
use crate::app::widgets;
use crate::app::widgets::prose::Prose;
use crate::app::widgets::slider::Rail;
use crate::experiment::views::View;
use crate::figure::Colour;
use crate::figure::look::size::{BODY, SMALL};
use crate::figure::look::space::{APART, NEAR, TIGHT};
use crate::figure::run::step_sentence::sentence;
use crate::figure::typeface::Face;

const SPEEDS: [f64; 6] = [0.5, 1.0, 2.0, 5.0, 10.0, 30.0];
const HEIGHT: f32 = 36.0;
/// Below this width, the sentence has a row of its own.
const ONE_ROW: f32 = 700.0;
const PLAY_WIDTH: f32 = 56.0;
/// The least width of the track, and the most.
const TRACK: [f32; 2] = [204.0, 300.0];
/// A longer run has no dot for each step.
const DOTTED_STEPS: usize = 30;

/// Takes its room from the bottom of `ui`.
pub fn show(ui: &mut Ui, model: &mut Model) {
    if model.plotter.is_on_a_slide {
        return;
    }
    let frame = Frame::new().inner_margin(Margin { top: (NEAR + style::air(ui) / 2.0) as i8, ..Margin::ZERO });
    Panel::bottom("timeline").frame(frame).show(ui, |ui| {
        let is_narrow = ui.available_width() < ONE_ROW;
        let above = is_narrow.then(|| ui.allocate_space(vec2(ui.available_width(), HEIGHT)).1);
        let (_, row) = ui.allocate_space(vec2(ui.available_width(), HEIGHT));
        let track_width = (0.25 * row.width()).clamp(TRACK[0], TRACK[1]);
        let (play, rest) = row.split_left_right_at_x(row.left() + PLAY_WIDTH + NEAR);
        let (track, words) = rest.split_left_right_at_x(rest.left() + track_width + APART);
        let centred = |area| UiBuilder::new().max_rect(area).layout(Layout::left_to_right(Align::Center));
        play_button(&mut ui.new_child(centred(play)), model);
        let mut controls = ui.new_child(UiBuilder::new().max_rect(track));
        controls.spacing_mut().item_spacing = vec2(TIGHT, 1.0);
        slider(&mut controls, model, track_width);
        controls.spacing_mut().interact_size.y = APART;
        controls.spacing_mut().button_padding = vec2(TIGHT, 0.0);
        controls.horizontal(|ui| fine_controls(ui, model, track_width));
        if !model.staging.is_asking {
            tell_the_step(&mut ui.new_child(centred(above.unwrap_or(words))), model);
        }
        if !model.is_bare() && model.experiment.view == View::Explore && model.experiment.explore.formulas {
            inspector::show(ui, model);
        }
    });
}

fn play_button(ui: &mut Ui, model: &mut Model) {
    let label = RichText::new(if model.playback.is_playing() { "Pause" } else { "Play" });
    let label = label.font(Face::Bold.sized(BODY)).color(style::colour(ui, Colour::Paper));
    let play = Button::new(label).fill(style::colour(ui, Colour::Accent)).min_size(vec2(PLAY_WIDTH, 28.0));
    let play = ui.allocate_ui_with_layout(vec2(PLAY_WIDTH, 28.0), Layout::top_down(Align::Center), |ui| ui.add(play));
    if play.inner.on_hover_text("Draw each step as it is taken (Space).").clicked() {
        model.playback.toggle(model.runs.last_step());
        ui.ctx().request_repaint();
    }
}

fn slider(ui: &mut Ui, model: &mut Model, width: f32) {
    let (last, mut k) = (model.runs.last_step(), model.marked_step());
    let rail = Rail::show(ui, Slider::new(&mut k, 0..=last.max(1)), width);
    let part = |k: usize| k as f64 / last.max(1) as f64;
    for k in (0..=last).filter(|_| last <= DOTTED_STEPS) {
        ui.painter().circle_filled(rail.at(part(k)), 3.0, style::colour(ui, Colour::Axis));
    }
    if let Some(wrong_step) = model.runs.shown().and_then(|run| run.wrong_step()) {
        let place = rail.at(part(wrong_step));
        ui.painter().vline(place.x, place.y - 10.0..=place.y + 3.0, (2.0, ui.visuals().error_fg_color));
    }
    rail.paint_handle(ui, part(k));
    let slider = rail.response.accessible_name("Timeline");
    if slider.on_hover_text("Move through the run, step by step. A red mark shows the step that went wrong.").changed()
    {
        model.playback.go_to(k, last);
    }
}

/// The map of a grid with no solution rests on the point of least mismatch, which is no step.
fn is_off_the_run(model: &Model) -> bool {
    model.experiment.view == View::Grid
        && model.playback.is_resting()
        && model.runs.shown().is_some_and(|run| run.shortfall().is_some())
}

fn fine_controls(ui: &mut Ui, model: &mut Model, width: f32) {
    ui.set_width(width);
    for (sign, name, steps) in [("◀", "One step back", -1), ("▶", "One step on", 1)] {
        let arrow = ui.add(Button::new(style::aside(sign)).frame_when_inactive(false));
        if arrow.accessible_name(name).on_hover_text(name).clicked() {
            model.step_by(steps);
        }
    }
    let place = format!("step {} of {}", model.marked_step(), model.runs.last_step());
    ui.label(style::aside(if is_off_the_run(model) { "off the run" } else { &place }));
    if model.playback.is_resting() {
        return;
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        let rate = &mut model.playback.steps_per_second;
        let list = widgets::drop_down("speed").selected_text(style::aside(format!("{rate}/s"))).width(0.0);
        let list = list.show_ui(ui, |ui| {
            for speed in SPEEDS {
                ui.selectable_value(rate, speed, format!("{speed} steps/s"));
            }
        });
        list.response.accessible_name("Speed").on_hover_text("How many steps Play draws in a second.");
    });
}

fn tell_the_step(ui: &mut Ui, model: &Model) {
    let Some(run) = model.runs.shown().filter(|_| !is_off_the_run(model)) else { return };
    let k = model.marked_step();
    let (name, rest) = (if k == 0 { "The start. ".into() } else { format!("Step {k}. ") }, sentence(run, k));
    // A line must not break inside a formula.
    let rest =
        [" = ", " / ", " + ", " %"].iter().fold(rest, |text, sign| text.replace(sign, &sign.replace(' ', "\u{a0}")));
    let [own, plain] = [Colour::of(run.settings.method), Colour::Text].map(|colour| style::colour(ui, colour));
    let words = |size: f32| {
        let named = Prose::default().and(&name, TextFormat::simple(Face::Bold.sized(size), own));
        named.and(&rest, TextFormat::simple(FontId::proportional(size), plain))
    };
    Some(words(BODY)).filter(|words| words.height(ui) <= HEIGHT).unwrap_or_else(|| words(SMALL)).show(ui);
}
