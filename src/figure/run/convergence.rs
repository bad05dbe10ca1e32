//! The convergence regions, with the steps of runs on them.

use super::traces::{Standing, Trace, Traces};
use crate::experiment::Experiment;
use crate::figure::{Axis, Colour, EDGE, Figure, Marker, Point, Series, sampled};
use crate::formatting::{rounded, typeset};
use crate::solver::{Settings, StepRule};
use crate::study::stability::convergence::{Distortion, Local, Regime};

pub const LEFTMOST_SIGMA: f64 = -4.0;
/// The plots against h show at least this far, which is past RK4's limit.
const SHOWN_H: f64 = 3.5;

pub struct Regions<'a> {
    /// The scheme whose locus is drawn.
    pub local: Option<Local>,
    pub colour: Colour,
    pub distortion: Distortion,
    pub traces: &'a Traces<'a>,
}

impl<'a> Regions<'a> {
    pub fn of(traces: &'a Traces<'a>, distortion: Distortion) -> Self {
        let main = traces.main();
        let local = main.and_then(|main| Local::of(&main.run.settings, distortion));
        Self { local, colour: main.map_or(Colour::Text, |main| main.colour), distortion, traces }
    }

    /// The curve of `place(h)` for h from 0.001 to 10⁴, broken where z changes sign. Naming each point's h takes
    /// longer than drawing it, so that is left out where h is an axis.
    pub fn locus(&self, figure: &mut Figure, names_h: bool, place: impl Fn(Local, f64) -> Point) {
        let Some(local) = self.local else {
            if let Some(main) = self.traces.main() {
                figure.note(
                    [-EDGE, EDGE],
                    [1, -1],
                    Colour::Muted,
                    format!("{} has no z(h)", main.run.settings.label()),
                );
            }
            return;
        };
        let zero = Some(local.h_for_z(0.0)).filter(|&h| h > 0.0 && h < 1e3 && local.z(h).abs() < 1e-9);
        let mut hs: Vec<f64> =
            sampled([-3.0, 4.0], 560, |power| [10f64.powf(power), 0.0]).map(|point| point[0]).collect();
        // σ falls so steeply there that even steps would miss it.
        hs.extend(
            zero.iter().flat_map(|zero| {
                (2..9).flat_map(move |power| [-1.0, 1.0].map(|sign| zero + sign * 0.1f64.powi(power)))
            }),
        );
        hs.retain(|&h| local.z(h) != 0.0);
        hs.sort_by(f64::total_cmp);
        for branch in hs.chunk_by(|&a, &b| (local.z(a) < 0.0) == (local.z(b) < 0.0)) {
            let line = Series::line("locus", self.colour, branch.iter().map(|&h| place(local, h))).unlisted();
            let named = if names_h { branch } else { &[] };
            let remarks = named.iter().map(|&h| format!("h = {}", typeset(h))).collect();
            figure.add(Series { opacity: 0.8, remarks, ..line });
        }
    }

    /// Each run's steps. The main run's last has a halo, and comes back with its h.
    pub fn steps(&self, figure: &mut Figure, place: impl Fn(Local, f64) -> Point) -> Option<(Point, f64)> {
        let mut last = None;
        // Theory at the solution says nothing of a pinned run that never gets there.
        let is_drawn =
            |trace: &&Trace| trace.standing == Standing::Main || trace.standing == Standing::Overlay && !trace.failed();
        for trace in self.traces.list.iter().filter(is_drawn) {
            let Some(local) = Local::of(&trace.run.settings, self.distortion) else { continue };
            let method = trace.run.settings.method.definition();
            let steps = trace.run.steps
                [..self.traces.focus.unwrap_or(self.traces.upto).max(1).min(trace.run.steps.len())]
                .iter()
                .filter(|step| method.obeys_error_factor(step));
            let steps = steps.filter_map(|step| Some((step.k, step.h?)));
            let (beyond, within): (Vec<_>, Vec<_>) = steps.clone().partition(|&(_, h)| place(local, h)[0] == -EDGE);

            for (steps, marker, weight) in [(within, trace.marker, 1.2), (beyond, Marker::Left, 2.0)] {
                let marks = Series::marks(
                    format!("{}, theory at the solution", trace.name),
                    trace.colour,
                    marker,
                    steps.iter().map(|&(_, h)| place(local, h)),
                );
                let remarks = steps.iter().map(|&(k, h)| format!("k = {k}, h = {}", typeset(h))).collect();
                figure.add(Series { remarks, ..marks.weighted(weight).unlisted() });
                if let (Marker::Left, Some(&(_, h))) = (marker, steps.first()) {
                    figure.note(place(local, h), [1, -1], trace.colour, "σ = −∞");
                }
            }
            if trace.standing == Standing::Main {
                last = steps.clone().next_back().map(|(_, h)| (place(local, h), h));
            }
        }
        let halo = Series::marks("this step", self.colour, Marker::Dot, last.map(|(point, _)| point)).unlisted();
        figure.add(Series { is_data: false, opacity: 0.35, ..halo.weighted(3.0) });
        last
    }

