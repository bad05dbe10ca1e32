//! Runs on one grid, over every combination of the values of some ranges.

use std::sync::Arc;

use super::range::{Over, Range};
use crate::flow::Grid;
use crate::solver::{Key, Method, Settings, Solver};
use crate::study::batch::attempt::Patience;
use crate::study::batch::lattice::Lattice;
use crate::study::batch::pool::SolverPool;
use crate::study::batch::{outage, turns};
use crate::study::run::summary::Summary;
use crate::{formatting, limits};

/// A first map has no more cells than this, divided by the number of buses. That takes seconds.
const FIRST_MAP_BUDGET: usize = 6_000_000;

pub fn within_the_limit(runs: usize) -> Result<(), String> {
    match runs > limits::SWEEP_RUNS {
        true => Err(format!("the sweep has more than the limit of {}", formatting::count(limits::SWEEP_RUNS, "run"))),
        false => Ok(()),
    }
}

/// A method with its settings.
#[derive(Clone, Debug, PartialEq)]
pub struct Configuration {
    /// The user's own.
    pub name: Option<String>,
    /// The number of a pinned run's colour, or 0 for its method's.
    pub colour: u8,
    pub settings: Settings,
    /// Whether it has a start or a load of its own, which the sweep does not use.
    pub is_overruled: bool,
}

impl Configuration {
    pub fn unnamed(settings: Settings) -> Self {
        Self { name: None, colour: 0, settings, is_overruled: false }
    }
}

/// What to run. Runs are numbered configuration by configuration, then cell by cell.
#[derive(Clone, Debug, PartialEq)]
pub struct Sweep {
    /// At least one. They share their edits.
    pub configurations: Vec<Configuration>,
    /// None of them is a list of grids. The first changes fastest from cell to cell.
    pub ranges: Vec<Range>,
    pub patience: Patience,
}

impl Sweep {
    /// With no methods given, it runs that of `base`.
    pub fn new(base: &Settings, methods: &[Method], ranges: &[Range]) -> Result<Self, String> {
        let methods = if methods.is_empty() { &[base.method] } else { methods };
        Self::of(methods.iter().map(|&method| Configuration::unnamed(base.with_method(method))).collect(), ranges)
    }

    /// A list of grids among the ranges is left to the caller, who makes this sweep on each of them.
    pub fn of(given: Vec<Configuration>, ranges: &[Range]) -> Result<Self, String> {
        for (index, range) in ranges.iter().enumerate() {
            if ranges[..index].iter().any(|earlier| earlier.parameter == range.parameter) {
                return Err(format!("{} is swept twice", range.noun()));
            }
            range.check()?;
        }
        let on_a_grid = ranges.iter().filter(|range| range.parameter != Over::Grids).cloned().collect();
        let mut sweep = Self { configurations: Vec::new(), ranges: on_a_grid, patience: Patience::ToTheEnd };
        for configuration in given {
            match sweep.place_of(&configuration.settings).map(|place| &mut sweep.configurations[place]) {
                Some(same) if same.name.is_none() && !configuration.is_overruled => same.name = configuration.name,
                Some(_) => {}
                None => {
                    let settings = sweep.overridden(&configuration.settings);
                    sweep.configurations.push(Configuration { settings, ..configuration });
                }
            }
        }
        within_the_limit(
            ranges.iter().fold(sweep.configurations.len(), |runs, range| runs.saturating_mul(range.count)),
        )?;
        Ok(sweep)
    }

    /// At the first value of each swept setting.
    fn overridden(&self, settings: &Settings) -> Settings {
        let mut settings = settings.clone();
        for range in self.ranges.iter().filter(|range| range.parameter != Over::Outages) {
            range.apply(&mut settings, 0);
        }
        settings
    }

    /// The configuration that differs from these settings only in what is swept.
    pub fn place_of(&self, settings: &Settings) -> Option<usize> {
        let settings = self.overridden(settings);
        self.configurations.iter().position(|known| known.settings == settings)
    }

    /// With this grid's outages, if it goes over those.
    pub fn on(self, grid: &Grid) -> Result<Self, String> {
        let filled =
            |range: &Range| if range.parameter == Over::Outages { Range::outages(&grid.case) } else { range.clone() };
        let ranges: Vec<Range> = self.ranges.iter().map(filled).collect();
        Ok(Self { patience: self.patience, ..Self::of(self.configurations, &ranges)? })
    }

    pub fn axis_of(&self, key: Key) -> Option<usize> {
        self.ranges.iter().position(|range| range.parameter == key)
    }

