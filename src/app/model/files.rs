//! Asking for, reading and writing files, all off the GUI thread.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use eframe::egui::{self, Id, Key, TextEdit};

use super::file_action::{FileAction, typed_path};
use super::memory::Memory;
use super::notices::{Notices, Tone};
use super::review::Review;
use crate::app::style;
use crate::case::table::Answers;
use crate::case::voltages;
use crate::experiment::{Experiment, LoadedCase, Opened, Source};
use crate::files::{self, Fault, FileError};
use crate::study::run::saving::Saved;
use crate::worker::{Errands, Pool, Results};

/// With no desktop portal, a dialog ends at once just as if it were cancelled. No person is that quick.
const QUICKEST_CANCEL: Duration = Duration::from_millis(700);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arrival {
    Case,
    Experiment,
}

/// What was asked to be opened.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// A case alone, for the experiment on screen.
    Case,
    /// The same, from a file that has just been saved over its source.
    Saved,
    Experiment,
    /// The experiment on screen, moved to another grid.
    SameDocument,
    LastState,
    Unsaved,
}

/// A case or an experiment that the user has saved.
pub struct Written {
    pub action: FileAction,
    /// With its links resolved, as an experiment has it.
    pub path: PathBuf,
    /// Where the old file is, if it was an input.
    pub old_copy: Option<PathBuf>,
}

/// An experiment that lacks some of its files.
pub struct Missing {
    /// As it was saved.
    pub experiment: Experiment,
    /// Its own file, if it has one.
    pub path: Option<PathBuf>,
    pub files: Vec<PathBuf>,
}

pub struct Loaded {
    pub opened: Opened,
    pub origin: Origin,
    /// For the list of recent files.
    pub path: Option<PathBuf>,
    pub missing: Option<Missing>,
}

/// With the tables, if they only leave something open.
type Refusal = (FileError, Option<Box<Review>>);

enum Reply {
    /// A file now holds the tables that were pasted.
    SavedPasted(PathBuf),
    Start(PathBuf),
    Grid(PathBuf),
    Found([PathBuf; 2]),
    Chosen(FileAction, PathBuf),
    Ask(Prompt),
    Saved {
        action: FileAction,
        path: PathBuf,
        saved: Saved,
    },
    Tell(Tone, String),
}

/// The window's own dialog.
struct Prompt {
    file_action: FileAction,
    text: String,
    /// A file that is in the way.
    existing: Option<PathBuf>,
}

pub struct Files {
    reader: Errands<Result<Loaded, Refusal>>,
    writer: Errands<Reply>,
    /// For what takes long to draw, so that it holds up no other write.
    exporter: Errands<Reply>,
    chooser: Errands<Reply>,
    pool: Pool,
    prompt: Option<Prompt>,
    /// The name of what is being read.
    reading: String,
    /// What every dialog of the desktop starts from. Without it, the window asks for a path itself.
    pub desktop_dialog: Option<rfd::FileDialog>,
    /// The title of the last dialog, and the requests that came while it was open.
    asking_for: &'static str,
    waiting: VecDeque<FileAction>,
    /// A file of positions that has just been chosen.
    pub positions: Option<PathBuf>,
    /// The same for the voltages of a start.
    pub start: Option<PathBuf>,
    /// The same for a grid to sweep.
    pub grid: Option<PathBuf>,
    /// A missing file, and where it is.
    pub found: Option<[PathBuf; 2]>,
    pub review: Option<Review>,
    /// Saves that the model has yet to take note of.
    pub written: Vec<Written>,
}

impl Files {
    pub fn new(pool: &Pool) -> Self {
        Self {
            reader: Errands::new(pool),
            writer: Errands::new(pool),
            exporter: Errands::new(pool),
            chooser: Errands::new(pool),
            pool: pool.clone(),
            prompt: None,
            reading: String::new(),
            desktop_dialog: None,
            asking_for: "",
            waiting: VecDeque::new(),
            positions: None,
            start: None,
            grid: None,
            found: None,
            review: None,
            written: Vec::new(),
        }
    }

