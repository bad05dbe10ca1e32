//! The z-plane: the factor by which each step changes the error.

use num_complex::Complex64;

use super::definition::{Click, Content, Definition, Drag, Need, Stage};
use crate::figure::run::measured::{A_MODEL, StepOnShow, THEORY_ALONE, theory};
use crate::figure::run::spectrum::{self, Cloud};
use crate::figure::run::timeline::Drawing;
use crate::figure::{Axis, Colour, EDGE, Figure, Marker, Note, Point, Series, Stroke, unit_circle};
use crate::formatting::typeset;
use crate::solver::Method;
use crate::study::run::along::Lengths;
use crate::study::stability::convergence::Local;
use crate::study::stability::measured::Slope;

pub const PLOT: Definition = Definition {
    content: Content::Figure(figure),
    needs: &[Need::Eigenvalues],
    drag: Drag::StepOnShow(|run, k, [re, im]| {
        let part = run.measured_z(k)?.slope?.part_for(Complex64::new(re, im));
        Some(Lengths::of(&run.settings)?.h(part))
    }),
    click: Click::ShowsEigenvector(spectrum::in_z),
};

/// Nearer than this, Newton's point would lie under the step's own.
const APART: f64 = 0.2;
/// The frame widens for a z up to this size.
const FURTHEST: f64 = 3.2;

fn point(z: Complex64) -> Point {
    [z.re, z.im]
}

fn figure(stage: &Stage) -> Figure {
    let (traces, options) = (stage.traces, &stage.request.experiment.explore);
    let axes = [Axis::linear("Re z").between(-1.2, 1.2), Axis::linear("Im z").between(-0.55, 1.2)];
    let mut figure = Figure { square: true, axes, ..Figure::default() };
    (figure.name, figure.title) = ("z-plane".into(), "z: what a step does to the error".into());
    figure.add(Series::area("", Colour::Good, unit_circle()));
    figure.add(Series { is_data: false, opacity: 0.5, ..Series::line("", Colour::Good, unit_circle()).weighted(0.6) });
    let (theory, shown) = (theory(traces, options.distortion), StepOnShow::of(traces));
    let mut framed = Vec::new();
    match (&shown, theory) {
        (_, Some((local, main))) if local.is_distorted() => {
            figure.subtitle = A_MODEL.into();
            draw_theory(&mut figure, local, main.colour);
            let h = main.run.steps.get(traces.step_on_show - 1).and_then(|step| step.h).unwrap_or(1.0);
            figure.add(
                Series::marks("this step", main.colour, Marker::Ring, [[local.z(h), 0.0]]).weighted(1.9).unlisted(),
            );
            figure.note([local.z(h), 0.0], [0, 2], main.colour, format!("h = {}", typeset(h)));
            framed.push([local.z(h), 0.0]);
        }
        (Ok(shown), _) => framed = draw_step(&mut figure, stage, shown),
        (Err(why), theory) => {
            figure.subtitle = THEORY_ALONE.into();
            if let Some((local, main)) = theory {
                draw_theory(&mut figure, local, main.colour);
            }
            figure.note([0.0, 0.5], [0, 0], Colour::Muted, *why);
        }
    }
    framed.retain(|[re, im]| re.hypot(*im) < FURTHEST);
    let eigenvalues = Cloud::of(traces).flat_map(|cloud| cloud.zs()).map(|(_, z)| point(z));
    if !traces.spectra.is_empty() {
        framed.push([0.0, -1.0]);
        framed.extend(eigenvalues.filter(|_| options.whole_spectrum));
    }
    for (i, axis) in figure.axes.iter_mut().enumerate() {
        let room = |value: f64| value + value.signum() * (0.08 * value.abs()).max([0.25, 0.4][i]);
        for value in framed.iter().map(|point| room(point[i])) {
            axis.range = [axis.range[0].min(value), axis.range[1].max(value)];
        }
    }
    spectrum::draw(&mut figure, traces, spectrum::in_z);
    let is_small = figure.axes[0].range[1] - figure.axes[0].range[0] > 8.0;
    figure.note(
        [0.0, if is_small { -1.0 } else { -0.3 }],
        [0, -2 * i8::from(is_small)],
        Colour::Good,
        "the error shrinks",
    );
    if traces.awaits_spectra {
        figure.note([EDGE, -EDGE], [-1, 1], Colour::Muted, "measuring…");
    }
    match shown {
        Ok(shown) => shown.finished(figure),
        Err(_) => figure,
    }
}

fn draw_theory(figure: &mut Figure, local: Local, colour: Colour) {
    crate::figure::run::convergence::draw_theory(figure, local, colour, |h| [local.z(h), 0.0]);
}

/// Returns the points that the frame should hold.
fn draw_step(figure: &mut Figure, stage: &Stage, shown: &StepOnShow) -> Vec<Point> {
    let (k, z, colour) = (shown.step.k, shown.measured.z, shown.trace.colour);
    figure.subtitle = match shown.trace.converged() {
        true if z.norm() > 1.0 => format!("Step {k} moves away; the run converges"),
        _ => format!("Step {k} multiplies it by |z| = {}", typeset(z.norm())),
    };
    let mut framed = vec![point(z)];
    let start = [1.0, 0.0];
    let name = |figure: &mut Figure, z: Complex64, side, colour, name: &str| {
        // The circle has room for short names only.
        let words = if z.norm() < 1.0 { name.into() } else { format!("{name}: |z| = {}", typeset(z.norm())) };
        figure.notes.push(Note { from: Some(start), ..Note::new(point(z), side, colour, words) });
    };
    let drawing = stage.request.viewing.drawing.filter(|_| shown.measured.slope.is_some());
    // While Play draws the step, its point comes down the line from Newton's.
    let moved = |newton: Complex64, drawing: Drawing| newton + drawing.cut() * (z - newton);
    let here = shown.measured.slope.zip(drawing).map_or(z, |(slope, drawing)| moved(slope.z(1.0), drawing));
    if let Some(slope) = shown.measured.slope {
        draw_line_of_sizes(figure, slope);
        let newton = slope.z(1.0);
        if (newton - z).norm() > APART {
            let colour = Colour::of(Method::Fem);
            figure.add(
                Series::marks("Newton's whole step", colour, Marker::Dot, [point(newton)]).weighted(1.9).unlisted(),
            );
            name(figure, newton, [1, 1], colour, "Newton");
            framed.push(point(newton));
        }
    } else if z.norm() >= FURTHEST {
        figure.add(Series { stroke: Stroke::Leaving, ..Series::line("", colour, [start, point(z)]).weighted(0.6) });
    }
    shown.mark(figure, stage.traces, |_, own| Some(point(if own == z { here } else { own })));
    name(figure, z, [-1, -1], colour, &format!("step {k}"));
    // It comes first, so it is sure of a place.
    figure.notes.rotate_right(1);
    framed
}

fn draw_line_of_sizes(figure: &mut Figure, slope: Slope) {
    let far = point(slope.z(1e3 / slope.0.norm()));
    let line = Series::line("this step with any other h", Colour::Muted, [[1.0, 0.0], far]).weighted(0.6).unlisted();
    figure.add(Series { opacity: 0.7, ..line });
}
