//! The runs that a plot shows, and what the plots that go step by step share.

use std::collections::HashMap;
use std::sync::Arc;

use super::fate::Fate;
use super::naming::{identify, own_names};
use crate::experiment::Experiment;
use crate::experiment::views::Along;
use crate::figure::{Axis, Colour, EDGE, Figure, Marker, Point, Series};
use crate::solver::{SetBy, Settings, Step};
use crate::study::plane::streamlines::Bounds;
use crate::study::run::frame::Snapshot;
use crate::study::run::recording::Run;
use crate::study::run::summary::Verdict;
use crate::study::stability::spectrum::Spectrum;

const MARKERS: [Marker; 4] = [Marker::Dot, Marker::Square, Marker::Triangle, Marker::Diamond];
/// A longer run is drawn as a bare line.
const MARKED_STEPS: usize = 150;
/// The axis of a failing run goes on for so many steps after the one that went wrong, and has at least so many.
const AFTERMATH: usize = 3;
const FEWEST_STEPS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// The run that the controls describe. The axes always hold all its steps.
    Main,
    Overlay,
    /// The main run's forerunner, until its successor has ended.
    Fading,
}

#[derive(Clone)]
pub struct Trace<'a> {
    pub run: &'a Run,
    pub name: String,
    pub colour: Colour,
    pub marker: Marker,
    pub standing: Standing,
    /// Its place in the legend.
    pub place: usize,
}

pub struct Traces<'a> {
    pub list: Vec<Trace<'a>>,
    /// They are in the legend alone.
    pub hidden: Vec<Trace<'a>>,
    pub along: Along,
    /// The last step to draw.
    pub upto: usize,
    /// The step on show, where the runs are drawn past it.
    pub focus: Option<usize>,
    /// For a main run that fails, the step that the axes are to reach a little past.
    pub horizon: Option<usize>,
    /// The step whose z is on show, from 1.
    pub step_on_show: usize,
    /// What the window has in view of each figure, by its name.
    pub in_view: Option<&'a HashMap<String, Bounds>>,
    /// Those that have been measured.
    pub spectra: Vec<Arc<(Snapshot, Spectrum)>>,
    pub awaits_spectra: bool,
}

/// A run's entry in the headline or the legend.
#[derive(Clone)]
pub struct RunKey {
    pub settings: Settings,
    pub name: String,
    /// Without the verdict.
    pub bare_name: String,
    pub fate: Fate,
    pub colour: Colour,
    pub marker: Marker,
    pub is_shown: bool,
}

/// What follows the name of a run in the legend. The headline speaks for the main one.
fn verdict(run: &Run, standing: Standing) -> &'static str {
    match run.summary() {
        _ if standing != Standing::Overlay => "",
        Some(summary) if summary.other_solution => " (another solution)",
        Some(summary) if summary.verdict() == Verdict::TooSlow => " (converges too slowly)",
        Some(summary) if !summary.solved() => " (does not converge)",
        _ => "",
    }
}

impl Trace<'_> {
    /// Its steps as a line, in its own colour and marker.
    pub fn line(&self, name: String, points: impl IntoIterator<Item = Point>) -> Series {
        Series {
            marker: (self.run.steps.len() <= MARKED_STEPS).then_some(self.marker),
            opacity: self.opacity(),
            weight: if self.standing == Standing::Main { 1.25 } else { 0.85 },
            is_data: self.standing != Standing::Fading,
            ..Series::line(name, self.colour, points)
        }
    }

    pub fn converged(&self) -> bool {
        self.run.summary().is_some_and(|summary| summary.solved())
    }

    pub fn failed(&self) -> bool {
        self.run.finish.is_some() && !self.converged()
    }

    pub fn opacity(&self) -> f32 {
        if self.standing == Standing::Fading { 0.25 } else { 1.0 }
    }
}

