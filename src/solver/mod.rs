//! The methods, their settings, and a [`Solver`] whose caller owns the loop.

mod api;
mod limits;
mod lockstep;
mod method;
mod rule;
pub mod settings;
pub mod solutions;
pub mod stepping;
#[cfg(test)]
mod tests;

pub use api::Solver;
pub use lockstep::{Lockstep, SetAside};
pub use rule::formula;
pub use settings::choices::{Decoupling, FirstStep, Quantum, Start, Status, StepRule, Switching};
pub use settings::fields::{Key, Settings};
pub use settings::hand_steps::HandStep;
pub use settings::method_list::Method;
pub(crate) use settings::named::choice;
pub use settings::named::{ALIASES, Choice, InvalidSetting, parse_among, parse_choice};
pub use solutions::own_solution::{Solution, same_solution};
pub use stepping::definition::ErrorFactor;
pub use stepping::progress::{Progress, Totals};
pub use stepping::record::{LimitEvent, Regulation, SetBy, Step};
pub use stepping::start::feels_alpha;
pub use stepping::trend::Trend;
