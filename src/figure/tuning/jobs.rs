//! The jobs that Tune and the sliders' previews share.

use crate::experiment::Grids;
use crate::figure::request::Request;
use crate::flow::Grid;
use crate::solver::{Key, Settings};
use crate::study::batch::attempt::Patience;
use crate::study::exact_flow::limit::{self, AlphaLimit};
use crate::study::run::summary::Summary;
use crate::study::tuning::comparison::Comparison;
use crate::study::tuning::sweep::Sweep;
use crate::worker::{Job, Known, Priority, Report, Same, Workspace};

#[derive(Clone, PartialEq)]
pub struct RunSweep {
    pub grids: Grids,
    pub sweep: Sweep,
    /// Whether it goes on to finish the runs that it stopped early. Some of them do converge.
    pub finishes: bool,
    /// The view that it goes on for while that is hidden.
    pub view: Option<&'static str>,
    /// Runs that need not be solved again.
    pub known: Known<Comparison>,
}

impl Job for RunSweep {
    type Value = Comparison;

    fn work(&self, workspace: &mut Workspace, report: &Report<Comparison>) -> Result<(), String> {
        let mut comparison = self.grids.prepare(&self.sweep, false)?;
        if let Some(known) = &self.known.0 {
            comparison.take_over(known);
        }
        report.set(comparison.clone());
        let send = |part: usize, batch| report.change(move |comparison| comparison.parts[part].swept.add(batch));
        self.grids.solve(&mut comparison, &workspace.every_core(), self.sweep.patience, send)?;
        if self.finishes {
            workspace.giving_way()(Priority::Last);
            self.grids.solve(&mut comparison, &workspace.every_core(), Patience::ToTheEnd, send)?;
        }
        Ok(())
    }

    fn bytes(comparison: &Comparison) -> usize {
        comparison.progress()[1] * size_of::<Option<Summary>>()
    }

    fn can_stand_in(comparison: &Comparison) -> bool {
        comparison.progress()[0] > 0
    }

    fn progress(&self, comparison: Option<&Comparison>) -> Option<(&'static str, [usize; 2])> {
        Some((self.view?, comparison.map_or([0, self.sweep.runs()], Comparison::progress)))
    }

    /// A click on one of its runs may open another grid.
    fn outlasts_the_case(&self) -> bool {
        matches!(self.grids, Grids::Listed(_))
    }
}

/// How far from 1 α can go while the continuous flow arrives. It takes dozens of flows.
#[derive(Clone, PartialEq)]
pub struct FindAlphaLimit {
    grid: Same<Grid>,
    problem: Settings,
    end: f64,
}

impl FindAlphaLimit {
    /// Towards the lower end of α's slider, and towards its upper end.
    pub fn both(request: &Request) -> [Self; 2] {
        let settings = &request.experiment.settings;
        let ends = settings.slider(Key::Alpha).map_or([0.0, 2.0], |span| span.ends);
        ends.map(|end| Self { grid: request.same_grid(), problem: limit::problem(settings), end })
    }
}

impl Job for FindAlphaLimit {
    type Value = Option<f64>;

    fn work(&self, workspace: &mut Workspace, report: &Report<Option<f64>>) -> Result<(), String> {
        let limit = limit::alpha_limit(workspace.solver(&self.grid.0), &self.problem, self.end);
        report.set(limit.and_then(AlphaLimit::value));
        Ok(())
    }
}
