//! The plots of Explore, one file each. `experiment/plot_list.rs` lists them.

mod along;
pub mod angles;
mod buses;
mod condition;
mod decay_rate;
pub mod definition;
pub mod iterations;
mod map;
mod mismatch;
mod nose;
pub(super) mod path;
mod race;
mod s_plane;
mod step_size;
mod voltage;
mod z_plane;

use crate::experiment::plot_list::{Plot, with_plots};
use definition::{Definition, Need};

macro_rules! look_up {
    ($($variant:ident = $name:literal, $label:literal, $help:literal, $file:ident;)+) => {
        impl Plot {
            pub fn definition(self) -> &'static Definition {
                match self { $(Self::$variant => &$file::PLOT,)+ }
            }
        }
    };
}
with_plots!(look_up);

pub fn any_needs(plots: &[Plot], need: Need) -> bool {
    plots.iter().any(|plot| plot.definition().needs.contains(&need))
}
