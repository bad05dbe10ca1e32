//! The nose curve, with the present load and the solution that the run reached.

use std::sync::Arc;

use super::definition::{Click, Content, Definition, Drag, Stage};
use crate::experiment::Experiment;
use crate::figure::run::naming::identify;
use crate::figure::{Axis, Colour, EDGE, Figure, Marker, Series, Stroke};
use crate::flow::Grid;
use crate::formatting::{rounded, typeset, typeset_to};
use crate::solver::{Settings, Status};
use crate::study::diagnosis::nose::{self, Curve, Nose};
use crate::study::run::recording::Run;
use crate::worker::{Job, Place, Priority, Report, Same, Workspace};

pub const PLOT: Definition = Definition {
    drag: Drag::Sets {
        hint: "drag to set the load",
        set: |experiment, [load, _]| experiment.settings.load_scale = rounded(load.max(0.0), 4),
    },
    click: Click::Drags,
    ..Definition::new(Content::Figure(measured))
};

#[derive(Clone, PartialEq)]
struct TraceNoses(Same<Grid>, Vec<Settings>);

impl Job for TraceNoses {
    type Value = Vec<Curve>;

    fn work(&self, workspace: &mut Workspace, report: &Report<Vec<Curve>>) -> Result<(), String> {
        let Self(Same(grid), problems) = self;
        let mut curves = Vec::new();
        for problem in problems {
            curves.push(nose::trace_with_edits(workspace.solver(grid), problem));
            report.set(curves.clone());
        }
        Ok(())
    }

    fn bytes(curves: &Vec<Curve>) -> usize {
        curves.iter().flatten().map(|(grid, nose)| nose.points.len() * grid.nodes.len() * size_of::<f32>()).sum()
    }
}

fn measured(stage: &Stage) -> Figure {
    let request = stage.request;
    let job = TraceNoses(request.same_grid(), problems(request.experiment));
    let curves = request.results.ask(Place::ONLY, job, Priority::Lengthy).value.unwrap_or_default();
    figure(&curves, request.experiment, stage.runs.shown())
}

/// The problems whose curves an experiment shows, each once: the current run's, then those of pinned runs.
fn problems(experiment: &Experiment) -> Vec<Settings> {
    let mut problems = Vec::new();
    for problem in experiment.all_settings().map(nose::problem) {
        if !problems.contains(&problem) {
            problems.push(problem);
        }
    }
    problems
}

/// `curves` are those of [`problems`] that have been traced so far.
fn figure(curves: &[Curve], experiment: &Experiment, run: Option<&Run>) -> Figure {
    let title = match (experiment.settings.q_limits, experiment.settings.scale_generation) {
        (false, false) => "Nose curve",
        (true, false) => "Nose curve, with reactive limits",
        (false, true) => "Nose curve, generation scaled",
        (true, true) => "Nose curve, generation scaled, with limits",
    };
    let mut figure = Figure::new("nose", title, Axis::linear("load scale"), Axis::linear("V (p.u.)"));
    let Some(Some((grid, nose))) = curves.first() else {
        let words = if curves.is_empty() { "Tracing the curve…" } else { "No load that was tried has a solution" };
        figure.note([0.5, 0.5], [0, 0], Colour::Muted, words);
        return figure;
    };
    let slots = nose.slots_to_show(grid, &experiment.buses);
    let present = experiment.settings.load_scale;
    add_pinned(&mut figure, curves, experiment, grid, &slots);
    let finish = run
        .filter(|run| Arc::ptr_eq(&run.grid, grid))
        .and_then(|run| run.finish.as_ref())
        .filter(|finish| finish.summary.status == Status::Converged);
    for &slot in &slots {
        add_branches(&mut figure, nose, grid, slot, Colour::Text, ["upper branch", "lower branch"]);
        let first = &nose.points[0];
        figure.note(
            [first.load_scale, first.magnitudes[slot].into()],
            [1, 1],
            Colour::Text,
            format!("bus {}", grid.number(slot)),
        );
        if let Some(finish) = finish {
            let here = finish.buses.iter().filter(|bus| bus.bus == grid.number(slot));
            let reached = here.map(|bus| [finish.summary.load_scale, bus.vm]);
            let colour = Colour::of(finish.summary.method);
            figure.add(Series::marks("this run's solution", colour, Marker::Diamond, reached).weighted(2.2));
        }
    }
    figure.fit(1);
    // The upright lines end above the words at the foot of the plot.
    let [foot, top] = figure.axes[1].range;
    figure.axes[1].range = [foot - 0.14 * (top - foot), top + 0.06 * (top - foot)];
    let scales = curves.iter().flatten().flat_map(|(_, nose)| &nose.points).map(|point| point.load_scale);
    figure.axes[0].fit(scales.chain([present]));
    match nose.limit() {
        Some(limit) => {
            figure.add(Series::band("", Colour::Bad, [limit, EDGE]));
            figure.note([limit, -EDGE], [-1, 1], Colour::Bad, format!("no solution beyond {}", typeset_to(limit, 4)));
        }
        None => figure.note([EDGE, -EDGE], [-1, 1], Colour::Muted, "The curve ends here without a nose"),
    }
    figure.add(Series::guide([[present, foot], [present, EDGE]]));
    figure.note([present, EDGE], [1, -1], Colour::Muted, "present load");
    if let Some((scale, ..)) = nose.slack_overload(grid) {
        let line = Series::guide([[scale, foot], [scale, EDGE]]);
        let name = format!("the slack is past its rating from {}", typeset(scale));
        figure.add(Series { name, in_legend: true, colour: Colour::Warning, ..line });
    }
    figure
}

fn add_branches(figure: &mut Figure, nose: &Nose, grid: &Grid, slot: usize, colour: Colour, names: [&str; 2]) {
    let points: Vec<_> = nose.points.iter().map(|point| [point.load_scale, point.magnitudes[slot].into()]).collect();
    let line = |name, range: &[[f64; 2]]| Series {
        remarks: vec![grid.bus_label(slot); range.len()],
        ..Series::line(name, colour, range.iter().copied())
    };
    let tip = nose.tip.unwrap_or(points.len() - 1);
    figure.add(line(names[0], &points[..=tip]));
    figure.add(Series { stroke: Stroke::Dashed, ..line(names[1], &points[tip..]) });
}

/// The curves of pinned runs on other equations, each in the colour of the first run that has it.
fn add_pinned(figure: &mut Figure, curves: &[Curve], experiment: &Experiment, grid: &Grid, slots: &[usize]) {
    let runs: Vec<&Settings> = experiment.all_settings().collect();
    let names = identify(&runs);
    for (problem, curve) in problems(experiment).iter().zip(curves).skip(1) {
        let pin = runs.iter().position(|run| nose::problem(run) == *problem);
        let (Some(pin), Some((own_grid, nose))) = (pin, curve) else { continue };
        let name = &names[pin].0;
        let colour = Colour::of_pin(runs[pin].method, experiment.pin_colour(runs[pin]).unwrap_or(0));
        for slot in slots.iter().filter_map(|&slot| own_grid.slot_like(grid, slot)) {
            add_branches(figure, nose, own_grid, slot, colour, [name; 2]);
            if let Some(tip) = nose.tip.map(|tip| &nose.points[tip]) {
                let at = [tip.load_scale, tip.magnitudes[slot].into()];
                figure.note_if_room(at, [-1, 0], colour, typeset_to(tip.load_scale, 4));
            }
        }
    }
}
