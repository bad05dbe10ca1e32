//! An experiment whose grid or start file is not where it says.

use std::path::{Path, PathBuf};

use super::{Experiment, Opened, Source};
use crate::files::FileError;
use crate::solver::Settings;

fn if_missing(source: Source) -> Option<PathBuf> {
    if let Source::File(path) = source { Some(path).filter(|path| !path.exists()) } else { None }
}

fn missing_start(settings: &Settings) -> Option<PathBuf> {
    if_missing(settings.start_from.as_ref()?.to_string_lossy().into_owned().into())
}

impl Experiment {
    /// Its grid, its starts and the grids that it sweeps, each once.
    pub fn missing_files(&self) -> Vec<PathBuf> {
        let [own, listed] =
            [vec![self.case.clone()], self.listed_grids()].map(|grids| grids.into_iter().filter_map(if_missing));
        let mut missing = Vec::new();
        for path in own.chain(self.all_settings().filter_map(missing_start)).chain(listed) {
            if !missing.contains(&path) {
                missing.push(path);
            }
        }
        missing
    }

    /// Wherever it names the file `old`.
    pub fn point_to(&mut self, old: &Path, new: &Path) {
        self.rebase(
            |source| if *source == Source::File(old.into()) { Source::File(new.into()) } else { source.clone() },
        );
    }

    /// Files that are sent together often arrive in one folder. Returns a warning for each that is found there.
    pub fn look_in(&mut self, folder: &Path) -> Vec<String> {
        let mut warnings = Vec::new();
        for old in self.missing_files() {
            let new = crate::files::real_path(&folder.join(old.file_name().unwrap_or_default()));
            if new.is_file() {
                self.point_to(&old, &new);
                warnings.push(format!("{} is missing, so {} is used in its place.", old.display(), new.display()));
            }
        }
        warnings
    }

    /// Returns a warning for each.
    pub fn unpin_runs_with_no_start(&mut self) -> Vec<String> {
        self.align_pins();
        let lost = self
            .pinned
            .iter()
            .filter(|pin| !pin.follows)
            .filter_map(|pin| Some((pin.id, missing_start(&pin.settings)?)));
        let mut warnings = Vec::new();
        for (id, path) in lost.collect::<Vec<_>>() {
            self.unpin(id);
            warnings.push(format!("{} is missing, so the pinned run that starts from it is left out.", path.display()));
        }
        warnings
    }

    /// Without its grid, its settings and its runs are shown on the first screen's.
    pub fn load_what_is_there(mut self) -> Result<Opened, FileError> {
        if if_missing(self.case.clone()).is_some() {
            self.change_case(&Self::welcome().case.load(false, &Default::default())?);
        }
        let mut warnings = Vec::new();
        if let Some(path) = missing_start(&self.settings) {
            self.settings.start_from = None;
            warnings.push(format!(
                "{} is missing, so the run has the {} start in its place.",
                path.display(),
                self.settings.start
            ));
        }
        warnings.extend(self.unpin_runs_with_no_start());
        let mut opened = self.load()?;
        opened.warnings.splice(..0, warnings);
        Ok(opened)
    }
}