    pub fn label_locus(
        &self,
        figure: &mut Figure,
        last: Option<(Point, f64)>,
        hs: &[f64],
        place: impl Fn(Local, f64) -> Point,
    ) {
        if let Some((point, h)) = last {
            figure.note(point, [0, 2], Colour::Text, format!("h = {}", typeset(h)));
        }
        let others = hs.iter().filter(|&h| last.is_none_or(|(_, ringed)| (h - ringed).abs() > 1e-3));
        for (local, &h) in self.local.into_iter().cycle().zip(others) {
            let tick = Series::marks("", Colour::Muted, Marker::Dot, [place(local, h)]).weighted(0.6);
            figure.add(Series { is_data: false, ..tick });
            figure.note(
                place(local, h),
                [0, -2],
                Colour::Muted,
                format!("h = {}", typeset((h * 100.0).round() / 100.0)),
            );
        }
    }

    /// The step sizes at which the regime changes.
    pub fn landmarks(&self) -> Vec<f64> {
        self.local.iter().flat_map(|local| local.regimes(SHOWN_H)).skip(1).map(|([from, _], _)| from).collect()
    }

    pub fn titled(&self, title: &str) -> String {
        if self.local.is_some_and(Local::is_distorted) { format!("{title}, distorted") } else { title.into() }
    }

    pub fn against_h(
        &self,
        name: &str,
        title: &str,
        y: Axis,
        border: f64,
        place: impl Fn(Local, f64) -> Point,
    ) -> Figure {
        let largest =
            self.traces.main().iter().flat_map(|main| &main.run.steps).filter_map(|step| step.h).fold(0.0, f64::max);
        let shown =
            if self.local.is_some_and(Local::is_distorted) { (1.1 * largest).clamp(1.5, SHOWN_H) } else { SHOWN_H };
        let x = if largest > SHOWN_H {
            Axis::log("step size h").between(0.02, 2.0 * largest)
        } else {
            Axis::linear("step size h").between(0.0, 1.02 * shown)
        };
        let mut figure = Figure::new(name, self.titled(title), x, y);
        let mut regimes = self.local.map_or(Vec::new(), |local| local.regimes(SHOWN_H));
        if let Some(([_, to], _)) = regimes.last_mut() {
            *to = EDGE;
        }
        for ([from, to], regime) in regimes {
            let colour = match regime {
                Regime::Monotonic => Colour::Good,
                Regime::Oscillating => Colour::Warning,
                Regime::Diverging => Colour::Bad,
            };
            if from == 0.0 && to == EDGE {
                self.shade_below(&mut figure, border, colour, format!("{}\nfor every h", regime.label()));
                continue;
            }
            figure.add(Series::band("", colour, [from, to]));
            figure.note([from, EDGE], [1, -1], colour, regime.label());
            if from > 0.0 {
                figure.note([from, border], [1, -1], Colour::Muted, typeset(from));
            }
        }
        figure.add(Series::guide([[-EDGE, border], [EDGE, border]]));
        self.other_schemes(&mut figure, &place);
        self.locus(&mut figure, false, &place);
        if let Some((point, _)) = self.steps(&mut figure, &place) {
            figure.note_if_room(point, [-1, 2], Colour::Text, format!("step {}", self.traces.step_on_show()));
        }
        figure
    }

    /// Shading the whole plot would not show which side of the border converges.
    fn shade_below(&self, figure: &mut Figure, border: f64, colour: Colour, words: String) {
        figure.add(Series::area("", colour, [[-EDGE, -EDGE], [EDGE, -EDGE], [EDGE, border], [-EDGE, border]]));
        let middle = figure.axes[1].range[0].midpoint(border);
        figure.note([EDGE, middle], [-1, 1], self.colour, words);
    }

    /// The curves of the pinned runs whose schemes differ from the main one's, each named with its limit.
    fn other_schemes(&self, figure: &mut Figure, place: impl Fn(Local, f64) -> Point) {
        let mut drawn = Vec::from_iter(self.local.map(Local::formula));
        for trace in self.traces.list.iter().filter(|trace| trace.standing == Standing::Overlay) {
            let Some(local) =
                Local::of(&trace.run.settings, self.distortion).filter(|local| !drawn.contains(&local.formula()))
            else {
                continue;
            };
            drawn.push(local.formula());
            Self { local: Some(local), colour: trace.colour, ..*self }.locus(figure, false, &place);
            if let Some(&([limit, _], Regime::Diverging)) = local.regimes(SHOWN_H).last() {
                figure.note(place(local, limit), [1, 1], trace.colour, format!("diverges for h > {}", typeset(limit)));
            }
        }
    }
}

/// The scheme whose h a drag would set.
pub fn steered(experiment: &Experiment) -> Option<Local> {
    experiment.settings.step_rule()?;
    Local::of(&experiment.settings, experiment.explore.distortion)
}

pub fn drag_hint(experiment: &Experiment) -> Option<&'static str> {
    steered(experiment).map(|_| "drag to set h")
}

/// Only under a fixed rule does the point stay where it is put.
pub fn fix_step(experiment: &mut Experiment, h: f64) {
    let settings = &mut experiment.settings;
    settings.h = rounded(h.clamp(0.01, 1000.0), 3);
    settings.rule = None;
    settings.step = (Settings::new(settings.method).step_rule() != Some(StepRule::Fixed)).then_some(StepRule::Fixed);
}
