//! What the plots of z and s share: the step on show with its measured z, or why it has none.

use num_complex::Complex64;

use super::traces::{Standing, Trace, Traces};
use crate::figure::{Figure, Marker, Point, Series};
use crate::formatting::typeset;
use crate::solver::Step;
use crate::study::stability::convergence::{Distortion, Local};
use crate::study::stability::measured::MeasuredZ;

pub struct StepOnShow<'a> {
    pub trace: &'a Trace<'a>,
    pub step: &'a Step,
    pub measured: MeasuredZ,
}

impl<'a> StepOnShow<'a> {
    fn in_run(trace: &'a Trace<'a>, k: usize) -> Option<Self> {
        Some(Self { trace, step: trace.run.steps.get(k.checked_sub(1)?)?, measured: trace.run.measured_z(k)? })
    }

    /// Of the main run, or of its forerunner until that has been measured. Otherwise it says why there is none.
    pub fn of(traces: &'a Traces<'a>) -> Result<Self, &'static str> {
        let k = traces.step_on_show;
        let mut candidates = traces.list.iter().rev().filter(|trace| trace.standing != Standing::Overlay);
        let trace = match candidates.find(|trace| trace.run.has_measured(k)) {
            Some(trace) => trace,
            None if traces.main().is_some() => return Err("Measuring…"),
            None => return Err("The current run is hidden."),
        };
        let k = k.min(trace.run.steps.len());
        Self::in_run(trace, k).ok_or(match trace.run.solution {
            _ if k == 0 => "The run took no step.",
            None => "No solution is known\nto measure from.",
            Some(_) if trace.run.mismatch(k - 1).max(trace.run.mismatch(k)) < 1e3 => {
                "The error is too small\nto measure in this step."
            }
            Some(_) => "The error is too large\nto measure in this step.",
        })
    }

    /// Marks this step, the run's other steps so far, and the same step of each pinned run.
    pub fn mark(&self, figure: &mut Figure, traces: &Traces, place: impl Fn(&Step, Complex64) -> Option<Point>) {
        let marks = |name: &str, trace: &Trace, marker: Marker, steps: &mut dyn Iterator<Item = usize>| {
            let shown = steps.filter_map(|k| StepOnShow::in_run(trace, k));
            let placed = shown.filter_map(|shown| Some((place(shown.step, shown.measured.z)?, shown.remark())));
            let (points, remarks): (Vec<Point>, _) = placed.unzip();
            Series { remarks, ..Series::marks(name, trace.colour, marker, points).unlisted() }
        };
        let k = self.step.k;
        let last_sound = |trace: &Trace| trace.run.step_to_rest_on().map_or(usize::MAX, |wrong| wrong.max(1));
        let reached = traces.steps(self.trace.run).len().min(last_sound(self.trace).max(k));
        let others = marks("the other steps", self.trace, Marker::Dot, &mut (1..=reached).filter(|&other| other != k));
        figure.add(Series { opacity: 0.4, ..others.weighted(1.15) });
        for pin in traces.list.iter().filter(|trace| trace.standing == Standing::Overlay && k <= last_sound(trace)) {
            figure.add(marks(&pin.name, pin, pin.marker, &mut (k..=k)).weighted(1.3));
        }
        figure.add(marks("this step", self.trace, Marker::Dot, &mut (k..=k)).weighted(1.9));
    }

    fn remark(&self) -> String {
        let size = self.step.h.map_or(String::new(), |h| format!(", h = {}", typeset(h)));
        format!("step {}{size}, |z| = {}", self.step.k, typeset(self.measured.z.norm()))
    }

    pub fn finished(&self, figure: Figure) -> Figure {
        if self.trace.standing == Standing::Fading { figure.faded() } else { figure }
    }
}

/// The main run's scheme at the solution, if it has a z(h).
pub fn theory<'a>(traces: &'a Traces<'a>, distortion: Distortion) -> Option<(Local, &'a Trace<'a>)> {
    let main = traces.main()?;
    Some((Local::of(&main.run.settings, distortion)?, main))
}

pub const THEORY_ALONE: &str = "Only the theory at the solution";
pub const A_MODEL: &str = "The paper's model, not this run";
