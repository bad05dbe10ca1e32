//! The plane of λ: for which eigenvalues of ∂f/∂y a step of the present size shrinks the error.

use num_complex::Complex64;

use std::f64::consts::TAU;

use super::definition::{Click, Content, Stage};
use super::{Definition, Need};
use crate::figure::run::spectrum::{self, Cloud};
use crate::figure::run::traces::{Standing, Trace};
use crate::figure::{Axis, Colour, EDGE, Figure, Marker, Point, Series, sampled};
use crate::formatting::typeset;
use crate::solver::ErrorFactor;

pub const PLOT: Definition = Definition {
    needs: &[Need::Eigenvalues],
    click: Click::ShowsEigenvector(spectrum::in_lambda),
    ..Definition::new(Content::Figure(figure))
};

/// So many of the main run's first steps get their outline too.
const EARLIER_STEPS: usize = 2;
const LEFTMOST: f64 = -40.0;

fn figure(stage: &Stage) -> Figure {
    let traces = stage.traces;
    let k = traces.step_on_show();
    let title = format!("Stable λ for step {k}");
    let mut figure =
        Figure { square: true, ..Figure::new("lambda-plane", title, Axis::linear("Re λ"), Axis::linear("Im λ")) };
    let mut framed = vec![[-2.5, 1.2], [0.6, -1.2]];
    for trace in traces.list.iter().filter(|trace| trace.standing != Standing::Fading) {
        let method = trace.run.settings.method.definition();
        let sized = |k: usize| trace.run.steps.get(k - 1).filter(|step| method.obeys_error_factor(step))?.h;
        let Some((factor, h)) = method.error_factor().zip(sized(k)) else { continue };
        let edge = boundary(factor, h);
        draw_region(&mut figure, trace, &edge, factor.at_landing);
        figure.note(edge[edge.len() / 4], [0, 1], trace.colour, format!("h = {}", typeset(h)));
        framed.extend(edge);
        let earlier = if trace.standing == Standing::Main { 1..k.min(1 + EARLIER_STEPS) } else { 1..1 };
        for (k, h) in earlier.filter_map(|k| Some((k, sized(k)?))) {
            let edge = boundary(factor, h);
            figure.add(Series { colour: trace.colour, ..Series::guide(edge.clone()) });
            figure.note_if_room(
                edge[edge.len() * 3 / 4],
                [0, -1],
                trace.colour,
                format!("step {k}: h = {}", typeset(h)),
            );
            framed.extend(edge);
        }
    }
    if figure.series.is_empty() {
        return figure.saying("This step has no size h, so it has no such region.");
    }
    framed.extend(
        Cloud::of(traces).flat_map(|cloud| &cloud.spectrum.modes).map(|mode| [mode.eigenvalue.re, mode.eigenvalue.im]),
    );
    for axis in 0..2 {
        figure.axes[axis].fit(framed.iter().map(|point| point[axis].clamp(LEFTMOST, -LEFTMOST)));
    }
    figure.axes[1].widen(0.08);
    spectrum::draw(&mut figure, traces, spectrum::in_lambda);
    figure.add(Series::marks("λ = −1, at the solution", Colour::Text, Marker::Dot, [[-1.0, 0.0]]).weighted(1.4));
    figure
}

/// The curve |z| = 1, once round from the real axis. Backward Euler's inner loop is stable outside it, and the other
/// schemes inside.
fn boundary(factor: &ErrorFactor, h: f64) -> Vec<Point> {
    let centre =
        Complex64::from(if factor.at_landing { 1.0 / h } else { -1.0 / h.min(1e3) - f64::from(factor.implicit) });
    let is_inside = |rate: Complex64| ((factor.z_of_mode)(h, rate).norm() < 1.0) != factor.at_landing;
    let along = |angle: f64| {
        let point = |radius: f64| centre + Complex64::from_polar(radius, angle);
        let (mut inside, mut outside) = (0.0, 4.0 * centre.norm());
        for _ in 0..20 {
            let middle = f64::midpoint(inside, outside);
            if is_inside(point(middle)) { inside = middle } else { outside = middle }
        }
        [point(inside).re, point(inside).im]
    };
    sampled([0.0, TAU], 72, along).collect()
}

fn draw_region(figure: &mut Figure, trace: &Trace, edge: &[Point], is_outside: bool) {
    let name = format!("{}: |z| < 1", trace.name);
    let middle = [edge[0][0].midpoint(edge[edge.len() / 2][0]), 0.0];
    if is_outside {
        figure.add(Series::band(&name, trace.colour, [-EDGE, EDGE]));
        figure.add(Series { opacity: 1.0, ..Series::area("", Colour::Paper, edge.iter().copied()) });
    } else {
        // Filled as a fan from the middle, since the region of RK4 is not convex.
        figure.add(Series::area(&name, trace.colour, [middle].into_iter().chain(edge.iter().copied())));
    }
    figure.add(Series::line(name, trace.colour, edge.iter().copied()).weighted(0.8).unlisted());
}

#[test]
fn forward_euler_is_stable_in_a_disc_that_grows_as_h_shrinks() {
    use crate::solver::Method;
    for (method, h, centre, radius) in [
        (Method::Fem, 0.5, -2.0, 2.0),
        (Method::Fem, 0.1, -10.0, 10.0),
        (Method::BemJ1, 1.0, -2.0, 2.0),
        (Method::BemJ, 2.0, 0.5, 0.5),
    ] {
        for [re, im] in boundary(method.definition().error_factor().unwrap(), h) {
            crate::testing::assert_near((re - centre).hypot(im), radius, 1e-3);
        }
    }
}
