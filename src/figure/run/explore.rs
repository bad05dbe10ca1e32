//! Which figures the Explore and Compare views show.

use super::convergence::Regions;
use super::traces::Traces;
use crate::experiment::views::{ExploreOptions, Panel};
use crate::figure::Figure;
use crate::flow::Grid;

pub const COMPARED: [Panel; 3] = [Panel::Mismatch, Panel::Voltage, Panel::StepSize];

/// `None` for a panel that is no figure.
pub fn figure(panel: Panel, traces: &Traces, grid: &Grid, slots: &[usize], options: &ExploreOptions) -> Option<Figure> {
    let regions = Regions::of(traces, options.distortion);
    Some(match panel {
        Panel::Voltage => traces.voltage(grid, slots, options.quantity),
        Panel::StepSize => traces.step_size(),
        Panel::Mismatch => traces.mismatch(),
        Panel::Condition => traces.condition(),
        Panel::ZPlane => regions.z_plane(options.whole_spectrum),
        Panel::SPlane => regions.s_plane(),
        Panel::DecayRate => regions.decay_rate(),
        Panel::Contraction => regions.contraction(),
        Panel::Buses | Panel::Iterations | Panel::Map | Panel::Nose | Panel::AlongTheStep => return None,
    })
}
