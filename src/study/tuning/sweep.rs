//! Runs over a range of one or two settings.

use std::sync::Arc;

use super::range::Range;
use crate::flow::Grid;
use crate::solver::{Key, Method, Settings, Solver};
use crate::study::batch::attempt::Patience;
use crate::study::batch::lattice::Lattice;
use crate::study::batch::pool::SolverPool;
use crate::study::batch::{outage, turns};
use crate::study::run::summary::Summary;
use crate::{formatting, limits};

/// A method with its settings.
#[derive(Clone, Debug, PartialEq)]
pub struct Configuration {
    /// The user's own.
    pub name: Option<String>,
    /// The number of a pinned run's colour, or 0 for its method's.
    pub colour: u8,
    pub settings: Settings,
}

/// What to run. Runs are numbered configuration by configuration, then cell by cell.
#[derive(Clone, Debug, PartialEq)]
pub struct Sweep {
    /// At least one. They share their edits.
    pub configurations: Vec<Configuration>,
    /// One or two.
    pub ranges: Vec<Range>,
    pub patience: Patience,
}

impl Sweep {
    /// With no methods given, it runs that of `base`.
    pub fn new(base: &Settings, methods: &[Method], ranges: &[Range]) -> Result<Self, String> {
        let methods = if methods.is_empty() { &[base.method] } else { methods };
        Self::of(
            methods
                .iter()
                .map(|&method| Configuration { name: None, colour: 0, settings: base.with_method(method) })
                .collect(),
            ranges,
        )
    }

    pub fn of(given: Vec<Configuration>, ranges: &[Range]) -> Result<Self, String> {
        match ranges {
            [a, b] if a.parameter == b.parameter => return Err(format!("{} is swept twice", a.noun())),
            [_] | [_, _] => ranges.iter().try_for_each(Range::check)?,
            _ => return Err("a sweep takes one range or two".into()),
        }
        let mut configurations: Vec<Configuration> = Vec::new();
        for mut configuration in given {
            // Configurations that differ only in what the sweep overrides are the same.
            for range in ranges.iter().filter(|range| range.parameter != Key::Edit) {
                range.apply(&mut configuration.settings, 0);
            }
            if configurations.iter().all(|known| known.settings != configuration.settings) {
                configurations.push(configuration);
            }
        }
        if ranges.iter().fold(configurations.len(), |runs, range| runs.saturating_mul(range.count)) > limits::SWEEP_RUNS
        {
            return Err(format!(
                "the sweep has more than the limit of {}",
                formatting::count(limits::SWEEP_RUNS, "run")
            ));
        }
        Ok(Self { configurations, ranges: ranges.to_vec(), patience: Patience::ToTheEnd })
    }

    /// With this grid's outages, if it goes over those.
    pub fn on(self, grid: &Grid) -> Result<Self, String> {
        let filled =
            |range: &Range| if range.parameter == Key::Edit { Range::outages(&grid.case) } else { range.clone() };
        let ranges: Vec<Range> = self.ranges.iter().map(filled).collect();
        Ok(Self { patience: self.patience, ..Self::of(self.configurations, &ranges)? })
    }

    pub fn outage_axis(&self) -> Option<usize> {
        self.ranges.iter().position(|range| range.parameter == Key::Edit)
    }

    pub fn giving_up(self) -> Self {
        Self { patience: Patience::GiveUp, ..self }
    }

    /// With about half as many values of the range that has most to spare, and the same ends.
    pub fn coarser(&self) -> Option<Self> {
        // Δq's edges are what a map is for, so it keeps more of its values.
        let spare = |range: &Range| (range.count - 1) / if range.parameter == Key::Dq { 4 } else { 2 };
        let mut coarser = self.clone();
        let range = coarser
            .ranges
            .iter_mut()
            .filter(|range| range.is_ordered() && spare(range) >= 2)
            .max_by_key(|range| spare(range))?;
        range.count = range.count / 2 + 1;
        Some(coarser)
    }

    pub fn lattice(&self) -> Lattice {
        Lattice([self.ranges[0].count, self.ranges.get(1).map_or(1, |range| range.count)])
    }

    pub fn runs(&self) -> usize {
        self.configurations.len() * self.lattice().cells()
    }

    pub fn settings(&self, run: usize) -> Settings {
        let lattice = self.lattice();
        let mut settings = self.configurations[run / lattice.cells()].settings.clone();
        for (range, index) in self.ranges.iter().zip(lattice.place(run % lattice.cells())) {
            range.apply(&mut settings, index);
        }
        settings
    }

    /// A swept setting that none of the methods feels.
    pub fn idle_parameter(&self) -> Option<Key> {
        let ignored = |parameter: &Key| {
            let ends = (0..self.configurations.len())
                .flat_map(|index| [index * self.lattice().cells(), (index + 1) * self.lattice().cells() - 1]);
            !ends.map(|run| self.settings(run)).any(|settings| settings.uses(*parameter))
        };
        self.ranges.iter().map(|range| range.parameter).find(ignored)
    }

