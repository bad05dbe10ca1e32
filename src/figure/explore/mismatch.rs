//! The largest power mismatch, at each step.

use super::definition::{Click, Content, Definition};
use crate::figure::run::traces::Traces;
use crate::figure::{Axis, EDGE, Figure};
use crate::formatting::grouped;

pub const PLOT: Definition =
    Definition { click: Click::GoesToStep, ..Definition::new(Content::Figure(|stage| stage.traces.mismatch())) };

impl Traces<'_> {
    pub fn mismatch(&self) -> Figure {
        let mut figure = self.blank("mismatch", "Mismatch", Axis::log("‖g‖ (p.u.)"));
        figure.subtitle = "The largest power that does not balance".into();
        for trace in &self.list {
            self.draw(&mut figure, trace, trace.name.clone(), |k| {
                trace.run.has_started().then(|| trace.run.mismatch(k))
            });
            let in_view = self.in_view(&figure, trace.run);
            if trace.converged() && in_view <= trace.run.steps.len().min(self.upto) {
                let words = format!("converges at step {} →", grouped(trace.run.steps.len()));
                figure.note([EDGE, trace.run.mismatch(in_view.saturating_sub(1))], [-1, 1], trace.colour, words);
            }
            self.mark_crossings(&mut figure, trace, |k| Some(trace.run.mismatch(k)));
        }
        let tolerance = self.list.last().map(|trace| trace.run.settings.tol);
        if let Some(tolerance) = tolerance {
            figure.level(tolerance, "tolerance");
            // Among many runs there may be no room for the word.
            if let Some(note) = figure.notes.last_mut() {
                note.needs_room = true;
            }
        }
        // On a log axis there is room for the failures too.
        let values =
            self.list.iter().flat_map(|trace| (0..self.in_view(&figure, trace.run)).map(|k| trace.run.mismatch(k)));
        let values: Vec<f64> = values.map(|value| value.clamp(1e-16, 1e10)).chain(tolerance).collect();
        figure.axes[1].fit(values);
        figure
    }
}
