//! The case and settings that a command works on.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use clap::Args;

use super::options::Options;
use super::output::{RunReport, Seconds, note};
use crate::case::Case;
use crate::flow::Grid;
use crate::solver::{Settings, feels_alpha};
use crate::study::summary::Summary;

#[derive(Args)]
pub struct Input {
    /// A case file, an experiment (.toml), or the name of a bundled case
    pub case: PathBuf,
    #[command(flatten)]
    pub options: Options,
}

pub struct Loaded {
    pub grid: Arc<Grid>,
    pub settings: Settings,
    pub warnings: Vec<String>,
    read_seconds: f64,
    /// Admittances and ordering.
    pub setup_seconds: f64,
}

impl Input {
    /// Reads the case and prints its warnings.
    pub fn load(&self) -> anyhow::Result<Loaded> {
        let settings = self.options.over(&Settings::default())?;
        let clock = Instant::now();
        let case = Case::open(&self.case)?;
        let read_seconds = clock.elapsed().as_secs_f64();
        let grid = Grid::new(case)?;
        let setup_seconds = clock.elapsed().as_secs_f64() - read_seconds;
        let mut warnings = grid.warnings().to_vec();
        if settings.alpha != 1.0 && !feels_alpha(&grid, settings.start) {
            warnings
                .push("Every angle of this start is the slack's, so alpha does nothing; try --start solution.".into());
        }
        warnings.iter().for_each(|warning| note(format!("warning: {warning}")));
        Ok(Loaded { grid, settings, warnings, read_seconds, setup_seconds })
    }
}

impl Loaded {
    pub fn report(&self, summary: Summary) -> RunReport<'_> {
        RunReport {
            summary,
            warnings: &self.warnings,
            seconds: Seconds { read: self.read_seconds, solve: summary.seconds },
        }
    }
}
