//! What is made of many steps or runs.

pub mod command;
pub mod ending;
mod loadability;
pub mod run;
pub mod saving;
pub mod summary;
