//! Flow: the plane of starts with its basins, and the pages on one or two buses.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::explore;
use super::figures::Figures;
use crate::experiment::views::{FlowPage, View, whole_plane};
use crate::figure::axis::usable;
use crate::figure::plane::flow::{PlanePlot, basin_raster, scales};
use crate::figure::plane::{basics, one_step, phasors, qss1, whole_grid};
use crate::figure::request::Request;
use crate::figure::{Figure, Raster};
use crate::flow::Grid;
use crate::solver::{Choice, Settings, Solution};
use crate::study::plane::basin::{Basin, Plane, Survey};
use crate::study::plane::paths::{Path, Tracing};
use crate::study::plane::streamlines::Bounds;
use crate::worker::{Job, Place, Priority, Report, Same, Workspace};

pub const FINEST_SIDE: usize = 800;
/// On a small grid all the paths come at once, and on a large one as they are found.
const PATH_BATCH: Duration = Duration::from_millis(150);
/// Of the current method, and of the one beside it.
const BASINS: [Place; 2] = [Place("basins", 0), Place("basins", 1)];

pub fn figures(request: &Request) -> Figures {
    let Request { experiment, grid, results, .. } = *request;
    let options = &experiment.flow;
    let is_whole = whole_grid::is_on_show(experiment, grid);
    let has_a_plane = options.page == FlowPage::Plane && !(is_whole && request.viewing.is_live);
    let maps = if has_a_plane && options.basin { experiment.side_by_side().len() } else { 0 };
    for &unused in &BASINS[maps..] {
        results.forget::<FindBasins>(unused);
    }
    let plots: Vec<Figure> = match options.page {
        FlowPage::Plane if is_whole => {
            let slice = options.plane(grid).ok().filter(|_| has_a_plane).map(|plane| plane_of_starts(request, plane));
            let further = slice.map_or(Vec::new(), Figures::into_drawn);
            return Figures { further, ..Figures::of(whole_grid::figures(request)) };
        }
        FlowPage::Plane => {
            return options.plane(grid).map_or_else(Figures::none, |plane| plane_of_starts(request, plane));
        }
        FlowPage::Phasors => return Figures::of(bus_voltages(request)),
        FlowPage::Tangent => vec![basics::tangent(options.tangents)],
        FlowPage::Balance => basics::balance(grid, experiment).into_iter().collect(),
        FlowPage::OneStep => one_step::figure(grid, experiment).into_iter().collect(),
        FlowPage::Qss1 | FlowPage::Qss1TwoBus => qss1::figures(grid, experiment),
    };
    if plots.is_empty() {
        Figures::none("This page needs a grid with a slack and one load bus.")
    } else {
        Figures::of(plots)
    }
}

fn bus_voltages(request: &Request) -> Option<Figure> {
    let runs = explore::runs(request);
    let run = runs.shown_on(request.grid)?;
    let (k, frame) = run.frame(runs.timeline(request.viewing.position).k(run.steps.len()))?;
    Some(phasors::figure(request.grid, k, frame, &request.experiment.slots(request.grid)))
}

fn in_view(request: &Request, plane: Plane) -> Bounds {
    let zoomed = |zoom: Bounds| [0, 1].map(|i| usable(zoom[i]).map(|edge| edge / scales(plane)[i]));
    request
        .viewing
        .plane_in_view
        .or(request.viewing.zoom.map(zoomed))
        .unwrap_or_else(|| whole_plane(request.grid, plane))
}

fn plane_of_starts(request: &Request, plane: Plane) -> Figures {
    let Request { experiment, grid, .. } = *request;
    let traced = traced(request, plane);
    let plot = |(settings, place): (&Settings, Place)| {
        let plot = PlanePlot {
            grid,
            experiment,
            settings,
            plane,
            bounds: in_view(request, plane),
            raster: if experiment.flow.basin { basins(request, place, settings, plane) } else { None },
            paths: traced.as_ref().map_or(&[], |traced| &traced.paths),
            solution: traced.as_ref().and_then(|traced| traced.solution.as_deref()),
        };
        let mut figure = plot.figure();
        // The window keeps the zoom, and falls back on the whole plane.
        for ((axis, whole), scale) in figure.axes.iter_mut().zip(whole_plane(grid, plane)).zip(scales(plane)) {
            axis.range = whole.map(|edge| edge * scale);
        }
        figure
    };
    Figures::of(experiment.side_by_side().iter().zip(BASINS).map(plot))
}

