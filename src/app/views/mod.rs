//! The pages of the window, one file each behind one trait, and the parts that they share.

mod bus_chooser;
mod bus_table;
mod compare;
mod explore;
mod flow;
mod inspector;
mod paper;
mod plane;
mod timeline;
mod tune;

use std::sync::Arc;

use eframe::egui::Ui;

use super::model::Model;
use crate::experiment::views::View;
use crate::flow::Grid;
use crate::worker::Host;

pub trait Page {
    fn show(&mut self, ui: &mut Ui, model: &mut Model, grid: &Arc<Grid>);

    /// Starts whatever work the scene now calls for. Only the page on show is asked.
    fn request(&mut self, _model: &Model, _grid: &Arc<Grid>, _dragging: bool) {}

    /// Takes in results. Work goes on while another page is on show.
    fn receive(&mut self) {}

    fn forget_case(&mut self) {}

    fn is_busy(&self) -> bool {
        false
    }

    /// Words for the status line, where the page is not about the current run.
    fn status(&self, _model: &Model) -> Option<String> {
        None
    }
}

/// In the order of [`View`].
pub struct Pages([Box<dyn Page>; 5]);

impl Pages {
    pub fn new(host: &Host) -> Self {
        Self([
            Box::new(explore::Explore::default()),
            Box::new(compare::Compare::new(host)),
            Box::new(tune::Tune::new(host)),
            Box::new(flow::Flow::new(host)),
            Box::new(paper::Paper::new(host)),
        ])
    }

    pub fn get(&self, view: View) -> &dyn Page {
        &*self.0[view as usize]
    }

    pub fn get_mut(&mut self, view: View) -> &mut dyn Page {
        &mut *self.0[view as usize]
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Box<dyn Page>> {
        self.0.iter_mut()
    }
}
