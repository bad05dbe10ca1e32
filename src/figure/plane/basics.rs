//! What the power-flow equations ask, on two buses, and Newton's method on one equation.

use std::sync::Arc;

use crate::experiment::Experiment;
use crate::experiment::views::Tangents;
use crate::figure::{Axis, Colour, EDGE, Figure, Marker, Point, Series, Stroke, sampled};
use crate::flow::Grid;
use crate::formatting::{typeset, typeset_to};
use crate::solver::Method;
use crate::study::plane::two_bus::TwoBus;

const NEWTON: Colour = Colour::Method(Method::Fem, 0);
const BLUE: Colour = Colour::Method(Method::BemJ1Qss, 0);

/// `None` unless the grid is a slack and one load bus.
pub fn balance(grid: &Arc<Grid>, experiment: &Experiment) -> Option<Figure> {
    let system = TwoBus::of(grid, experiment.settings.load_scale)?;
    let number = grid.number(system.slot);
    let slack_deg = grid.nodes[1 - system.slot].voltage[0].to_degrees();
    let angles = [slack_deg - 95.0, slack_deg + 10.0];
    let x = Axis::linear(format!("θ at bus {number} (degrees)")).between(angles[0], angles[1]);
    let y = Axis::linear(format!("V at bus {number} (p.u.)")).between(-0.04, 1.35);
    let mut figure = Figure::new("balance", "Where each power balances", x, y);
    for (side, name, colour) in [(0, "P balances", NEWTON), (1, "Q balances", BLUE)] {
        let branch = |root: usize| {
            sampled(angles, 2200, move |angle| [angle, system.balancing_magnitudes(side, angle.to_radians())[root]])
        };
        // The two roots meet at the left end, so one is followed back along the other.
        let both = branch(0).collect::<Vec<_>>().into_iter().rev().chain(branch(1));
        let mut points: Vec<Point> = Vec::new();
        for point in both.filter(|point| point[1] < 2.0) {
            if points.last().is_some_and(|last| (last[0] - point[0]).abs() > 1.0 || (last[1] - point[1]).abs() > 0.2) {
                points.push([f64::NAN; 2]);
            }
            points.push(point);
        }
        figure.add(Series::line(name, colour, points).weighted(1.3));
    }
    for (solution, name) in
        system.solutions().into_iter().flatten().zip(["high-voltage solution", "low-voltage solution"])
    {
        let point = [solution[0].to_degrees(), solution[1]];
        figure.add(Series::marks(name, Colour::Text, Marker::Diamond, [point]).weighted(2.2).unlisted());
        figure.note(point, [3, -2], Colour::Text, name);
    }
    let [angle, magnitude] = grid.nodes[system.slot].voltage;
    let guess = experiment.flow.start.unwrap_or([angle.to_degrees(), magnitude]);
    let surplus = system.surplus([guess[0].to_radians(), guess[1]]) * grid.case.base_mva;
    let off = |value: f64, unit: &str| {
        format!("{:.0} {unit} too {}", value.abs(), if value > 0.0 { "much" } else { "little" })
    };
    figure.add(Series::marks("guess", Colour::Text, Marker::Ring, [guess]).weighted(3.0).unlisted());
    figure.note(
        guess,
        [-3, 0],
        Colour::Text,
        format!("guess: {},\n{}", off(surplus.re, "MW"), off(surplus.im, "Mvar")),
    );
    Some(figure)
}

pub fn tangent(tangents: Tangents) -> Figure {
    let guesses = tangents.guesses();
    let mismatch = Tangents::mismatch;
    let ends =
        guesses.iter().fold([0.0f64, 100.0], |[low, high], &angle| [low.min(angle - 12.0), high.max(angle + 12.0)]);
    let x = Axis::linear("θ, the angle across the line (degrees)").between(ends[0], ends[1]);
    let mut figure = Figure::new("tangent", "Newton's method on sin θ = 0.6", x, Axis::linear("mismatch g (p.u.)"));
    figure.add(Series::guide([[-EDGE, 0.0], [EDGE, 0.0]]));
    figure
        .add(Series::line("g = sin θ − 0.6", BLUE, sampled(ends, 400, |angle| [angle, mismatch(angle)])).weighted(1.3));
    for pair in guesses.windows(2) {
        figure.add(Series::line("tangent", NEWTON, [[pair[0], mismatch(pair[0])], [pair[1], 0.0]]).weighted(1.2));
    }
    for (k, &angle) in guesses.iter().enumerate() {
        figure.add(Series { stroke: Stroke::Dashed, ..Series::guide([[angle, 0.0], [angle, mismatch(angle)]]) });
        figure.add(Series::marks("guess", NEWTON, Marker::Dot, [[angle, mismatch(angle)]]).weighted(1.6));
        let words = format!(
            "guess {k}: {}°",
            if k + 1 == guesses.len() { typeset_to(angle, 4) } else { typeset(angle.round()) }
        );
        // A guess that lies on the next one has no place of its own for a label.
        if guesses.get(k + 1).is_none_or(|next| (next - angle).abs() > 3.0) {
            figure.note([angle, mismatch(angle)], [0, if mismatch(angle) > 0.1 { 2 } else { -2 }], NEWTON, words);
        }
    }
    figure.add(
        Series::marks("solution", Colour::Text, Marker::Diamond, [[Tangents::LOAD.asin().to_degrees(), 0.0]])
            .weighted(1.6),
    );
    figure.fit(1);
    figure
}
