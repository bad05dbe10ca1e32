//! The path: the continuous flow from the start to the solution, with each run's steps beside it.

use super::definition::{Content, Definition, Stage};
use crate::figure::request::Request;
use crate::figure::run::timeline::Drawing;
use crate::figure::run::traces::{Standing, Trace, Traces};
use crate::figure::{Axis, Colour, EDGE, Figure, Marker, Note, Point, Series, Stroke};
use crate::flow::Grid;
use crate::formatting::{count, typeset_to};
use crate::solver::{Method, Settings};
use crate::study::diagnosis::finding::Cause;
use crate::study::exact_flow::curve::ExactFlow;
use crate::study::exact_flow::destination::Destination;
use crate::study::run::deviation::PathPlane;
use crate::study::run::recording::Run;
use crate::study::run::summary::Verdict;
use crate::study::stability::measured::part_of_newtons_step;
use crate::worker::{Answer, Job, Place, Priority, Report, Same, Workspace};

pub const PLOT: Definition = Definition::new(Content::Figure(figure));

const START: Point = [0.0, 0.0];
const SOLUTION: Point = [1.0, 0.0];
/// The frame widens for a point up to this far from the start: of a run that converges, and of any other.
const FURTHEST: [f64; 2] = [12.0, 1.45];
const NUMBERED_STEPS: usize = 3;

#[derive(Clone, PartialEq)]
struct TraceFlow(Same<Grid>, Settings);

impl Job for TraceFlow {
    type Value = ExactFlow;

    fn work(&self, workspace: &mut Workspace, report: &Report<ExactFlow>) -> Result<(), String> {
        let Self(Same(grid), start) = self;
        if let Some(flow) = ExactFlow::trace(workspace.solver(grid), start) {
            report.set(flow);
        }
        Ok(())
    }

    fn bytes(flow: &ExactFlow) -> usize {
        flow.bytes()
    }
}

/// From the current run's start.
pub fn continuous_flow(request: &Request) -> Answer<ExactFlow> {
    let job = TraceFlow(request.same_grid(), request.experiment.settings.same_start());
    request.results.ask(Place::ONLY, job, Priority::Brief)
}

fn figure(stage: &Stage) -> Figure {
    let x = Axis::linear("progress from the start (0) to the solution (1)");
    let mut figure = Figure::new("path", "The path to the solution", x, Axis::linear("distance off the direct line"));
    (figure.square, figure.hides_axes) = (true, true);
    figure.subtitle = format!("θ and V of all {}, seen as one point", count(stage.request.grid.nodes.len(), "bus"));
    let (traces, answer) = (stage.traces, continuous_flow(stage.request));
    let Some(leader) = traces.leader() else { return figure.saying(traces.why_nothing_is_compared()) };
    if places(leader.run).is_empty() {
        return figure.saying("The start is the solution already.");
    }
    let mut framed = vec![START, SOLUTION, [0.5, 0.3]];
    let flow = if leader.run.settings.q_limits { None } else { answer.latest() };
    if let Some((flow, is_outdated)) = flow {
        draw_flow(&mut figure, flow, is_outdated);
        framed.extend(&flow.path);
    }
    // Each start has a plane of its own.
    let start = leader.run.settings.same_start();
    let (here, elsewhere): (Vec<&Trace>, Vec<&Trace>) = traces
        .list
        .iter()
        .partition(|trace| trace.standing == Standing::Fading || trace.run.settings.same_start() == start);
    for trace in here {
        let furthest = FURTHEST[usize::from(!trace.converged() || trace.standing == Standing::Overlay)];
        let within_reach = |[x, y]: Point| [x, y].map(|part| part * (furthest / x.hypot(y)).min(1.0));
        framed
            .extend(draw_run(&mut figure, traces, trace, stage.request.viewing.drawing).into_iter().map(within_reach));
    }
    for (point, name, side) in [(START, "start", 0), (SOLUTION, "solution", 0)] {
        figure.add(Series {
            is_data: false,
            ..Series::marks(name, Colour::Text, Marker::Dot, [point]).weighted(1.9).unlisted()
        });
        figure.notes.insert(0, Note::new(point, [side, -2], Colour::Text, name));
    }
    if let Some((flow, false)) = flow {
        name_flow(&mut figure, flow);
    }
    let mut remarks = Vec::new();
    if leader.run.settings.q_limits {
        remarks.push("With reactive limits there is no single continuous flow.".to_owned());
    }
    let left_out = elsewhere.iter().filter(|trace| trace.standing == Standing::Overlay).count();
    if left_out > 0 {
        remarks.push(format!("Not drawn: {} from another start.", count(left_out, "run")));
    }
    if !remarks.is_empty() {
        figure.note([-EDGE, EDGE], [1, -1], Colour::Muted, remarks.join("\n"));
    }
    for axis in 0..2 {
        figure.axes[axis].fit(framed.iter().map(|point| point[axis]));
    }
    // The names of the two ends stand below the line.
    figure.axes[1].range[0] = -0.16 * figure.axes[1].range[1];
    figure.axes[0].widen(0.03);
    figure
}

fn places(run: &Run) -> Vec<(usize, Point)> {
    run.deviations().filter_map(|deviation| Some((deviation.k, deviation.place?))).collect()
}

fn draw_flow(figure: &mut Figure, flow: &ExactFlow, is_outdated: bool) {
    let line = Series::line("continuous flow", Colour::Muted, flow.path.iter().copied()).weighted(3.6).unlisted();
    figure.add(Series { opacity: if is_outdated { 0.15 } else { 0.45 }, is_data: !is_outdated, ..line });
}

