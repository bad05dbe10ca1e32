//! What sets the step: each variable's move against h, and the line at Δq that the fastest reaches first.

use super::definition::{ChosenStep, Content, Definition, Stage};
use crate::figure::axis::usable;
use crate::figure::{Axis, Colour, EDGE, Figure, Marker, Series, Stroke, sampled};
use crate::formatting::{grouped, typeset};
use crate::solver::{Key, Quantum, SetBy};
use crate::study::run::race::Race;
use crate::study::stability::measured::part_of_newtons_step;
use crate::worker::{Job, Place, Priority, Report, Workspace};

pub const PLOT: Definition = Definition::new(Content::Figure(figure));

#[derive(Clone, PartialEq)]
struct MeasureRace(ChosenStep);

impl Job for MeasureRace {
    type Value = Race;

    fn work(&self, workspace: &mut Workspace, report: &Report<Race>) -> Result<(), String> {
        let ChosenStep { grid, settings, k } = &self.0;
        if let Some(race) = Race::measure(workspace.solver(&grid.0), settings, *k) {
            report.set(race);
        }
        Ok(())
    }
}

fn figure(stage: &Stage) -> Figure {
    let y = Axis::linear("move (rad or p.u.)");
    let mut figure = Figure::new("what-sets-the-step", "What sets the step", Axis::linear("step size h"), y);
    let ask = |step| stage.request.results.ask(Place::ONLY, MeasureRace(step), Priority::Brief);
    let answer = stage.chosen_step().map(ask).unwrap_or_default();
    let (Some(run), Some((race, is_outdated))) = (stage.runs.shown(), answer.latest()) else {
        return figure.saying("Measuring…");
    };
    let step = run.steps.get(race.k - 1);
    let (Some((step, (h, set_by))), Some(&(fastest, rate))) =
        (step.and_then(|step| Some((step, step.h.zip(step.set_by)?))), race.rates.first())
    else {
        return figure.saying(format!("This step of {} has no size h.", run.settings.label()));
    };
    figure.title = format!("What sets step {}", race.k);
    let dq = run.settings.uses(Key::Dq).then(|| run.settings.dq());
    let longest = 1.6 * h;
    figure.axes[0].range = [0.0, longest];
    figure.axes[1].range = usable([0.0, 1.35 * (h * rate).max(dq.unwrap_or(0.0))]);

    let colour = Colour::of(run.settings.method);
    let known_part = part_of_newtons_step(&run.settings, step);
    let part = run.settings.method.definition().error_factor().and_then(|factor| factor.newton_part);
    let part = part.filter(|_| known_part.is_some());
    // Without a formula for its part of Newton's step, only the move along f can be drawn for every h.
    let curve = |rate: f64| sampled([0.0, longest], 24, move |h| [h, part.map_or(h, |part| part(h)) * rate]);
    figure.subtitle =
        if part.is_some() { "Each line is the move of one variable" } else { "Each line is h·|f| of one variable" }
            .into();
    let mut others =
        Series { opacity: 0.4, ..Series::line("the other variables", colour, []).weighted(0.5).unlisted() };
    for (variable, rate) in &race.rates[1..] {
        others.points.extend(curve(*rate).chain([[f64::NAN; 2]]));
        others.remarks.resize(others.points.len(), format!("{variable}: |f| = {}", typeset(*rate)));
    }
    figure.add(others);
    figure.add(Series::line("the fastest variable", colour, curve(rate)).weighted(1.3).unlisted());
    figure.add(Series { is_data: false, ..Series::line("", Colour::Muted, [[h, 0.0], [h, h * rate]]).weighted(0.6) });
    if let Some(dq) = dq {
        figure.level(dq, format!("Δq = {}", typeset(dq)));
    }
    if known_part != Some(h) {
        let rule = Series::line("h·‖f‖ of the fastest", Colour::Text, [[0.0, 0.0], [longest, longest * rate]]);
        figure.add(Series { stroke: Stroke::Dashed, ..rule.weighted(0.8).unlisted() });
        figure.add(
            Series::marks("h·‖f‖ of the fastest", Colour::Text, Marker::Ring, [[h, h * rate]]).weighted(1.6).unlisted(),
        );
    }
    let size = match (set_by, dq) {
        (SetBy::Quantum, Some(dq)) => {
            format!("h·‖f‖ meets Δq at\nh = {} / {} = {}", typeset(dq), typeset(rate), typeset(h))
        }
        _ => format!("h = {}, set by {}", typeset(h), set_by.cause()),
    };
    figure.note([h, h * rate], [-1, 1], Colour::Text, size);
    let largest_move = (run.settings.quantum == Quantum::All).then_some((step.step, "the largest move is".to_owned()));
    if let Some((moved, words)) = known_part.map(|part| (part * rate, format!("{fastest}\nmoves by"))).or(largest_move)
    {
        figure.add(Series::marks("the step", colour, Marker::Dot, [[h, moved]]).weighted(1.8).unlisted());
        figure.note([h, moved], [-1, 1], colour, format!("{words} {}", typeset(moved)));
    }
    if race.rates.len() < race.count {
        let words = format!("{} of {} variables are drawn", race.rates.len(), grouped(race.count));
        figure.note_if_room([-EDGE, EDGE], [1, -1], Colour::Muted, words);
    }
    if is_outdated { figure.faded() } else { figure }
}
