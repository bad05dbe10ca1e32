//! σ, the real part of s, against the step size.

use super::definition::{Content, Definition, Drag};
use crate::figure::run::convergence::{LEFTMOST_SIGMA, Regions, drag_hint, fix_step};
use crate::figure::{Axis, Figure};

pub const PLOT: Definition = Definition {
    drag: Drag::Sets { hint: drag_hint, set: |experiment, [h, _]| fix_step(experiment, h) },
    is_region: true,
    ..Definition::new(Content::Figure(|stage| {
        Regions::of(stage.traces, stage.request.experiment.explore.distortion).decay_rate()
    }))
};

impl Regions<'_> {
    pub fn decay_rate(&self) -> Figure {
        let y = Axis::linear("σ = ln|z| / h").between(LEFTMOST_SIGMA, 2.3);
        self.against_h("decay-rate", "s near the solution", y, 0.0, |local, h| [h, local.s(h)[0]])
    }
}