    pub fn is_busy(&self) -> bool {
        self.reader.is_busy() || self.writer.is_busy() || self.exporter.is_busy()
    }

    pub fn reading(&self) -> Option<&str> {
        self.reader.is_busy().then_some(&self.reading)
    }

    pub fn cancel_reading(&mut self) {
        self.reader.abandon();
    }

    pub fn is_exporting(&self) -> bool {
        self.exporter.is_busy()
    }

    pub fn cancel_export(&mut self) {
        self.exporter.abandon();
    }

    /// Whether a dialog is asking for a path.
    pub fn is_asking(&self) -> bool {
        self.chooser.is_busy() || self.prompt.is_some()
    }

    pub fn finish(&mut self) {
        self.writer.finish();
        self.exporter.finish();
    }

    /// A case, an experiment, or the name of a bundled case.
    pub fn open(&mut self, path: PathBuf) {
        self.reading = path.display().to_string();
        self.reader.abandon();
        self.reader.queue(move |_, emit| {
            emit(match Experiment::is_named_by(&path) {
                true => Experiment::read(&path).map_err(|error| (error, None)).and_then(|(experiment, warnings)| {
                    load_experiment(Origin::Experiment, experiment, Some(&path), warnings)
                        .map_err(|(error, _)| (error, None))
                }),
                false => load_case(Source::typed(&path).within(Path::new(".")), Answers::default()),
            });
        });
    }

    pub fn open_case(&mut self, source: Source, answers: Answers) {
        self.reading = source.clone().into();
        self.reader.abandon();
        self.reader.queue(|_, emit| emit(load_case(source, answers)));
    }

    /// The first is the case, and the others hold more of its tables.
    pub fn open_together(&mut self, paths: &[PathBuf]) {
        let (source, mut answers, others) = match (self.review.take(), paths) {
            (Some(Review { source: Some(source), answers, .. }), _) => (source, answers, paths),
            (_, [only]) => return self.open(only.clone()),
            (_, [first, others @ ..]) => {
                (Source::File(first.clone()).within(Path::new(".")), Answers::default(), others)
            }
            (_, []) => return,
        };
        if let Source::File(first) = &source {
            for other in others {
                answers.add_file(other, first);
            }
        }
        self.review_tables(source, answers);
    }

    /// Shows how a file's tables are read, even if they leave nothing open.
    pub fn review_tables(&mut self, source: Source, answers: Answers) {
        self.reading = source.clone().into();
        self.reader.abandon();
        self.reader.queue(|_, emit| {
            let failure = load_case(source.clone(), answers.clone()).err();
            emit(Err(failure.unwrap_or_else(|| {
                let cause = "it has a standard format, and no tables to choose from";
                refusal(Fault::new(cause).in_file(String::from(source.clone())), source, answers)
            })));
        });
    }

    pub fn open_experiment(&mut self, experiment: Experiment) {
        self.open_as(Origin::Experiment, experiment, None);
    }

    /// For one whose case has been read already.
    pub fn open_with_its_case(&mut self, experiment: Experiment, case: LoadedCase) {
        self.reading = experiment.case.clone().into();
        self.reader.abandon();
        let opened = Opened { experiment, case, warnings: Vec::new() };
        self.reader.queue(|_, emit| emit(Ok(Loaded { opened, origin: Origin::Experiment, path: None, missing: None })));
    }

    pub fn open_as(&mut self, origin: Origin, experiment: Experiment, path: Option<PathBuf>) {
        self.open_saying(origin, experiment, path, Vec::new());
    }

    pub fn open_saying(
        &mut self,
        origin: Origin,
        experiment: Experiment,
        path: Option<PathBuf>,
        warnings: Vec<String>,
    ) {
        self.reading = experiment.case.clone().into();
        self.reader.abandon();
        self.reader.queue(move |_, emit| emit(load_experiment(origin, experiment, path.as_deref(), warnings)));
    }

