//! The one door for every write. It never replaces an input, and writes a file whole or not at all.

use sha2::{Digest, Sha256};

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::inputs::{self, Holds};
use super::paths::free_name;
use super::{Fault, FileError, folder_of};

/// What to do if the file turns out to be an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum IfRead {
    Refuse,
    KeepTheOld,
    Replace,
}

/// A place that was found writable. Make it before the work, and write to it after.
#[derive(Clone, Debug)]
pub struct Output {
    path: PathBuf,
    if_read: IfRead,
}

impl Output {
    /// A name that the user chose.
    pub fn named(path: &Path) -> Result<Self, FileError> {
        Self::checked(path, IfRead::Refuse)
    }

    /// A case or an experiment, which may be saved onto its source. The old file is then kept beside it, and so is one
    /// that has changed since we saved it.
    pub fn document(path: &Path) -> Result<Self, FileError> {
        Self::checked(path, IfRead::KeepTheOld)
    }

    /// A file that belongs to the program, such as the window's state.
    pub fn private(path: &Path) -> Result<Self, FileError> {
        make_folder(folder_of(path))?;
        Self::checked(path, IfRead::Replace)
    }

    fn checked(path: &Path, if_read: IfRead) -> Result<Self, FileError> {
        let output = Self { path: path.to_owned(), if_read };
        output.check().map_err(|error| unwritable(path, &error))?;
        Ok(output)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// A link is followed, so that it is not itself replaced.
    fn target(&self) -> PathBuf {
        self.path.canonicalize().unwrap_or_else(|_| self.path.clone())
    }

    fn check(&self) -> io::Result<()> {
        if self.if_read == IfRead::Refuse && inputs::find(&self.path).is_some() {
            return Err(io::Error::other("it is an input, and would be lost; choose another name"));
        }
        let target = self.target();
        match target.metadata() {
            Ok(old) if old.is_dir() => Err(io::Error::other("it is a folder")),
            Ok(old) if !old.is_file() => Ok(()),
            Ok(old) if old.permissions().readonly() => Err(io::Error::other("the file is read-only")),
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
            _ => tempfile::tempfile_in(folder_of(&target)).map(drop),
        }
    }

    /// Returns where the old file is kept, if it was an input.
    pub fn write(&self, bytes: &[u8]) -> Result<Option<PathBuf>, FileError> {
        self.write_with(|file| file.write_all(bytes))
    }

    pub fn write_with(
        &self,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Option<PathBuf>, FileError> {
        // The work may have read more files since the first check.
        self.check().and_then(|()| self.replace(fill)).map_err(|error| unwritable(&self.path, &error))
    }

    fn replace(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<Option<PathBuf>> {
        let target = self.target();
        let old = target.metadata().ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            // A pipe or a device cannot be swapped for a new file.
            fill(&mut File::options().write(true).open(&target)?)?;
            return Ok(None);
        }
        let mut draft = tempfile::Builder::new().make_in(folder_of(&target), |name| File::create_new(name))?;
        let mut buffered = io::BufWriter::new(draft.as_file_mut());
        fill(&mut buffered)?;
        flush_to_disk(buffered.into_inner()?)?;
        if let Some(old) = old {
            draft.as_file().set_permissions(old.permissions())?;
        }
        let is_not_ours = |holds: Holds| digest(&target).ok().map(Holds::WhatWeSaved) != Some(holds);
        let is_document = self.if_read == IfRead::KeepTheOld;
        let kept = (is_document && inputs::find(&target).is_some_and(is_not_ours)).then(|| free_name(&target, "_old"));
        if let Some(kept) = &kept {
            std::fs::copy(&target, kept)?;
            inputs::protect(kept);
        }
        put_in_place(draft, &target)?;
        if is_document {
            inputs::mark(&target, Holds::WhatWeSaved(digest(&target)?));
        }
        Ok(kept)
    }
}

fn digest(path: &Path) -> io::Result<[u8; 32]> {
    Ok(Sha256::digest(std::fs::read(path)?).into())
}

/// A Mac's network share cannot be asked to flush. The bytes have been handed to it all the same.
fn flush_to_disk(file: &File) -> io::Result<()> {
    const NOT_SUPPORTED_ON_A_MAC: [i32; 2] = [25, 45];
    match file.sync_all() {
        Err(error) if matches!(error.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput) => Ok(()),
        Err(error)
            if cfg!(target_os = "macos")
                && error.raw_os_error().is_some_and(|code| NOT_SUPPORTED_ON_A_MAC.contains(&code)) =>
        {
            Ok(())
        }
        outcome => outcome,
    }
}

/// On Windows a virus scanner or an indexer may hold either file for a moment.
fn put_in_place(mut draft: tempfile::NamedTempFile, target: &Path) -> io::Result<()> {
    let waits_ms: &[u64] = if cfg!(windows) { &[10, 50, 200, 500] } else { &[] };
    for &wait in waits_ms {
        match draft.persist(target) {
            Ok(_) => return Ok(()),
            Err(refused) => draft = refused.file,
        }
        std::thread::sleep(std::time::Duration::from_millis(wait));
    }
    draft.persist(target)?;
    Ok(())
}

/// A folder for files whose names we choose. Such a name is changed if an input has it.
pub struct OutputFolder {
    path: PathBuf,
    /// Warnings about its files, such as a name that was changed.
    pub notes: Vec<String>,
}

impl OutputFolder {
    pub fn new(path: &Path) -> Result<Self, FileError> {
        make_folder(path)?;
        tempfile::tempfile_in(path).map_err(|error| unwritable(path, &error))?;
        Ok(Self { path: path.to_owned(), notes: Vec::new() })
    }

    pub fn file(&mut self, name: &str) -> Result<Output, FileError> {
        let wanted = self.path.join(name);
        let path = name_beside_inputs(&wanted);
        if path != wanted {
            self.notes.push(format!(
                "{} is an input, so {} is written in its place.",
                wanted.display(),
                path.display()
            ));
        }
        Output::named(&path)
    }
}

/// The path itself or, if that is an input, a free name beside it.
pub fn name_beside_inputs(path: &Path) -> PathBuf {
    if inputs::find(path).is_some() { free_name(path, "_out") } else { path.to_owned() }
}

fn make_folder(folder: &Path) -> Result<(), FileError> {
    std::fs::create_dir_all(folder)
        .map_err(|error| Fault::new(format!("cannot be made a folder: {error}")).in_file(folder))
}

fn unwritable(path: &Path, error: &io::Error) -> FileError {
    Fault::new(format!("cannot be written: {error}")).in_file(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn folder_with_input(name: &str) -> (tempfile::TempDir, PathBuf) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        std::fs::write(&path, "input").unwrap();
        crate::files::read(&path, 100).unwrap();
        (folder, path)
    }

    #[test]
    fn a_write_that_fails_halfway_leaves_the_old_file_whole() {
        let (folder, path) = folder_with_input("kept.txt");
        let error = Output::document(&path).unwrap().write_with(|file| {
            file.write_all(&[0; 100_000])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(error.unwrap_err().to_string().contains("kept.txt: cannot be written"));
        assert_eq!(std::fs::read(&path).unwrap(), b"input");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn an_input_is_refused_under_any_spelling() {
        let (folder, path) = folder_with_input("grid.csv");
        let inside = |name: &str| folder.path().join(name);
        std::fs::create_dir(inside("sub")).unwrap();
        std::fs::hard_link(&path, inside("hard.csv")).unwrap();
        let mut spellings = vec!["grid.csv", "./sub/../grid.csv", "hard.csv"];
        #[cfg(unix)]
        {
            std::os::unix::fs::symlink(&path, inside("link.csv")).unwrap();
            std::os::unix::fs::symlink(folder.path(), inside("here")).unwrap();
            spellings.extend(["link.csv", "here/grid.csv"]);
        }
        for spelling in spellings {
            assert!(Output::named(&inside(spelling)).unwrap_err().cause.contains("is an input"), "{spelling}");
        }
    }

    #[test]
    fn a_file_that_is_read_after_the_check_is_still_spared() {
        let (folder, _) = folder_with_input("grid.csv");
        let path = folder.path().join("positions.csv");
        std::fs::write(&path, "places").unwrap();
        let output = Output::named(&path).unwrap();
        crate::files::read(&path, 100).unwrap();
        assert!(output.write(b"lost").is_err());
        assert_eq!(std::fs::read(&path).unwrap(), b"places");
    }

    #[test]
    fn a_document_keeps_what_was_read_once_and_no_earlier_copy_is_lost() {
        let (folder, path) = folder_with_input("grid.m");
        std::fs::write(folder.path().join("grid_old.m"), "earlier").unwrap();
        let kept = Output::document(&path).unwrap().write(b"first").unwrap().unwrap();
        assert_eq!(Output::document(&path).unwrap().write(b"second").unwrap(), None);
        let held = [&path, &kept, &folder.path().join("grid_old.m")].map(|path| std::fs::read_to_string(path).unwrap());
        assert_eq!(held, ["second", "input", "earlier"]);
    }
}
