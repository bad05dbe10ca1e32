//! The size of each step.

use super::definition::{Click, Content, Definition, Drag};
use crate::experiment::views::ExploreOptions;
use crate::figure::run::traces::{Standing, Traces};
use crate::figure::{Axis, Colour, EDGE, Figure, Marker, Series, Stroke};
use crate::solver::{Key, SetBy};
use crate::study::run::recording::Run;

pub const PLOT: Definition = Definition {
    drag: Drag::StepSize,
    click: Click::GoesToStep,
    ..Definition::new(Content::Figure(|stage| stage.traces.step_size(&stage.request.experiment.explore)))
};

impl Traces<'_> {
    pub fn step_size(&self, options: &ExploreOptions) -> Figure {
        let mut figure = self.blank("step-size", "Step size hₖ", Axis::log("hₖ"));
        figure.subtitle = "A larger h is a longer step".into();
        let mut spread = vec![0.5, 2.0];
        for trace in &self.list {
            self.draw(&mut figure, trace, trace.name.clone(), |k| trace.run.steps[k.checked_sub(1)?].h);
            let xs = self.abscissae(trace.run);
            if trace.standing == Standing::Overlay && trace.run.settings.is_newton() && self.upto > 1 {
                let last = self.in_view(&figure, trace.run).saturating_sub(1).min(self.upto);
                // A run with a small Δq rises through the line's right end, and leaves room only above its start.
                let is_short = |run: &Run| run.steps.get(2).and_then(|third| third.h).is_some_and(|h| h < 1.0);
                if self.main().is_some_and(|main| is_short(main.run)) {
                    figure.note_if_room([xs[last.min(1)], 1.0], [1, 1], trace.colour, "Newton: h = 1");
                } else {
                    figure.note_if_room([xs[last], 1.0], [-1, 2], trace.colour, "Newton: Euler at h = 1");
                }
            }
            let tried = self.steps(trace.run).iter().flat_map(|step| step.rejected.iter().map(|&h| [xs[step.k], h]));
            let finish = if self.upto >= trace.run.steps.len() { trace.run.finish.as_ref() } else { None };
            let last = finish.into_iter().flat_map(|end| &end.last_rejected);
            let rejected: Vec<_> = tried.chain(last.map(|&h| [xs[xs.len() - 1] + 1.0, h])).collect();
            spread.extend(
                rejected
                    .iter()
                    .filter(|point| figure.axes[0].position(point[0]) <= figure.axes[0].range[1])
                    .map(|point| point[1]),
            );
            if trace.standing != Standing::Fading {
                figure.add(Series::marks("rejected", trace.colour, Marker::Dash, rejected).weighted(1.5));
            }
        }
        if let Some(trace) = self.list.iter().rfind(|trace| trace.run.settings.uses(Key::HMax)) {
            figure.level(trace.run.settings.h_max, "hₘₐₓ");
            spread.push(2.0 * trace.run.settings.h_max);
        }
        if let Some(main) = self.main() {
            let xs = self.abscissae(main.run);
            let steps = self.steps(main.run);
            let with_reach = if options.reach { steps } else { &[] };
            let allowed = with_reach.iter().filter_map(|step| Some([xs[step.k], step.h_within_reach()?]));
            // Near the solution it soars far past any h that is taken.
            spread.extend(
                allowed.clone().take(self.in_view(&figure, main.run).saturating_sub(1)).map(|point| point[1].min(1.0)),
            );
            let line = Series::line("h from the curvature: a cautious estimate", Colour::Good, allowed);
            figure.add(Series { stroke: Stroke::Dashed, weight: 0.8, ..line });
            let mut named = None;
            for step in steps.iter().filter(|step| options.variables && step.set_by == Some(SetBy::Quantum)) {
                let (Some(h), Some(variable)) = (step.h, step.fastest) else { continue };
                if named.replace(variable) != Some(variable) {
                    figure.note_if_room([xs[step.k], h], [1, -1], main.colour, variable.to_string());
                }
            }
            if main.run.steps.iter().all(|step| step.h.is_none()) && !main.run.steps.is_empty() {
                figure.note([EDGE, EDGE], [-1, -1], Colour::Muted, format!("{} has no step size", main.name));
            }
        }
        spread.extend(self.spread(&figure, |run, k| run.steps[k.checked_sub(1)?].h, |_, _| true));
        figure.axes[1].fit(spread);
        figure
    }
}