impl<'a> Traces<'a> {
    pub fn new(main: Option<&'a Run>, overlays: impl IntoIterator<Item = &'a Run>, along: Along) -> Self {
        let runs: Vec<&Run> = main.into_iter().chain(overlays).collect();
        let identities = identify(&runs.iter().map(|run| &run.settings).collect::<Vec<_>>());
        let trace = |(index, (run, (name, colour))): (usize, (&'a Run, (String, _)))| {
            let standing = if index == 0 && main.is_some() { Standing::Main } else { Standing::Overlay };

            Trace {
                run,
                name: name + verdict(run, standing),
                colour,
                marker: MARKERS[index % MARKERS.len()],
                standing,
                place: index,
            }
        };
        let mut list: Vec<Trace> = runs.into_iter().zip(identities).enumerate().map(trace).collect();
        // The main run is drawn last, on top.
        list.rotate_left(usize::from(main.is_some()));
        Self {
            list,
            hidden: Vec::new(),
            along,
            upto: usize::MAX,
            focus: None,
            horizon: None,
            step_on_show: 1,
            in_view: None,
            spectra: Vec::new(),
            awaits_spectra: false,
        }
    }

    /// Gives the experiment's pinned runs the names, the colours and the markers that they keep.
    pub fn with_pin_colours(mut self, experiment: &Experiment) -> Self {
        let is_current = |trace: &Trace| trace.standing != Standing::Fading;
        let runs: Vec<&Settings> =
            self.list.iter().filter(|trace| is_current(trace)).map(|trace| &trace.run.settings).collect();
        for (trace, name) in self.list.iter_mut().filter(|trace| is_current(trace)).zip(own_names(experiment, &runs)) {
            if let Some(name) = name {
                trace.name = format!("{name}{}", verdict(trace.run, trace.standing));
            }
            if trace.run.settings == experiment.settings {
                continue;
            }
            let Some(colour) = experiment.pin_colour(&trace.run.settings) else { continue };
            trace.colour = Colour::of_pin(trace.run.settings.method, colour);
            trace.marker = MARKERS[1 + usize::from(colour) % (MARKERS.len() - 1)];
        }
        self
    }

    pub fn without(mut self, hidden: &[Settings]) -> Self {
        self.hidden = self.list.extract_if(.., |trace| hidden.contains(&trace.run.settings)).collect();
        self
    }

    pub fn with_fading(mut self, runs: impl IntoIterator<Item = &'a Run>) -> Self {
        let trace = |run: &'a Run| Trace {
            run,
            name: String::new(),
            colour: Colour::of(run.settings.method),
            marker: Marker::Dot,
            standing: Standing::Fading,
            place: 0,
        };
        self.list.splice(0..0, runs.into_iter().map(trace));
        self
    }

    pub fn keys(&self) -> Vec<RunKey> {
        let mut all: Vec<(&Trace, bool)> =
            self.list.iter().map(|trace| (trace, true)).chain(self.hidden.iter().map(|trace| (trace, false))).collect();
        all.retain(|(trace, _)| trace.standing != Standing::Fading);
        all.sort_by_key(|(trace, _)| trace.place);
        let key = |(trace, is_shown): (&Trace, bool)| {
            let (settings, name) = (trace.run.settings.clone(), trace.name.clone());
            let bare_name = name.strip_suffix(verdict(trace.run, trace.standing)).unwrap_or(&name).to_owned();
            RunKey {
                settings,
                name,
                bare_name,
                fate: Fate::of(trace.run),
                colour: trace.colour,
                marker: trace.marker,
                is_shown,
            }
        };
        all.into_iter().map(key).collect()
    }

