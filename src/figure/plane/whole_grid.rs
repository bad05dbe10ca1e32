//! The continuous flow of a grid that has too many variables for a plane.

use crate::experiment::Experiment;
use crate::experiment::views::{FlowPage, Polar};
use crate::figure::explore::path::continuous_flow;
use crate::figure::request::Request;
use crate::figure::run::traces::{Standing, Traces};
use crate::figure::view::explore;
use crate::figure::{Axis, Colour, EDGE, Figure, Series, sampled};
use crate::flow::Grid;
use crate::formatting::{count, typeset};
use crate::study::exact_flow::curve::ExactFlow;
use crate::study::exact_flow::destination::{Destination, why_there_is_no_flow};

/// By this time the flow has left less than a hundredth of the mismatch.
const LONGEST_TIME: f64 = 5.0;
const MOST_LINES: usize = 120;

/// A slice of such a grid is a speckle of colours, so it is shown only once someone has chosen it.
pub fn is_on_show(experiment: &Experiment, grid: &Grid) -> bool {
    let options = &experiment.flow;
    let has_a_slice = options.axes.is_some() || options.start.is_some() || experiment.lesson.is_some();
    options.page == FlowPage::Plane && grid.nodes.len() > 2 && !has_a_slice
}

pub fn figures(request: &Request) -> [Figure; 2] {
    let time = || Axis::linear("flow time t").between(-0.02 * LONGEST_TIME, 1.03 * LONGEST_TIME);
    let mut angles = Figure::new("flow-angles", "θ along the continuous flow", time(), Axis::linear("θ (degrees)"));
    let mut mismatch = Figure::new("flow-mismatch", "The mismatch along the flow", time(), Axis::log("‖g‖ (p.u.)"));
    let answer = continuous_flow(request);
    let Some((flow, is_outdated)) =
        answer.latest().filter(|(_, is_outdated)| !is_outdated || answer.busy_for.is_some())
    else {
        let why = match why_there_is_no_flow(&request.experiment.settings) {
            _ if answer.busy_for.is_some() => "Following the flow…",
            Some(_) => "These settings have no\nsingle continuous flow.",
            None => "There is no start to follow it from.",
        };
        return [angles.saying(why), mismatch.saying(why)];
    };
    let end = flow.end_time().min(LONGEST_TIME);
    draw_angles(&mut angles, flow, end);
    let runs = explore::runs(request);
    draw_mismatch(&mut mismatch, &runs.traces(request.experiment, Default::default()), end);
    [angles, mismatch].map(|mut figure| {
        if end < LONGEST_TIME && matches!(flow.destination, Destination::SingularSurface { .. }) {
            figure.upright(end, Colour::Bad);
            let words = format!("The flow ends at t = {},\nwhere J is singular.", typeset(end));
            figure.note([end, -EDGE], [if end < LONGEST_TIME / 2.0 { 1 } else { -1 }, 1], Colour::Bad, words);
        }
        if is_outdated { figure.faded() } else { figure }
    })
}

fn draw_angles(figure: &mut Figure, flow: &ExactFlow, end: f64) {
    let buses = flow.grid.nodes.len();
    let slots = (0..buses).step_by(buses.div_ceil(MOST_LINES));
    figure.subtitle = match slots.len() {
        all if all == buses => "Each line is one bus".into(),
        some => format!("Each line is one bus: {some} of the {}", count(buses, "bus")),
    };
    let opacity = if buses > 30 { 0.45 } else { 0.9 };
    let mut lines = Series { opacity, ..Series::line("every bus", Colour::Muted, []).weighted(0.6).unlisted() };
    for slot in slots {
        let angle = |t: f64| flow.voltage(slot, t).map_or(f64::NAN, |voltage| voltage[0] * Polar::of_side(0).scale());
        // The flow is fastest at its start.
        lines.points.extend(sampled([0.0, 1.0], 30, |part| [end * part * part, angle(end * part * part)]));
        lines.points.push([f64::NAN; 2]);
        lines.remarks.resize(lines.points.len(), format!("bus {}", flow.grid.number(slot)));
    }
    figure.add(lines);
    figure.fit(1);
}

fn draw_mismatch(figure: &mut Figure, traces: &Traces, end: f64) {
    figure.subtitle = "The flow lowers it as exp(−t), on any grid".into();
    let Some(trace) = traces.list.iter().rfind(|trace| trace.standing != Standing::Overlay && trace.run.has_started())
    else {
        return;
    };
    let (run, mut spread) = (trace.run, Vec::new());
    let along_the_flow = |t: f64| [t, run.start_mismatch * (-t).exp()];
    let line = Series::line("continuous flow", Colour::Muted, [0.0, end].map(along_the_flow)).weighted(3.6).unlisted();
    figure.note(along_the_flow(0.6 * end), [-2, -2], Colour::Muted, "the continuous flow");
    figure.add(Series { opacity: 0.45, ..line });
    spread.extend([0.0, LONGEST_TIME].map(|t| along_the_flow(t)[1]));
    if let Some(times) = run.times().filter(|_| run.settings.follows_the_flow()) {
        let shown = 1 + times.partition_point(|&t| t <= LONGEST_TIME);
        let steps: Vec<_> = times.iter().enumerate().take(shown).map(|(k, &t)| [t, run.mismatch(k)]).collect();
        spread.extend(steps.iter().filter(|[t, _]| *t <= LONGEST_TIME).map(|[_, value]| value.clamp(1e-12, 1e9)));
        let remarks = (0..steps.len()).map(|k| format!("step {k}")).collect();
        let name = format!("the steps of {}", run.settings.label());
        if let Some(&point) = steps.iter().rfind(|[t, _]| *t <= 0.6 * LONGEST_TIME) {
            figure.note(point, [2, 2], trace.colour, &name);
        }
        figure.add(Series { remarks, ..trace.line(name, steps).unlisted() });
    }
    figure.axes[1].fit(spread);
}
