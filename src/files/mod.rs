//! Reading, decoding and writing files, the same way for every kind.

mod error;
mod paths;
mod reading;
mod text;
mod writing;

pub use error::{Fault, FileError};
pub use paths::{extension, folder_of};
pub use reading::{read, read_capped, unpacked};
pub use text::decode;
pub use writing::{check_writable, make_folder, write, write_with};
