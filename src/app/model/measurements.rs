//! What is measured on request, beside the runs: the spectra at the timeline's step, and the nose curve.

use std::sync::Arc;

use crate::flow::Grid;
use crate::solver::Settings;
use crate::study::diagnosis::nose::{self, Nose};
use crate::study::run::frame::Snapshot;
use crate::study::stability::spectrum::{Spectrum, measure};
use crate::worker::{Host, Task};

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

pub struct Measurements {
    spectrum_task: Task<Vec<Snapshot>, (Snapshot, Arc<Spectrum>)>,
    pub spectra: Vec<(Snapshot, Arc<Spectrum>)>,
    pub mode: Option<ShownMode>,
    /// By whether limits are on.
    nose_task: Task<bool, Option<Nose>>,
    /// The inner `None` says that there is no curve.
    pub nose: Option<Option<Nose>>,
}

impl Measurements {
    pub fn new(host: &Host) -> Self {
        Self { spectrum_task: Task::new(host), spectra: Vec::new(), mode: None, nose_task: Task::new(host), nose: None }
    }

    pub fn request_spectra(&mut self, wanted: Vec<Snapshot>) {
        if !self.spectrum_task.is_due(&wanted, false) {
            return;
        }
        let missing: Vec<Snapshot> = wanted
            .iter()
            .filter(|&snapshot| self.spectra.iter().all(|(known, _)| known != snapshot))
            .cloned()
            .collect();
        self.spectrum_task.start(wanted, move |workspace, emit| {
            for snapshot in missing {
                let spectrum = measure(&mut workspace.solver(&snapshot.grid).driver.work.equations, &snapshot, true);
                spectrum.into_iter().for_each(|spectrum| emit((snapshot.clone(), Arc::new(spectrum))));
            }
        });
    }

    pub fn request_nose(&mut self, grid: &Arc<Grid>, q_limits: bool) {
        if self.nose_task.is_due(&q_limits, false) {
            let grid = grid.clone();
            self.nose = None;
            self.nose_task.start(q_limits, move |workspace, emit| emit(nose::trace(workspace.solver(&grid), q_limits)));
        }
    }

    /// Stops a curve that is no longer on show, and not yet finished.
    pub fn drop_unfinished_nose(&mut self) {
        if self.nose.is_none() && self.nose_task.worker.is_busy() {
            self.forget_nose();
        }
    }

    pub fn forget_nose(&mut self) {
        self.nose_task.abandon();
        self.nose = None;
    }

    pub fn receive(&mut self) {
        self.spectra.extend(self.spectrum_task.worker.receive());
        self.spectra.drain(..self.spectra.len().saturating_sub(REMEMBERED));
        self.nose = self.nose_task.worker.receive().pop().or(self.nose.take());
    }

    pub fn is_measuring(&self) -> bool {
        self.spectrum_task.worker.is_busy()
    }

    pub fn is_busy(&self) -> bool {
        self.is_measuring() || self.nose_task.worker.is_busy()
    }
}
