//! What decides a run: the settings, how each is declared, and how a method reads them.

pub(super) mod choices;
pub mod declaration;
pub(super) mod fields;
pub(super) mod hand_steps;
pub(super) mod method_list;
pub(super) mod named;
pub(super) mod usage;
