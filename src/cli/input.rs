//! The case and settings that a command works on.

use std::path::{Path, PathBuf};

use anyhow::anyhow;
use clap::Args;

use super::options::Options;
use super::output::{Origin, RunReport, Seconds, Warnings};
use super::table_help;
use crate::case::voltages;
use crate::experiment::{Experiment, IDLE_ALPHA, LoadedCase, Opened, Source};
use crate::solver::{Key, Settings, feels_alpha};
use crate::study::run::command::solve_command;
use crate::study::run::summary::Summary;

#[derive(Args)]
pub struct Input {
    /// A case file, an experiment (.toml), or the name of a bundled case
    pub case: PathBuf,
    #[command(flatten)]
    pub options: Options,
}

pub struct Loaded {
    pub case: LoadedCase,
    /// With the flags laid over its settings.
    pub experiment: Experiment,
    pub warnings: Warnings,
}

impl Input {
    pub fn load(&self) -> anyhow::Result<Loaded> {
        Loaded::new(&self.case, &self.options)
    }
}

/// An experiment's file, or a blank one on a case. Of the flags, it has only those that say what is to be read.
fn experiment_at(path: &Path, options: &Options, warnings: &mut Warnings) -> anyhow::Result<Experiment> {
    // A bad flag is reported before a large file is read.
    options.over(&Default::default())?;
    for warning in options.warnings(Some(path)) {
        warnings.add(warning);
    }
    if !Experiment::is_named_by(path) {
        let mut blank = Experiment { table: options.answers()?, ..Experiment::on(Source::typed(path)) };
        // A command that draws the z-plane has always measured its eigenvalues.
        blank.explore.spectrum = true;
        return Ok(blank);
    }
    let (mut experiment, of_the_file) = options.read(path)?;
    for warning in of_the_file.into_iter().chain(experiment.unpin_runs_with_no_start()) {
        warnings.add(warning);
    }
    Ok(experiment)
}

/// The same with all the flags, and without reading its case.
pub fn experiment_with_flags(path: &Path, options: &Options, warnings: &mut Warnings) -> anyhow::Result<Experiment> {
    let mut experiment = experiment_at(path, options, warnings)?;
    experiment.settings = options.over(&experiment.settings)?;
    experiment.align_pins();
    Ok(experiment)
}

impl Loaded {
    /// Reads a case or an experiment, and prints its warnings.
    pub fn new(path: &Path, options: &Options) -> anyhow::Result<Self> {
        Self::after(path, options, Warnings::default())
    }

    /// The same, where some warnings have been `given` already.
    pub fn after(path: &Path, options: &Options, mut given: Warnings) -> anyhow::Result<Self> {
        let experiment = experiment_at(path, options, &mut given)?;
        let Opened { mut experiment, mut case, mut warnings } = if Experiment::is_named_by(path) {
            let (missing, own) = (experiment.missing_files(), experiment.case.clone());
            experiment.load().map_err(|error| {
                match missing.iter().find(|path| path.display().to_string() == error.file) {
                    Some(path) if own == Source::File(path.clone()) => {
                        anyhow!("{error}\nIt is the experiment's case. Say where it is with --case-file FILE.")
                    }
                    Some(_) => anyhow!(
                        "{error}\nIt is the experiment's start. Give another with --start-from FILE or --start NAME."
                    ),
                    None => error.into(),
                }
            })?
        } else {
            let explained = |error| table_help::explain(error, path, &experiment.table);
            let case = experiment.case.load(false, &experiment.table).map_err(explained)?;
            Opened { experiment: Experiment { table: case.answers.clone(), ..experiment }, case, warnings: Vec::new() }
        };
        experiment.settings = options.over(&experiment.settings)?;
        experiment.align_pins();
        case.change(&experiment.settings.changes())?;
        if let Some(path) = &experiment.settings.start_from {
            warnings.extend(voltages::check(path, &case.grid.case)?);
        }
        let mut loaded = Self { case, experiment, warnings: given };
        for warning in [loaded.case.grid.warnings(), &warnings].concat() {
            loaded.warn(warning);
        }
        let settings = &loaded.experiment.settings;
        if !settings.set_h.all().is_empty() && !settings.uses(Key::SetH) {
            loaded.warn(format!("{} sizes its own steps, so --set-h does nothing.", settings.label()));
        }
        let settings = &loaded.experiment.settings;
        if settings.rule.is_some() && !settings.uses(Key::Rule) {
            loaded.warn(format!("{} sizes its own steps, so --rule does nothing.", settings.label()));
        }
        if loaded.experiment.settings.alpha != 1.0 {
            loaded.check_that_alpha_acts();
        }
        Ok(loaded)
    }

    /// In place of the experiment's, if any are given.
    pub fn choose_buses(&mut self, buses: &[u32]) -> anyhow::Result<()> {
        for &bus in buses {
            anyhow::ensure!(self.case.grid.slot_of_number(bus).is_some(), "there is no bus {bus} in this grid");
            self.experiment.buses = buses.into();
        }
        Ok(())
    }

    pub fn warn(&mut self, warning: String) {
        self.warnings.add(warning);
    }

    pub fn check_that_alpha_acts(&mut self) {
        if !feels_alpha(&self.case.grid, &self.experiment.settings) {
            self.warn(IDLE_ALPHA.into());
        }
    }

    /// A whole command, on the case itself: flags alone could not undo an experiment's settings.
    pub fn command(&self, settings: &Settings) -> String {
        solve_command(&String::from(self.case.source.clone()), settings) + &self.case.answers.flags()
    }

    pub fn origin(&self) -> Origin {
        Origin::of(self.case.source.clone().into())
    }

    pub fn report(&self, settings: &Settings, summary: Summary) -> RunReport<'_> {
        let seconds = Seconds { read: self.case.read_seconds, solve: summary.seconds };
        RunReport {
            summary,
            name: None,
            case: None,
            command: self.command(settings),
            warnings: &self.warnings,
            seconds,
        }
    }
}
