//! The s-plane: z as a rate per unit of flow time, s = log(z) / h.

use super::definition::{Click, Content, Definition, Need, Stage};
use crate::figure::run::convergence::{LEFTMOST_SIGMA, draw_theory};
use crate::figure::run::measured::{A_MODEL, StepOnShow, THEORY_ALONE, theory};
use crate::figure::run::spectrum;
use crate::figure::{Axis, Colour, EDGE, Figure, Series};

pub const PLOT: Definition = Definition {
    needs: &[Need::Eigenvalues],
    click: Click::ShowsEigenvector(spectrum::in_s),
    ..Definition::new(Content::Figure(figure))
};

fn figure(stage: &Stage) -> Figure {
    let traces = stage.traces;
    let (x, y) = (Axis::linear("σ").between(LEFTMOST_SIGMA, 1.5), Axis::linear("ω").between(-1.5, 4.0));
    let mut figure = Figure::new("s-plane", "The s-plane", x, y);
    figure.add(Series::band("", Colour::Good, [-EDGE, 0.0]));
    let theory = theory(traces, stage.request.experiment.explore.distortion);
    if let Some((local, main)) = theory {
        draw_theory(&mut figure, local, main.colour, |h| local.s(h));
    }
    figure.subtitle = match StepOnShow::of(traces) {
        _ if theory.is_some_and(|(local, _)| local.is_distorted()) => A_MODEL.into(),
        Ok(shown) => {
            // Newton's step can land so near the solution that its σ is off the scale.
            let place = |s: num_complex::Complex64| [if s.re < LEFTMOST_SIGMA { -EDGE } else { s.re }, s.im];
            shown.mark(&mut figure, traces, |step, z| Some(place(z.ln() / step.h?)));
            format!("Step {}. Dashed: near the solution", shown.step.k)
        }
        Err(why) => {
            figure.note([-EDGE, EDGE], [1, -1], Colour::Muted, why);
            THEORY_ALONE.into()
        }
    };
    spectrum::draw(&mut figure, traces, spectrum::in_s);
    figure.note([-EDGE, -EDGE], [1, 1], Colour::Good, "the error shrinks");
    figure
}
