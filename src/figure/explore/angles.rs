//! θ or V at every bus, as its difference from the solution.

use std::sync::Arc;

use super::Definition;
use super::definition::{Click, Content, Stage};
use super::path::continuous_flow;
use crate::experiment::views::{ExploreOptions, Polar};
use crate::figure::run::traces::Trace;
use crate::figure::{Axis, Colour, EDGE, Figure, Point, Series, sampled};
use crate::flow::Voltage;
use crate::formatting::count;
use crate::solver::Choice;
use crate::study::run::deviation::Deviation;
use crate::study::run::recording::Run;

pub const PLOT: Definition = Definition { click: Click::ChoosesBus, ..Definition::new(Content::Figure(figure)) };

/// A grid with more buses gets a shaded band that holds them all, and lines for so many of them.
const ALL_UP_TO_BUSES: usize = 300;
const SAMPLED_BUSES: usize = 60;
/// A long run gets fewer lines, so that they have no more points than this.
const MOST_POINTS: usize = 6000;
/// By this flow time the flow has left a thousandth of the mismatch.
const LONGEST_TIME: f64 = 7.0;

/// A run's distances from its solution, in the units that are shown.
struct Errors<'a> {
    run: &'a Run,
    solution: &'a [Voltage],
    quantity: Polar,
    /// The x of each step, from the start.
    xs: Vec<f64>,
    is_in_time: bool,
}

impl<'a> Errors<'a> {
    fn of(run: &'a Run, options: &ExploreOptions) -> Option<Self> {
        let times = if options.flow_time { run.times() } else { None };
        let is_in_time = times.is_some();
        let xs = times.unwrap_or_else(|| (0..=run.steps.len()).map(|k| k as f64).collect());
        Some(Self { run, solution: run.solution.as_deref()?, quantity: options.quantity, xs, is_in_time })
    }

    fn between(&self, voltage: Option<Voltage>, slot: usize) -> f64 {
        let side = self.quantity as usize;
        voltage.map_or(f64::NAN, |voltage| (voltage[side] - self.solution[slot][side]) * self.quantity.scale())
    }

    fn at(&self, k: usize, slot: usize) -> f64 {
        self.between(self.run.voltage(k, slot), slot)
    }

    /// The points of the lowest bus and of the highest.
    fn extremes(&self, deviation: &Deviation) -> [Point; 2] {
        deviation.extremes[self.quantity as usize].map(|slot| [self.xs[deviation.k], self.at(deviation.k, slot)])
    }

    fn line(&self, steps: &[&Deviation], slot: usize) -> Vec<Point> {
        steps.iter().map(|step| [self.xs[step.k], self.at(step.k, slot)]).collect()
    }
}

