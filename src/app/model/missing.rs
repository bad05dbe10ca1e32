//! The files that an opened experiment lacks, and the way back to it once the user has found one.

use std::path::Path;

use eframe::egui::Ui;

use super::Model;
use super::file_action::FileAction;
use super::files::{Missing, Origin};
use crate::files::folder_of;
use crate::formatting::shortened;

impl Model {
    pub fn offer_to_find_files(&mut self, ui: &mut Ui) {
        for path in self.missing.iter().flat_map(|missing| &missing.files) {
            let name = shortened(&path.file_name().unwrap_or_default().to_string_lossy(), 24);
            let help =
                format!("{} is missing. Say where it is, and the experiment opens again with it.", path.display());
            if ui.button(format!("Find {name}…")).on_hover_text(help).clicked() {
                self.files.ask(FileAction::Find(path.clone()));
            }
        }
    }

    pub(super) fn reopen_with(&mut self, old: &Path, new: &Path) {
        let Some(Missing { experiment, path, .. }) = &self.missing else { return };
        let mut experiment = experiment.clone();
        experiment.point_to(old, new);
        let of_others = experiment.look_in(folder_of(new));
        self.files.open_saying(Origin::Unsaved, experiment, path.clone(), of_others);
    }
}
