//! One run: its recording, its summary, and the command and the file that repeat it.

pub mod along;
pub mod command;
pub mod deviation;
pub mod frame;
pub mod matrices;
pub mod race;
pub mod recording;
pub mod saving;
pub mod summary;
