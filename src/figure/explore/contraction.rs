//! |z| against the step size.

use super::plot::{Content, Drag, Plot};
use crate::figure::run::convergence::{Regions, drag_hint, fix_step};
use crate::figure::{Axis, Figure};

pub const PLOT: Plot = Plot {
    drag: Drag::Sets { hint: drag_hint, set: |scene, [h, _]| fix_step(scene, h) },
    is_region: true,
    ..Plot::new(Content::Figure(|stage| Regions::of(stage.traces, stage.scene.explore.distortion).contraction()))
};

impl Regions<'_> {
    pub fn contraction(&self) -> Figure {
        let y = Axis::linear("|z|, error left by a step").between(-0.08, 1.55);
        self.against_h("contraction", "z near the solution", y, 1.0, |local, h| [h, local.z(h).abs()])
    }
}
