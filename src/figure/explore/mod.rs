//! The plots of Explore, one file each. `experiment/plot_list.rs` lists them.

mod along;
pub mod angles;
mod buses;
mod condition;
mod contraction;
mod decay_rate;
pub mod iterations;
mod lambda_plane;
mod map;
mod mismatch;
pub mod nose;
mod path;
pub mod plot;
mod race;
mod s_plane;
mod step_size;
mod voltage;
mod z_plane;

use crate::experiment::plot_list::{Panel, with_plots};
use plot::{Need, Plot};

/// Those of the Compare view.
pub const COMPARED: [Panel; 3] = [Panel::Mismatch, Panel::Voltage, Panel::StepSize];

macro_rules! look_up {
    ($($variant:ident = $name:literal, $label:literal, $help:literal, $file:ident;)+) => {
        impl Panel {
            pub fn plot(self) -> &'static Plot {
                match self { $(Self::$variant => &$file::PLOT,)+ }
            }
        }
    };
}
with_plots!(look_up);

pub fn any_needs(panels: &[Panel], need: Need) -> bool {
    panels.iter().any(|panel| panel.plot().needs.contains(&need))
}
