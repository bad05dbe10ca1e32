//! The methods, their settings, and a [`Solver`] whose caller owns the loop.

mod api;
mod choices;
pub mod continuation;
mod course;
mod definition;
mod driver;
mod hand_steps;
mod integrator;
mod light_load;
mod lockstep;
mod method;
mod method_list;
mod named;
pub mod nearest;
mod noise;
mod own_solution;
pub mod plausibility;
mod reactive_limits;
mod record;
mod retreat;
mod rule;
pub mod setting;
mod settings;
mod start;
#[cfg(test)]
mod tests;
mod usage;
mod work;
pub mod written;

pub use api::Solver;
pub use choices::{Decoupling, FirstStep, Quantum, Start, Status, StepRule, Switching};
pub use course::Course;
pub use definition::ErrorFactor;
pub use driver::{Progress, SetAside, Totals};
pub use hand_steps::HandStep;
pub use lockstep::Lockstep;
pub use method_list::Method;
pub(crate) use named::choice;
pub use named::{ALIASES, Choice, InvalidSetting, parse_among, parse_choice};
pub use own_solution::{Solution, same_solution};
pub use record::{LimitEvent, Regulation, SetBy, Step};
pub use settings::{Key, Settings};
pub use start::feels_alpha;
