//! Background work.

mod errands;
mod pool;
