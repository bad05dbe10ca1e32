//! The slide of a lesson that is on show.

use crate::experiment::Experiment;
use crate::experiment::lesson::{Click, Control, Slide};

#[derive(Default)]
pub struct Staging {
    /// The slide on show. It is empty outside a lesson.
    pub(super) slide: Slide,
    /// Whether a question is on show, whose answer the ending and the previews would give away.
    pub is_asking: bool,
    pub(super) glide: Option<Glide>,
}

pub(super) struct Glide {
    pub from: Experiment,
    pub to: Experiment,
    pub began: Option<f64>,
}

impl Staging {
    pub fn controls(&self) -> &[Control] {
        &self.slide.controls
    }

    pub fn clicks(&self, click: Click) -> bool {
        self.slide.click == Some(click)
    }

    pub fn shows_previews(&self) -> bool {
        self.slide.previews
    }

    pub fn is_gliding(&self) -> bool {
        self.glide.is_some()
    }
}
