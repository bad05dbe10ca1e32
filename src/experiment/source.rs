//! Where a case comes from.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::case::edit::Changes;
use crate::case::table::Answers;
use crate::case::{Case, Positions, bundled};
use crate::files::{FileError, real_path};
use crate::flow::Grid;

/// Under its own name, serde would try to borrow it from the file.
type Name = &'static str;

/// Written as a bundled case's name, or as a path.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub enum Source {
    Bundled(Name),
    File(PathBuf),
}

#[derive(Clone)]
pub struct LoadedCase {
    pub source: Source,
    /// What the user said of its tables.
    pub answers: Answers,
    pub grid: Arc<Grid>,
    /// Of a file's bytes, where it was asked for.
    pub sha256: Option<String>,
    pub read_seconds: f64,
    /// Admittances and ordering, even where that was done during the reading.
    pub setup_seconds: f64,
}

impl LoadedCase {
    /// Puts these changes in place of the grid's own.
    pub fn change(&mut self, changes: &Changes) -> Result<(), FileError> {
        let clock = Instant::now();
        self.grid = self.grid.with_changes(changes)?;
        self.setup_seconds += clock.elapsed().as_secs_f64();
        Ok(())
    }
}

impl Source {
    /// What a user typed. A file wins over a bundled case of the same name.
    pub fn typed(path: &Path) -> Self {
        let bundled = if path.is_file() { None } else { path.to_str().and_then(bundled::find) };
        bundled.map_or_else(|| Self::File(path.to_owned()), |case| Self::Bundled(case.name))
    }

    pub fn load(&self, with_digest: bool, answers: &Answers) -> Result<LoadedCase, FileError> {
        let clock = Instant::now();
        let answers = &if let Self::File(path) = self { answers.beside(path) } else { answers.clone() };
        let (case, sha256) = match self {
            Self::Bundled(name) => (Case::from_bytes(name, bundled::find(name).map_or(&[], |case| case.bytes))?, None),
            Self::File(path) => {
                let bytes = Case::read_file(path)?;

                let digest =
                    with_digest.then(|| Sha256::digest(&bytes).iter().map(|byte| format!("{byte:02x}")).collect());
                (Case::from_file(path, &bytes, answers)?, digest)
            }
        };
        let read_at = Instant::now();
        let read_seconds = (read_at - clock).as_secs_f64();
        let early_order = case.early_order.clone();
        let grid = Grid::new(case)?;
        let setup_seconds = (read_at.elapsed() + early_order.time_before(read_at)).as_secs_f64();
        Ok(LoadedCase { source: self.clone(), answers: answers.clone(), grid, sha256, read_seconds, setup_seconds })
    }

    /// A bundled case's name, or a file's without its folder.
    pub fn short_name(&self) -> String {
        match self {
            Self::Bundled(name) if *name == bundled::BLANK.name => "new case".into(),
            Self::Bundled(name) => (*name).into(),
            Self::File(path) => path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        }
    }

    /// The positions that come with a bundled case.
    pub fn positions(&self) -> Option<Positions> {
        let Self::Bundled(name) = self else { return None };
        Positions::from_bytes(bundled::find(name)?.positions?).ok()
    }

    /// With a file's path taken from `folder`, and made absolute.
    pub fn within(&self, folder: &Path) -> Self {
        match self {
            Self::File(path) => Self::File(real_path(&folder.join(path))),
            Self::Bundled(_) => self.clone(),
        }
    }

    pub(super) fn relative_to(&self, folder: &Path) -> Self {
        match self {
            Self::File(path) => {
                let path = real_path(path);
                Self::File(pathdiff::diff_paths(&path, real_path(folder)).unwrap_or(path))
            }
            Self::Bundled(_) => self.clone(),
        }
    }
}

impl From<String> for Source {
    fn from(text: String) -> Self {
        bundled::find(&text).map_or_else(|| Self::File(text.into()), |case| Self::Bundled(case.name))
    }
}

impl From<Source> for String {
    fn from(source: Source) -> Self {
        match source {
            Source::Bundled(name) => name.to_owned(),
            Source::File(path) => {
                let text = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
                if bundled::find(&text).is_some() { format!("./{text}") } else { text }
            }
        }
    }
}
