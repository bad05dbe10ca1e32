//! The files that this process has read, which no output may replace.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// What an input holds now.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Holds {
    WhatWasRead,
    /// What this process saved there, by its digest. Another program may have changed it since.
    WhatWeSaved([u8; 32]),
}

/// One list for the process, so that no reader or writer can be left out of it.
static INPUTS: Mutex<BTreeMap<PathBuf, Holds>> = Mutex::new(BTreeMap::new());

fn inputs() -> MutexGuard<'static, BTreeMap<PathBuf, Holds>> {
    INPUTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Counts a file as an input. Reading it does so too.
pub fn protect(path: &Path) {
    mark(path, Holds::WhatWasRead);
}

pub(super) fn mark(path: &Path, holds: Holds) {
    if let Ok(path) = path.canonicalize() {
        inputs().insert(path, holds);
    }
}

/// `None` for a file that is no input.
pub(super) fn find(path: &Path) -> Option<Holds> {
    let known = inputs().clone();
    known.into_iter().find(|(input, _)| is_same_file(input, path)).map(|(_, holds)| holds)
}

/// Under any spelling: through links, `..`, or another letter case where the file system ignores that.
fn is_same_file(one: &Path, other: &Path) -> bool {
    // Opening a pipe to compare it would wait for its other end.
    one.is_file() && other.is_file() && same_file::is_same_file(one, other).unwrap_or(false)
}
