//! The public API and the program, tested from outside. They are one test program, because each more would link the
//! whole library again.

mod checks;
mod command_line;
mod common;
mod edits;
mod equipment;
mod formats;
mod imports;
mod manual;
mod quoted;
mod reference;
mod rules;
mod whole_equipment;
