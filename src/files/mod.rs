//! Reading, decoding and writing files, the same way for every kind.

mod error;
mod inputs;
mod output;
mod paths;
mod reading;
mod text;

pub use error::{Fault, FileError};
pub use inputs::protect;
pub use output::{Output, OutputFolder, name_beside_inputs};
pub use paths::{extension, folder_of, free_name, real_path};
pub use reading::{peek, read, read_capped, unpacked};
pub use text::decode;
