//! The parts of the window that surround the view.

pub mod controls;
mod edits;
mod keys;
pub mod lessons;
pub mod menu;
mod pins;
pub mod preview;
pub mod status;
