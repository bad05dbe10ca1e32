//! Along the step: the linear prediction, the actual mismatch, and how each length would end.

use super::definition::{ChosenStep, Click, Content, Definition, Drag, Need, Stage};
use crate::figure::{Axis, Colour, EDGE, Figure, Marker, Series, Stroke};
use crate::formatting::typeset;
use crate::solver::Step;
use crate::study::run::along::{self, AlongTheStep, Lengths};
use crate::study::run::recording::Run;
use crate::study::run::summary::{Summary, Verdict};
use crate::worker::{Job, Place, Priority, Report, Workspace};

pub const PLOT: Definition = Definition {
    needs: &[Need::Reach],
    drag: Drag::StepOnShow(|run, _, [length, _]| Some(Lengths::of(&run.settings)?.h(length))),
    click: Click::Drags,
    ..Definition::new(Content::Figure(measured))
};

/// The room for the endings, as a part of the height of the curves.
const ROW: f64 = 0.3;

#[derive(Clone, PartialEq)]
struct MeasureAlong(ChosenStep);

impl Job for MeasureAlong {
    type Value = AlongTheStep;

    fn work(&self, workspace: &mut Workspace, report: &Report<AlongTheStep>) -> Result<(), String> {
        let ChosenStep { grid, settings, k } = &self.0;
        let (cores, give_way) = (workspace.every_core(), workspace.giving_way());
        along::measure(workspace.solver(&grid.0), &cores, settings, *k, &|along| {
            report.set(along);
            // The line comes first. How each length would end can wait.
            give_way(Priority::Ahead);
        });
        Ok(())
    }
}

fn measured(stage: &Stage) -> Figure {
    let ask = |step| stage.request.results.ask(Place::ONLY, MeasureAlong(step), Priority::Brief);
    let answer = stage.chosen_step().map(ask).unwrap_or_default();
    // A run that has only just started has not reached the step yet.
    let has_reached_it = |run: &&Run| answer.latest().is_some_and(|(along, _)| run.steps.len() >= along.k);
    figure(answer.latest(), stage.runs.newest_first().find(has_reached_it).or(stage.runs.shown()))
}

/// `along` comes with whether it is out of date. `run` may lag a moment behind a step that is being dragged.
fn figure(along: Option<(&AlongTheStep, bool)>, run: Option<&Run>) -> Figure {
    let mut figure =
        Figure::new("along-the-step", "Along the step", Axis::linear("part of Newton's step"), Axis::log("‖g‖ (p.u.)"));
    let Some(run) = run else { return figure };
    let (Some((along, is_outdated)), Some(_)) = (along, Lengths::of(&run.settings)) else {
        let why = match Lengths::of(&run.settings) {
            Some(_) if run.finish.is_some() && run.steps.is_empty() => "No step was taken".into(),
            Some(_) => "Measuring…".into(),
            None => format!("{} takes no Newton step", run.settings.label()),
        };
        figure.note([0.5, 10f64.sqrt()], [0, 0], Colour::Muted, why);
        return figure;
    };
    figure.title = format!("Along step {}", along.k);
    let longest = along.lengths.longest;
    let colour = Colour::of(run.settings.method);
    let floor = set_axes(&mut figure, along);
    for &stretch in &along.across {
        figure.add(Series::band("det J has changed sign", Colour::Bad, stretch));
    }
    let start = along.mismatches[0][1];
    let promised = along.mismatches.iter().map(|&[length, _]| [length, start * (1.0 - length).abs()]);
    let promised: Vec<_> = promised.map(|[length, g]| [length, if g < floor { f64::NAN } else { g }]).collect();
    let name_at = promised[promised.len() * 11 / 20].map(|part| if part.is_nan() { start } else { part });
    figure.add(Series {
        stroke: Stroke::Dashed,
        ..Series::line("linear prediction", Colour::Muted, promised).unlisted()
    });
    let found = along.mismatches.iter().map(|&[length, g]| [length, g.max(floor)]);
    figure.add(Series::line("actual mismatch", colour, found).weighted(1.25).unlisted());
    let step = run.steps.get(along.k - 1).filter(|step| run.settings.method.definition().obeys_error_factor(step));
    if !is_outdated && let Some(step) = step {
        mark_step(&mut figure, along, step, floor, colour);
    }
    figure.note_if_room(name_at, [-1, -1], Colour::Muted, "linear prediction");
    figure.note_if_room(along.mismatches[along.mismatches.len() * 17 / 20], [-1, 1], colour, "actual mismatch");
    if !along.endings.is_empty() {
        figure.add(Series::guide([[-EDGE, floor], [EDGE, floor]]));
        mark_endings(&mut figure, &along.endings);
        figure.note_if_room([longest, floor], [-1, -1], Colour::Muted, "steps that the whole run then takes");
    }
    if is_outdated { figure.faded() } else { figure }
}

