//! The parts of a path, and names beside it.

use std::path::{Path, PathBuf};

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The extension in lower case, or nothing.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// A name beside `path` that nothing has yet: `grid_old.m`, then `grid_old2.m`.
pub fn free_name(path: &Path, suffix: &str) -> PathBuf {
    let mut number = 1;
    loop {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(suffix);
        if number > 1 {
            name.push(number.to_string());
        }
        let mut candidate = path.with_file_name(name);
        candidate.add_extension(path.extension().unwrap_or_default());
        if candidate.symlink_metadata().is_err() {
            return candidate;
        }
        number += 1;
    }
}

/// With links resolved as far as the path exists, since `..` follows the real folders.
pub fn real_path(path: &Path) -> PathBuf {
    let resolve = |existing: &Path| {
        let real = existing.canonicalize().ok()?;
        let rest = path.strip_prefix(existing).ok()?;
        Some(real.components().chain(rest.components()).collect())
    };
    // Windows would give a verbatim path, which is no use in a file for people.
    let resolved = if cfg!(windows) { None } else { path.ancestors().find_map(resolve) };
    resolved.or_else(|| std::path::absolute(path).ok()).unwrap_or_else(|| path.to_owned())
}
