//! What is measured beside the runs, when a plot on screen needs it.

use std::path::PathBuf;
use std::sync::Arc;

use crate::experiment::Experiment;
use crate::figure::explore::nose::problems;
use crate::files::FileError;
use crate::flow::Grid;
use crate::layout::Layout;
use crate::solver::Settings;
use crate::study::diagnosis::nose::{self, Curve};
use crate::study::run::along::{self, AlongTheStep};
use crate::study::run::frame::Snapshot;
use crate::study::stability::spectrum::{ALL_UP_TO_BUSES, Spectrum, measure};
use crate::worker::{Derived, Host, Priority, Same, Task};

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
}

fn places(grid: &Arc<Grid>, scene: &Experiment) -> Places {
    (Same(grid.original().clone()), scene.grid.positions.clone())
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
        }
    }

    pub fn want_spectra(&mut self, wanted: Vec<Snapshot>) {
        // A whole spectrum takes longer than all the strips of a small grid together, and cannot give way.
        let is_whole = wanted.iter().any(|snapshot| snapshot.grid.nodes.len() <= ALL_UP_TO_BUSES);
        if !self.spectrum_task.ask(&wanted, if is_whole { Priority::Ahead(u8::MAX) } else { Priority::Brief }) {
            return;
        }
        let is_missing = |snapshot: &&Snapshot| self.spectra.iter().all(|(known, _)| known != *snapshot);
        let missing: Vec<Snapshot> = wanted.iter().filter(is_missing).cloned().collect();
        self.spectrum_task.start(wanted, move |workspace, emit| {
            for snapshot in missing {
                let equations = &mut workspace.solver(&snapshot.grid).driver.work.equations;
                if let Some(spectrum) = measure(equations, &snapshot, true) {
                    emit((snapshot, Arc::new(spectrum)));
                }
            }
        });
    }

    pub fn want_noses(&mut self, grid: &Arc<Grid>, scene: &Experiment) {
        self.nose.want(
            (Same(grid.clone()), problems(scene)),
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
    pub fn noses(&self, grid: &Arc<Grid>, scene: &Experiment) -> &[Curve] {
        self.nose.get(&(Same(grid.clone()), problems(scene))).map_or(&[], Vec::as_slice)
    }

    pub fn want_layout(&mut self, grid: &Arc<Grid>, scene: &Experiment) {
        let with_positions = Experiment { grid: scene.grid.clone(), ..scene.case_alone() };
        self.layout.want(places(grid, scene), Priority::Lengthy, move |(Same(grid), _), workspace, emit| {
            let report = |layout| {
                emit(Ok(Arc::new(layout)));
                !workspace.cancel.requested()
            };
            emit(with_positions.positions(&grid).map(|given| Arc::new(Layout::new(&grid.case, &given, report))));
        });
    }

    pub fn layout(&self, grid: &Arc<Grid>, scene: &Experiment) -> Option<&Result<Arc<Layout>, FileError>> {
        self.layout.get(&places(grid, scene))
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

    pub fn receive(&mut self) {
        self.spectra.extend(self.spectrum_task.worker.receive());
        self.spectra.drain(..self.spectra.len().saturating_sub(REMEMBERED));
        self.nose.receive();
        self.layout.receive();
        self.along.receive();
    }

    pub fn awaits_a_spectrum(&self) -> bool {
        self.spectrum_task.worker.is_busy()
    }

    pub fn is_busy(&self) -> bool {
        self.awaits_a_spectrum() || self.nose.is_busy() || self.layout.is_busy() || self.along.is_busy()
    }
}
