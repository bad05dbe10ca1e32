//! AC power flow by the continuous Newton method, one step at a time.
//!
//! Read a [`Case`], prepare it as a [`Grid`], and step a [`Solver`]:
//!
//! ```
//! use newton_flow::{Case, Grid, Method, Settings, Solver, Status};
//!
//! let grid = Grid::new(Case::open("case300")?)?;
//! let mut settings = Settings::new(Method::BemJ1Qss);
//! settings.alpha = 2.0;
//! let mut solver = Solver::new(&grid, &settings)?;
//! while let Some(step) = solver.step() {
//!     println!("{} {:?} {:e}", step.k, step.h, step.mismatch);
//! }
//! assert_eq!(solver.status(), Some(Status::Converged));
//! assert_eq!(solver.buses().len(), 300);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![deny(unsafe_code)]
#![cfg_attr(not(feature = "internals"), warn(missing_docs))]
// Parts of the lower layers serve the window alone.
#![cfg_attr(not(feature = "gui"), allow(dead_code, unused_imports))]

#[cfg(feature = "gui")]
mod app;
mod case;
mod cli;
mod experiment;
mod figure;
mod files;
mod flow;
mod formatting;
mod layout;
mod limits;
mod sheet;
mod solver;
mod sparse;
mod study;
mod system_fonts;
#[cfg(test)]
mod testing;
mod tex;
mod worker;

pub use case::Case;
pub use files::FileError;
pub use flow::{BusResult, Grid};
pub use solver::{
    Decoupling, FirstStep, InvalidSetting, Method, Quantum, Settings, Solver, Start, Status, Step, StepRule, Switching,
};

/// The `newton-flow` program, for its binary. Not part of the library's API.
#[doc(hidden)]
pub use {cli::main as run_program, worker::on_freed_memory};

/// For the benchmarks and tools of this repository. Not part of the library's API.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    #[cfg(feature = "gui")]
    pub use crate::app::{App, Launch};
    pub use crate::case::Positions;
    pub use crate::case::table::{Answers, Draft, Reading};
    pub use crate::case::writer::matpower_text;
    pub use crate::experiment::grid_options::{BranchColour, BusColour};
    pub use crate::experiment::views::{FlowPage, Plot, View};
    pub use crate::experiment::{Experiment, Source};
    pub use crate::files::decode;
    pub use crate::flow::Equations;
    pub use crate::sparse::{Analysis, Graph, Link, System};
    pub use crate::study::exact_flow::curve::ExactFlow;
    pub use crate::study::stability::measured::Meter;
}
