//! Background work: one pool of threads, and the two ways to use it.
//!
//! [`Results`] computes what a figure asks for, and remembers it by its inputs. [`Errands`] does what has to happen
//! once and in order, such as writing a file. Both hear from their threads over `crossbeam-channel`.

mod errands;
mod job;
mod memo;
mod pool;
mod results;
mod store;
#[cfg(test)]
mod tests;

pub use errands::Errands;
pub use job::{Answer, Job, Known, Place, Report, Same};
pub use pool::{Pool, Priority, Workspace, on_freed_memory, panic_message};
pub use results::Results;
