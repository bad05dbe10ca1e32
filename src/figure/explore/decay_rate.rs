//! σ, the real part of s, against the size of the step on show.

use super::definition::{Content, Definition, Drag, Stage};
use crate::figure::run::convergence::{draw_theory, regimes, step_sizes};
use crate::figure::run::measured::{A_MODEL, StepOnShow, THEORY_ALONE, theory};
use crate::figure::{Axis, Colour, EDGE, Figure, Series};
use crate::formatting::{typeset, typeset_to};
use crate::solver::{Method, Settings};
use crate::study::stability::convergence::Local;
use crate::study::stability::measured::Slope;

pub const PLOT: Definition =
    Definition { drag: Drag::StepOnShow(|_, _, [h, _]| Some(h)), ..Definition::new(Content::Figure(figure)) };

const STEP_SIZES: [f64; 2] = [0.03, 100.0];
/// The upper part holds the words.
const SIGMAS: [f64; 2] = [-3.0, 3.3];

fn figure(stage: &Stage) -> Figure {
    let theory = theory(stage.traces, stage.request.experiment.explore.distortion);
    if let Some((local, main)) = theory.filter(|(local, _)| local.is_distorted()) {
        return Figure { subtitle: A_MODEL.into(), ..regimes(local, main.colour) };
    }
    let x = Axis::log("step size h").between(STEP_SIZES[0], STEP_SIZES[1]);
    let y = Axis::linear("σ = ln|z| / h").between(SIGMAS[0], SIGMAS[1]);
    let mut figure = Figure::new("decay-rate", "s: which h shrink the error", x, y);
    figure.add(Series::area("", Colour::Good, [[-EDGE, -EDGE], [EDGE, -EDGE], [EDGE, 0.0], [-EDGE, 0.0]]));
    let euler = Local::of(&Settings::new(Method::Fem), Default::default());
    let own = theory.filter(|(local, _)| euler.is_some_and(|euler| euler.formula() != local.formula()));
    for (local, colour) in euler
        .map(|euler| (euler, Colour::of(Method::Fem)))
        .into_iter()
        .chain(own.map(|(local, main)| (local, main.colour)))
    {
        draw_theory(&mut figure, local, colour, |h| [h, local.s(h)[0]]);
    }
    let shown = match StepOnShow::of(stage.traces) {
        Ok(shown) => shown,
        Err(why) => {
            figure.subtitle = THEORY_ALONE.into();
            figure.note([-EDGE, EDGE], [1, -1], Colour::Muted, why);
            return figure;
        }
    };
    figure.subtitle = format!("In step {}. Dashed: near the solution", shown.step.k);
    let settings = &shown.trace.run.settings;
    match (shown.measured.slope, shown.step.h) {
        (Some(slope), _) => {
            draw_scheme(&mut figure, slope, Colour::of(Method::Fem), "forward Euler", false);
            if settings.method.definition().error_factor().is_some_and(|factor| factor.implicit) {
                draw_scheme(&mut figure, slope, shown.trace.colour, settings.label(), true);
            }
        }
        (None, Some(_)) => {
            figure.note([-EDGE, EDGE], [1, -1], Colour::Muted, "Only the h that was\ntaken is measured.")
        }
        (None, None) => figure.note([-EDGE, EDGE], [1, -1], Colour::Muted, "This step has no size h."),
    }
    let sigma = |h: f64, z: f64| (z.ln() / h).max(SIGMAS[0] + 0.1);
    shown.mark(&mut figure, stage.traces, |step, z| {
        step.h.filter(|_| step.k == shown.step.k).map(|h| [h, sigma(h, z.norm())])
    });
    if let Some(h) = shown.step.h {
        figure.axes[0] = Axis::log("step size h").between(STEP_SIZES[0].min(h / 2.0), STEP_SIZES[1].max(2.0 * h));
        let z = shown.measured.z.norm();
        figure.axes[1].range[1] = SIGMAS[1].max(1.2 * sigma(h, z));
        // A long step has a σ near zero whatever it does, so the point alone would look safe.
        if z > 1.0 {
            figure.subtitle = format!("Step {} has h = {}, and the error grows", shown.step.k, typeset(h));
            figure.note_if_room([-EDGE, -EDGE], [1, 1], Colour::Muted, "dashed: near\nthe solution");
        } else {
            figure.note_if_room([h, sigma(h, z)], [-1, -1], shown.trace.colour, format!("h = {}", typeset(h)));
        }
    }
    figure.note_if_room([EDGE, -EDGE], [-1, 1], Colour::Good, "the error\nshrinks");
    shown.finished(figure)
}

/// Its measured curve, and for which h that is below zero.
fn draw_scheme(figure: &mut Figure, slope: Slope, colour: Colour, name: &str, is_backward: bool) {
    let part = |h: f64| if is_backward { h / (1.0 + h) } else { h };
    let deepest = Some(slope.euler_h_limit() / 2.0).filter(|&h| h > 0.01 && !is_backward);
    let points = step_sizes(deepest).into_iter().map(|h| [h, (slope.z(part(h)).norm().ln() / h).max(-1e3)]);
    figure.add(Series::line(name, colour, points).weighted(1.1).unlisted());
    let limit = if is_backward { slope.backward_h_limit() } else { slope.euler_h_limit() };
    let safe = match limit {
        0.0 => "no h".into(),
        f64::INFINITY => "every h".into(),
        _ => format!("h < {}", typeset_to(limit, if limit < 1.0 { 2 } else { 3 })),
    };
    figure.note([EDGE, EDGE], [-1, -1], colour, format!("{name}: {safe}"));
    if limit.is_normal() {
        figure
            .add(Series { is_data: false, ..Series::line("", colour, [[limit, -0.25], [limit, 0.25]]).weighted(0.8) });
    }
}
