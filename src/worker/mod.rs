//! The solver threads: jobs in, events out, over channels.
//!
//! Each job carries a generation number. A newer job cancels the older between factorisations, and
//! the older one's late events are dropped on arrival.

mod lane;
mod task;
#[cfg(test)]
mod tests;

pub use lane::{Host, Lane, Workspace, panic_message};
pub use task::Task;
