//! The window's last state, kept as an experiment file with a `[window]` table.

use std::path::PathBuf;

use crate::experiment::{Experiment, Preferences};

const RECENT_FILES: usize = 10;

/// By default it remembers nothing.
#[derive(Default)]
pub struct Memory {
    path: Option<PathBuf>,
    pub preferences: Preferences,
    saved: Option<Experiment>,
}

impl Memory {
    pub fn usual_path() -> Option<PathBuf> {
        Some(dirs::config_dir()?.join("newton-flow").join("state.toml"))
    }

    /// The memory, the last scene, and what to tell the user.
    pub fn recall(path: Option<PathBuf>) -> (Self, Option<Experiment>, Vec<String>) {
        let mut memory = Self { path: path.clone(), ..Self::default() };
        let Some(path) = path.filter(|path| path.exists()) else { return (memory, None, Vec::new()) };
        match Experiment::peek(&path) {
            Ok((mut scene, _)) => {
                memory.preferences = scene.window.take().unwrap_or_default();
                (memory, Some(scene), Vec::new())
            }
            Err(error) => {
                let aside = path.with_extension("damaged.toml");
                let kept = std::fs::rename(&path, &aside).map(|()| format!(" It is kept as {}.", aside.display()));
                (
                    memory,
                    None,
                    vec![format!("The last state could not be restored. {error}.{}", kept.unwrap_or_default())],
                )
            }
        }
    }

    pub fn add_recent(&mut self, path: PathBuf) {
        let recent = &mut self.preferences.recent;
        recent.retain(|old| *old != path);
        // TOML cannot hold a path that is not Unicode.
        recent.splice(0..0, path.to_str().is_some().then_some(path));
        recent.truncate(RECENT_FILES);
    }

    /// The state and where it goes, if it has changed since the last call.
    pub fn unsaved(&mut self, scene: &Experiment) -> Option<(PathBuf, Experiment)> {
        let path = self.path.clone()?;
        let mut state = scene.clone();
        // Editing a case between two launches is no cause for a warning.
        (state.case_sha256, state.window) = (None, Some(self.preferences.clone()));
        (self.saved.as_ref() != Some(&state)).then(|| (path, self.saved.insert(state).clone()))
    }
}
