//! What the window asks of a view.

use std::sync::Arc;

use eframe::egui::Ui;

use crate::app::model::Model;
use crate::flow::Grid;

pub trait Page {
    fn show(&mut self, ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>);

    /// Starts whatever work the experiment now calls for. Only the page on show is asked.
    fn ask_for_work(&mut self, _model: &Model, _grid: &Arc<Grid>) {}

    /// Takes in results. Work goes on while another page is on show.
    fn receive(&mut self) {}

    fn forget_case(&mut self) {}

    /// The case has been edited.
    fn forget_results(&mut self) {
        self.forget_case();
    }

    fn is_busy(&self) -> bool {
        false
    }

    /// How far its long work has come, in per cent, while that goes on.
    fn long_work(&self) -> Option<usize> {
        None
    }

    fn stop(&mut self) {}

    /// Words for the status line, where the page is not about the current run.
    fn status(&self, _model: &Model) -> Option<String> {
        None
    }
}
