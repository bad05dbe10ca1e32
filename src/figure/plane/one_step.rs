//! One step of forward Euler and one of backward Euler from the same start, on the flow of two buses.

use std::sync::Arc;

use crate::Grid;
use crate::experiment::Experiment;
use crate::figure::{Axis, Colour, Figure, Marker, Note, Point, Series, Stroke};
use crate::flow::Voltage;
use crate::formatting::typeset;
use crate::solver::Method;
use crate::study::plane::two_bus::TwoBus;

const INNER_ITERATIONS: usize = 20;
const NUMBERED: usize = 2;
const STRIDE: [f64; 2] = [0.004, 0.004];

fn shown([angle, magnitude]: Voltage) -> Point {
    [angle.to_degrees(), magnitude]
}

/// The iterates of BEM-J's inner loop, up to where they settle.
fn inner_iterations(system: &TwoBus, start: Voltage, h: f64) -> (Vec<Voltage>, bool) {
    let mut points = vec![start];
    for _ in 0..INNER_ITERATIONS {
        let x = points[points.len() - 1];
        let (f, _) = system.flow(x);
        let change = [0, 1].map(|i| (h * f[i] - (x[i] - start[i])) / (1.0 + h));
        if change[0].hypot(change[1]) < 1e-4 {
            return (points, true);
        }
        points.push([x[0] + change[0], x[1] + change[1]]);
    }
    (points, false)
}

/// `None` unless the grid is a slack and one load bus.
pub fn figure(grid: &Arc<Grid>, experiment: &Experiment) -> Option<Figure> {
    let (settings, h) = (&experiment.settings, experiment.settings.h);
    let system = TwoBus::of(grid, settings.load_scale)?;
    let ([angle, magnitude], slack) = (grid.nodes[system.slot].voltage, grid.nodes[1 - system.slot].voltage[0]);
    let start = [slack + settings.alpha * (angle - slack), magnitude];
    let [x, y] = [("θ", "degrees"), ("V", "p.u.")]
        .map(|(name, unit)| Axis::linear(format!("{name} at bus {} ({unit})", grid.number(system.slot))));
    let mut figure = Figure::new("one-step", format!("One step of size h = {}", typeset(h)), x, y);

    let flow = Series::line("continuous flow", Colour::Muted, system.follow(start, STRIDE, 1.0).map(shown));
    figure.add(Series { opacity: 0.55, ..flow.weighted(3.0) });
    let (forward, backward) = (Colour::of(Method::Fem), Colour::of(Method::BemJ1Qss));
    let (f, _) = system.flow(start);
    let ahead = shown([start[0] + h * f[0], start[1] + h * f[1]]);
    figure.add(Series {
        marker: Some(Marker::Square),
        ..Series::line("forward Euler", forward, [shown(start), ahead]).weighted(1.3)
    });
    figure.note(ahead, [-1, 1], forward, "forward Euler: the direction at the start");

    let (tries, has_settled) = inner_iterations(&system, start, h);
    let landing = tries[tries.len() - 1];
    if has_settled {
        let [back, on] =
            [-1.0, 1.0].map(|sense| system.follow(landing, STRIDE, sense).take(45).map(shown).collect::<Vec<_>>());
        let through =
            Series::line("the flow through the landing point", Colour::Text, back.into_iter().rev().chain(on));
        figure.add(Series { stroke: Stroke::Directed, is_data: false, ..through.weighted(0.7) });
        figure.add(Series {
            marker: Some(Marker::Dot),
            ..Series::line("backward Euler", backward, [start, landing].map(shown)).weighted(1.3)
        });
        figure.note(shown(landing), [3, 2], backward, "backward Euler:\nthe direction where it lands");
    } else {
        figure.note(shown(start), [1, 1], backward, "the inner iterations of backward Euler do not settle");
    }
    let inner = Series::line("inner iterations", Colour::Pin(2), tries[1..].iter().copied().map(shown));
    figure.add(Series { stroke: Stroke::Dashed, marker: Some(Marker::Triangle), is_data: has_settled, ..inner });
    for (number, &point) in (1..=NUMBERED).zip(&tries[1..]) {
        // The later ones crowd round the landing point.
        let note = Note::new(shown(point), [-1, 1], Colour::Pin(2), format!("inner iteration {number}"));
        figure.notes.push(Note { needs_room: number > 1, ..note });
    }
    for (point, name) in [(Some(start), "start"), (system.solutions().map(|both| both[0]), "solution")] {
        if let Some(point) = point.map(shown) {
            figure.add(Series::marks(name, Colour::Text, Marker::Dot, [point]).weighted(1.9).unlisted());
            figure.note(point, [1, -1], Colour::Text, name);
        }
    }
    for axis in 0..2 {
        figure.fit(axis);
        figure.axes[axis].widen(0.05);
    }
    Some(figure)
}