fn name_flow(figure: &mut Figure, flow: &ExactFlow) {
    let Some(&end) = flow.path.last() else { return };
    let ending = match flow.destination {
        Destination::OwnSolution if (end[0] - 1.0).hypot(end[1]) < 0.01 => None,
        Destination::OwnSolution => Some((Colour::Text, Marker::Dot, "the solution, with angles a whole turn away")),
        Destination::OtherSolution => {
            Some((Colour::Verdict(Verdict::OtherSolution), Marker::Ring, "the flow ends at another solution"))
        }
        Destination::SingularSurface { .. } => Some((Colour::Bad, Marker::Cross, "the flow ends here: J is singular")),
        Destination::Unfinished => Some((Colour::Muted, Marker::Dot, "the flow was followed only this far")),
    };
    if let Some((colour, marker, words)) = ending {
        figure.add(Series::marks(words, colour, marker, [end]).weighted(2.2).unlisted());
        figure.notes.insert(0, Note::new(end, [1, 1], colour, words));
    }
    let highest = flow.path.iter().copied().max_by(|a, b| a[1].total_cmp(&b[1])).unwrap_or(end);
    figure.notes.insert(0, Note::new(highest, [0, -3], Colour::Muted, "the continuous flow"));
}

/// What was measured of the step on which a failing run rests.
fn fault_of(run: &Run) -> &'static str {
    match run.ending.as_ref().map(|ending| ending.cause) {
        Some(Some(Cause::CrossedSingularSurface | Cause::StepTooLong | Cause::UnstableStep)) => "is too long",
        Some(Some(Cause::Unknown)) => "raises the mismatch",
        _ => "changes the sign of det J",
    }
}

/// Says what was measured of the step that went wrong.
fn blame(run: &Run, k: usize) -> String {
    let fault = format!("{}: step {k} {}", run.settings.label(), fault_of(run));
    match run.measured_z(k).map(|measured| measured.z.norm()) {
        Some(left) if left > 1.05 => format!("{fault}.\nIt leaves {} times the error.", typeset_to(left, 2)),
        _ => fault,
    }
}

/// Where Newton's whole step would land, from the start of step k.
fn whole_step(run: &Run, k: usize) -> Option<Point> {
    let part = part_of_newtons_step(&run.settings, run.steps.get(k - 1)?)? as f32;
    let [start, from, to] =
        [0, k - 1, k].map(|wanted| run.frame(wanted).filter(|(k, _)| *k == wanted).map(|(_, frame)| &frame.voltages));
    let (plane, from, to) = (PathPlane::new(start?, run.solution.as_ref()?)?, from?, to?);
    Some(plane.place(|slot| [0, 1].map(|side| from[slot][side] + (to[slot][side] - from[slot][side]) / part)))
}

fn between(from: Point, to: Point, part: f64) -> Point {
    [0, 1].map(|i| from[i] + part * (to[i] - from[i]))
}

/// Returns its points up to the step that went wrong, whichever of them the timeline has reached.
fn draw_run(figure: &mut Figure, traces: &Traces, trace: &Trace, drawing: Option<Drawing>) -> Vec<Point> {
    let (all, is_main) = (places(trace.run), trace.standing == Standing::Main);
    let wrong_step = trace.run.step_to_rest_on().filter(|&k| k > 0);
    let sound_until = trace.run.step_to_rest_on().map_or(usize::MAX, |k| k.max(1));
    let last = sound_until.max(if is_main { traces.horizon.unwrap_or(0) } else { 0 }).min(traces.upto);
    let mut reached: Vec<(usize, Point)> = all.iter().copied().filter(|(k, _)| *k <= last).collect();
    let drawing = drawing.filter(|_| reached.last().is_some_and(|(k, _)| *k == traces.step_on_show));
    if let (Some(drawing), [.., (_, from), (k, to)]) = (drawing, &mut reached[..]) {
        if let Some(whole) = whole_step(trace.run, *k).filter(|_| is_main) {
            let (colour, tip) = (Colour::of(Method::Fem), between(*from, whole, drawing.whole_step()));
            let line = Series::line("Newton's whole step", colour, [*from, tip]).weighted(0.8).unlisted();
            figure.add(Series { stroke: Stroke::Dashed, ..line });
            figure.notes.push(Note { from: Some(*from), ..Note::new(tip, [1, 1], colour, "Newton's whole step") });
        }
        *to = between(*from, *to, drawing.cut());
    }
    let remarks = reached.iter().map(|(k, _)| format!("step {k}")).collect();
    let line = Series { remarks, ..trace.line(trace.name.clone(), reached.iter().map(|(_, point)| *point)) };
    figure.add(Series { stroke: if trace.converged() { Stroke::Solid } else { Stroke::Leaving }, ..line });
    let named = &reached[..reached.len() - usize::from(drawing.is_some())];
    for [(_, from), (k, point)] in named.array_windows().filter(|_| trace.standing != Standing::Fading) {
        if Some(*k) == wrong_step {
            figure
                .notes
                .push(Note { from: Some(*from), ..Note::new(*point, [-1, 1], trace.colour, blame(trace.run, *k)) });
        } else if is_main && *k <= NUMBERED_STEPS.min(sound_until) {
            figure.note_if_room(*point, [1, -1], trace.colour, format!("step {k}"));
        }
    }
    all.iter().filter(|(k, _)| *k <= sound_until).map(|(_, point)| *point).collect()
}
