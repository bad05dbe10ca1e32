//! The window. It holds no mathematics, and its thread never reads a file, factorises or waits.

#[cfg(windows)]
#[expect(unsafe_code, reason = "Windows has no safe call for it")]
mod console;
mod fonts;
mod launch;
mod model;
mod panels;
mod plot;
mod screenshot;
mod size_limit;
mod style;
#[cfg(test)]
mod tests;
mod views;
mod widgets;
mod window;

pub use launch::run;
pub use model::launch::Launch;
pub use model::memory::Memory;
#[cfg(any(test, feature = "internals"))]
pub use window::App;
