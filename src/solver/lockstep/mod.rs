//! Many runs on one grid: setting one aside, and stepping four at once. The loop of a single run knows nothing of this.

mod lanes;
mod set_aside;

pub use lanes::Lockstep;
pub use set_aside::SetAside;
