//! The case and settings that a command works on.

use std::path::{Path, PathBuf};

use clap::Args;

use super::options::Options;
use super::output::{Origin, RunReport, Seconds, note};
use super::table_help;
use crate::case::voltages;
use crate::experiment::{Experiment, LoadedCase, Opened, Source};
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
    pub warnings: Vec<String>,
}

impl Input {
    pub fn load(&self) -> anyhow::Result<Loaded> {
        Loaded::new(&self.case, &self.options)
    }
}

impl Loaded {
    /// Reads a case or an experiment, and prints its warnings.
    pub fn new(path: &Path, options: &Options) -> anyhow::Result<Self> {
        // A bad flag is reported before a large file is read.
        options.over(&Default::default())?;
        let Opened { mut experiment, mut case, mut warnings } = if Experiment::is_named_by(path) {
            let (mut experiment, unknown) = Experiment::read(path)?;
            experiment.table = experiment.table.overruled_by(options.answers()?);
            let opened = experiment.load()?;
            Opened { warnings: [opened.warnings, unknown].concat(), ..opened }
        } else {
            let mut blank = Experiment { table: options.answers()?, ..Experiment::on(Source::typed(path)) };
            // A command that draws the z-plane has always measured its eigenvalues.
            blank.explore.spectrum = true;
            let case =
                blank.case.load(false, &blank.table).map_err(|error| table_help::explain(error, path, &blank.table))?;
            Opened { experiment: Experiment { table: case.answers.clone(), ..blank }, case, warnings: Vec::new() }
        };
        experiment.settings = options.over(&experiment.settings)?;
        experiment.align_pins();
        case.change(&experiment.settings.changes())?;
        if let Some(path) = &experiment.settings.start_from {
            warnings.extend(voltages::check(path, &case.grid.case)?);
        }
        let mut loaded = Self { case, experiment, warnings: Vec::new() };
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
        if !self.warnings.contains(&warning) {
            note(format!("warning: {warning}"));
            self.warnings.push(warning);
        }
    }

    pub fn check_that_alpha_acts(&mut self) {
        if !feels_alpha(&self.case.grid, &self.experiment.settings) {
            self.warn("Every angle of this start is the slack's, so alpha does nothing; try --start solution.".into());
        }
    }

    /// A whole command, on the case itself: flags alone could not undo an experiment's settings.
    pub fn command(&self, settings: &Settings) -> String {
        solve_command(&String::from(self.case.source.clone()), settings) + &self.case.answers.flags()
    }

    pub fn origin(&self) -> Origin {
        Origin { case: self.case.source.clone().into(), version: env!("CARGO_PKG_VERSION") }
    }

    pub fn report(&self, settings: &Settings, summary: Summary) -> RunReport<'_> {
        let seconds = Seconds { read: self.case.read_seconds, solve: summary.seconds };
        RunReport { summary, name: None, command: self.command(settings), warnings: &self.warnings, seconds }
    }
}
