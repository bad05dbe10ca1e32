//! The power-flow equations g(y) = 0, their Jacobian J, and the Newton flow f = −J⁻¹ g.
//!
//! Buses are stored in elimination order. A bus's place in that order is its *slot*.

mod admittance;
mod assembly;
mod balance;
mod branch_flows;
mod cancel;
mod current_limits;
mod equations;
mod grid;
mod injections;
mod lanes;
mod linear_models;
mod links;
mod loading;
mod losses;
mod no_load;
mod node;
mod phasor;
mod regulation;
mod results;
mod state;
mod terms;
#[cfg(test)]
mod tests;
mod ties;
mod topology;
mod variants;

pub use admittance::{AdmittanceRows, two_port};
pub use branch_flows::{branch_flow, losses, reactive_losses};
pub use cancel::Cancel;
pub use equations::{Equations, Halt};
pub use grid::Grid;
pub use lanes::LaneEquations;
pub use loading::Loading;
pub use node::Node;
pub use phasor::rough_phasors;
pub use results::{BusResult, dispatched, solved_case};
pub use state::{Quantity, Role, Variable, Voltage, phasor_distance};
