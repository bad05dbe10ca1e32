//! Schemes, step rules, and a [`Solver`] whose caller owns the loop.

mod auto;
mod choices;
mod driver;
mod own_solution;
pub mod plausibility;
mod reactive_limits;
mod record;
mod rule;
mod scheme;
mod settings;
mod start;
#[cfg(test)]
mod tests;

pub(crate) use choices::choice;
pub use choices::{Choice, InvalidSetting, Method, Quantum, Start, Status, StepRule, Switching, parse_choice};
pub use driver::{Solver, Totals};
pub use own_solution::{Solution, same_solution};
pub use record::{LimitEvent, SetBy, Step};
pub use scheme::Scheme;
pub use settings::Settings;
pub use start::feels_alpha;
