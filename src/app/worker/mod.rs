//! The solver threads: jobs in, events out, over channels.
//!
//! Each job carries a generation number. A newer job cancels the older between factorisations, and
//! the older one's late events are dropped on arrival. The [`Scheduler`] holds back whatever is less urgent.

mod derived;
mod scheduler;
mod task;
#[cfg(test)]
mod tests;
mod thread;

pub use derived::{Derived, Same};
pub use scheduler::{Priority, Scheduler};
pub use task::Task;
pub use thread::{Host, Worker, panic_message};
