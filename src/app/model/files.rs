//! Asking for, reading and writing files, all off the GUI thread.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use eframe::egui::{self, Id, Key, Modal, TextEdit};

use super::file_action::{FileAction, typed_path};
use super::memory::Memory;
use super::notices::{Notices, Tone};
use crate::experiment::{Experiment, Opened, Source};
use crate::files::{self, FileError};
use crate::worker::{Host, Lane};

/// With no desktop portal, a dialog ends at once just as if it were cancelled. No person is that quick.
const QUICKEST_CANCEL: Duration = Duration::from_millis(700);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arrival {
    Case,
    Experiment,
    /// The same case, with other edits.
    Edits,
}

pub struct Loaded {
    pub opened: Opened,
    pub arrival: Arrival,
    /// For the list of recent files.
    pub path: Option<PathBuf>,
}

enum Reply {
    Chosen(FileAction, PathBuf),
    Ask(Prompt),
    Saved { path: PathBuf, recent: Option<PathBuf> },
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
    reader: Lane<Result<Loaded, FileError>>,
    writer: Lane<Reply>,
    chooser: Lane<Reply>,
    prompt: Option<Prompt>,
    /// The name of what is being read.
    reading: String,
    pub desktop_dialogs: bool,
    /// A file of positions that has just been chosen.
    pub positions: Option<PathBuf>,
    state_is_writable: bool,
}

impl Files {
    pub fn new(host: &Host) -> Self {
        Self {
            reader: Lane::new(host),
            writer: Lane::new(host),
            chooser: Lane::new(host),
            prompt: None,
            reading: String::new(),
            desktop_dialogs: true,
            positions: None,
            state_is_writable: true,
        }
    }

    pub fn is_busy(&self) -> bool {
        self.reader.is_busy() || self.writer.is_busy()
    }

    pub fn reading(&self) -> Option<&str> {
        self.reader.is_busy().then_some(&self.reading)
    }

    pub fn cancel_reading(&mut self) {
        self.reader.abandon();
    }

    pub fn finish(&mut self) {
        self.writer.finish();
    }

    /// A case, an experiment, or the name of a bundled case.
    pub fn open(&mut self, path: PathBuf) {
        self.reading = path.display().to_string();
        self.reader.submit(move |_, emit| {
            emit(match Experiment::is_named_by(&path) {
                true => Experiment::open(&path).map(|opened| Loaded {
                    opened,
                    arrival: Arrival::Experiment,
                    path: absolute(&path),
                }),
                false => load_case(Source::typed(&path).within(Path::new("."))),
            });
        });
    }

    pub fn open_case(&mut self, source: Source) {
        self.reading = source.clone().into();
        self.reader.submit(|_, emit| emit(load_case(source)));
    }

    pub fn open_scene(&mut self, scene: Experiment, path: Option<PathBuf>) {
        self.reading = scene.case.clone().into();
        self.reader.submit(move |_, emit| {
            emit(scene.load().map(|opened| Loaded {
                opened,
                arrival: Arrival::Experiment,
                path: path.as_deref().and_then(absolute),
            }));
        });
    }

    pub fn remember(&mut self, path: PathBuf, state: Experiment) {
        if self.state_is_writable {
            self.writer.queue(move |_, emit| {
                if let Err(error) = files::make_folder(files::folder_of(&path)).and_then(|()| state.save(&path)) {
                    emit(Reply::Tell(Tone::Warning, format!("The window cannot remember its state. {error}")));
                }
            });
        }
    }

    /// Asks the user for a path, and then does the action.
    pub fn ask(&mut self, file_action: FileAction) {
        let desktop = self.desktop_dialogs;
        if !self.chooser.is_busy() {
            self.chooser.queue(move |_, emit| {
                let clock = Instant::now();
                match desktop.then(|| file_action.dialog()).flatten() {
                    Some(path) => emit(Reply::Chosen(file_action, path)),
                    None if clock.elapsed() < QUICKEST_CANCEL => {
                        let suggested = file_action.suggested_name().and_then(|name| std::path::absolute(name).ok());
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
    }

    fn carry_out(&mut self, file_action: FileAction, given: PathBuf, may_replace: bool) {
        match file_action {
            FileAction::Open => return self.open(given),
            FileAction::OpenPositions => return self.positions = Some(std::path::absolute(&given).unwrap_or(given)),
            _ => {}
        }
        self.writer.queue(move |_, emit| {
            let path = file_action.complete(given.clone());
            if path.exists() && !(may_replace && path == given) {
                return emit(Reply::Ask(Prompt {
                    file_action,
                    text: path.display().to_string(),
                    existing: Some(path),
                }));
            }
            emit(match file_action.write(&path) {
                Ok(()) => Reply::Saved {
                    recent: absolute(&path).filter(|_| !matches!(file_action, FileAction::Export(..))),
                    path,
                },
                Err(error) => Reply::Tell(Tone::Error, error.to_string()),
            });
        });
    }

    pub fn receive(&mut self, notices: &mut Notices, memory: &mut Memory) -> Option<Result<Loaded, FileError>> {
        for reply in self.chooser.receive().into_iter().chain(self.writer.receive()) {
            match reply {
                // The desktop's dialog has asked about replacing.
                Reply::Chosen(file_action, path) => self.carry_out(file_action, path, true),
                Reply::Ask(prompt) => self.prompt = Some(prompt),
                Reply::Saved { path, recent } => {
                    notices.add(Tone::Done, format!("Saved {}", path.display()));
                    recent.into_iter().for_each(|path| memory.add_recent(path));
                }
                Reply::Tell(tone, text) => {
                    self.state_is_writable &= tone != Tone::Warning;
                    notices.add(tone, text);
                }
            }
        }
        self.reader.receive().pop()
    }

    pub fn show_prompt(&mut self, ctx: &egui::Context) {
        let Some(mut prompt) = self.prompt.take() else { return };
        let modal = Modal::new(Id::unique("path prompt")).show(ctx, |ui| {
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
                (None, FileAction::Open | FileAction::OpenPositions) => "Open",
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

fn load_case(source: Source) -> Result<Loaded, FileError> {
    let path = if let Source::File(path) = &source { absolute(path) } else { None };
    Ok(Loaded { opened: Experiment::on(source).load()?, arrival: Arrival::Case, path })
}
