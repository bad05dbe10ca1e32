//! The grid at the timeline's step.

use super::definition::{Content, Definition, Need};
use crate::figure::grid::still;

pub const PLOT: Definition = Definition {
    needs: &[Need::Layout],
    ..Definition::new(Content::Map(|stage| {
        stage.measured.map.map(|(moment, layout)| still(moment, layout, stage.experiment))
    }))
};
