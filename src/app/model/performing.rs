//! Performs a lesson's beat: its sliders glide, its timeline moves, and what it names lights up.

use eframe::egui;

use super::Model;
use super::staging::{Glide, Staging};
use crate::experiment::Experiment;
use crate::experiment::lesson::Beat;
use crate::figure::spotlight::Spotlight;

const GLIDE_SECONDS: f64 = 0.9;

impl Model {
    /// Shows a beat on the scene as it is.
    pub fn stage(&mut self, beat: Beat, is_asking: bool) {
        self.plotter.spotlight = Spotlight { lights: beat.lights.clone(), hides: beat.hides.clone(), zoom: beat.zoom };
        self.staging = Staging { beat, is_asking, glide: None };
    }

    /// Changes the scene to the beat's. Only going on glides, so that going back finds its run still there.
    pub fn perform(&mut self, beat: Beat, is_asking: bool, scene: Experiment, may_glide: bool) {
        self.stage(beat, is_asking);
        self.runs.hidden.clear();
        self.measurements.mode = None;
        self.plotter.reset();
        let is_quick = self.grid().is_some_and(|grid| grid.is_small());
        let first = scene.on_the_way_from(&self.scene, 0.0);
        if may_glide && is_quick && first != scene && scene.settings.method == self.scene.settings.method {
            self.playback.rest();
            self.staging.glide =
                Some(Glide { from: std::mem::replace(&mut self.scene, first), to: scene, began: None });
        } else {
            self.scene = scene;
            self.move_the_timeline();
        }
    }

    pub fn move_the_timeline(&mut self) {
        match self.staging.beat {
            Beat { play: true, .. } => self.playback.play_from_the_start(),
            Beat { step: Some(k), .. } => self.playback.go_to(k, usize::MAX),
            _ => self.playback.rest(),
        }
    }

    /// A hand on the mouse takes over at once.
    pub(super) fn glide(&mut self, ctx: &egui::Context) {
        let Some(glide) = &mut self.staging.glide else { return };
        let (now, is_touched) = ctx.input(|input| (input.time, input.pointer.any_pressed()));
        let part = (now - *glide.began.get_or_insert(now)) / GLIDE_SECONDS;
        ctx.request_repaint();
        if part < 1.0 && !is_touched {
            self.scene = glide.to.on_the_way_from(&glide.from, part);
        } else if let Some(glide) = self.staging.glide.take() {
            self.scene = glide.to;
            self.move_the_timeline();
        }
    }
}
