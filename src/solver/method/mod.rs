//! The methods, one file each. `method_list.rs` lists them.

use super::settings::method_list::{Method, with_methods};
use super::stepping::definition::Definition;

mod auto;
mod bem_j;
mod bem_j1;
mod fdpf;
mod fem;
mod gauss_seidel;
mod iwamoto;
mod line_search;
mod relax;
mod rk4;

macro_rules! look_up {
    ($($variant:ident = $name:literal, $label:literal, $help:literal, $meaning:literal, $definition:expr;)+) => {
        impl Method {
            pub(crate) fn definition(self) -> &'static dyn Definition {
                match self { $(Self::$variant => &$definition,)+ }
            }
        }
    };
}
with_methods!(look_up);
