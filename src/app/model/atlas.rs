//! The layout of the open case, made on its own thread when a map first needs it.

use std::path::PathBuf;
use std::sync::Arc;

use crate::experiment::Experiment;
use crate::files::FileError;
use crate::flow::Grid;
use crate::layout::Layout;
use crate::worker::{Host, Task};

pub struct Atlas {
    /// By the file of positions.
    task: Task<Option<PathBuf>, Result<Layout, FileError>>,
    /// Of the case as its file has it.
    pub layout: Option<Arc<Layout>>,
}

impl Atlas {
    pub fn new(host: &Host) -> Self {
        Self { task: Task::new(host), layout: None }
    }

    pub fn request(&mut self, grid: &Arc<Grid>, scene: &Experiment) {
        if self.task.is_due(&scene.grid.positions, false) {
            let (grid, scene) = (grid.original().clone(), scene.clone());
            self.task.start(scene.grid.positions.clone(), move |workspace, emit| {
                let report = |layout| {
                    emit(Ok(layout));
                    !workspace.cancel.requested()
                };
                emit(scene.positions(&grid).map(|given| Layout::new(&grid.case, &given, report)));
            });
        }
    }

    pub fn receive(&mut self) -> Result<(), FileError> {
        self.task
            .worker
            .receive()
            .pop()
            .map_or(Ok(()), |layout| layout.map(|layout| self.layout = Some(Arc::new(layout))))
    }

    pub fn is_busy(&self) -> bool {
        self.task.worker.is_busy()
    }
}
