//! What is measured beside the runs, when a plot on screen needs it.

use std::path::PathBuf;
use std::sync::Arc;

use crate::app::worker::{Derived, Host, Priority, Same, Task};
use crate::experiment::Experiment;
use crate::figure::explore::nose::problems;
use crate::files::FileError;
use crate::flow::Grid;
use crate::layout::Layout;
use crate::solver::{Key, Settings};
use crate::study::diagnosis::nose::{self, Curve};
use crate::study::exact_flow::curve::ExactFlow;
use crate::study::exact_flow::destination::why_there_is_no_flow;
use crate::study::exact_flow::limit::{self, AlphaLimit};
use crate::study::run::along::{self, AlongTheStep};
use crate::study::run::frame::Snapshot;
use crate::study::run::race::Race;
use crate::study::stability::spectrum::{ALL_UP_TO_BUSES, Spectrum, measure};

/// So many spectra are remembered, so that stepping back and forth is quick.
const REMEMBERED: usize = 24;

/// An eigenvector that has been clicked.
pub struct ShownMode {
    /// Of its run.
    pub settings: Settings,
    /// The timeline's step then. It goes when that changes.
    pub k: usize,
    pub title: String,
    pub shape: Arc<[f32]>,
}

/// The case as its file has it, and a file of positions.
type Places = (Same<Grid>, Option<PathBuf>);

pub struct Measurements {
    spectrum_task: Task<Vec<Snapshot>, (Snapshot, Arc<Spectrum>)>,
    pub spectra: Vec<(Snapshot, Arc<Spectrum>)>,
    pub mode: Option<ShownMode>,
    nose: Derived<(Same<Grid>, Vec<Settings>), Vec<Curve>>,
    layout: Derived<Places, Result<Arc<Layout>, FileError>>,
    along: Derived<(Same<Grid>, Settings, usize), AlongTheStep>,
    race: Derived<(Same<Grid>, Settings, usize), Race>,
    flow: Derived<(Same<Grid>, Settings), ExactFlow>,
    alpha_limit: Derived<(Same<Grid>, Settings), AlphaLimit>,
}

fn places(grid: &Arc<Grid>, experiment: &Experiment) -> Places {
    (Same(grid.original().clone()), experiment.grid.positions.clone())
}

/// Step k's own size is no input, so that the plot holds still while that is dragged.
fn step(grid: &Arc<Grid>, settings: &Settings, k: usize) -> (Same<Grid>, Settings, usize) {
    let mut settings = settings.clone();
    settings.set_h.remove(k);
    (Same(grid.clone()), settings, k)
}

impl Measurements {
    pub fn new(host: &Host) -> Self {
        Self {
            spectrum_task: Task::new(host),
            spectra: Vec::new(),
            mode: None,
            nose: Derived::new(host),
            layout: Derived::new(host),
            along: Derived::new(host),
            race: Derived::new(host),
            flow: Derived::new(host),
            alpha_limit: Derived::new(host),
        }
    }

    pub fn want_spectra(&mut self, wanted: Vec<Snapshot>) {
        // A whole spectrum takes longer than all the previews of a small grid together, and cannot pause.
        let is_whole = wanted.iter().any(|snapshot| snapshot.grid.nodes.len() <= ALL_UP_TO_BUSES);
        if !self.spectrum_task.ask(&wanted, if is_whole { Priority::Ahead(u8::MAX) } else { Priority::Brief }) {
            return;
        }
        let is_missing = |snapshot: &&Snapshot| self.spectra.iter().all(|(known, _)| known != *snapshot);
        let missing: Vec<Snapshot> = wanted.iter().filter(is_missing).cloned().collect();
        self.spectrum_task.start(wanted, move |workspace, emit| {
            for snapshot in missing {
                let equations = workspace.solver(&snapshot.grid).equations_mut();
                if let Some(spectrum) = measure(equations, &snapshot, true) {
                    emit((snapshot, Arc::new(spectrum)));
                }
            }
        });
    }

    pub fn want_noses(&mut self, grid: &Arc<Grid>, experiment: &Experiment) {
        self.nose.want(
            (Same(grid.clone()), problems(experiment)),
            Priority::Lengthy,
            |(grid, problems), workspace, emit| {
                let mut curves = Vec::new();
                for problem in problems {
                    curves.push(nose::trace_with_edits(workspace.solver(&grid.0), &problem));
                    emit(curves.clone());
                }
            },
        );
    }

    /// Those that have been traced so far.
    pub fn noses(&self, grid: &Arc<Grid>, experiment: &Experiment) -> &[Curve] {
        self.nose.get(&(Same(grid.clone()), problems(experiment))).map_or(&[], Vec::as_slice)
    }

