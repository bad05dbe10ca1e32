//! Reads files, up to a limit.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::{Fault, FileError, protect};

fn too_large(what: &str, limit: usize) -> Fault {
    // Each limit is a round number of one of the two kinds of megabyte.
    let megabytes = if limit.is_multiple_of(1_000_000) { limit / 1_000_000 } else { limit >> 20 };
    Fault::new(format!("{what} is larger than the limit of {megabytes} MB"))
}

/// Reads an input.
pub fn read(path: &Path, limit: usize) -> Result<Vec<u8>, FileError> {
    protect(path);
    peek(path, limit)
}

/// Reads a file that does not become an input by that, such as the window's own state.
pub fn peek(path: &Path, limit: usize) -> Result<Vec<u8>, FileError> {
    let unreadable = |error| Fault::new(format!("cannot be read: {error}")).in_file(path);
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size > limit as u64 {
        return Err(too_large("the file", limit).in_file(path));
    }
    read_capped(file, size as usize, limit, "the file").map_err(|fault| fault.in_file(path))
}

/// Reads to the end, but never past `limit`: pipes and archives do not tell their size.
pub fn read_capped(source: impl Read, expected: usize, limit: usize, what: &str) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::with_capacity(expected);
    source
        .take(limit as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| Fault::new(format!("{what} cannot be read: {error}")))?;
    if bytes.len() > limit { Err(too_large(what, limit)) } else { Ok(bytes) }
}

/// The bytes themselves, unless they are gzipped.
pub fn unpacked(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Fault> {
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes.into());
    }
    read_capped(flate2::read::MultiGzDecoder::new(bytes), 0, crate::limits::CASE_BYTES, "the decompressed file")
        .map(Into::into)
}

#[cfg(test)]
mod tests {
    use std::io;

    use super::*;

    #[test]
    fn an_endless_source_is_refused_at_the_limit() {
        let fault = read_capped(io::repeat(1), 0, 1 << 20, "the file").unwrap_err();
        assert!(fault.cause.contains("limit of 1 MB"));
        assert!(too_large("the file", crate::limits::TABLE_BYTES).cause.contains("limit of 50 MB"));
    }
}