#[derive(Clone)]
pub struct Traced {
    plane: Plane,
    /// The current method's is the first.
    pub paths: Vec<Path>,
    solution: Option<Solution>,
}

/// The last paths stay until the next arrive.
pub fn traced(request: &Request, plane: Plane) -> Option<Arc<Traced>> {
    let tracing = request.experiment.tracing(request.grid, plane, in_view(request, plane));
    let answer = request.results.ask(Place::ONLY, TracePaths(request.same_grid(), tracing), Priority::Brief);
    answer.value.or(answer.earlier).filter(|traced| traced.plane == plane)
}

#[derive(Clone, PartialEq)]
struct TracePaths(Same<Grid>, Tracing);

impl Job for TracePaths {
    type Value = Traced;

    fn work(&self, workspace: &mut Workspace, report: &Report<Traced>) -> Result<(), String> {
        let Self(Same(grid), tracing) = self;
        let solver = workspace.solver(grid);
        let solution = solver.own_solution(&tracing.runs[0]);
        let mut traced = Traced { plane: tracing.plane, paths: Vec::new(), solution };
        let mut sent = Instant::now();
        tracing.trace(solver, |path| {
            traced.paths.push(path);
            if sent.elapsed() > PATH_BATCH {
                report.set(traced.clone());
                sent = Instant::now();
            }
        });
        report.set(traced);
        Ok(())
    }
}

/// The starts along each side of a map of basins.
pub fn side(grid: &Grid, refinements: u32) -> usize {
    (Survey::affordable_side(grid) << refinements).min(FINEST_SIDE)
}

/// The last map stays until the next has a result.
fn basins(request: &Request, place: Place, settings: &Settings, plane: Plane) -> Option<Arc<Raster>> {
    let Request { grid, viewing, results, .. } = *request;
    // On two buses the plane sets the whole start, so another α changes no cell.
    let settings = Settings { alpha: if grid.nodes.len() == 2 { 1.0 } else { settings.alpha }, ..settings.clone() };
    let survey = Survey { settings, plane, bounds: in_view(request, plane), side: side(grid, viewing.refinements) };
    let answer = results.ask(place, FindBasins(request.same_grid(), survey), Priority::Lengthy);
    // They were stopped while the view was hidden, and start afresh now that it is on screen.
    if answer.is_stopped {
        results.forget::<FindBasins>(place);
    }
    let basin = answer.value.filter(|basin| basin.done > 0).or(answer.earlier)?;
    let raster = || results.memo(place, answer.version, || Arc::new(basin_raster(&basin)));
    (basin.survey.plane == plane).then(|| Arc::clone(&raster()))
}

#[derive(Clone, PartialEq)]
struct FindBasins(Same<Grid>, Survey);

impl Job for FindBasins {
    type Value = Basin;

    fn work(&self, workspace: &mut Workspace, report: &Report<Basin>) -> Result<(), String> {
        let Self(Same(grid), survey) = self;
        report.set(Basin::new(survey.clone()));
        survey.solve(grid, &workspace.every_core(), |batch| report.change(|basin| basin.add(batch)));
        Ok(())
    }

    fn bytes(basin: &Basin) -> usize {
        size_of_val(&*basin.cells)
    }

    fn can_stand_in(basin: &Basin) -> bool {
        basin.done > 0
    }

    fn progress(&self, basin: Option<&Basin>) -> Option<(&'static str, [usize; 2])> {
        Some((View::Flow.label(), [basin.map_or(0, |basin| basin.done), self.1.lattice().cells()]))
    }
}
