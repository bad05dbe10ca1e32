//! The condition number of J, at each step.

use super::definition::{Click, Content, Definition, Need};
use crate::figure::run::traces::Traces;
use crate::figure::{Axis, Figure};

pub const PLOT: Definition = Definition {
    needs: &[Need::Condition],
    click: Click::GoesToStep,
    ..Definition::new(Content::Figure(|stage| stage.traces.condition()))
};

impl Traces<'_> {
    pub fn condition(&self) -> Figure {
        let mut figure = self.blank("condition", "Condition number of J, estimated", Axis::log("κ₁(J)"));
        for trace in &self.list {
            // Step k + 1 factorises J at y(k).
            self.draw(&mut figure, trace, trace.name.clone(), |k| trace.run.steps.get(k)?.condition);
        }
        let spread = self.spread(&figure, |run, k| run.steps.get(k)?.condition, |_, _| true);
        figure.axes[1].fit(spread);
        figure
    }
}
