//! The parts of the window that surround the view.

pub mod animation;
mod beat_text;
pub mod controls;
mod edits;
mod hand_steps;
mod help;
mod keys;
mod lesson_editor;
pub mod lessons;
pub mod menu;
mod pins;
pub mod preview;
mod recovery;
mod rule;
pub mod slides;
pub mod status;
pub mod welcome;
