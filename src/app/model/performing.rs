//! Performs a lesson's slide: its sliders glide, its timeline moves, and what it does not name fades.

use eframe::egui;

use super::Model;
use super::staging::{Glide, Staging};
use crate::experiment::Experiment;
use crate::experiment::lesson::Slide;
use crate::figure::spotlight::Spotlight;

const GLIDE_SECONDS: f64 = 0.9;

impl Model {
    /// Shows a slide on the experiment as it is.
    pub fn stage(&mut self, slide: Slide, is_asking: bool) {
        self.plotter.spotlight = Spotlight::of(&slide);
        self.staging = Staging { slide, is_asking, glide: None };
    }

    /// Changes the experiment to the slide's. Only going on glides, so that going back finds its run still there.
    pub fn perform(&mut self, slide: Slide, is_asking: bool, experiment: Experiment, may_glide: bool) {
        self.make_way_for(&experiment);
        self.stage(slide, is_asking);
        self.hidden.clear();
        self.eigenvector = None;
        self.plotter.reset();
        let is_quick = self.grid().is_some_and(|grid| grid.is_small());
        let first = experiment.on_the_way_from(&self.experiment, 0.0);
        if may_glide && is_quick && first != experiment && experiment.settings.method == self.experiment.settings.method
        {
            self.playback.rest();
            self.staging.glide =
                Some(Glide { from: std::mem::replace(&mut self.experiment, first), to: experiment, began: None });
        } else {
            self.experiment = experiment;
            self.move_the_timeline();
        }
    }

    pub fn move_the_timeline(&mut self) {
        match self.staging.slide {
            Slide { play: true, .. } => self.playback.play_from_the_start(),
            Slide { step: Some(k), .. } => self.playback.go_to(k, usize::MAX),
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
            self.experiment = glide.to.on_the_way_from(&glide.from, part);
        } else if let Some(glide) = self.staging.glide.take() {
            self.experiment = glide.to;
            self.move_the_timeline();
        }
    }
}
