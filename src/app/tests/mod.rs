//! The window, driven as a user would: widgets are found by their accessible names.

mod comparing;
mod desktop;
mod diagnosis;
mod document;
mod driver;
mod first_screen;
mod grid;
mod legibility;
mod regions;
mod runs;
mod same_figures;
mod slides;
mod snapshots;
mod steadiness;
mod teaching;
mod tuning;
mod unsaved;
