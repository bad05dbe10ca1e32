//! The paper's case study, on any grid.
//!
//! Huang, Milano and Tzounas, "Ill-Conditioned Power Flow Analysis Using a Quantized State-Based Approach".

use std::sync::Arc;

use super::published::{READINGS, STARTS};
use super::range::Range;
use super::sweep::{Sweep, Swept, percent_solved};
use crate::flow::Grid;
use crate::solver::settings::declaration::Span;
use crate::solver::{Key, Method, Settings, Solver, Start, StepRule, feels_alpha};
use crate::study::batch::pool::SolverPool;
use crate::study::exact_flow::limit::{AlphaLimit, alpha_limit};
use crate::study::run::frame::Keep;
use crate::study::run::recording::Run;
use crate::study::run::summary::Summary;

pub const CASE: &str = "case_ACTIVSg70k";
pub const USUAL_SAMPLES: usize = 10;

pub const FIGURES: [&str; 14] = ["1a", "1b", "2", "3a", "3b", "4a", "4b", "5a", "5b", "6a", "6b", "6c", "7a", "7b"];
/// Of Tables II and III.
pub const ALPHAS: [f64; 2] = [1.0, 1.35];

/// The groups of single runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    WellStarted,
    PoorlyStarted,
    FixedSteps,
    NearFailure,
    /// One of [`READINGS`], from one of [`ALPHAS`].
    Reading(usize, usize),
}

impl Part {
    pub const STARTS: [Self; 2] = [Self::WellStarted, Self::PoorlyStarted];
}

pub enum Progress {
    Solved(Part, Box<Run>),
    Swept(Vec<(usize, Summary)>),
    Limit(Option<AlphaLimit>),
}

#[derive(Clone)]
pub struct Reproduction {
    pub grid: Arc<Grid>,
    pub base: Settings,
    /// Bus 2, as in the paper, where the grid has it.
    pub slot: usize,
    runs: Vec<(Part, Run)>,
    pub robustness: Swept,
    /// Of the continuous flow, within the range of Table IV.
    pub limit: Option<AlphaLimit>,
    /// Whether only those starts are tried that find each method's limit of α.
    pub bisects: bool,
}

impl Reproduction {
    /// `methods` limits Table IV and Figure 7; empty means all seven. Without `samples`, it bisects.
    pub fn new(grid: &Arc<Grid>, base: &Settings, methods: &[Method], samples: Option<usize>) -> Result<Self, String> {
        let (bisects, samples) = (samples.is_none(), samples.unwrap_or(STARTS));
        let start = if feels_alpha(grid, base) { base.start } else { Start::Solution };
        let base = Settings { start, alpha: 1.0, ..base.clone() };
        let from = 1.0 + 1.0 / samples.max(1) as f64;
        let range = Range::spanning(Key::Alpha, Span::linear(from, 2.0), samples);
        let sweep = Sweep::new(&base, if methods.is_empty() { &Method::PAPER } else { methods }, &[range])?;
        Ok(Self {
            grid: grid.clone(),
            base,
            slot: grid.first_slot_to_show(),
            runs: Vec::new(),
            robustness: Swept::new(sweep),
            limit: None,
            bisects,
        })
    }