    /// Asks the user for a path, and then does the action. While a dialog is open, the request waits for its turn.
    pub fn ask(&mut self, file_action: FileAction) {
        if self.is_asking() {
            // Keys that are pressed twice mean it once.
            self.waiting.retain(|waiting| waiting.title() != file_action.title());
            if file_action.title() != self.asking_for {
                self.waiting.push_back(file_action);
            }
            return;
        }
        self.asking_for = file_action.title();
        let dialog = self.desktop_dialog.clone();
        self.chooser.queue(move |_, emit| {
            let (clock, has_dialog) = (Instant::now(), dialog.is_some());
            match dialog.and_then(|dialog| file_action.choose_with(dialog)) {
                Some(path) => emit(Reply::Chosen(file_action, path)),
                None if !has_dialog || clock.elapsed() < QUICKEST_CANCEL => {
                    let suggested = file_action.suggested_path().and_then(|path| std::path::absolute(path).ok());
                    emit(Reply::Ask(Prompt {
                        file_action,
                        text: suggested.unwrap_or_default().display().to_string(),
                        existing: None,
                    }));
                }
                None => {}
            }
        });
    }

    fn carry_out(&mut self, file_action: FileAction, given: PathBuf, may_replace: bool) {
        match file_action {
            FileAction::Open => return self.open(given),
            FileAction::OpenStart(grid) => {
                return self.writer.queue(move |_, emit| match voltages::check(&given, &grid.case) {
                    Ok(warning) => {
                        emit(Reply::Start(absolute(&given).unwrap_or(given)));
                        if let Some(warning) = warning {
                            emit(Reply::Tell(Tone::Warning, warning));
                        }
                    }
                    Err(error) => emit(Reply::Tell(Tone::Error, error.to_string())),
                });
            }
            FileAction::Find(old) => {
                return self.writer.queue(move |_, emit| match given.is_file() {
                    true => emit(Reply::Found([old, files::real_path(&given)])),
                    false => {
                        emit(Reply::Tell(Tone::Error, Fault::new("there is no such file").in_file(given).to_string()))
                    }
                });
            }
            FileAction::OpenGrid => {
                return self.writer.queue(move |_, emit| {
                    match Source::File(given.clone()).load(false, &Answers::default()) {
                        Ok(_) => emit(Reply::Grid(files::real_path(&given))),
                        Err(error) => emit(Reply::Tell(Tone::Error, error.to_string())),
                    }
                });
            }
            FileAction::OpenPositions => return self.positions = Some(std::path::absolute(&given).unwrap_or(given)),
            _ => {}
        }
        let worker = if file_action.takes_long() { &mut self.exporter } else { &mut self.writer };
        let pool = self.pool.clone();
        worker.queue(move |cancel, emit| {
            let path = file_action.complete(given.clone());
            let output = match file_action.output(&path) {
                Ok(output) => output,
                Err(error) => return emit(Reply::Tell(Tone::Error, error.to_string())),
            };
            if path.exists() && !(may_replace && path == given) {
                return emit(Reply::Ask(Prompt {
                    file_action,
                    text: path.display().to_string(),
                    existing: Some(path),
                }));
            }

            emit(match file_action.write(&output, &mut Results::in_the_background(&pool), cancel) {
                Ok(_) if matches!(file_action, FileAction::SavePasted(_)) => Reply::SavedPasted(path),
                Ok(saved) => Reply::Saved { action: file_action, path: files::real_path(&path), saved },
                Err(error) => Reply::Tell(Tone::Error, error.to_string()),
            });
        });
    }

