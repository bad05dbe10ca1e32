//! θ or V of the chosen buses, at each step.

use super::definition::{Click, Content, Definition};
use crate::experiment::views::Polar;
use crate::figure::run::traces::{Standing, Traces};
use crate::figure::{Axis, Colour, EDGE, Figure, Series};
use crate::flow::Grid;
use crate::formatting::count;
use crate::solver::Choice;
use crate::sparse::largest;
use crate::study::run::recording::Run;

pub const PLOT: Definition = Definition {
    click: Click::GoesToStep,
    ..Definition::new(Content::Figure(|stage| {
        stage.traces.voltage(stage.request.grid, &stage.slots, stage.request.experiment.explore.quantity)
    }))
};

impl Traces<'_> {
    pub fn voltage(&self, grid: &Grid, slots: &[usize], quantity: Polar) -> Figure {
        let (symbol, side) = (quantity.label(), quantity as usize);
        let subject = if let [slot] = slots { grid.bus_label(*slot) } else { count(slots.len(), "bus") };
        let y = Axis::linear(format!("{symbol} ({})", quantity.unit()));
        let mut figure = self.blank("voltage", format!("{symbol} at {subject}"), y);
        figure.subtitle = "After each step".into();
        let solution = self
            .list
            .iter()
            .rev()
            .filter(|trace| std::ptr::eq(&*trace.run.grid, grid))
            .find_map(|trace| trace.run.solution.as_ref());
        let mut spread = Vec::new();
        for (number, &slot) in (1..).zip(slots) {
            let value = |run: &Run, k| {
                run.voltage(k, run.grid.slot_like(grid, slot)?).map(|voltage| voltage[side] * quantity.scale())
            };
            if let Some(level) = solution.map(|solution| solution[slot][side] * quantity.scale()) {
                let line = Series::guide([[-EDGE, level], [EDGE, level]]);
                figure.add(Series { name: "solution".into(), in_legend: true, ..line });
                spread.push(level);
            }
            for trace in &self.list {
                self.draw(&mut figure, trace, trace.name.clone(), |k| value(trace.run, k));
                self.mark_crossings(&mut figure, trace, |k| value(trace.run, k));
                if let (true, Some(series)) =
                    (slots.len() > 1, figure.series.iter_mut().rfind(|series| series.name == trace.name))
                {
                    if trace.standing == Standing::Main {
                        series.colour = Colour::Pin(number);
                    }
                    for remark in &mut series.remarks {
                        *remark = format!("{}; {remark}", grid.bus_label(slot));
                    }
                }
            }
            if let Some(start) = self.list.last().and_then(|trace| value(trace.run, 0))
                && slots.len() > 1
            {
                figure.note(
                    [0.0, start],
                    [1, 1],
                    if self.main().is_some() { Colour::Pin(number) } else { Colour::Text },
                    format!("bus {}", grid.number(slot)),
                );
            }
            let values = |run: &Run| (0..=run.steps.len()).filter_map(|k| value(run, k)).collect::<Vec<_>>();
            let good: Vec<f64> =
                self.list.iter().filter(|trace| trace.converged()).flat_map(|trace| values(trace.run)).collect();
            // A failure may stretch the axis only so far that the runs that converge keep their shape.
            let reach = |start: f64| {
                let scale = largest(good.iter().map(|value| value - start));
                if scale > 0.0 { 12.0 * scale } else { f64::INFINITY }.min([400.0, 2.0][side])
            };
            spread.extend(self.spread(&figure, value, |all, index| (all[index] - all[0]).abs() < reach(all[0])));
            // With no run to flatten, the step that went wrong is shown, however wild.
            if good.is_empty() {
                spread.extend(self.list.iter().filter_map(|trace| value(trace.run, trace.run.wrong_step()?)));
            }
        }
        figure.axes[1].fit(spread);
        figure
    }
}
