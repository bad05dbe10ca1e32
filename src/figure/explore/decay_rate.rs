//! σ, the real part of s, against the step size.

use super::plot::{Content, Drag, Plot};
use crate::figure::run::convergence::{LEFTMOST_SIGMA, Regions, drag_hint, fix_step};
use crate::figure::{Axis, Figure};

pub const PLOT: Plot = Plot {
    drag: Drag::Sets { hint: drag_hint, set: |scene, [h, _]| fix_step(scene, h) },
    is_region: true,
    ..Plot::new(Content::Figure(|stage| Regions::of(stage.traces, stage.scene.explore.distortion).decay_rate()))
};

impl Regions<'_> {
    pub fn decay_rate(&self) -> Figure {
        let y = Axis::linear("σ = ln|z| / h").between(LEFTMOST_SIGMA, 2.3);
        self.against_h("decay-rate", "s near the solution", y, 0.0, |local, h| [h, local.s(h)[0]])
    }
}
