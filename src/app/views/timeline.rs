//! Play, pause, step and scrub.

use eframe::egui::{Button, ComboBox, Slider, Ui};

use crate::app::model::Model;

const SPEEDS: [f64; 6] = [0.5, 1.0, 2.0, 5.0, 10.0, 30.0];

pub fn show(ui: &mut Ui, model: &mut Model) {
    let playback = &mut model.playback;
    let last = model.runs.last_step();
    ui.horizontal(|ui| {
        let play = Button::new(if playback.is_playing() { "Pause" } else { "Play" }).min_size([48.0, 0.0].into());
        if ui.add(play).on_hover_text("Replay the run at a pace that the eye can follow (Space).").clicked() {
            playback.toggle(last);
            ui.ctx().request_repaint();
        }
        for (sign, name, steps) in [("◀", "One step back", -1), ("▶", "One step on", 1)] {
            if ui.button(sign).accessible_name(name).on_hover_text(name).clicked() {
                playback.step_by(steps, last);
            }
        }
        let speed = |rate: f64| format!("{rate} steps/s");
        let list = ComboBox::from_id_salt("speed").selected_text(speed(playback.steps_per_second)).width(92.0).show_ui(
            ui,
            |ui| {
                for rate in SPEEDS {
                    ui.selectable_value(&mut playback.steps_per_second, rate, speed(rate));
                }
            },
        );
        list.response.accessible_name("Speed").on_hover_text("The speed of playback.");
        let mut k = playback.k(last);
        ui.spacing_mut().slider_width = (ui.available_width() - 104.0).max(30.0);
        let slider = ui.add(Slider::new(&mut k, 0..=last.max(1)).show_value(false)).accessible_name("Timeline");
        // The handle's centre stops short of each end by its radius.
        let track = slider.rect.shrink2([slider.rect.height() / 2.5, 0.0].into());
        for crossing in model.runs.shown().into_iter().flat_map(|run| run.crossings()) {
            let x = track.left() + track.width() * crossing as f32 / last.max(1) as f32;
            ui.painter().vline(x, track.top()..=track.center().y - 2.0, (2.0, ui.visuals().error_fg_color));
        }
        if slider
            .on_hover_text("Scrub back through the run. A red mark is a step that jumped across the singular surface.")
            .changed()
        {
            playback.go_to(k, last);
        }
        let is_on_a_map = model.scene.view == crate::experiment::views::View::Grid;
        match is_on_a_map && playback.is_resting() && model.runs.shown().is_some_and(|run| run.shortfall().is_some()) {
            true => ui.weak("off the run"),
            false => ui.label(format!("k = {} of {last}", playback.k(last))),
        };
    });
}
