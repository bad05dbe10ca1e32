//! The nose curve, with the present load and the solution that the run reached.

use super::{Axis, Colour, EDGE, Figure, Marker, Series, Stroke};
use crate::experiment::Experiment;
use crate::flow::Grid;
use crate::formatting::typeset_to;
use crate::solver::Status;
use crate::study::diagnosis::nose::Nose;
use crate::study::run::recording::Run;

/// The outer `None` is a curve that is still being traced.
pub fn figure(nose: Option<Option<&Nose>>, grid: &Grid, scene: &Experiment, run: Option<&Run>) -> Figure {
    let title = if scene.settings.q_limits { "Nose curve, with reactive limits" } else { "Nose curve" };
    let mut figure = Figure::new("nose", title, Axis::linear("load scale"), Axis::linear("V (p.u.)"));
    let Some(Some(nose)) = nose else {
        figure.note(
            [0.5, 0.5],
            [0, 0],
            Colour::Muted,
            nose.map_or("Tracing the curve…", |_| "No load that was tried has a solution"),
        );
        return figure;
    };
    let (tip, present) = (nose.tip.unwrap_or(nose.points.len() - 1), scene.settings.load_scale);
    let finish = run
        .filter(|run| std::ptr::eq(&*run.grid, grid))
        .and_then(|run| run.finish.as_ref())
        .filter(|finish| finish.summary.status == Status::Converged);
    for slot in nose.slots_to_show(grid, &scene.buses) {
        let points: Vec<_> =
            nose.points.iter().map(|point| [point.load_scale, point.magnitudes[slot].into()]).collect();
        let line = |name, range: &[[f64; 2]]| Series {
            remarks: vec![grid.bus_label(slot); range.len()],
            ..Series::line(name, Colour::Text, range.iter().copied())
        };
        figure.add(line("upper branch", &points[..=tip]));
        figure.add(Series { stroke: Stroke::Dashed, ..line("lower branch", &points[tip..]) });
        figure.note(points[0], [1, 1], Colour::Text, format!("bus {}", grid.number(slot)));
        for finish in finish.iter() {
            let reached = finish
                .buses
                .iter()
                .filter(|bus| bus.bus == grid.number(slot))
                .map(|bus| [finish.summary.load_scale, bus.vm]);
            figure.add(
                Series::marks("this run's solution", Colour::of(finish.summary.method), Marker::Diamond, reached)
                    .weighted(2.2),
            );
        }
    }
    figure.fit(1);
    figure.axes[0].fit(nose.points.iter().map(|point| point.load_scale).chain([present]));
    match nose.limit() {
        Some(limit) => {
            figure.add(Series::band("", Colour::Bad, [limit, EDGE]));
            figure.note([limit, -EDGE], [-1, 1], Colour::Bad, format!("no solution beyond {}", typeset_to(limit, 4)));
        }
        None => figure.note([EDGE, -EDGE], [-1, 1], Colour::Muted, "The curve ends here without a nose"),
    }
    figure.add(Series::guide([[present, -EDGE], [present, EDGE]]));
    figure.note([present, EDGE], [1, -1], Colour::Muted, "present load");
    figure
}
