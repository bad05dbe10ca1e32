//! Paper: the published tables and figures, computed here.

use super::figures::Figures;
use crate::experiment::Source;
use crate::experiment::views::View;
use crate::figure::request::{Request, Viewing};
use crate::figure::{Figure, tuning};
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
    samples: Option<usize>,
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
    let Viewing { is_live, is_on_a_slide, may_take_long, .. } = request.viewing;
    let known = request.results.look(Place::ONLY, &job);
    let is_quick = experiment.paper.own_case && request.grid.is_small();
    if is_live && !(is_quick || is_on_a_slide || may_take_long || known.value.is_some() || known.is_busy()) {
        return Answer::default();
    }
    request.results.ask(Place::ONLY, job, Priority::Lengthy)
}

pub fn figures(request: &Request) -> Figures {
    let chosen = &request.experiment.paper.figures;
    let is = |figure: &Figure, number: &String| figure.name.strip_prefix("figure") == Some(number);
    let mut all = tuning::paper::theory();
    if chosen.is_empty() || !chosen.iter().all(|number| all.iter().any(|figure| is(figure, number))) {
        let answer = reproduction(request);
        if let Some(error) = answer.error {
            return Figures::none(error);
        }
        if let Some(paper) = answer.value {
            all = request.results.memo(Place::ONLY, answer.version, || tuning::paper::figures(&paper)).to_vec();
        }
    }
    all.retain(|figure| chosen.is_empty() || chosen.iter().any(|number| is(figure, number)));
    Figures::of(all)
}
