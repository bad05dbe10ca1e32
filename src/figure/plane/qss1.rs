//! QSS1 beside the exact solution and fixed-step Euler.

use std::sync::Arc;

use crate::experiment::Experiment;
use crate::experiment::views::{FlowPage, Polar};
use crate::figure::{Axis, Colour, Figure, Marker, Point, Series, Stroke, sampled};
use crate::flow::{Grid, Voltage};
use crate::formatting::count;
use crate::solver::{Choice, Method};
use crate::study::plane::qss1::{Moment, euler, quantised};
use crate::study::plane::two_bus::TwoBus;

const END: f64 = 5.0;
const QSS: Colour = Colour::Method(Method::BemJ1Qss, 0);
const EULER: Colour = Colour::Method(Method::Fem, 0);

/// One state against time.
struct History<'a, const N: usize> {
    moments: &'a [Moment<N>],
    steps: &'a [(f64, [f64; N])],
    dq: f64,
}

impl<const N: usize> History<'_, N> {
    fn figure(&self, j: usize, scale: f64, exact: Vec<Point>, mut figure: Figure) -> Figure {
        let events = || self.moments.iter().filter(|moment| moment.event == Some(j));
        let mut stairs = Vec::new();
        for held in self.moments.chunk_by(|a, b| a.q[j] == b.q[j]) {
            let (from, q) = (held[0].t, held[0].q[j]);
            let to =
                events().map(|event| event.t).find(|&t| t > from).unwrap_or(self.moments[self.moments.len() - 1].t);
            let [low, high] = [q - self.dq, q + self.dq].map(|edge| edge * scale);
            figure.add(Series::area("q ± Δq", QSS, [[from, low], [to, low], [to, high], [from, high]]));
            stairs.extend([[from, q * scale], [to, q * scale]]);
        }
        figure.add(Series { stroke: Stroke::Dashed, ..Series::line("exact", Colour::Text, exact) });
        let euler = Series::line(
            format!("Euler, {}", count(self.steps.len() - 1, "step")),
            EULER,
            self.steps.iter().map(|(t, y)| [*t, y[j] * scale]),
        );
        figure.add(Series { marker: (self.steps.len() < 100).then_some(Marker::Square), ..euler.weighted(0.8) });
        figure.add(Series::line("q(t)", Colour::of(Method::BemJQss), stairs));
        figure.add(
            Series::line("y(t)", QSS, self.moments.iter().map(|moment| [moment.t, moment.y[j] * scale])).weighted(1.3),
        );
        let marks = events().map(|event| [event.t, event.y[j] * scale]);
        figure.add(Series::marks(count(events().count(), "event"), QSS, Marker::Dot, marks).weighted(1.4));
        let tame = figure.series.iter().filter(|series| series.colour != EULER).flat_map(|series| &series.points);
        let mut values: Vec<f64> = tame.map(|point| point[1]).collect();
        // Euler's blow-up is to be seen, but must not flatten the rest.
        let reach = 4.0 * values.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
        values.extend(self.steps.iter().map(|(_, y)| y[j] * scale).filter(|value| value.abs() <= reach));
        figure.axes[1].fit(values);
        figure
    }
}

fn time_axis() -> Axis {
    Axis::linear("flow time t").between(-0.05, END + 0.05)
}

/// The figures of the experiment's QSS1 page. The two-bus page has none on another grid.
pub fn figures(grid: &Arc<Grid>, experiment: &Experiment) -> Vec<Figure> {
    let (options, settings) = (&experiment.flow, &experiment.settings);
    if options.page == FlowPage::Qss1 {
        return vec![scalar(options.qss1_dq, options.euler_h)];
    }
    let Some(system) = TwoBus::of(grid, settings.load_scale) else { return Vec::new() };
    let dragged =
        options.plane(grid).ok().filter(|plane| plane.0[0].side == 0).and_then(|plane| options.start_on(plane));
    let [angle, magnitude] = grid.nodes[system.slot].voltage;
    let slack = grid.nodes[1 - system.slot].voltage[0];
    let start = dragged.unwrap_or([slack + settings.alpha * (angle - slack), magnitude]);
    two_bus(&system, start, options.qss1_dq, options.euler_h).into()
}

/// y′ = −y from 1: the Newton flow of g(y) = y.
fn scalar(dq: f64, h: f64) -> Figure {
    let f = |[y]: [f64; 1]| [-y];
    let history = History { moments: &quantised(f, [1.0], dq, END), steps: &euler(f, [1.0], h, END), dq };
    let exact = sampled([0.0, END], 200, |t| [t, (-t).exp()]).collect();
    history.figure(0, 1.0, exact, Figure::new("qss1", "QSS1 on y′ = −y", time_axis(), Axis::linear("y")))
}

/// θ and V against time.
fn two_bus(system: &TwoBus, start: Voltage, dq: f64, h: f64) -> [Figure; 2] {
    let f = |y| system.flow(y).0;
    let history = History { moments: &quantised(f, start, dq, END), steps: &euler(f, start, h, END), dq };
    let side = system.flow(start).1.signum();
    let fine = euler(f, start, 0.001, END);
    [Polar::Angle, Polar::Magnitude].map(|quantity| {
        let (j, symbol) = (quantity as usize, quantity.label());
        let before_singular = fine.iter().take_while(|(_, y)| system.flow(*y).1.signum() == side);
        let exact = before_singular.step_by(20).map(|(t, y)| [*t, y[j] * quantity.scale()]).collect();
        let y = Axis::linear(format!("{symbol} ({})", quantity.unit()));
        let blank = Figure::new(
            &format!("qss1-{quantity}"),
            format!("{symbol} of the load bus, with its own events"),
            time_axis(),
            y,
        );
        history.figure(j, quantity.scale(), exact, blank)
    })
}
