//! A network as plain data, one reader per format, and the bundled cases.

mod builder;
pub mod bundled;
mod cdf;
pub mod edit;
mod fittings;
mod link;
mod mat;
pub mod matlab;
mod matpower;
mod network;
mod open;
mod outline;
pub mod positions;
mod psat;
mod psse;
pub mod recast;
mod saadat;
pub mod table;
#[cfg(test)]
mod tests;
pub mod voltages;
pub mod writer;

pub use link::Link;
pub use network::{Branch, Bus, BusKind, Case, Control, DependentLoad, Extra, Extras, Generator, Positions};
