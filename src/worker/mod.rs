//! The solver threads: jobs in, events out, over channels.
//!
//! Each job carries a generation number. A newer job cancels the older between factorisations, and
//! the older one's late events are dropped on arrival.

mod thread;
mod task;
#[cfg(test)]
mod tests;

pub use thread::{Host, Worker, Workspace, panic_message};
pub use task::Task;
