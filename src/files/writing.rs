//! Writes files.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use super::{Fault, FileError, folder_of};

/// Replaces `path` whole or not at all.
pub fn write(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    write_with(path, |file| file.write_all(bytes))
}

pub fn write_with(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), FileError> {
    let attempt = || {
        // Follow a link, so that the link itself is not replaced.
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let old = target.metadata().ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            // A pipe or a device cannot be swapped for a new file.
            return fill(&mut File::options().write(true).open(&target)?);
        }
        if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
            return Err(io::Error::other("the file is read-only"));
        }
        let mut draft = tempfile::Builder::new().make_in(folder_of(&target), |name| File::create_new(name))?;
        let mut buffered = io::BufWriter::new(draft.as_file_mut());
        fill(&mut buffered)?;
        buffered.into_inner()?.sync_all()?;
        if let Some(old) = old {
            draft.as_file().set_permissions(old.permissions())?;
        }
        draft.persist(&target)?;
        Ok(())
    };
    attempt().map_err(|error| Fault::new(format!("cannot be written: {error}")).in_file(path))
}

/// Finds out, before long work, that its result could not be written.
pub fn check_writable(path: &Path) -> Result<(), FileError> {
    let unwritable = |error| Fault::new(format!("cannot be written: {error}")).in_file(path);
    tempfile::tempfile_in(folder_of(path)).map(drop).map_err(unwritable)
}

pub fn make_folder(folder: &Path) -> Result<(), FileError> {
    std::fs::create_dir_all(folder)
        .map_err(|error| Fault::new(format!("cannot be made a folder: {error}")).in_file(folder))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_that_fails_halfway_leaves_the_old_file_whole() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("kept.txt");
        write(&path, b"old").unwrap();
        let error = write_with(&path, |file| {
            file.write_all(&[0; 100_000])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(error.unwrap_err().to_string().contains("kept.txt: cannot be written"));
        assert_eq!(std::fs::read(&path).unwrap(), b"old");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