    /// What a reader of the tables should know. `asked` is what [`new`](Self::new) was given.
    pub fn caveats(&self, asked: &Settings) -> Vec<&'static str> {
        let other_grid = (self.grid.case.name() != CASE)
            .then_some("The paper's numbers are for case_ACTIVSg70k, not for this grid.");
        let moved = (self.base.start != asked.start)
            .then_some("α does nothing to this start, so the runs start from the solution.");
        other_grid.into_iter().chain(moved).collect()
    }

    /// Whether the published numbers are for this grid and these settings.
    pub fn is_the_papers_problem(&self) -> bool {
        self.grid.case.name() == CASE && self.base.with_method(Settings::default().method) == Settings::default()
    }

    /// For all seven methods.
    pub fn most_runs(samples: Option<usize>) -> usize {
        Self::plan(&Settings::default()).len() + Method::PAPER.len() * samples.unwrap_or(halvings(STARTS + 1))
    }

    fn plan(base: &Settings) -> Vec<(Part, Settings)> {
        let at = |part, alpha, method| (part, Settings { alpha, ..base.with_method(method) });
        let fixed = |method, h| {
            (Part::FixedSteps, Settings { h, step: Some(StepRule::Fixed), max_iter: 50, ..base.with_method(method) })
        };
        let mut plan = Vec::from(Method::PAPER.map(|method| at(Part::WellStarted, ALPHAS[0], method)));
        plan.extend(Method::PAPER.map(|method| at(Part::PoorlyStarted, ALPHAS[1], method)));
        plan.extend(
            [Method::Fem, Method::BemJ].into_iter().flat_map(|method| [0.5, 1.0, 1.5, 2.1].map(|h| fixed(method, h))),
        );
        plan.extend([Method::BemJ1, Method::BemJ1Qss].map(|method| at(Part::NearFailure, 1.66, method)));
        for (index, reading) in READINGS.iter().enumerate() {
            for (start, alpha) in ALPHAS.into_iter().enumerate() {
                let (part, mut settings) = at(Part::Reading(index, start), alpha, reading.method);
                settings.set(reading.setting.0, Some(reading.setting.1));
                plan.push((part, settings));
            }
        }
        plan
    }

    /// Runs finished, and runs in all.
    pub fn progress(&self) -> [usize; 2] {
        let left = |(_, cells): (_, &[Option<Summary>])| match bracket(cells) {
            [solved, failed] if self.bisects => halvings(failed - solved),
            _ => cells.iter().filter(|run| run.is_none()).count(),
        };
        let (swept, left) = (self.robustness.done, self.robustness.by_configuration().map(left).sum::<usize>());
        [self.runs.len() + swept, Self::plan(&self.base).len() + swept + left]
    }

    /// The single runs go one at a time, so that their times mean something.
    pub fn solve(&self, pool: &SolverPool, mut emit: impl FnMut(Progress)) {
        let mut solver = Solver::idle(&self.grid);
        solver.set_cancel(&pool.cancel);
        for (part, settings) in Self::plan(&self.base) {
            solver.estimate_conditions(part == Part::NearFailure);
            let run = Run::solve(&mut solver, &settings, Keep::Buses(vec![self.slot]));
            if pool.cancel.requested() {
                return;
            }
            emit(Progress::Solved(part, Box::new(run)));
        }
        emit(Progress::Limit(alpha_limit(&mut solver, &self.base, 2.0)));
        drop(solver);
        let (sweep, mut swept) = (&self.robustness.sweep, self.robustness.clone());
        if !self.bisects {
            return sweep.solve(&self.grid, pool, |batch| emit(Progress::Swept(batch)));
        }
        while let wanted @ [_, ..] = &middles(&swept)[..]
            && !pool.cancel.requested()
        {
            let deliver = |batch: Vec<_>| {
                swept.add(batch.clone());
                emit(Progress::Swept(batch));
            };
            sweep.solve_where(&self.grid, pool, |run| wanted.contains(&run), deliver);
        }
    }

    pub fn apply(&mut self, progress: Progress) {
        match progress {
            Progress::Solved(part, run) => self.runs.push((part, *run)),
            Progress::Swept(batch) => self.robustness.add(batch),
            Progress::Limit(limit) => self.limit = limit,
        }
    }

    pub fn runs(&self, part: Part, methods: &[Method]) -> Vec<&Run> {
        let wanted = |(from, run): &&(Part, Run)| *from == part && methods.contains(&run.settings.method);
        self.runs.iter().filter(wanted).map(|(_, run)| run).collect()
    }

    /// The percentage of the values of α that converge, for the cells of one method.
    pub fn share(&self, cells: &[Option<Summary>]) -> Option<f64> {
        if !self.bisects {
            return percent_solved(cells);
        }
        let [solved, failed] = bracket(cells);
        (failed == solved + 1).then(|| 100.0 * solved as f64 / cells.len() as f64)
    }

    /// The percentage of the sampled values of α that are within the flow's own limit.
    pub fn share_of_the_flow(&self) -> Option<f64> {
        let range = &self.robustness.sweep.ranges[0];
        let (AlphaLimit::At(limit) | AlphaLimit::Beyond(limit)) = self.limit? else { return Some(0.0) };
        Some(100.0 * (0..range.count).filter(|&index| range.value(index) <= limit).count() as f64 / range.count as f64)
    }
}

/// Counted from 1: the last value of α that converges below the first that fails, and that one.
fn bracket(cells: &[Option<Summary>]) -> [usize; 2] {
    let failed = cells.iter().position(|run| run.is_some_and(|run| !run.solved())).unwrap_or(cells.len());
    [cells[..failed].iter().rposition(Option::is_some).map_or(0, |index| index + 1), failed + 1]
}

/// The most that a bisection of so wide a bracket takes.
fn halvings(width: usize) -> usize {
    width.next_power_of_two().ilog2() as usize
}

/// The numbers of the next runs, one for each method whose limit is still open.
fn middles(swept: &Swept) -> Vec<usize> {
    let middle = |(index, (_, cells)): (usize, (_, &[Option<Summary>]))| {
        let [solved, failed] = bracket(cells);
        (failed > solved + 1).then(|| index * cells.len() + solved.midpoint(failed) - 1)
    };
    swept.by_configuration().enumerate().filter_map(middle).collect()
}