    pub fn main(&self) -> Option<&Trace<'a>> {
        self.list.iter().find(|trace| trace.standing == Standing::Main)
    }

    /// The main run, or its forerunner until the main one has been compared with its solution.
    pub fn leader(&self) -> Option<&Trace<'a>> {
        self.list
            .iter()
            .rev()
            .find(|trace| trace.standing != Standing::Overlay && trace.run.deviations().next().is_some())
    }

    /// For a plot of distances from the solution, when there is no [`leader`](Self::leader).
    pub fn why_nothing_is_compared(&self) -> &'static str {
        match self.main() {
            None => "The current run is hidden.",
            Some(main) if main.run.ending.is_none() => "Solving…",
            Some(_) => "No solution is known to compare with.",
        }
    }

    /// The steps of a run that the timeline has reached.
    pub fn steps(&self, run: &'a Run) -> &'a [Step] {
        &run.steps[..run.steps.len().min(self.upto)]
    }

    /// x at each k, from 0.
    pub fn abscissae(&self, run: &Run) -> Vec<f64> {
        let advance = |x: &mut f64, step: &Step| {
            *x += match self.along {
                Along::Steps => 1.0,
                Along::Factorizations => step.factorizations as f64,
                Along::FlowTime => step.h.unwrap_or(0.0),
            };
            Some(*x)
        };
        let all = std::iter::once(0.0).chain(run.steps.iter().scan(0.0, advance));
        all.map(|x| if self.along == Along::FlowTime && x == 0.0 { f64::NAN } else { x }).collect()
    }

    /// The x axis that all these plots share. An overlay that wanders on does not stretch it.
    pub fn blank(&self, name: &str, title: impl Into<String>, y: Axis) -> Figure {
        let end = |trace: &Trace| {
            let horizon = match trace.standing {
                Standing::Main => self.horizon,
                Standing::Fading => trace.run.step_to_rest_on(),
                Standing::Overlay => None,
            };
            let steps = horizon.map_or(usize::MAX, |k| (k + AFTERMATH).max(FEWEST_STEPS));
            self.abscissae(trace.run)[steps.min(trace.run.steps.len())]
        };
        let longest =
            |wanted: &dyn Fn(&Trace) -> bool| self.list.iter().filter(|t| wanted(t)).map(end).fold(0.0, f64::max);
        // Beside methods that factorise, one that takes hundreds of cheap steps runs off the plot.
        let factorises = |trace: &Trace| trace.run.settings.method.definition().factorises();
        let is_outsider = |trace: &Trace| {
            !factorises(trace) && trace.run.steps.len() > MARKED_STEPS && self.list.iter().any(factorises)
        };
        let sets_length = |trace: &Trace| {
            trace.standing == Standing::Main
                || !is_outsider(trace) && (!trace.failed() || trace.standing == Standing::Fading)
        };
        let (needed, all) = (longest(&sets_length), longest(&|_| true));
        let last = if needed > 0.0 { all.min(needed.max(FEWEST_STEPS as f64)) } else { all }.max(4.0);
        let x = match self.along {
            Along::Steps => Axis::counting("step k").between(-0.02 * last, 1.03 * last),
            Along::Factorizations => Axis::counting("factorisations").between(-0.02 * last, 1.03 * last),
            Along::FlowTime => {
                let firsts = self.list.iter().filter_map(|trace| trace.run.steps.first()?.h);
                Axis::log("flow time t = Σ hₖ").between(0.8 * firsts.fold(1.0, f64::min), 1.3 * last)
            }
        };
        let mut figure = Figure::new(name, title, x, y);
        self.mark_phases(&mut figure);
        if let Some(&x) =
            self.main().map(|main| self.abscissae(main.run)).as_ref().zip(self.focus).and_then(|(xs, k)| xs.get(k))
        {
            figure.upright(x, Colour::Muted);
        }
        figure
    }

    fn mark_phases(&self, figure: &mut Figure) {
        let Some(main) = self.main() else { return };
        let xs = self.abscissae(main.run);
        for (index, steps) in self.steps(main.run).chunk_by(|a, b| a.phase == b.phase).enumerate() {
            let Some(phase) = steps[0].phase else { continue };
            let span = [xs[steps[0].k - 1], xs[steps[steps.len() - 1].k]];
            if index % 2 == 0 {
                figure.add(Series::band("", Colour::Muted, span));
            }
            figure.note([span[0], if index % 2 == 0 { EDGE } else { -EDGE }], [1, 0], Colour::Muted, phase.label);
        }
    }

    /// Adds a run's line of `value(k)`, with its limit events ringed.
    pub fn draw(&self, figure: &mut Figure, trace: &Trace<'a>, name: String, value: impl Fn(usize) -> Option<f64>) {
        let (xs, steps) = (self.abscissae(trace.run), self.steps(trace.run));
        let known =
            || (0..=steps.len()).filter_map(|k| Some((k, [xs[k], value(k)?]))).filter(|(_, point)| !point[0].is_nan());
        let remark = |k: usize| k.checked_sub(1).map_or("start".into(), |index| steps[index].remarks().join("; "));
        figure.add(Series {
            remarks: known().map(|(k, _)| remark(k)).collect(),
            ..trace.line(name, known().map(|(_, point)| point))
        });
        let events =
            known().filter(|&(k, _)| k > 0 && !steps[k - 1].events.is_empty() && trace.standing != Standing::Fading);
        let rings = Series::marks("limit events", Colour::Text, Marker::Ring, events.map(|(_, point)| point));
        figure.add(Series { is_data: false, ..rings.weighted(2.0) });
        let by_hand = known().filter(|&(k, _)| k > 0 && steps[k - 1].set_by == Some(SetBy::Hand));
        if trace.standing != Standing::Fading {
            let marks =
                Series::marks("step set by hand", Colour::Text, Marker::Diamond, by_hand.map(|(_, point)| point));
            figure.add(Series { is_data: false, ..marks.weighted(1.9) });
        }
    }

    /// Marks the steps across which det J changes sign.
    pub fn mark_crossings(&self, figure: &mut Figure, trace: &Trace<'a>, value: impl Fn(usize) -> Option<f64>) {
        let (xs, steps) = (self.abscissae(trace.run), self.steps(trace.run));
        let crossed = trace.run.crossings().filter(|&k| k <= steps.len() && trace.standing != Standing::Fading);
        let crosses = Series::marks(
            "det J changes sign",
            Colour::Text,
            Marker::Plus,
            crossed.filter_map(|k| Some([xs[k], value(k)?])),
        );
        figure.add(Series { is_data: false, ..crosses.weighted(2.0) });
    }

    /// How many of a run's points, from the start, lie within the x axis.
    pub fn in_view(&self, figure: &Figure, run: &Run) -> usize {
        let end = figure.axes[0].value(figure.axes[0].range[1]);
        self.abscissae(run).iter().take_while(|&&x| x <= end || x.is_nan()).count()
    }

    /// The values that the y axis must hold. A failed run counts only where none converged, and then
    /// only as far as `tame` allows.
    pub fn spread(
        &self,
        figure: &Figure,
        value: impl Fn(&Run, usize) -> Option<f64>,
        tame: impl Fn(&[f64], usize) -> bool,
    ) -> Vec<f64> {
        let any_good = self.list.iter().any(Trace::converged);
        let of = |trace: &Trace| {
            let all: Vec<f64> = (0..self.in_view(figure, trace.run)).filter_map(|k| value(trace.run, k)).collect();
            let wanted = |&index: &usize| match trace.converged() {
                true => true,
                false if any_good && trace.standing == Standing::Overlay => index < 2 && tame(&all, index),
                false => tame(&all, index),
            };
            (0..all.len()).filter(wanted).map(|index| all[index]).collect::<Vec<_>>()
        };
        self.list.iter().flat_map(of).collect()
    }
}
