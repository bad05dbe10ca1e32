//! An experiment: a case, settings, pinned runs and how they are shown. Lessons and the window's
//! remembered state are experiments with one more table. `docs/experiments.md` describes the format.

mod command;
mod configurations;
pub mod course;
mod data;
mod file;
pub mod format;
pub mod glossary;
pub mod grid_options;
mod grids;
mod keys;
pub mod lesson;
mod missing;
mod pins;
pub mod plot_list;
mod slides;
mod source;
#[cfg(test)]
mod tests;
pub mod views;
pub mod wording;
mod work;

pub use data::{Experiment, Preferences, Standing, Theme};
pub use file::Opened;
pub use grids::{Grids, IDLE_ALPHA};
pub use pins::{Pin, PinId};
pub use source::{LoadedCase, Source};
