//! The pages of the window, one file each behind one trait, and the parts that they share.

mod bus_chooser;
mod bus_table;
mod compare;
mod explore;
mod flow;
mod grid;
mod inspector;
mod iteration_table;
mod page;
mod paper;
mod plane;
mod plot_menu;
mod step_by_hand;
mod sweep_editor;
mod timeline;
mod tune;

use crate::app::worker::Host;
use crate::experiment::views::View;
pub use page::Page;

/// In the order of [`View`].
pub struct Pages([Box<dyn Page>; 6]);

impl Pages {
    pub fn new(host: &Host) -> Self {
        Self([
            Box::new(explore::Explore::default()),
            Box::new(grid::GridView::new(host)),
            Box::new(compare::Compare::new(host)),
            Box::new(tune::Tune::default()),
            Box::new(flow::Flow::default()),
            Box::new(paper::Paper),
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
