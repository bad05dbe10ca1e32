//! The pages of the window, one file each behind one trait, and the parts that they share.

mod bus_chooser;
mod bus_table;
mod compare;
mod explore;
mod flow;
mod grid;
mod heading;
mod inspector;
mod iteration_table;
mod page;
mod paper;
mod plane;
mod plot_menu;
mod run_report;
mod step_by_hand;
mod sweep_editor;
mod timeline;
mod tune;
mod tune_summary;

use crate::experiment::views::View;
pub use heading::Heading;
pub use page::Page;

/// What each view remembers between frames, for as long as the case is open.
#[derive(Default)]
pub struct Pages {
    explore: explore::Explore,
    grid: grid::GridView,
    compare: compare::Compare,
    tune: tune::Tune,
    flow: flow::Flow,
    paper: paper::Paper,
}

impl Pages {
    pub fn get(&mut self, view: View) -> &mut dyn Page {
        match view {
            View::Explore => &mut self.explore,
            View::Grid => &mut self.grid,
            View::Compare => &mut self.compare,
            View::Tune => &mut self.tune,
            View::Flow => &mut self.flow,
            View::Paper => &mut self.paper,
        }
    }
}
