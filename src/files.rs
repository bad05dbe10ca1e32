//! Reading, decoding and writing files, the same way for every kind.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// Why a file could not be used: its name, the line where known, and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{file}{}: {cause}", line.map(|line| format!(", line {line}")).unwrap_or_default())]
#[non_exhaustive]
pub struct FileError {
    /// The file's path, or the name of a bundled case.
    pub file: String,
    /// The line, counted from 1.
    pub line: Option<usize>,
    /// What is wrong, in words for the user.
    pub cause: String,
}

/// A [`FileError`] that does not know its file yet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// Zero where there is no line to name.
    pub line: usize,
    pub cause: String,
}

impl Fault {
    pub fn at(line: usize, cause: impl Into<String>) -> Self {
        Self { line, cause: cause.into() }
    }

    pub fn new(cause: impl ToString) -> Self {
        Self::at(0, cause.to_string())
    }

    pub fn in_file(self, file: impl AsRef<Path>) -> FileError {
        let file = file.as_ref().display().to_string();
        // The cause may quote the file, which must not be able to drive a terminal.
        FileError { file, line: (self.line > 0).then_some(self.line), cause: self.cause.replace(char::is_control, " ") }
    }
}

fn too_large(what: &str, limit: usize) -> Fault {
    Fault::new(format!("{what} is larger than the limit of {} MB", limit >> 20))
}

pub fn read(path: &Path, limit: usize) -> Result<Vec<u8>, FileError> {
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

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The extension in lower case, or nothing.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Text in any common encoding, with `\n` line ends and plain spaces and minus signs.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (mut text, _, _) = encoding_of(bytes).decode(bytes);
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into();
    }
    if !text.is_ascii() {
        for (typeset, plain) in [('\u{a0}', " "), ('\u{2212}', "-"), ('\u{feff}', "")] {
            if text.contains(typeset) {
                text = text.replace(typeset, plain).into();
            }
        }
    }
    // DOS editors end a file with Ctrl-Z, and some copies are padded with zeros.
    let length = text.trim_end_matches(['\u{1a}', '\0']).len();
    if length < text.len() {
        text.to_mut().truncate(length);
    }
    text
}

fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return encoding;
    }
    let head = &bytes[..bytes.len().min(200)];
    let zeros = |offset| head.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0) * 4 > head.len(), zeros(1) * 4 > head.len()) {
        (false, true) => return UTF_16LE,
        (true, false) => return UTF_16BE,
        _ => {}
    }
    if std::str::from_utf8(bytes).is_ok() {
        return UTF_8;
    }
    // Only names and comments are at stake: the figures are ASCII in every candidate.
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for line in bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii()).take(500) {
        detector.feed(line, false);
    }
    detector.guess(None, Utf8Detection::Deny)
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

    #[test]
    fn an_endless_source_is_refused_at_the_limit() {
        let fault = read_capped(io::repeat(1), 0, 1 << 20, "the file").unwrap_err();
        assert!(fault.cause.contains("limit of 1 MB"));
    }

    #[test]
    fn legacy_code_pages_keep_their_names() {
        for (encoding, text) in [
            (encoding_rs::GBK, "% 北京变电站的母线数据\n"),
            (encoding_rs::WINDOWS_1252, "% Réseau d'essai de la Côte\n"),
        ] {
            assert_eq!(decode(&encoding.encode(text).0), text);
        }
    }
}
