//! The grid at the timeline's step.

use super::plot::{Content, Need, Plot};
use crate::figure::grid::still;

pub const PLOT: Plot = Plot {
    needs: &[Need::Layout],
    ..Plot::new(Content::Map(|stage| stage.measured.map.map(|(moment, layout)| still(moment, layout, stage.scene))))
};
