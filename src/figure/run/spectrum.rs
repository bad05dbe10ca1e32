//! The measured eigenvalues of a step, drawn on the z- and s-planes.

use num_complex::Complex64;

use super::traces::{Standing, Trace, Traces};
use crate::figure::geometry::Viewport;
use crate::figure::request::Eigenvector;
use crate::figure::{EDGE, Figure, Marker, Point, Series, export};
use crate::formatting::{complex, typeset};
use crate::solver::Step;
use crate::study::run::frame::Snapshot;
use crate::study::stability::spectrum::{self, ALL_UP_TO_BUSES, Mode, Spectrum};
use crate::worker::{Job, Place, Priority, Report, Results, Workspace};

/// Of the unstable points off the scale, so many of each run get their value written.
const WRITTEN: usize = 2;
/// And so many on each edge get an arrow.
const ARROWS: usize = 4;

/// More clouds than this could not be told apart.
const MEASURED_RUNS: usize = 3;

#[derive(Clone, PartialEq)]
struct MeasureSpectrum(Snapshot);

impl Job for MeasureSpectrum {
    type Value = (Snapshot, Spectrum);

    fn work(&self, workspace: &mut Workspace, report: &Report<Self::Value>) -> Result<(), String> {
        if let Some(spectrum) = spectrum::measure(workspace.solver(&self.0.grid).equations_mut(), &self.0, true) {
            report.set((self.0.clone(), spectrum));
        }
        Ok(())
    }

    fn bytes((_, spectrum): &Self::Value) -> usize {
        spectrum.modes.iter().map(|mode| size_of_val(&*mode.shape)).sum()
    }
}

/// Gives the first few runs the eigenvalues of the step on show, as far as those have arrived.
pub fn measure(traces: &mut Traces, results: &Results) {
    let k = traces.step_on_show;
    let drawn = traces.list.iter().rev().filter(|trace| trace.standing != Standing::Fading).take(MEASURED_RUNS);
    for (index, (_, snapshot)) in drawn.filter_map(|trace| trace.run.mapped_step(k)).enumerate() {
        // A whole spectrum takes longer than all the previews of a small grid together, and cannot pause.
        let priority = if snapshot.grid.nodes.len() <= ALL_UP_TO_BUSES { Priority::Last } else { Priority::Brief };
        let answer = results.ask(Place("spectrum", index), MeasureSpectrum(snapshot), priority);
        traces.awaits_spectra |= answer.is_busy();
        traces.spectra.extend(answer.value);
    }
}

/// From a mode, its z and h to a point of the plane, and its value in words.
pub type Placing = fn(&Mode, Complex64, f64) -> (Point, String);

pub fn in_z(_: &Mode, z: Complex64, _: f64) -> (Point, String) {
    ([z.re, z.im], format!("z = {}", complex(z)))
}

pub fn in_s(_: &Mode, z: Complex64, h: f64) -> (Point, String) {
    // A negative z has ω = π / h, whatever the sign of its zero.
    let s = Complex64::new(z.re, z.im + 0.0).ln() / h;
    ([s.re, s.im], format!("s = {}", complex(s)))
}

/// One run's step with its measured spectrum.
pub struct Cloud<'a> {
    pub trace: &'a Trace<'a>,
    pub step: &'a Step,
    pub spectrum: &'a Spectrum,
    traces: &'a Traces<'a>,
}

impl<'a> Cloud<'a> {
    pub fn of(traces: &'a Traces) -> impl Iterator<Item = Self> {
        traces.list.iter().filter(|trace| trace.standing != Standing::Fading).filter_map(|trace| {
            let (step, snapshot) = trace.run.mapped_step(traces.step_on_show)?;
            Some(Self {
                traces,
                trace,
                step,
                spectrum: &traces.spectra.iter().find(|measured| measured.0 == snapshot)?.1,
            })
        })
    }

    /// `words` give the mode's value.
    pub fn eigenvector(&self, mode: &Mode, words: &str) -> Eigenvector {
        Eigenvector {
            settings: self.trace.run.settings.clone(),
            title: format!("Eigenvector of {words}, step {} of {}", self.step.k, self.trace.name),
            shape: mode.shape.clone(),
        }
    }

    /// The largest first.
    pub fn zs(&self) -> Vec<(&'a Mode, Complex64)> {
        let mut zs: Vec<_> =
            self.spectrum.modes.iter().filter_map(|mode| Some((mode, self.trace.run.z_of(self.step, mode)?))).collect();
        zs.sort_by(|a, b| b.1.norm_sqr().total_cmp(&a.1.norm_sqr()));
        zs
    }

