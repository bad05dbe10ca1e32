//! What sets the step: each variable's move against h, and the line at Δq that the fastest reaches first.

use super::definition::{ChosenStep, Content, Definition, Stage};
use crate::figure::axis::usable;
use crate::figure::{Axis, Colour, EDGE, Figure, Marker, Series};
use crate::formatting::{grouped, typeset};
use crate::solver::{Key, SetBy};
use crate::study::run::race::Race;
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
    let y = Axis::linear("move h·|f| (rad or p.u.)");
    let mut figure = Figure::new("what-sets-the-step", "What sets the step", Axis::linear("step size h"), y);
    let ask = |step| stage.request.results.ask(Place::ONLY, MeasureRace(step), Priority::Brief);
    let answer = stage.chosen_step().map(ask).unwrap_or_default();
    let (Some(run), Some((race, is_outdated))) = (stage.runs.shown(), answer.latest()) else {
        return figure.saying("Measuring…");
    };
    let taken = run.steps.get(race.k - 1).and_then(|step| Some((step.h?, step.set_by?)));
    let (Some((h, set_by)), Some(&(fastest, rate))) = (taken, race.rates.first()) else {
        return figure.saying(format!("This step of {} has no size h.", run.settings.label()));
    };
    figure.title = format!("What sets step {}", race.k);
    let dq = run.settings.uses(Key::Dq).then(|| run.settings.dq());
    let longest = 1.6 * h;
    figure.axes[0].range = [0.0, longest];
    figure.axes[1].range = usable([0.0, 1.35 * (h * rate).max(dq.unwrap_or(0.0))]);

    let colour = Colour::of(run.settings.method);
    let mut others =
        Series { opacity: 0.4, ..Series::line("the other variables", colour, []).weighted(0.5).unlisted() };
    for (variable, rate) in &race.rates[1..] {
        others.points.extend([[0.0, 0.0], [longest, longest * rate], [f64::NAN; 2]]);
        others.remarks.extend([String::new(), format!("{variable}: |f| = {}", typeset(*rate)), String::new()]);
    }
    figure.add(others);
    figure.add(
        Series::line("the fastest variable", Colour::Text, [[0.0, 0.0], [longest, longest * rate]])
            .weighted(1.3)
            .unlisted(),
    );
    figure.add(Series {
        is_data: false,
        ..Series::line("the step", colour, [[h, 0.0], [h, h * rate]]).weighted(1.4).unlisted()
    });
    figure.add(Series::marks("the step", colour, Marker::Dot, [[h, h * rate]]).weighted(1.8).unlisted());
    if let Some(dq) = dq {
        figure.level(dq, format!("Δq = {}", typeset(dq)));
    }
    let size = match (set_by, dq) {
        (SetBy::Quantum, Some(dq)) => format!("h = {} / {} = {}", typeset(dq), typeset(rate), typeset(h)),
        _ => format!("h = {}, set by {}", typeset(h), set_by.cause()),
    };
    figure.note([h, h * rate], [1, -2], colour, size);
    figure.note([h, h * rate], [-1, 1], Colour::Text, format!("{fastest}: ‖f‖ = {}", typeset(rate)));
    if race.rates.len() < race.count {
        let words = format!("{} of {} variables are drawn", race.rates.len(), grouped(race.count));
        figure.note_if_room([-EDGE, EDGE], [1, -1], Colour::Muted, words);
    }
    if is_outdated { figure.faded() } else { figure }
}
