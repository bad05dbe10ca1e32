//! The things that the user names a file for.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::case::{Positions, table};
use crate::experiment::{Experiment, Theme, course};
use crate::figure::animation::Animation;
use crate::figure::export::{self, Format, Markup, TextTable};
use crate::figure::{Figure, slides};
use crate::files::{self, FileError, Output};
use crate::flow::{Cancel, Grid};
use crate::solver::Choice;
use crate::study::run::recording::Finish;
use crate::study::run::saving::{Saved, save_case};
use crate::worker::Results;

#[derive(Clone)]
pub enum FileAction {
    Open,
    OpenPositions,
    /// For the list of grids in Tune.
    OpenGrid,
    /// A file that an experiment lacks.
    Find(PathBuf),
    /// The voltages to start from, for this grid.
    OpenStart(Arc<Grid>),
    /// With the file that it has, if any.
    SaveExperiment(Arc<Experiment>, Option<PathBuf>),
    /// With its solution and its drawing, where it has them.
    SaveCase(Arc<Grid>, Option<Arc<Finish>>, Option<Arc<Positions>>),
    /// Tables from the clipboard, which are opened once they have a file.
    SavePasted(Arc<Grid>),
    SaveLesson(Arc<Experiment>),
    SaveSlides(Arc<[Experiment]>),
    SaveTemplate,
    SaveTable(Arc<TextTable>, Markup),
    Animate(Arc<Animation>),
    Export(Arc<Figure>, Format, Theme),
}

impl FileAction {
    pub fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open a case or an experiment",
            Self::OpenPositions => "Open a CSV file of positions",
            Self::Find(_) => "Find the missing file",
            Self::OpenGrid => "Add a grid to the sweep",
            Self::OpenStart(_) => "Open the voltages to start from",
            Self::SaveExperiment(..) => "Save the experiment",
            Self::SaveCase(..) | Self::SavePasted(_) => "Save the case",
            Self::SaveLesson(_) => "Save the lesson",
            Self::SaveSlides(_) => "Save the slides",
            Self::SaveTemplate => "Save the template for tables",
            Self::SaveTable(..) => "Export the table",
            Self::Animate(_) => "Export the animation",
            Self::Export(..) => "Export the plot",
        }
    }

    pub fn reads(&self) -> bool {
        self.suggested_name().is_none()
    }

    /// `None` for a file that is to be read.
    fn suggested_name(&self) -> Option<String> {
        match self {
            Self::Open | Self::OpenPositions | Self::OpenGrid | Self::Find(_) | Self::OpenStart(_) => None,
            Self::SaveExperiment(..) => Some("experiment.toml".into()),
            Self::SaveCase(grid, finish, _) => {
                Some(format!("{}_{}.m", grid.case.name(), if finish.is_some() { "solved" } else { "edited" }))
            }
            Self::SavePasted(_) => Some("pasted.m".into()),
            Self::Animate(_) => Some("animation.gif".into()),
            Self::SaveTable(table, markup) => Some(format!("{}.{markup}", table.name)),
            Self::SaveLesson(_) => Some("lesson.toml".into()),
            Self::SaveSlides(_) => Some("slides.pdf".into()),
            Self::SaveTemplate => Some("grid.csv".into()),
            Self::Export(figure, format, _) => Some(format!("{}.{}", figure.name, format.name())),
        }
    }

    /// An experiment's own file, or a name of ours that is no input's. It looks at the disk.
    pub fn suggested_path(&self) -> Option<PathBuf> {
        match self {
            Self::SaveExperiment(_, Some(own)) => Some(own.clone()),
            _ => Some(files::name_beside_inputs(Path::new(&self.suggested_name()?))),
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

    /// Only a case or an experiment may go onto a file that was read.
    pub fn output(&self, path: &Path) -> Result<Output, FileError> {
        match self {
            Self::SaveExperiment(..) | Self::SaveLesson(_) | Self::SaveCase(..) => Output::document(path),
            _ => Output::named(path),
        }
    }

    pub fn takes_long(&self) -> bool {
        matches!(self, Self::Animate(_) | Self::SaveSlides(_))
    }

    pub fn write(&self, output: &Output, results: &mut Results, cancel: &Cancel) -> Result<Saved, FileError> {
        match self {
            Self::Open | Self::OpenPositions | Self::OpenGrid | Self::Find(_) | Self::OpenStart(_) => {}
            Self::SaveExperiment(experiment, own) => {
                // A lesson that was added to the file in an editor stays there, and a bundled one is not the user's to save.
                let is_its_own_file = own.as_deref().map(files::real_path) == Some(files::real_path(output.path()));
                let in_the_file =
                    || if is_its_own_file { Experiment::peek(output.path()).ok()?.0.lesson } else { None };
                let lesson = experiment.lesson.clone().filter(|lesson| !course::has(lesson)).or_else(in_the_file);
                let old_copy = Experiment { lesson, ..(**experiment).clone() }.save(output)?;
                return Ok(Saved { old_copy, warnings: Vec::new() });
            }
            Self::SaveCase(grid, finish, positions) => {
                return save_case(output, grid, finish.as_deref(), positions.as_deref());
            }
            Self::SavePasted(grid) => return save_case(output, grid, None, None),
            Self::Animate(animation) => animation.save(output, results, cancel)?,
            Self::SaveTable(table, markup) => table.save(*markup, output)?,
            Self::SaveLesson(lesson) => return Ok(Saved { old_copy: lesson.save(output)?, warnings: Vec::new() }),
            Self::SaveSlides(lessons) => {
                return Ok(Saved {
                    old_copy: None,
                    warnings: slides::save(lessons, slides::layout::Shape::Wide, output, results, cancel)?,
                });
            }
            Self::SaveTemplate => {
                output.write(table::TEMPLATE.as_bytes())?;
            }
            Self::Export(figure, _, theme) => {
                return Ok(Saved {
                    old_copy: None,
                    warnings: export::save(figure, output, *theme)?.into_iter().collect(),
                });
            }
        }
        Ok(Saved::default())
    }

    /// The desktop's own dialog. It waits, so it is not for the GUI thread.
    pub fn choose_with(&self, dialog: rfd::FileDialog) -> Option<PathBuf> {
        let dialog = dialog.set_title(self.title());
        let Some(path) = self.suggested_path() else { return dialog.pick_file() };
        let dialog = dialog.set_file_name(path.file_name().unwrap_or_default().to_string_lossy());
        if path.is_absolute() { dialog.set_directory(files::folder_of(&path)) } else { dialog }.save_file()
    }
}

/// A path as people type or paste it: perhaps in quotes, perhaps from `~`.
pub fn typed_path(text: &str) -> PathBuf {
    let path = Path::new(text.trim().trim_matches(['"', '\'']));
    path.strip_prefix("~").ok().zip(dirs::home_dir()).map_or_else(|| path.to_owned(), |(rest, home)| home.join(rest))
}
