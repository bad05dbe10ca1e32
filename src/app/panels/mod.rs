//! The parts of the window that surround the view.

pub mod animation;
pub mod controls;
mod edits;
mod hand_steps;
mod help;
pub mod keys;
mod lesson_editor;
pub mod lessons;
pub mod menu;
mod pins;
mod recovery;
pub mod review;
mod rule;
mod slide_text;
pub mod slides;