    /// There is no error where a review takes over.
    pub fn receive(&mut self, notices: &mut Notices, memory: &mut Memory) -> Option<Result<Loaded, Option<FileError>>> {
        for reply in self.chooser.receive().into_iter().chain(self.writer.receive()).chain(self.exporter.receive()) {
            match reply {
                // The desktop's dialog has asked about replacing.
                Reply::Chosen(file_action, path) => self.carry_out(file_action, path, true),
                Reply::Ask(prompt) => self.prompt = Some(prompt),
                Reply::SavedPasted(path) => {
                    self.review = None;
                    self.open(path);
                }
                Reply::Start(path) => self.start = Some(path),
                Reply::Found(paths) => self.found = Some(paths),
                Reply::Grid(path) => self.grid = Some(path),
                Reply::Saved { action, path, saved: Saved { warnings, old_copy } } => {
                    for warning in warnings {
                        notices.add(Tone::Warning, warning);
                    }
                    let old =
                        old_copy.as_ref().map(|old_copy| format!(". The old file is kept as {}", old_copy.display()));
                    notices.add(Tone::Done, format!("Saved {}{}", path.display(), old.unwrap_or_default()));
                    if !(matches!(action, FileAction::Export(..)) || action.takes_long()) {
                        memory.add_recent(path.clone());
                        self.written.push(Written { action, path, old_copy });
                    }
                }
                Reply::Tell(tone, text) => notices.add(tone, text),
            }
        }
        // A write may yet ask whether to replace a file.
        if !(self.is_asking() || self.writer.is_busy())
            && let Some(file_action) = self.waiting.pop_front()
        {
            self.ask(file_action);
        }
        match self.reader.receive().pop()? {
            Err((_, Some(review))) => {
                self.review = Some(*review);
                Some(Err(None))
            }
            outcome => Some(outcome.map_err(|refusal| Some(refusal.0))),
        }
    }

    pub fn show_prompt(&mut self, ctx: &egui::Context) {
        let Some(mut prompt) = self.prompt.take() else { return };
        let modal = style::dialog(ctx, Id::unique("path prompt")).show(ctx, |ui| {
            ui.heading(prompt.file_action.title());
            let field = ui
                .add(TextEdit::singleline(&mut prompt.text).hint_text("Type a path").desired_width(460.0))
                .accessible_name("Path");
            let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            if ui.memory(|memory| memory.focused().is_none()) {
                field.request_focus();
            }
            prompt.existing.take_if(|_| field.changed());
            let action = match (&prompt.existing, &prompt.file_action) {
                (Some(_), _) => {
                    ui.colored_label(ui.visuals().warn_fg_color, "This file exists already.");
                    "Replace"
                }
                (None, action) if action.reads() => "Open",
                (None, _) => "Save",
            };
            ui.horizontal(|ui| (ui.button(action).clicked() || entered, ui.button("Cancel").clicked())).inner
        });
        match modal.inner {
            (true, _) if !prompt.text.trim().is_empty() => {
                self.carry_out(prompt.file_action, typed_path(&prompt.text), prompt.existing.is_some());
            }
            (_, cancelled) if cancelled || modal.should_close() => {}
            _ => self.prompt = Some(prompt),
        }
    }
}

/// `None` for the name of a bundled case.
fn absolute(path: &Path) -> Option<PathBuf> {
    std::path::absolute(path).ok().filter(|path| path.is_file())
}

fn load_experiment(
    origin: Origin,
    experiment: Experiment,
    path: Option<&Path>,
    warnings: Vec<String>,
) -> Result<Loaded, Refusal> {
    let (source, answers, path) = (experiment.case.clone(), experiment.table.clone(), path.and_then(absolute));
    // A case that was named alone has nothing to show without its file.
    let was_saved =
        matches!(origin, Origin::LastState | Origin::Unsaved) || path.as_deref().is_some_and(Experiment::is_named_by);
    let files = Some(experiment.missing_files()).filter(|files| was_saved && !files.is_empty());
    let missing = files.map(|files| Missing { experiment: experiment.clone(), path: path.clone(), files });
    let opened = if missing.is_some() { experiment.load_what_is_there() } else { experiment.load() };
    let mut opened = opened.map_err(|error| refusal(error, source, answers))?;
    opened.warnings.extend(warnings);
    Ok(Loaded { opened, origin, path, missing })
}

fn load_case(source: Source, answers: Answers) -> Result<Loaded, Refusal> {
    let path = if let Source::File(path) = &source { absolute(path) } else { None };
    let opened = Experiment { table: answers.clone(), ..Experiment::on(source.clone()) }.load();
    Ok(Loaded {
        opened: opened.map_err(|error| refusal(error, source, answers))?,
        origin: Origin::Case,
        path,
        missing: None,
    })
}

fn refusal(error: FileError, source: Source, answers: Answers) -> Refusal {
    let review = Review::of_file(source, answers);
    (error, review.map(Box::new))
}
