//! The map of a run at the timeline's step, with the layout that it needs.

use std::path::PathBuf;
use std::sync::Arc;

use super::map::GridPlot;
use super::shading::{Moment, shade, shade_mode};
use crate::experiment::views::View;
use crate::experiment::{Experiment, Source};
use crate::figure::network::Wiring;
use crate::figure::request::{Eigenvector, Request};
use crate::figure::run::runs::Runs;
use crate::figure::run::timeline::Position;
use crate::figure::{Colour, Figure};
use crate::flow::Grid;
use crate::layout::Layout;
use crate::study::run::recording::Run;
use crate::worker::{Answer, Job, Place, Priority, Report, Same, Workspace};

/// Where to draw each bus of the case as its file has it.
#[derive(Clone, PartialEq)]
pub struct LayOut {
    grid: Same<Grid>,
    case: Source,
    positions: Option<PathBuf>,
}

impl LayOut {
    pub fn of(request: &Request) -> Self {
        let Experiment { case, grid, .. } = request.experiment;
        Self { grid: request.unedited_grid(), case: case.clone(), positions: grid.positions.clone() }
    }

    pub fn ask(request: &Request) -> Answer<Layout> {
        request.results.ask(Place::ONLY, Self::of(request), Priority::Lengthy)
    }
}

impl Job for LayOut {
    type Value = Layout;

    fn work(&self, workspace: &mut Workspace, report: &Report<Layout>) -> Result<(), String> {
        let mut placed = Experiment::on(self.case.clone());
        placed.grid.positions.clone_from(&self.positions);
        let given = placed.positions(&self.grid.0).map_err(|error| error.to_string())?;
        let so_far = |layout| {
            report.set(layout);
            !workspace.cancel.requested()
        };
        report.set(Layout::new(&self.grid.0.case, &given, so_far));
        Ok(())
    }
}

/// What a map or a table shows of a run: the timeline's step or, at rest, the nearest point to a solution.
pub fn moment_of<'a>(run: &'a Run, runs: &'a Runs, experiment: &Experiment, position: Position) -> Option<Moment<'a>> {
    let nearest = if position == Position::Resting { Moment::nearest(run) } else { None };
    let moment = nearest.or_else(|| Moment::of(run, runs.timeline(position).k(runs.last_step())))?;
    let reference = experiment.reference().filter(|pin| **pin != run.settings && experiment.view == View::Grid);
    Some(moment.against(reference.and_then(|pin| runs.pinned_with(pin))))
}

/// Once the layout is there. `name` is the run's, if its method's does not tell it from another.
pub fn map_of(
    request: &Request,
    runs: &Runs,
    run: &Run,
    name: Option<&str>,
    mode: Option<&Eigenvector>,
) -> Option<Figure> {
    let Request { experiment, results, .. } = *request;
    let layout = LayOut::ask(request).value?;
    let moment = moment_of(run, runs, experiment, request.viewing.position)?;
    let (grid, options) = (&run.grid, &experiment.grid);
    let wiring = results.memo(Place::ONLY, (Same(grid.clone()), Same(layout.clone()), options.moved.clone()), || {
        Arc::new(Wiring::new(&grid.case, layout.adjusted(&grid.case, options.moves())))
    });
    let colouring = (
        Same(Arc::clone(&wiring)),
        [Some(moment.frame), moment.before.map(|before| before.frame)].map(|frame| Some(Same(frame?.voltages.clone()))),
        (options.buses, options.branches, run.solution.is_some()),
        mode.map(|mode| Same(mode.shape.clone())),
    );
    let shaded = results.memo(Place::ONLY, colouring, || match mode {
        Some(mode) => shade_mode(grid, &wiring, &mode.shape),
        None => shade(moment, &wiring, options.buses, options.branches),
    });
    let (network, colour_bars) = &*shaded;
    let chosen: Vec<usize> = experiment.buses.iter().filter_map(|&number| grid.case.position_of(number)).collect();
    let mut figure = GridPlot { moment, network, colour_bars, chosen: &chosen, name }.figure();
    figure.subject = Some((Box::new(run.settings.clone()), network.clone()));
    if let Some(mode) = mode {
        // The run's own marks would cover the few buses that a mode lives on.
        figure.title.clone_from(&mode.title);
        figure.series.retain(|series| series.marker.is_none());
        figure.notes.retain(|_| figure.network.is_none());
        if let Some(slot) = (0..mode.shape.len()).max_by(|&a, &b| mode.shape[a].total_cmp(&mode.shape[b])) {
            let point = wiring.layout.point(grid.nodes[slot].bus as usize);
            figure.note(point, [4, 4], Colour::Text, format!("largest at {}", grid.bus_label(slot)));
        }
    }
    Some(figure)
}