    /// Solves every run, coarse to fine, and delivers each with its number.
    pub fn solve(&self, grid: &Arc<Grid>, pool: &SolverPool, deliver: impl FnMut(Vec<(usize, Summary)>)) {
        self.solve_where(grid, pool, |_| true, deliver);
    }

    /// The same for the runs whose numbers are `wanted`.
    pub fn solve_where(
        &self,
        grid: &Arc<Grid>,
        pool: &SolverPool,
        wanted: impl Fn(usize) -> bool,
        mut deliver: impl FnMut(Vec<(usize, Summary)>),
    ) {
        let cells = self.lattice().cells();
        let of_each_configuration =
            |cell: u32| (0..self.configurations.len()).map(move |index| index * cells + cell as usize);
        let order: Vec<usize> = self
            .lattice()
            .coarse_to_fine()
            .into_iter()
            .flat_map(of_each_configuration)
            .filter(|&run| wanted(run))
            .collect();
        if let Some(axis) = self.outage_axis() {
            let mut by_outage = vec![Vec::new(); self.ranges[axis].count];
            for run in order {
                by_outage[self.lattice().place(run % cells)[axis]].push(run);
            }
            by_outage.retain(|runs| !runs.is_empty());
            let job = |solver: &mut Solver, index: usize| {
                let runs: Vec<Settings> = by_outage[index].iter().map(|&run| self.settings(run)).collect();
                by_outage[index].iter().copied().zip(outage::solve(solver, &runs, self.patience)).collect::<Vec<_>>()
            };
            return pool.solve_all(grid, by_outage.len(), job, |batch| deliver(batch.concat()));
        }
        let numbered =
            |batch: Vec<_>| deliver(batch.into_iter().map(|(index, summary)| (order[index], summary)).collect());
        turns::solve(grid, pool, self.patience, order.len(), |index| self.settings(order[index]), numbered);
    }
}

/// A sweep with the runs that have finished.
#[derive(Clone, Debug)]
pub struct Swept {
    pub sweep: Sweep,
    pub runs: Vec<Option<Summary>>,
    pub done: usize,
}

impl Swept {
    pub fn new(sweep: Sweep) -> Self {
        Self { runs: vec![None; sweep.runs()], sweep, done: 0 }
    }

    pub fn add(&mut self, batch: Vec<(usize, Summary)>) {
        for (run, summary) in batch {
            self.done += usize::from(self.runs[run].replace(summary).is_none());
        }
    }

    /// Solves the runs that are missing and, with patience to the end, those that were given up.
    pub fn solve_the_rest(
        &mut self,
        grid: &Arc<Grid>,
        pool: &SolverPool,
        patience: Patience,
        mut deliver: impl FnMut(Vec<(usize, Summary)>),
    ) {
        let is_open = |run: &Option<Summary>| run.is_none_or(|run| run.given_up && patience == Patience::ToTheEnd);
        let wanted: Vec<bool> = self.runs.iter().map(is_open).collect();
        let sweep = Sweep { patience, ..self.sweep.clone() };
        let add = |batch: Vec<_>| {
            self.add(batch.clone());
            deliver(batch);
        };
        sweep.solve_where(grid, pool, |run| wanted[run], add);
    }

    /// The finished run that has exactly these settings.
    pub fn find(&self, settings: &Settings) -> Option<Summary> {
        let index = |axis: usize| {
            self.sweep.ranges.get(axis).map_or(Some(0), |range| range.index_of(range.place_of(settings)?))
        };
        let lattice = self.sweep.lattice();
        let alike = (lattice.cell([index(0)?, index(1)?])..self.runs.len()).step_by(lattice.cells());
        alike.filter(|&run| self.sweep.settings(run) == *settings).find_map(|run| self.runs[run])
    }

    /// Takes over the runs that another sweep has in common with this one.
    pub fn take_over(&mut self, other: &Self) {
        // Looking each outage up among the others would take longer than solving it.
        if self.sweep.outage_axis().is_some() || other.sweep.outage_axis().is_some() {
            if self.sweep == other.sweep {
                *self = other.clone();
            }
            return;
        }
        let known = (0..self.runs.len()).filter_map(|run| Some((run, other.find(&self.sweep.settings(run))?)));
        self.add(known.collect());
    }

    /// Each configuration with its cells.
    pub fn by_configuration(&self) -> impl Iterator<Item = (&Settings, &[Option<Summary>])> {
        self.sweep.configurations.iter().map(|each| &each.settings).zip(self.runs.chunks(self.sweep.lattice().cells()))
    }
}

/// The percentage of the finished runs that reached the operating solution. Excluded outages do not count.
pub fn percent_solved(cells: &[Option<Summary>]) -> Option<f64> {
    let finished = cells.iter().flatten().filter(|run| run.excluded.is_none()).count();
    (finished > 0).then(|| 100.0 * cells.iter().flatten().filter(|run| run.solved()).count() as f64 / finished as f64)
}
