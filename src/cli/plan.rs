//! What `sweep` and `suggest` are to run, and on which grids.

use std::path::PathBuf;

use anyhow::{anyhow, bail};
use clap::Args;

use super::input::{Loaded, experiment_with_flags};
use super::options::Options;
use super::output::{RunReport, Seconds, Warnings};
use super::progress::LongWork;
use crate::experiment::{Experiment, Grids, Source};
use crate::figure::tuning::names::identities;
use crate::solver::{Choice, Settings};
use crate::study::run::summary::Summary;
use crate::study::tuning::comparison::{Comparison, Part};
use crate::study::tuning::range::{Over, Range};
use crate::study::tuning::sweep::Sweep;

#[derive(Args)]
pub struct SweptInput {
    /// A case file, an experiment (.toml), or the name of a bundled case. `--over case=…` may take its place
    pub case: Option<PathBuf>,
    #[command(flatten)]
    pub options: Options,
}

pub struct Plan {
    /// With the flags laid over it, and the ranges as its `tune.over`.
    pub experiment: Experiment,
    pub grids: Grids,
    pub warnings: Warnings,
}

impl SweptInput {
    pub fn is_an_experiment(&self) -> bool {
        self.case.as_deref().is_some_and(Experiment::is_named_by)
    }

    /// With no ranges given, it takes the experiment's.
    pub fn plan(&self, ranges: &[Range]) -> anyhow::Result<Plan> {
        let mut warnings = Warnings::default();
        let mut experiment = match &self.case {
            Some(path) => experiment_with_flags(path, &self.options, &mut warnings)?,
            None => Experiment { settings: self.options.over(&Settings::default())?, ..Experiment::default() },
        };
        if !ranges.is_empty() {
            experiment.tune.over = ranges.into();
            for range in &mut experiment.tune.over {
                range.change_grids(|name| Source::typed(name.as_ref()).into());
            }
        }
        let listed = experiment.listed_grids();
        if listed.is_empty() {
            let Some(path) = &self.case else { bail!("name a case, or several with --over case=A,B,C") };
            let Loaded { case, experiment: own, warnings } = Loaded::after(path, &self.options, warnings)?;
            return Ok(Plan {
                experiment: Experiment { tune: experiment.tune, ..own },
                grids: Grids::Open(case),
                warnings,
            });
        }
        experiment.protect_its_files();
        let is_own = |source: &Source| source.within(".".as_ref()) == experiment.case.within(".".as_ref());
        if self.case.is_some() && !self.is_an_experiment() && !listed.iter().any(is_own) {
            warnings.add(format!("{} is not swept, since --over case does not list it.", experiment.case.short_name()));
        }
        let (for_all, mut list) = (self.options.answers()?, Vec::new());
        for source in &listed {
            let answers = match source {
                Source::File(_) if self.case.is_none() => for_all.clone(),
                Source::File(_) if is_own(source) => experiment.table.clone(),
                _ => Default::default(),
            };
            list.push((source.clone(), answers));
        }
        Ok(Plan { experiment, grids: Grids::Listed(list), warnings })
    }
}

impl Plan {
    /// Reads each grid once, and warns of what will do nothing.
    pub fn prepare(&mut self, sweep: &Sweep) -> anyhow::Result<Comparison> {
        let mut comparison = self.grids.prepare(sweep, true).map_err(|cause| anyhow!(cause))?;
        if let Some(key) = comparison.sweep().idle_parameter() {
            self.warnings.add(format!("No method of this sweep uses {}.", key.name()));
        }
        let of_all = self.warnings.to_vec();
        for part in &mut comparison.parts {
            for warning in &part.warnings {
                self.warnings.add(if comparison.is_over_grids {
                    format!("{}: {warning}", part.name)
                } else {
                    warning.clone()
                });
            }
            part.warnings.retain(|warning| !of_all.contains(warning));
            part.warnings.splice(..0, of_all.clone());
        }
        Ok(comparison)
    }

    pub fn solve(&self, comparison: &mut Comparison, work: &LongWork) -> anyhow::Result<()> {
        let count = |_, batch: Vec<_>| work.bar.inc(batch.len() as u64);
        self.grids.solve(comparison, &work.pool, comparison.sweep().patience, count).map_err(|cause| anyhow!(cause))
    }

    /// For the `case` of the JSON.
    pub fn case(&self) -> String {
        let list = self.experiment.tune.over.iter().find(|range| range.parameter == Over::Grids);
        list.map_or_else(|| self.experiment.case.clone().into(), |list| list.list_as_text(","))
    }
}

/// Each run that has finished, with its grid and its number there.
pub fn finished(parts: &[Part]) -> impl Iterator<Item = (&Part, usize, Summary)> {
    parts.iter().flat_map(|part| {
        part.swept.runs.iter().enumerate().filter_map(move |(index, run)| Some((part, index, (*run)?)))
    })
}

pub fn names(sweep: &Sweep) -> Vec<String> {
    identities(sweep).into_iter().map(|(name, _)| name).collect()
}

pub fn reports<'a>(comparison: &'a Comparison, names: &'a [String]) -> Vec<RunReport<'a>> {
    let report = |(part, index, summary): (&'a Part, usize, Summary)| RunReport {
        summary,
        name: Some(&names[index / part.swept.sweep.cells()]),
        case: Some(&part.case),
        command: part.command(&part.swept.sweep.settings(index)),
        warnings: &part.warnings,
        seconds: Seconds { read: part.read_seconds, solve: summary.seconds },
    };
    finished(&comparison.parts).map(report).collect()
}
