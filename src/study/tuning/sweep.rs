//! Runs over a range of one or two settings.

use std::sync::Arc;

use super::range::Range;
use crate::flow::Grid;
use crate::solver::{Key, Method, Settings};
use crate::study::batch::attempt::Patience;
use crate::study::batch::lattice::Lattice;
use crate::study::batch::pool::SolverPool;
use crate::study::batch::turns;
use crate::study::run::summary::Summary;
use crate::{formatting, limits};

/// What to run. Runs are numbered method by method, then cell by cell.
#[derive(Clone, Debug, PartialEq)]
pub struct Sweep {
    base: Settings,
    pub methods: Vec<Method>,
    /// One or two.
    pub ranges: Vec<Range>,
    pub patience: Patience,
}

impl Sweep {
    /// With no methods given, it runs that of `base`.
    pub fn new(base: &Settings, methods: &[Method], ranges: &[Range]) -> Result<Self, String> {
        match ranges {
            [a, b] if a.parameter == b.parameter => return Err(format!("{} is swept twice", a.parameter.noun())),
            [_] | [_, _] => ranges.iter().try_for_each(Range::check)?,
            _ => return Err("a sweep takes one range or two".into()),
        }
        let mut methods = if methods.is_empty() { vec![base.method] } else { methods.to_vec() };
        let mut seen = std::collections::HashSet::new();
        methods.retain(|&method| seen.insert(method));
        if ranges.iter().fold(methods.len(), |runs, range| runs.saturating_mul(range.count)) > limits::SWEEP_RUNS {
            return Err(format!(
                "the sweep has more than the limit of {}",
                formatting::count(limits::SWEEP_RUNS, "run")
            ));
        }
        // Sweeps that differ only in what they override are the same sweep.
        let mut base = base.with_method(methods[0]);
        for range in ranges {
            base.set_number(range.parameter, range.from);
        }
        Ok(Self { base, methods, ranges: ranges.to_vec(), patience: Patience::ToTheEnd })
    }

    pub fn giving_up(self) -> Self {
        Self { patience: Patience::GiveUp, ..self }
    }

    /// With about half as many values of the range that has most to spare, and the same ends.
    pub fn coarser(&self) -> Option<Self> {
        // Δq's edges are what a map is for, so it keeps more of its values.
        let spare = |range: &Range| (range.count - 1) / if range.parameter == Key::Dq { 4 } else { 2 };
        let mut coarser = self.clone();
        let range = coarser.ranges.iter_mut().filter(|range| spare(range) >= 2).max_by_key(|range| spare(range))?;
        range.count = range.count / 2 + 1;
        Some(coarser)
    }

    pub fn lattice(&self) -> Lattice {
        Lattice([self.ranges[0].count, self.ranges.get(1).map_or(1, |range| range.count)])
    }

    pub fn runs(&self) -> usize {
        self.methods.len() * self.lattice().cells()
    }

    pub fn settings(&self, run: usize) -> Settings {
        let lattice = self.lattice();
        let mut settings = self.base.with_method(self.methods[run / lattice.cells()]);
        for (range, index) in self.ranges.iter().zip(lattice.place(run % lattice.cells())) {
            settings.set_number(range.parameter, range.value(index));
        }
        settings
    }

    /// A swept setting that none of the methods feels.
    pub fn idle_parameter(&self) -> Option<Key> {
        let ignored = |parameter: &Key| !self.methods.iter().any(|&m| self.base.with_method(m).uses(*parameter));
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
        let of_each_method = |cell: u32| (0..self.methods.len()).map(move |method| method * cells + cell as usize);
        let order: Vec<usize> =
            self.lattice().coarse_to_fine().into_iter().flat_map(of_each_method).filter(|&run| wanted(run)).collect();
        let numbered =
            |batch: Vec<_>| deliver(batch.into_iter().map(|(index, summary)| (order[index], summary)).collect());
        turns::solve(grid, pool, self.patience, order.len(), |index| self.settings(order[index]), numbered);
    }
}

/// A sweep with the runs that have finished.
#[derive(Clone, Debug)]
pub struct Results {
    pub sweep: Sweep,
    pub runs: Vec<Option<Summary>>,
    pub done: usize,
}

impl Results {
    pub fn new(sweep: Sweep) -> Self {
        Self { runs: vec![None; sweep.runs()], sweep, done: 0 }
    }

    pub fn add(&mut self, batch: Vec<(usize, Summary)>) {
        self.done += batch.len();
        for (run, summary) in batch {
            self.runs[run] = Some(summary);
        }
    }

    /// The finished run that has exactly these settings.
    pub fn find(&self, settings: &Settings) -> Option<Summary> {
        let Sweep { methods, ranges, .. } = &self.sweep;
        let index =
            |axis: usize| ranges.get(axis).map_or(Some(0), |range| range.index_of(settings.number(range.parameter)));
        let lattice = self.sweep.lattice();
        let method = methods.iter().position(|&method| method == settings.method)?;
        let run = method * lattice.cells() + lattice.cell([index(0)?, index(1)?]);
        self.runs[run].filter(|_| self.sweep.settings(run) == *settings)
    }

    /// Takes over the runs that another sweep has in common with this one.
    pub fn take_over(&mut self, other: &Self) {
        let known = (0..self.runs.len()).filter_map(|run| Some((run, other.find(&self.sweep.settings(run))?)));
        self.add(known.collect());
    }

    /// Each method with its cells.
    pub fn by_method(&self) -> impl Iterator<Item = (Method, &[Option<Summary>])> {
        self.sweep.methods.iter().copied().zip(self.runs.chunks(self.sweep.lattice().cells()))
    }
}

/// The percentage of the finished runs that reached the case's own solution.
pub fn percent_solved(cells: &[Option<Summary>]) -> Option<f64> {
    let finished = cells.iter().flatten().count();
    (finished > 0).then(|| 100.0 * cells.iter().flatten().filter(|run| run.solved()).count() as f64 / finished as f64)
}