    pub fn want_layout(&mut self, grid: &Arc<Grid>, experiment: &Experiment) {
        let with_positions = Experiment { grid: experiment.grid.clone(), ..experiment.case_alone() };
        self.layout.want(places(grid, experiment), Priority::Lengthy, move |(Same(grid), _), workspace, emit| {
            let report = |layout| {
                emit(Ok(Arc::new(layout)));
                !workspace.cancel.requested()
            };
            emit(with_positions.positions(&grid).map(|given| Arc::new(Layout::new(&grid.case, &given, report))));
        });
    }

    pub fn layout(&self, grid: &Arc<Grid>, experiment: &Experiment) -> Option<&Result<Arc<Layout>, FileError>> {
        self.layout.get(&places(grid, experiment))
    }

    pub fn want_along(&mut self, grid: &Arc<Grid>, settings: &Settings, k: usize) {
        let inputs = step(grid, settings, k);
        // The line comes first, and then how each length would end.
        let priority = match self.along.get(&inputs) {
            None => Priority::Brief,
            Some(along) if along.endings.iter().any(|ending| ending.1.is_none()) => Priority::Ahead(0),
            Some(_) => Priority::Ahead(u8::MAX),
        };
        self.along.want(inputs, priority, |(grid, settings, k), workspace, emit| {
            let pool = workspace.pool();
            along::measure(workspace.solver(&grid.0), &pool, &settings, k, emit);
        });
    }

    /// With whether it is out of date.
    pub fn along(&self, grid: &Arc<Grid>, settings: &Settings, k: usize) -> Option<(&AlongTheStep, bool)> {
        let (inputs, along) = self.along.latest()?;
        Some((along, *inputs != step(grid, settings, k)))
    }

    pub fn want_race(&mut self, grid: &Arc<Grid>, settings: &Settings, k: usize) {
        self.race.want(step(grid, settings, k), Priority::Brief, |(grid, settings, k), workspace, emit| {
            if let Some(race) = Race::measure(workspace.solver(&grid.0), &settings, k) {
                emit(race);
            }
        });
    }

    /// With whether it is out of date.
    pub fn race(&self, grid: &Arc<Grid>, settings: &Settings, k: usize) -> Option<(&Race, bool)> {
        let (inputs, race) = self.race.latest()?;
        Some((race, *inputs != step(grid, settings, k)))
    }

    pub fn want_flow(&mut self, grid: &Arc<Grid>, settings: &Settings) {
        self.flow.want(
            (Same(grid.clone()), settings.same_start()),
            Priority::Brief,
            |(grid, start), workspace, emit| {
                if let Some(flow) = ExactFlow::trace(workspace.solver(&grid.0), &start) {
                    emit(flow);
                }
            },
        );
    }

    /// With whether it is out of date.
    pub fn flow(&self, grid: &Arc<Grid>, settings: &Settings) -> Option<(&ExactFlow, bool)> {
        let (inputs, flow) = self.flow.latest()?;
        let is_outdated = *inputs != (Same(grid.clone()), settings.same_start());
        (!is_outdated || why_there_is_no_flow(settings).is_none()).then_some((flow, is_outdated))
    }

    /// It takes dozens of flows, so everything else goes first.
    pub fn want_alpha_limit(&mut self, grid: &Arc<Grid>, settings: &Settings) {
        let largest = settings.slider(Key::Alpha).map_or(2.0, |span| span.ends[1]);
        self.alpha_limit.want(
            (Same(grid.clone()), limit::problem(settings)),
            Priority::Ahead(8),
            move |(grid, start), workspace, emit| {
                if let Some(limit) = limit::alpha_limit(workspace.solver(&grid.0), &start, largest) {
                    emit(limit);
                }
            },
        );
    }

    pub fn alpha_limit(&self, grid: &Arc<Grid>, settings: &Settings) -> Option<AlphaLimit> {
        self.alpha_limit.get(&(Same(grid.clone()), limit::problem(settings))).copied()
    }

    pub fn receive(&mut self) {
        self.spectra.extend(self.spectrum_task.worker.receive());
        self.spectra.drain(..self.spectra.len().saturating_sub(REMEMBERED));
        self.nose.receive();
        self.layout.receive();
        self.along.receive();
        self.race.receive();
        self.flow.receive();
        self.alpha_limit.receive();
    }

    pub fn awaits_a_spectrum(&self) -> bool {
        self.spectrum_task.worker.is_busy()
    }

    pub fn is_busy(&self) -> bool {
        self.awaits_a_spectrum()
            || self.nose.is_busy()
            || self.layout.is_busy()
            || self.along.is_busy()
            || self.race.is_busy()
            || self.flow.is_busy()
            || self.alpha_limit.is_busy()
    }
}
