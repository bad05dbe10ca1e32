//! Play, pause, step and scrub.

use eframe::egui::{Align, Button, ComboBox, Layout, Slider, Ui};

use crate::app::model::Model;
use crate::app::model::playback::Playback;

const SPEEDS: [f64; 6] = [0.5, 1.0, 2.0, 5.0, 10.0, 30.0];
const FINE_CONTROLS_WIDTH: f32 = 170.0;

pub fn show(ui: &mut Ui, model: &mut Model) {
    let playback = &mut model.playback;
    let last = model.runs.last_step();
    ui.horizontal(|ui| {
        let play = Button::new(if playback.is_playing() { "Pause" } else { "Play" }).min_size([48.0, 0.0].into());
        if ui.add(play).on_hover_text("Replay the run at a pace that the eye can follow (Space).").clicked() {
            playback.toggle(last);
            ui.ctx().request_repaint();
        }
        let mut k = playback.k(last);
        ui.spacing_mut().slider_width = (ui.available_width() - 104.0 - FINE_CONTROLS_WIDTH).max(30.0);
        let slider = ui.add(Slider::new(&mut k, 0..=last.max(1)).show_value(false)).accessible_name("Timeline");
        // The handle's centre stops short of each end by its radius.
        let track = slider.rect.shrink2([slider.rect.height() / 2.5, 0.0].into());
        if let Some(wrong_step) = model.runs.shown().and_then(|run| run.wrong_step()) {
            let x = track.left() + track.width() * wrong_step as f32 / last.max(1) as f32;
            ui.painter().vline(x, track.top()..=track.center().y - 2.0, (2.0, ui.visuals().error_fg_color));
        }
        if slider
            .on_hover_text("Move through the run, step by step. A red mark shows the step that went wrong.")
            .changed()
        {
            playback.go_to(k, last);
        }
        let is_on_a_map = model.experiment.view == crate::experiment::views::View::Grid;
        match is_on_a_map && playback.is_resting() && model.runs.shown().is_some_and(|run| run.shortfall().is_some()) {
            true => ui.weak("off the run"),
            false => ui.label(format!("step {} of {last}", playback.k(last))),
        };
        if !playback.is_resting() {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| fine_controls(ui, playback, last));
        }
    });
}

/// From the right. They appear once the timeline is in use.
fn fine_controls(ui: &mut Ui, playback: &mut Playback, last: usize) {
    let speed = |rate: f64| format!("{rate} steps/s");
    let list =
        ComboBox::from_id_salt("speed").selected_text(speed(playback.steps_per_second)).width(92.0).show_ui(ui, |ui| {
            for rate in SPEEDS {
                ui.selectable_value(&mut playback.steps_per_second, rate, speed(rate));
            }
        });
    list.response.accessible_name("Speed").on_hover_text("The speed of playback.");
    for (sign, name, steps) in [("▶", "One step on", 1), ("◀", "One step back", -1)] {
        if ui.button(sign).accessible_name(name).on_hover_text(name).clicked() {
            playback.step_by(steps, last);
        }
    }
}
