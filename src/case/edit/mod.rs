//! Changes on top of a case, such as `bus 14 load_mw=64.9` or `branch 2-6 status=0`.

mod apply;
mod field;
mod links;
#[cfg(test)]
mod tests;
mod text;

pub use apply::Changes;
pub use field::{Field, Item};
pub use text::{Edit, Edits, Target};
