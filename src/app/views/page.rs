//! What the window asks of a view.

use std::sync::Arc;

use eframe::egui::Ui;

use crate::app::model::Model;
use crate::flow::Grid;

pub trait Page {
    fn show(&mut self, ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>);

    /// Words for the status line, where the page is not about the current run.
    fn status(&self, _model: &Model) -> Option<String> {
        None
    }
}
