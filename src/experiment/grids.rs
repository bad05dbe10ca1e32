//! The grids that a sweep is made on. Those of a list are read one at a time, so that memory does not grow with it.

use std::sync::Arc;

use super::{Experiment, LoadedCase, Source};
use crate::case::table::Answers;
use crate::case::voltages;
use crate::files::FileError;
use crate::flow::Grid;
use crate::solver::{Key, Settings, feels_alpha};
use crate::study::batch::attempt::Patience;
use crate::study::batch::pool::SolverPool;
use crate::study::run::summary::Summary;
use crate::study::tuning::comparison::{Comparison, Part};
use crate::study::tuning::range::{Over, Range};
use crate::study::tuning::sweep::{Sweep, Swept, within_the_limit};

#[derive(Clone)]
pub enum Grids {
    /// With its edits.
    Open(LoadedCase),
    Listed(Vec<(Source, Answers)>),
}

impl PartialEq for Grids {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Open(own), Self::Open(other)) => Arc::ptr_eq(&own.grid, &other.grid),
            (Self::Listed(own), Self::Listed(other)) => own == other,
            _ => false,
        }
    }
}

impl Experiment {
    /// Those that Tune goes over. Empty if it stays on the experiment's own.
    pub fn listed_grids(&self) -> Vec<Source> {
        let lists = self.tune.over.iter().filter(|range| range.parameter == Over::Grids).flat_map(|range| &range.list);
        lists.flat_map(|list| list.iter()).cloned().map(Source::from).collect()
    }

    /// Adds it to the list of grids, if Tune has one.
    pub fn list_a_grid(&mut self, source: Source) {
        let mut listed = self.listed_grids();
        listed.extend(Some(source).filter(|source| !listed.contains(source)));
        if let Some(range) = self.tune.over.iter_mut().find(|range| range.parameter == Over::Grids) {
            *range = Range::listing(Over::Grids, listed.into_iter().map(String::from).collect());
        }
    }

    /// What the user has said of this case's tables.
    pub fn answers_for(&self, source: &Source) -> Answers {
        if *source == self.case { self.table.clone() } else { Answers::default() }
    }

    /// `grid` is the experiment's own.
    pub fn open_grid(&self, grid: &Arc<Grid>) -> Grids {
        let (source, answers, grid) = (self.case.clone(), self.table.clone(), grid.clone());
        Grids::Open(LoadedCase { source, answers, grid, sha256: None, read_seconds: 0.0, setup_seconds: 0.0 })
    }

    /// For Tune.
    pub fn grids(&self, grid: &Arc<Grid>) -> Grids {
        match &self.listed_grids()[..] {
            [] => self.open_grid(grid),
            listed => Grids::Listed(listed.iter().map(|source| (source.clone(), self.answers_for(source))).collect()),
        }
    }
}

impl Grids {
    fn sources(&self) -> Vec<(&Source, &Answers)> {
        match self {
            Self::Open(case) => vec![(&case.source, &case.answers)],
            Self::Listed(list) => list.iter().map(|(source, answers)| (source, answers)).collect(),
        }
    }

    /// With the edits of these settings, and with its warnings.
    fn load(&self, index: usize, settings: &Settings) -> Result<(LoadedCase, Vec<String>), FileError> {
        let (source, answers) = match self {
            Self::Open(case) => return Ok((case.clone(), Vec::new())),
            Self::Listed(list) => &list[index],
        };
        let mut case = source.load(false, answers)?;
        case.change(&settings.changes())?;
        let mut warnings = case.grid.warnings().to_vec();
        if let Some(path) = &settings.start_from {
            warnings.extend(voltages::check(path, &case.grid.case)?);
        }
        Ok((case, warnings))
    }

    /// With no run made yet. If it `checks`, each grid is read once, so that a bad one is refused before any work.
    pub fn prepare(&self, sweep: &Sweep, checks: bool) -> Result<Comparison, String> {
        let (sources, mut parts, mut runs) = (self.sources(), Vec::new(), 0);
        let settings = &sweep.configurations[0].settings;
        for (index, &(source, answers)) in sources.iter().enumerate() {
            let (name, case) = (source.short_name(), String::from(source.clone()));
            let is_unique = sources.iter().filter(|(other, _)| other.short_name() == name).count() == 1;
            let name = if is_unique { name } else { case.clone() };
            let (mut own, mut read_seconds, mut warnings) = (sweep.clone(), 0.0, Vec::new());
            if checks || sweep.outage_axis().is_some() {
                let (loaded, of_the_grid) = self.load(index, settings).map_err(|error| error.to_string())?;
                (own, read_seconds, warnings) = (own.on(&loaded.grid)?, loaded.read_seconds, of_the_grid);
                let moves_the_start = [Key::Start, Key::Noise].iter().any(|&key| sweep.axis_of(key).is_some());
                if sweep.axis_of(Key::Alpha).is_some() && !moves_the_start && !feels_alpha(&loaded.grid, settings) {
                    warnings.push(IDLE_ALPHA.into());
                }
            }
            runs += own.runs();
            within_the_limit(runs)?;
            parts.push(Part {
                name,
                case,
                table_flags: answers.flags(),
                read_seconds,
                warnings,
                swept: Swept::new(own),
            });
        }
        Ok(Comparison { parts, is_over_grids: matches!(self, Self::Listed(_)) })
    }

    /// Makes the runs that are missing and, with patience to the end, those that were given up. `deliver` gets the
    /// number of the grid, and the runs with their numbers.
    pub fn solve(
        &self,
        comparison: &mut Comparison,
        pool: &SolverPool,
        patience: Patience,
        mut deliver: impl FnMut(usize, Vec<(usize, Summary)>),
    ) -> Result<(), String> {
        for (index, Part { swept, .. }) in comparison.parts.iter_mut().enumerate() {
            if !pool.cancel.requested() && swept.runs.iter().any(|run| patience.wants(run)) {
                let settings = &swept.sweep.configurations[0].settings;
                let (case, _) = self.load(index, settings).map_err(|error| error.to_string())?;
                swept.solve_the_rest(&case.grid, pool, patience, |batch| deliver(index, batch));
            }
        }
        Ok(())
    }
}

pub const IDLE_ALPHA: &str = "Every angle of this start is the slack's, so alpha does nothing; try --start solution.";
