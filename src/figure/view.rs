//! What a view shows of an experiment, worked out with no window.

mod figures;
pub mod flow;
pub mod paper;
pub mod tune;

use std::sync::Arc;

use super::explore::any_needs;
use super::explore::definition::Need;
use super::export::TextTable;
use super::grid::{Moment, still};
use super::plane::flow::{PlanePlot, basin_raster};
use super::run::naming::names_in;
use super::run::solved::SolvedExperiment;
use super::{Figure, explore, plane, tuning};
use crate::Grid;
use crate::experiment::Experiment;
use crate::experiment::views::{Along, FlowPage, Notation, Plot, View, whole_plane};
use crate::flow::Cancel;
use crate::layout::Layout;
use crate::solver::{Settings, Solver};
use crate::study::batch::pool::SolverPool;
use crate::study::exact_flow::limit::{AlphaLimit, alpha_limit};
use crate::study::plane::basin::{Basin, Survey};
use crate::study::run::frame::Keep;
use crate::study::run::recording::Run;
use crate::study::run::summary::COLUMNS;
use crate::study::tuning::coverage::suggest;
use crate::study::tuning::sweep::Swept;

#[derive(Default)]
pub struct Exhibits {
    pub figures: Vec<Figure>,
    pub table: Option<TextTable>,
    /// The run that the controls describe, where the view solves it.
    pub run: Option<Run>,
}

/// At step `k`, or at rest.
pub fn exhibits(
    experiment: &Experiment,
    grid: &Arc<Grid>,
    k: Option<usize>,
    suggests: bool,
    cancel: &Cancel,
) -> Result<Exhibits, String> {
    let grid = &grid.with_changes(&experiment.settings.changes()).map_err(|error| error.to_string())?;
    let layout = || {
        experiment
            .positions(grid)
            .map(|given| Layout::new(&grid.original().case, &given, |_| true))
            .map_err(|error| error.to_string())
    };
    let mut shown = Exhibits::default();
    match experiment.view {
        View::Explore => {
            let plots = &experiment.explore.plots;
            let pins = &experiment.configurations()[1..];
            let mut solved = SolvedExperiment::new(experiment, grid, Some(&experiment.settings), pins, plots)
                .map_err(|error| error.to_string())?;
            let layout = any_needs(plots, Need::Layout).then(layout).transpose()?;
            shown.figures = solved.figures(k, Along::Steps, layout.as_ref());
            let run = solved.runs.swap_remove(0);
            let notation = experiment.explore.notation.unwrap_or(Notation::Degrees);
            shown.table = plots
                .contains(&Plot::Iterations)
                .then(|| explore::iterations::table(&run, &experiment.slots_to_list(grid), notation));
            shown.run = Some(run);
        }
        View::Compare => {
            let all = experiment.compared();
            let mut solved = SolvedExperiment::new(experiment, grid, None, &all, &[Plot::Mismatch])
                .map_err(|error| error.to_string())?;
            shown.figures = solved.figures(k, experiment.compare.along, None);
            let columns = [0, 1, 2, 4];
            let row = |(run, name): (&Run, String)| {
                Some(run.summary()?.row(&name)).map(|row| columns.map(|at| row[at].clone()).into())
            };
            let rows = solved.runs.iter().zip(names_in(experiment, &all)).filter_map(row).collect();
            shown.table = k.is_none().then(|| TextTable {
                name: "methods".into(),
                headings: columns.map(|at| COLUMNS[at].into()).into(),
                rows,
            });
        }
        View::Tune => {
            let mut results = Swept::new(experiment.sweep()?.on(grid)?);
            results.sweep.clone().solve(grid, &SolverPool::on_every_core(cancel), |batch| results.add(batch));
            let ranges = &results.sweep.ranges;
            shown.figures = tuning::sweep::figures(&results, experiment.tune.cost);
            shown.figures.truncate(if ranges.len() == 2 { 1 } else { 2 });
            let suggestion = if suggests { suggest(&results, &experiment.settings).ok() } else { None };
            tuning::sweep::mark(&mut shown.figures[0], ranges, &experiment.settings, suggestion.as_ref());
            if grid.is_small()
                && let Some(alpha) =
                    alpha_limit(&mut Solver::idle(grid), &experiment.settings, 3.0).and_then(AlphaLimit::value)
            {
                tuning::sweep::mark_alpha_limit(&mut shown.figures[0], ranges, alpha);
            }
        }
        View::Grid => {
            let run = Run::solve(&mut Solver::idle(grid), &experiment.settings, Keep::Voltages);
            shown.figures =
                vec![still(Moment::chosen(&run, k).ok_or("the run did not start")?, &layout()?, experiment)];
            shown.run = Some(run);
        }
        View::Flow => shown.figures = flow(experiment, grid)?,
        View::Paper => {
            return Err("the Paper view cannot be a slide; `newton-flow paper --out DIR` writes its figures".into());
        }
    }
    Ok(shown)
}

pub fn flow(experiment: &Experiment, grid: &Arc<Grid>) -> Result<Vec<Figure>, String> {
    let options = &experiment.flow;
    let mut solver = Solver::idle(grid);
    Ok(match options.page {
        FlowPage::Qss1 | FlowPage::Qss1TwoBus => plane::qss1::figures(grid, experiment),
        FlowPage::OneStep => {
            vec![plane::one_step::figure(grid, experiment).ok_or("this page needs a slack and one load bus")?]
        }
        FlowPage::Tangent => vec![plane::basics::tangent(options.tangents)],
        FlowPage::Balance => {
            vec![plane::basics::balance(grid, experiment).ok_or("this page needs a slack and one load bus")?]
        }
        FlowPage::Phasors => {
            let run = Run::solve(&mut solver, &experiment.settings, Keep::Everything);
            let (k, frame) = run.frame(run.steps.len()).ok_or("the run did not start")?;
            vec![plane::phasors::figure(grid, k, frame, &experiment.slots(grid))]
        }
        FlowPage::Plane => {
            let plane = options.plane(grid)?;
            let bounds = whole_plane(grid, plane);
            let solution = solver.own_solution(&experiment.settings);
            let mut paths = Vec::new();
            experiment.tracing(grid, plane, bounds).trace(&mut solver, |path| paths.push(path));
            let plot = |settings: &Settings| {
                let survey = Survey { settings: settings.clone(), plane, bounds, side: Survey::affordable_side(grid) };
                let raster = options.basin.then(|| {
                    let mut basin = Basin::new(survey.clone());
                    survey.solve(grid, &SolverPool::on_every_core(&Cancel::default()), |batch| basin.add(batch));
                    Arc::new(basin_raster(&basin))
                });
                PlanePlot {
                    grid,
                    experiment,
                    settings,
                    plane,
                    bounds,
                    raster,
                    paths: &paths,
                    solution: solution.as_deref(),
                }
                .figure()
            };
            experiment.side_by_side().iter().map(plot).collect()
        }
    })
}
