//! A lesson as slides.

mod pdf;

#[cfg(test)]
pub use pdf::figures_of;
pub use pdf::save;
