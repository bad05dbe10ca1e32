//! The theory of a scheme at the solution: which step sizes converge, and how fast.

use crate::figure::{Axis, Colour, EDGE, Figure, Point, Series, Stroke, sampled};
use crate::formatting::typeset;
use crate::study::stability::convergence::{Local, Regime};

pub const LEFTMOST_SIGMA: f64 = -4.0;
/// The paper's figures show this far, which is past RK4's limit.
const SHOWN_H: f64 = 3.5;

/// Step sizes from 0.001 to 10⁴. They crowd round `zero`, where z is least and σ falls so steeply that even steps
/// would miss it.
pub fn step_sizes(zero: Option<f64>) -> Vec<f64> {
    let mut hs: Vec<f64> = sampled([-3.0, 4.0], 560, |power| [10f64.powf(power), 0.0]).map(|point| point[0]).collect();
    for (zero, power) in zero.into_iter().flat_map(|zero| (2..9).map(move |power| (zero, power))) {
        hs.extend([-1.0, 1.0].map(|sign| zero + sign * 0.1f64.powi(power)));
    }
    hs.sort_by(f64::total_cmp);
    hs
}

/// The curve of `place(h)`, broken where z changes sign.
fn locus(local: Local, colour: Colour, name: &str, place: impl Fn(f64) -> Point) -> Vec<Series> {
    let mut hs = step_sizes(Some(local.h_for_z(0.0)).filter(|&h| h > 0.0 && h < 1e3 && local.z(h).abs() < 1e-9));
    hs.retain(|&h| local.z(h) != 0.0);
    let line = |branch: &[f64]| Series::line(name, colour, branch.iter().map(|&h| place(h))).unlisted();
    hs.chunk_by(|&a, &b| (local.z(a) < 0.0) == (local.z(b) < 0.0)).map(line).collect()
}

/// Dashed, so that it cannot pass for a measurement.
pub fn draw_theory(figure: &mut Figure, local: Local, colour: Colour, place: impl Fn(f64) -> Point) {
    for line in locus(local, colour, "at the solution", place) {
        figure.add(Series { stroke: Stroke::Dashed, opacity: 0.6, weight: 0.6, ..line });
    }
}

/// σ against h with its regimes, as in the paper's Figures 1 and 2.
pub fn regimes(local: Local, colour: Colour) -> Figure {
    let x = Axis::linear("step size h").between(0.0, 1.02 * if local.is_distorted() { 1.5 } else { SHOWN_H });
    let y = Axis::linear("σ = ln|z| / h").between(LEFTMOST_SIGMA, 2.3);
    let mut figure = Figure::new("decay-rate", "s in the paper's model", x, y);
    let mut regimes = local.regimes(SHOWN_H);
    if let Some(([_, to], _)) = regimes.last_mut() {
        *to = EDGE;
    }
    for ([from, to], regime) in regimes {
        let shade = match regime {
            Regime::Monotonic => Colour::Good,
            Regime::Oscillating => Colour::Warning,
            Regime::Diverging => Colour::Bad,
        };
        if from == 0.0 && to == EDGE {
            // Shading the whole plot would not show which side of the border converges.
            figure.add(Series::area("", shade, [[-EDGE, -EDGE], [EDGE, -EDGE], [EDGE, 0.0], [-EDGE, 0.0]]));
            figure.note([EDGE, LEFTMOST_SIGMA / 2.0], [-1, 1], colour, format!("{}\nfor every h", regime.label()));
            continue;
        }
        figure.add(Series::band("", shade, [from, to]));
        figure.note([from, EDGE], [1, -1], shade, regime.label());
        if from > 0.0 {
            figure.note([from, 0.0], [1, -1], Colour::Muted, typeset(from));
        }
    }
    figure.add(Series::guide([[-EDGE, 0.0], [EDGE, 0.0]]));
    for line in locus(local, colour, "locus", |h| [h, local.s(h)[0]]) {
        figure.add(Series { opacity: 0.8, ..line });
    }
    figure
}
