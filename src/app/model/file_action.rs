//! The things that the user names a file for.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::experiment::{Experiment, Theme};
use crate::figure::Figure;
use crate::figure::export::{self, Format};
use crate::files::{self, FileError};
use crate::flow::Grid;
use crate::solver::Choice;
use crate::study::run::recording::Finish;
use crate::study::run::saving::save_solved_case;

#[derive(Clone)]
pub enum FileAction {
    Open,
    SaveExperiment(Arc<Experiment>),
    SaveCase(Arc<Grid>, Arc<Finish>),
    Export(Arc<Figure>, Format, Theme),
}

impl FileAction {
    pub fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open a case or an experiment",
            Self::SaveExperiment(_) => "Save the experiment",
            Self::SaveCase(..) => "Save the solved case",
            Self::Export(..) => "Export the plot",
        }
    }

    /// `None` for a file that is to be read.
    pub fn suggested_name(&self) -> Option<String> {
        match self {
            Self::Open => None,
            Self::SaveExperiment(_) => Some("experiment.toml".into()),
            Self::SaveCase(grid, _) => Some(format!("{}_solved.m", grid.case.name())),
            Self::Export(figure, format, _) => Some(format!("{}.{}", figure.name, format.name())),
        }
    }

    /// Adds the extension, unless the path has one that fits.
    pub fn complete(&self, mut path: PathBuf) -> PathBuf {
        let wanted = files::extension(Path::new(&self.suggested_name().unwrap_or_default()));
        let given = files::extension(&path);
        if given != wanted && !(matches!(self, Self::Export(..)) && given.parse::<Format>().is_ok()) {
            path.add_extension(wanted);
        }
        path
    }

    pub fn write(&self, path: &Path) -> Result<(), FileError> {
        match self {
            Self::Open => Ok(()),
            Self::SaveExperiment(experiment) => experiment.save(path),
            Self::SaveCase(grid, finish) => save_solved_case(path, grid, finish),
            Self::Export(figure, _, theme) => export::save(figure, path, *theme),
        }
    }

    /// The desktop's own dialog. It waits, so it is not for the GUI thread.
    pub fn dialog(&self) -> Option<PathBuf> {
        let dialog = rfd::FileDialog::new().set_title(self.title());
        match self.suggested_name() {
            Some(name) => dialog.set_file_name(name).save_file(),
            None => dialog.pick_file(),
        }
    }
}

/// A path as people type or paste it: perhaps in quotes, perhaps from `~`.
pub fn typed_path(text: &str) -> PathBuf {
    let path = Path::new(text.trim().trim_matches(['"', '\'']));
    path.strip_prefix("~").ok().zip(dirs::home_dir()).map_or_else(|| path.to_owned(), |(rest, home)| home.join(rest))
}
