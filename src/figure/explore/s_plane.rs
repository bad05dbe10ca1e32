//! The s-plane: z as a rate per unit of flow time, s = log(z) / h.

use super::definition::{Click, Content, Definition, Need};
use crate::figure::run::convergence::{LEFTMOST_SIGMA, Regions};
use crate::figure::run::spectrum;
use crate::figure::{Axis, Colour, EDGE, Figure, Series};
use crate::study::stability::convergence::Local;

pub const PLOT: Definition = Definition {
    needs: &[Need::Eigenvalues],
    click: Click::ShowsEigenvector(spectrum::in_s),
    is_region: true,
    ..Definition::new(Content::Figure(|stage| {
        Regions::of(stage.traces, stage.request.experiment.explore.distortion).s_plane()
    }))
};

impl Regions<'_> {
    pub fn s_plane(&self) -> Figure {
        let x = Axis::linear("σ").between(LEFTMOST_SIGMA, 1.5);
        let y = Axis::linear("ω").between(-1.5, 4.0);
        let mut figure = Figure::new("s-plane", self.titled("s-plane"), x, y);
        if let Some(zero) = self.landmarks().first()
            && self.local.is_some_and(Local::is_distorted)
        {
            figure.axes[1] = Axis::linear("ω").between(-1.5, 1.15 * std::f64::consts::PI / zero.clamp(0.1, 1.0));
            figure.axes[1].range[0] = -0.35 * figure.axes[1].range[1];
        }
        figure.add(Series::band("", Colour::Good, [-EDGE, 0.0]));
        self.locus(&mut figure, true, Local::s);
        let last = self.steps(&mut figure, Local::s);
        spectrum::draw(&mut figure, self.traces, spectrum::in_s);
        let landmarks = self.landmarks();
        self.label_locus(&mut figure, last, &landmarks[landmarks.len().saturating_sub(1)..], Local::s);
        figure.note([-EDGE, -EDGE], [1, 1], Colour::Good, "converges");
        figure
    }
}
