//! Runs over a range of one or two settings.

use std::sync::Arc;

use super::range::Range;
use crate::flow::Grid;
use crate::solver::{Key, Method, Settings};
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
        ranges.iter().for_each(|range| base.set_number(range.parameter, range.from));
        Ok(Self { base, methods, ranges: ranges.to_vec() })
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
    pub fn solve(&self, grid: &Arc<Grid>, pool: &SolverPool, mut deliver: impl FnMut(Vec<(usize, Summary)>)) {
        let (order, methods) = (self.lattice().coarse_to_fine(), self.methods.len());
        let run = |index: usize| index % methods * order.len() + order[index / methods] as usize;
        let numbered =
            |batch: Vec<_>| deliver(batch.into_iter().map(|(index, summary)| (run(index), summary)).collect());
        turns::solve(grid, pool, self.runs(), |index| self.settings(run(index)), numbered);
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
        batch.into_iter().for_each(|(run, summary)| self.runs[run] = Some(summary));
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
