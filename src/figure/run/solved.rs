//! An experiment's runs, solved with no window, and their figures at any step.

use std::cell::RefCell;
use std::sync::Arc;

use super::traces::Traces;
use crate::experiment::Experiment;
use crate::experiment::views::{Along, Plot};
use crate::figure::Figure;
use crate::figure::explore::definition::{Measured, Need, Stage};
use crate::figure::explore::{self, any_needs};
use crate::figure::grid::Moment;
use crate::files::FileError;
use crate::flow::Grid;
use crate::layout::Layout;
use crate::solver::{Settings, Solver};
use crate::study::batch::pool::SolverPool;
use crate::study::diagnosis::nose::{self, Curve};
use crate::study::exact_flow::curve::ExactFlow;
use crate::study::run::along;
use crate::study::run::frame::Keep;
use crate::study::run::race::Race;
use crate::study::run::recording::Run;
use crate::study::stability::spectrum::measure;

pub struct SolvedExperiment<'a> {
    experiment: &'a Experiment,
    grid: Arc<Grid>,
    plots: &'a [Plot],
    /// The main run first, if there is one.
    pub runs: Vec<Run>,
    solvers: Vec<Solver>,
    has_main: bool,
    noses: Vec<Curve>,
    flow: Option<ExactFlow>,
}

impl<'a> SolvedExperiment<'a> {
    pub fn new(
        experiment: &'a Experiment,
        grid: &Arc<Grid>,
        main: Option<&Settings>,
        overlays: &[Settings],
        plots: &'a [Plot],
    ) -> Result<Self, FileError> {
        let (mut runs, mut solvers) = (Vec::new(), Vec::new());
        for settings in main.into_iter().chain(overlays) {
            let mut solver = Solver::idle(&grid.with_changes(&settings.changes())?);
            solver.estimate_conditions(any_needs(plots, Need::Condition));
            solver.measure_reach(
                main.is_some() && runs.is_empty() && (experiment.explore.reach || any_needs(plots, Need::AlongTheStep)),
            );
            runs.push(Run::solve(&mut solver, settings, Keep::Voltages));
            solvers.extend(main.map(|_| solver));
        }
        let problems = if main.is_some() && any_needs(plots, Need::Noses) {
            explore::nose::problems(experiment)
        } else {
            Vec::new()
        };
        let noses = problems.iter().map(|problem| nose::trace_with_edits(&Solver::idle(grid), problem)).collect();
        let traced = if any_needs(plots, Need::Flow) { main.zip(solvers.first_mut()) } else { None };
        let flow = traced.and_then(|(settings, solver)| ExactFlow::trace(solver, settings));
        Ok(Self { experiment, grid: grid.clone(), plots, runs, solvers, has_main: main.is_some(), noses, flow })
    }

    /// With no step, a run that fails rests where it went wrong, and any other at its end. The map needs a `layout`.
    pub fn figures(&mut self, k: Option<usize>, along: Along, layout: Option<&Layout>) -> Vec<Figure> {
        let Self { experiment, ref grid, .. } = *self;
        let (main, overlays) = self.runs.split_at(usize::from(self.has_main));
        let wrong_step = main.first().and_then(Run::step_to_rest_on);
        let upto = k.unwrap_or(usize::MAX);
        let focus = if k.is_none() { wrong_step } else { None };
        let on_show = focus.unwrap_or(upto).min(self.runs.first().map_or(0, |run| run.steps.len()));
        let measured = |(run, solver): (&Run, &mut Solver)| {
            let (_, snapshot) = run.mapped_step(on_show)?;
            Some((snapshot.clone(), Arc::new(measure(solver.equations_mut(), &snapshot, true)?)))
        };
        let measures = experiment.explore.spectrum && any_needs(self.plots, Need::Eigenvalues);
        let spectra: Vec<_> =
            if measures { self.runs.iter().zip(&mut self.solvers).filter_map(measured).collect() } else { Vec::new() };
        let along_the_step = RefCell::new(None);
        let mut race = None;
        if let Some((run, solver)) = main.first().zip(self.solvers.first_mut()) {
            let k = k.map(|_| on_show).or(run.telling_step()).unwrap_or(1).max(1);
            if any_needs(self.plots, Need::AlongTheStep) {
                let pool = SolverPool::on_every_core(&Default::default());
                along::measure(solver, &pool, &run.settings, k, &|along| *along_the_step.borrow_mut() = Some(along));
            }
            if any_needs(self.plots, Need::Race) {
                race = Race::measure(solver, &run.settings, k);
            }
        }
        let along_the_step = along_the_step.into_inner();
        let horizon = wrong_step.map(|wrong| wrong.max(on_show));
        let mut traces =
            Traces { upto, focus, horizon, spectra: &spectra, ..Traces::new(main.first(), overlays, along) };
        traces = traces.with_pin_colours(experiment);
        let measured = Measured {
            run: main.first(),
            awaits_eigenvalues: false,
            map: main.first().and_then(|run| Moment::chosen(run, k)).zip(layout),
            noses: &self.noses,
            along: along_the_step.as_ref().map(|along| (along, false)),
            flow: self.flow.as_ref().map(|flow| (flow, false)),
            race: race.as_ref().map(|race| (race, false)),
        };
        let stage = Stage { measured, ..Stage::new(experiment, grid, &traces) };
        self.plots.iter().filter_map(|plot| plot.definition().figure(&stage)).collect()
    }
}
