//! What the window asks of a view.

use std::sync::Arc;

use eframe::egui::Ui;

use crate::app::model::Model;
use crate::flow::Grid;

pub trait Page {
    fn show(&mut self, ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>);
}