/// The slot whose line passes nearest to a point of the plot.
pub fn bus_at(run: &Run, options: &ExploreOptions, [x, y]: Point) -> Option<usize> {
    let errors = Errors::of(run, options)?;
    let steps: Vec<usize> = run.deviations().map(|deviation| deviation.k).collect();
    let [from, to] = *steps.array_windows().find(|[_, to]| errors.xs[*to] >= x).or(steps.last_chunk())?;
    let part = ((x - errors.xs[from]) / (errors.xs[to] - errors.xs[from])).clamp(0.0, 1.0);
    let distance = |slot: usize| ((1.0 - part) * errors.at(from, slot) + part * errors.at(to, slot) - y).abs();
    (0..errors.solution.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
}

fn figure(stage: &Stage) -> Figure {
    let (traces, options) = (stage.traces, &stage.request.experiment.explore);
    let symbol = options.quantity.label();
    let y = Axis::linear(format!("{symbol} − solution ({})", options.quantity.unit()));
    let mut figure = traces.blank("angles", format!("{symbol} at every bus"), y);
    let Some((trace, errors)) = traces.leader().and_then(|trace| Some((trace, Errors::of(trace.run, options)?))) else {
        return figure.saying(traces.why_nothing_is_compared());
    };
    if errors.is_in_time {
        let last = errors.xs[errors.xs.len() - 1].clamp(0.1, LONGEST_TIME);
        let x = Axis::linear("flow time t = Σ hₖ").between(-0.02 * last, 1.03 * last);
        figure = Figure::new(&figure.name, &figure.title, x, figure.axes[1].clone());
    }
    figure.subtitle = "Each line is one bus".into();
    let right_edge = figure.axes[0].range[1];
    let in_view: Vec<&Deviation> =
        trace.run.deviations().filter(|step| errors.xs[step.k.saturating_sub(1)] <= right_edge).collect();
    let reached = &in_view[..in_view.partition_point(|step| step.k <= traces.upto)];
    // What follows the step that went wrong may leave the frame.
    let sound_until = trace.run.step_to_rest_on().map_or(usize::MAX, |k| k.max(traces.horizon.unwrap_or(0)).max(1));
    let sound = &in_view[..in_view.partition_point(|step| step.k <= sound_until)];
    figure.axes[1].fit(sound.iter().flat_map(|step| errors.extremes(step)).map(|point| point[1]).chain([0.0]));

    let (reached, aftermath) = (&reached[..reached.len().min(sound.len())], reached.get(sound.len().max(1) - 1..));
    if let Some(aftermath @ [_, _, ..]) = aftermath {
        // Lines could cross zero together there, and look like convergence.
        shade_all(&mut figure, Colour::Muted, &errors, aftermath);
        figure.subtitle = format!("Each line is one bus. Grey: all, after step {sound_until}");
    }
    draw_all(&mut figure, trace, &errors, reached);
    let grid = &trace.run.grid;
    let chosen = stage.request.experiment.buses.iter().filter_map(|&bus| grid.slot_of_number(bus));
    let mut named: Vec<_> = (1..).zip(chosen).map(|(number, slot)| (slot, Colour::Pin(number), "")).collect();
    if let Some(worst) = worst_slot(&errors, sound).filter(|worst| named.iter().all(|other| other.0 != *worst)) {
        named.insert(0, (worst, Colour::Text, " is furthest off"));
    }
    let flow = if errors.is_in_time { continuous_flow(stage.request).value } else { None };
    let flow = flow.filter(|flow| Arc::ptr_eq(&flow.grid, grid));
    for (slot, colour, remark) in named {
        let name = format!("bus {}", grid.number(slot));
        if let Some(flow) = &flow {
            let points = sampled([0.0, right_edge.min(flow.end_time())], 80, |t| {
                [t, errors.between(flow.voltage(slot, t), slot)]
            });
            let curve = Series::line("continuous flow", Colour::Muted, points).weighted(3.2);
            figure.add(Series { opacity: 0.55, remarks: vec![name.clone(); curve.points.len()], ..curve });
        }
        let points = errors.line(reached, slot);
        let peak = points.iter().take(sound.len()).max_by(|a, b| a[1].abs().total_cmp(&b[1].abs()));
        // Before the step that went wrong, the name would lie across the line that marks it.
        if let Some(&peak) = if traces.focus == Some(sound_until) { points.last() } else { peak } {
            figure.note(peak, [1, if peak[1] > 0.0 { 1 } else { -1 }], colour, format!("{name}{remark}"));
        }
        figure.add(Series { colour, ..trace.line(name, points).unlisted() });
    }
    figure.axes[1].widen(0.08);
    figure
}

fn worst_slot(errors: &Errors, steps: &[&Deviation]) -> Option<usize> {
    let candidates = steps
        .iter()
        .flat_map(|step| step.extremes[errors.quantity as usize].map(|slot| (slot, errors.at(step.k, slot).abs())));
    candidates.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(slot, _)| slot)
}

/// From the lowest bus to the highest.
fn shade_all(figure: &mut Figure, colour: Colour, errors: &Errors, steps: &[&Deviation]) {
    let corners: Vec<&Deviation> = steps.iter().copied().step_by(steps.len().div_ceil(100).max(1)).collect();
    for [before, after] in corners.array_windows() {
        let ([low, high], [next_low, next_high]) = (errors.extremes(before), errors.extremes(after));
        figure.add(Series::area("", colour, [low, next_low, next_high, high]));
    }
}

fn draw_all(figure: &mut Figure, trace: &Trace, errors: &Errors, steps: &[&Deviation]) {
    let buses = errors.solution.len();
    let wanted = if buses <= ALL_UP_TO_BUSES { buses } else { SAMPLED_BUSES };
    let stride = buses.div_ceil(wanted.min(MOST_POINTS / (steps.len() + 1)).max(1));
    if stride > 1 {
        shade_all(figure, trace.colour, errors, steps);
        let words = format!("The shading holds all {}.", count(buses, "bus"));
        figure.note_if_room([EDGE, -EDGE], [-1, 1], Colour::Muted, words);
    }
    let opacity = if buses > 30 { 0.3 } else { 0.7 } * trace.opacity();
    let mut lines = Series { opacity, ..Series::line("every bus", trace.colour, []).weighted(0.5).unlisted() };
    for slot in (0..buses).step_by(stride) {
        lines.points.extend(errors.line(steps, slot));
        lines.points.push([f64::NAN; 2]);
        lines.remarks.resize(lines.points.len(), format!("bus {}", trace.run.grid.number(slot)));
    }
    figure.add(lines);
}