    pub fn outage_axis(&self) -> Option<usize> {
        self.ranges.iter().position(|range| range.parameter == Over::Outages)
    }

    pub fn giving_up(self) -> Self {
        Self { patience: Patience::GiveUp, ..self }
    }

    /// With about half as many values of the range that has most to spare, and the same ends.
    fn coarser(&self, may_change: impl Fn(&Range) -> bool) -> Option<Self> {
        // Δq's edges are what a map is for, so it keeps more of its values.
        let spare = |range: &Range| (range.count - 1) / if range.parameter == Key::Dq { 4 } else { 2 };
        let mut coarser = self.clone();
        let ranges = coarser.ranges.iter_mut().filter(|range| range.is_ordered() && may_change(range));
        let range = ranges.filter(|range| spare(range) >= 2).max_by_key(|range| spare(range))?;
        range.count = range.count / 2 + 1;
        Some(coarser)
    }

    /// Made coarse enough for this grid, and then finer so many times.
    pub fn affordable(self, grid: &Grid, refinements: u32, may_change: impl Fn(&Range) -> bool) -> Self {
        let is_dear = |sweep: &&Self| sweep.cells() * grid.nodes.len() > FIRST_MAP_BUDGET;
        let coarser = |sweep: &Self| Some(sweep).filter(is_dear)?.coarser(&may_change);
        let mut levels: Vec<Self> = std::iter::successors(Some(self), coarser).collect();
        levels.swap_remove(levels.len().saturating_sub(1 + 2 * refinements as usize))
    }

    /// How far apart the cells are that differ by one value of this range.
    pub fn stride(&self, axis: usize) -> usize {
        self.ranges[..axis].iter().map(|range| range.count).product()
    }

    /// Which value of this range a run or a cell has.
    pub fn index_in(&self, axis: usize, run: usize) -> usize {
        run / self.stride(axis) % self.ranges[axis].count
    }

    pub fn cells(&self) -> usize {
        self.stride(self.ranges.len())
    }

    /// The first range against all the others.
    pub fn lattice(&self) -> Lattice {
        let first = self.ranges.first().map_or(1, |range| range.count);
        Lattice([first, self.cells() / first])
    }

    pub fn runs(&self) -> usize {
        self.configurations.len() * self.cells()
    }

    pub fn settings(&self, run: usize) -> Settings {
        let mut settings = self.configurations[run / self.cells()].settings.clone();
        for (axis, range) in self.ranges.iter().enumerate() {
            range.apply(&mut settings, self.index_in(axis, run));
        }
        settings
    }

    /// A swept setting that none of the methods feels.
    pub fn idle_parameter(&self) -> Option<Key> {
        let ignored = |parameter: &Key| {
            let ends =
                (0..self.configurations.len()).flat_map(|index| [index * self.cells(), (index + 1) * self.cells() - 1]);
            !ends.map(|run| self.settings(run)).any(|settings| settings.uses(*parameter))
        };
        self.ranges.iter().filter_map(|range| range.parameter.key()).find(ignored)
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
        let cells = self.cells();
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
                by_outage[self.index_in(axis, run)].push(run);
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
        let wanted: Vec<bool> = self.runs.iter().map(|run| patience.wants(run)).collect();
        let sweep = Sweep { patience, ..self.sweep.clone() };
        let add = |batch: Vec<_>| {
            self.add(batch.clone());
            deliver(batch);
        };
        sweep.solve_where(grid, pool, |run| wanted[run], add);
    }

    /// The finished run that has exactly these settings.
    pub fn find(&self, settings: &Settings) -> Option<Summary> {
        let offset =
            |(axis, range): (usize, &Range)| Some(self.sweep.stride(axis) * range.index_of(range.place_of(settings)?)?);
        let cell: usize = self.sweep.ranges.iter().enumerate().map(offset).sum::<Option<_>>()?;
        let alike = (cell..self.runs.len()).step_by(self.sweep.cells());
        alike
            .filter(|&run| self.runs[run].is_some() && self.sweep.settings(run) == *settings)
            .find_map(|run| self.runs[run])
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
        self.sweep.configurations.iter().map(|each| &each.settings).zip(self.runs.chunks(self.sweep.cells()))
    }
}

/// The percentage of the finished runs that reached the operating solution. Excluded outages do not count.
pub fn percent_solved(cells: &[Option<Summary>]) -> Option<f64> {
    let finished = cells.iter().flatten().filter(|run| run.excluded.is_none()).count();
    (finished > 0).then(|| 100.0 * cells.iter().flatten().filter(|run| run.solved()).count() as f64 / finished as f64)
}