/// Returns the lowest mismatch that is drawn. The endings are below it.
fn set_axes(figure: &mut Figure, along: &AlongTheStep) -> f64 {
    let (start, longest) = (along.mismatches[0][1], along.lengths.longest);
    figure.axes[0].range = [-0.02 * longest, 1.04 * longest];
    // Near the solution a whole step leaves next to nothing, which would flatten the rest.
    let found = along.mismatches.iter().map(|point| point[1].max(start / 1000.0));
    figure.axes[1].fit(found.chain([start / 5.0]));
    let [low, high] = figure.axes[1].range;
    if !along.endings.is_empty() {
        figure.axes[1].range[0] = low - ROW * (high - low);
    }
    figure.axes[1].value(low)
}

fn mark_step(figure: &mut Figure, along: &AlongTheStep, step: &Step, floor: f64, colour: Colour) {
    let upright = |name: &str, colour, length: f64| Series {
        is_data: false,
        ..Series::line(name, colour, [[length, floor], [length, EDGE]]).unlisted()
    };
    if let Some(h) = step.h {
        let length = along.lengths.of_h(h);
        figure.add(upright("", Colour::Text, length).weighted(0.8));
        let nearest = along.mismatches.iter().min_by(|a, b| (a[0] - length).abs().total_cmp(&(b[0] - length).abs()));
        let handle =
            if length <= along.lengths.longest { nearest.map(|point| [length, point[1].max(floor)]) } else { None };
        figure.add(Series { is_data: false, ..Series::marks("", colour, Marker::Dot, handle).weighted(2.4) });
        let side = if length < 0.6 * along.lengths.longest { 1 } else { -1 };
        figure.note(
            [length.min(along.lengths.longest), EDGE],
            [side, -1],
            Colour::Text,
            format!("taken: h = {}", typeset(h)),
        );
    }
    if let Some(length) = step.h_within_reach().filter(|&length| length <= along.lengths.longest) {
        figure.add(upright("", Colour::Good, length).weighted(0.8));
        figure.note_if_room([length, floor], [1, 1], Colour::Good, "cautious estimate");
    }
}

fn marker(verdict: Verdict) -> Marker {
    match verdict {
        Verdict::Converged => Marker::Dot,
        Verdict::TooSlow => Marker::Square,
        Verdict::Lost => Marker::Cross,
        Verdict::OtherSolution => Marker::Ring,
        Verdict::Unfinished => Marker::Dash,
    }
}

fn mark_endings(figure: &mut Figure, endings: &[(f64, Option<Summary>)]) {
    let known = || endings.iter().filter_map(|&(length, run)| Some((length, run?)));
    for verdict in [Verdict::Converged].into_iter().chain(Verdict::FAILURES) {
        let alike = || known().filter(|(_, run)| run.verdict() == verdict);
        let points = alike().map(|(length, _)| [length, -EDGE]);
        let marks =
            Series::marks(format!("the run: {}", verdict.label()), Colour::Verdict(verdict), marker(verdict), points);
        let weight = if verdict == Verdict::Converged { 0.8 } else { 1.3 };
        let remarks = alike().map(|(_, run)| run.in_brief()).collect();
        figure.add(Series { remarks, in_legend: verdict != Verdict::Converged, ..marks.weighted(weight) });
    }
    for (length, run) in known().filter(|(_, run)| run.solved()) {
        figure.note_if_room([length, -EDGE], [0, 3], Colour::Good, run.iterations.to_string());
    }
}