    /// Each mode with its z, where it is drawn, and its value in words. One that is off the scale is on its edge.
    pub fn points(
        &self,
        figure: &Figure,
        place: Placing,
    ) -> impl Iterator<Item = (&'a Mode, Complex64, Point, String)> {
        let exported = || Viewport::new(figure, figure.axes.each_ref().map(|axis| axis.range), export::PLOT).bounds;
        let ranges = self.traces.in_view.and_then(|all| all.get(&figure.name)).copied().unwrap_or_else(exported);
        self.zs().into_iter().map(move |(mode, z)| {
            let (point, words) = place(mode, z, self.step.h.unwrap_or(1.0));
            let held = |i: usize| {
                if point[i] < ranges[i][0] {
                    -EDGE
                } else if point[i] > ranges[i][1] {
                    EDGE
                } else {
                    point[i]
                }
            };
            (mode, z, [held(0), held(1)], words)
        })
    }
}

fn arrow([x, y]: Point) -> Marker {
    match (x.is_infinite(), y.is_infinite()) {
        (true, _) => {
            if x < 0.0 {
                Marker::Left
            } else {
                Marker::Right
            }
        }
        (_, true) => {
            if y < 0.0 {
                Marker::Down
            } else {
                Marker::Up
            }
        }
        _ => Marker::Dot,
    }
}

pub fn draw(figure: &mut Figure, traces: &Traces, place: Placing) {
    for cloud in Cloud::of(traces) {
        let (points, colour): (Vec<_>, _) = (cloud.points(figure, place).collect(), cloud.trace.colour);
        let some = if cloud.spectrum.is_whole { String::new() } else { format!(", the {} furthest out", points.len()) };
        let name = format!("{}: eigenvalues at step {}{some}", cloud.trace.name, cloud.step.k);
        for marker in [Marker::Dot, Marker::Left, Marker::Right, Marker::Up, Marker::Down] {
            let alike = || {
                points.iter().filter(|point| arrow(point.2) == marker).take(if marker == Marker::Dot {
                    usize::MAX
                } else {
                    ARROWS
                })
            };
            let remarks = alike()
                .map(|(mode, _, _, words)| {
                    format!("{words}, λ = {}\nClick to see it on the grid.", complex(mode.eigenvalue))
                })
                .collect();
            let weight = if marker != Marker::Dot {
                2.0
            } else if points.len() > 40 {
                0.8
            } else {
                1.2
            };
            // The dots keep their place in the legend when all are off the scale.
            let marks = Series {
                remarks,
                opacity: 0.7,
                ..Series::marks(
                    &name,
                    colour,
                    if marker == Marker::Dot { Marker::Ring } else { marker },
                    alike().map(|point| point.2),
                )
                .weighted(weight)
            };
            figure.series.extend((marker == Marker::Dot || !marks.points.is_empty()).then_some(marks));
        }
        let mut unstable = points.iter().filter(|(_, z, ..)| z.norm_sqr() > 1.0 && z.im >= 0.0).peekable();
        let worst = unstable.peek().copied().filter(|point| arrow(point.2) == Marker::Dot);
        let far =
            points.iter().filter(|(_, z, point, _)| arrow(*point) != Marker::Dot && z.im >= 0.0 && z.norm_sqr() > 1.0);
        for (row, (_, _, point, words)) in (1..).zip(worst.into_iter().chain(far.take(WRITTEN))) {
            let inward = |part: f64| if part == EDGE { -1 } else { 1 };
            figure.note(*point, [inward(point[0]), inward(point[1]) * (5 * row - 2)], colour, words);
        }
    }
}

/// Of the main run's largest z.
pub fn worst_eigenvector(traces: &Traces) -> Option<Eigenvector> {
    let cloud = Cloud::of(traces).find(|cloud| cloud.trace.standing == Standing::Main)?;
    let (mode, z) = *cloud.zs().first()?;
    Some(cloud.eigenvector(mode, &in_z(mode, z, 1.0).1))
}

/// What the main run measures, in the terms of the paper's model z = (1 − h + ε)(1 + η).
pub fn as_distortion(traces: &Traces) -> Option<String> {
    let cloud = Cloud::of(traces).find(|cloud| cloud.trace.standing == Standing::Main)?;
    let (_, z) = *cloud.zs().first()?;
    let epsilon = complex(z - 1.0 + cloud.step.h?);
    let solve = if cloud.step.fallbacks == 0 {
        format!(" The solve's own error is below {}.", typeset(crate::sparse::ACCURATE))
    } else {
        String::new()
    };
    Some(format!("Step {} measures z = {} at worst, as if η = 0 and ε = {epsilon}.{solve}", cloud.step.k, complex(z)))
}
