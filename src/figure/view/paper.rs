//! Paper: the published tables and figures, computed here.

use super::figures::Figures;
use crate::experiment::Source;
use crate::experiment::views::View;
use crate::figure::request::Request;
use crate::figure::tuning;
use crate::flow::Grid;
use crate::solver::{Choice, Settings};
use crate::study::tuning::paper::{CASE, Reproduction};
use crate::worker::{Answer, Job, Known, Place, Priority, Report, Same, Workspace};

#[derive(Clone, PartialEq)]
pub struct Reproduce {
    /// In place of the paper's.
    own_grid: Option<Same<Grid>>,
    /// The paper's grid, if it is open already.
    at_hand: Known<Grid>,
    samples: usize,
}

impl Job for Reproduce {
    type Value = Reproduction;

    fn work(&self, workspace: &mut Workspace, report: &Report<Reproduction>) -> Result<(), String> {
        let grid = match self.own_grid.clone().map(|grid| grid.0).or(self.at_hand.0.clone()) {
            Some(grid) => grid,
            None => Source::Bundled(CASE).load(false, &Default::default()).map_err(|error| error.to_string())?.grid,
        };
        let paper = Reproduction::new(&grid, &Settings::default(), &[], self.samples)?;
        report.set(paper.clone());
        paper.solve(&workspace.every_core(), |progress| report.change(|paper| paper.apply(progress)));
        Ok(())
    }

    fn progress(&self, paper: Option<&Reproduction>) -> Option<(&'static str, [usize; 2])> {
        Some((View::Paper.label(), paper.map_or([0, 1], Reproduction::progress)))
    }

    fn outlasts_the_case(&self) -> bool {
        self.own_grid.is_none()
    }
}

pub fn reproduction(request: &Request) -> Answer<Reproduction> {
    let experiment = request.experiment;
    let job = Reproduce {
        own_grid: experiment.paper.own_case.then(|| request.same_grid()),
        at_hand: Known((experiment.case == Source::Bundled(CASE)).then(|| request.unedited_grid().0)),
        samples: experiment.paper.samples,
    };
    request.results.ask(Place::ONLY, job, Priority::Lengthy)
}

pub fn figures(request: &Request) -> Figures {
    let answer = reproduction(request);
    let Some(paper) = answer.value else { return Figures { why_none: answer.error, ..Figures::default() } };
    Figures::of(request.results.memo(Place::ONLY, answer.version, || tuning::paper::figures(&paper)).to_vec())
}
