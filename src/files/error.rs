//! What is wrong with a file, and where.

use std::path::Path;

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
