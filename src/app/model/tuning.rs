//! What the window keeps of Tune besides the experiment.

use crate::case::edit::Edit;

#[derive(Default)]
pub struct Tuning {
    /// How often the user has asked for a finer map.
    pub refinements: u32,
    pub suggests_dq: bool,
    /// Which of the listed grids has its curves or maps on show.
    pub grid: usize,
    /// The outage of the run that was last opened.
    pub(super) outage: Option<Edit>,
}
