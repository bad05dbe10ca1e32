//! |z| against the step size.

use super::definition::{Content, Definition, Drag};
use crate::figure::run::convergence::{Regions, drag_hint, fix_step};
use crate::figure::{Axis, Figure};

pub const PLOT: Definition = Definition {
    drag: Drag::Sets { hint: drag_hint, set: |experiment, [h, _]| fix_step(experiment, h) },
    is_region: true,
    ..Definition::new(Content::Figure(|stage| {
        Regions::of(stage.traces, stage.request.experiment.explore.distortion).contraction()
    }))
};

impl Regions<'_> {
    pub fn contraction(&self) -> Figure {
        let y = Axis::linear("|z|, error left by a step").between(-0.08, 1.55);
        self.against_h("contraction", "z near the solution", y, 1.0, |local, h| [h, local.z(h).abs()])
    }
}
