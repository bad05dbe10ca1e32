//! The paper's case study, on any grid, with the published numbers beside ours.
//!
//! Huang, Milano and Tzounas, "Ill-Conditioned Power Flow Analysis Using a Quantized State-Based Approach".

use std::sync::Arc;

use super::range::Range;
use super::sweep::{Sweep, Swept, percent_solved};
use crate::flow::Grid;
use crate::formatting;
use crate::solver::{Key, Method, Settings, Solver, Start, StepRule, feels_alpha};
use crate::study::batch::pool::SolverPool;
use crate::study::exact_flow::limit::{AlphaLimit, alpha_limit};
use crate::study::run::frame::Keep;
use crate::study::run::recording::Run;
use crate::study::run::summary::Summary;

pub const CASE: &str = "case_ACTIVSg70k";
pub const USUAL_SAMPLES: usize = 10;

/// Steps, inner iterations and seconds, in the order of [`Method::PAPER`]. `None` is "diverges".
type Published = [Option<(usize, Option<usize>, f64)>; 7];
const TABLE_II: Published = [
    Some((25, None, 5.89)),
    Some((12, None, 6.93)),
    Some((19, None, 10.24)),
    Some((25, None, 4.61)),
    Some((24, Some(139), 18.69)),
    Some((11, None, 2.82)),
    Some((7, Some(126), 17.39)),
];
const TABLE_III: Published = [
    None,
    None,
    None,
    Some((25, None, 4.56)),
    Some((23, Some(135), 18.02)),
    Some((12, None, 3.67)),
    Some((7, Some(102), 16.54)),
];
const TABLE_IV: [f64; 7] = [39.80, 32.78, 33.40, 65.93, 82.25, 68.32, 82.28];

/// The groups of single runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    WellStarted,
    PoorlyStarted,
    FixedSteps,
    NearFailure,
}

pub enum Progress {
    Solved(Part, Box<Run>),
    Swept(Vec<(usize, Summary)>),
    Limit(Option<AlphaLimit>),
}

pub struct Table {
    pub name: &'static str,
    pub title: String,
    pub headings: &'static [&'static str],
    pub rows: Vec<Vec<String>>,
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
    limit: Option<AlphaLimit>,
}

impl Reproduction {
    /// `methods` limits Table IV and Figure 7; empty means all seven.
    pub fn new(grid: &Arc<Grid>, base: &Settings, methods: &[Method], samples: usize) -> Result<Self, String> {
        let start = if feels_alpha(grid, base) { base.start } else { Start::Solution };
        let base = Settings { start, alpha: 1.0, ..base.clone() };
        let from = 1.0 + 1.0 / samples.max(1) as f64;
        let range = Range { parameter: Key::Alpha, from, to: 2.0, count: samples, log: false, list: None };
        let sweep = Sweep::new(&base, if methods.is_empty() { &Method::PAPER } else { methods }, &[range])?;
        Ok(Self {
            grid: grid.clone(),
            base,
            slot: grid.first_slot_to_show(),
            runs: Vec::new(),
            robustness: Swept::new(sweep),
            limit: None,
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

    fn plan(&self) -> Vec<(Part, Settings)> {
        let at = |part, alpha, method| (part, Settings { alpha, ..self.base.with_method(method) });
        let fixed = |method, h| {
            (
                Part::FixedSteps,
                Settings { h, step: Some(StepRule::Fixed), max_iter: 50, ..self.base.with_method(method) },
            )
        };
        let mut plan = Vec::from(Method::PAPER.map(|method| at(Part::WellStarted, 1.0, method)));
        plan.extend(Method::PAPER.map(|method| at(Part::PoorlyStarted, 1.35, method)));
        plan.extend(
            [Method::Fem, Method::BemJ].into_iter().flat_map(|method| [0.5, 1.0, 1.5, 2.1].map(|h| fixed(method, h))),
        );
        plan.extend([Method::BemJ1, Method::BemJ1Qss].map(|method| at(Part::NearFailure, 1.66, method)));
        plan
    }

    /// Runs finished, and runs in all.
    pub fn progress(&self) -> [usize; 2] {
        [self.runs.len() + self.robustness.done, self.plan().len() + self.robustness.runs.len()]
    }

    /// The single runs go one at a time, so that their times mean something.
    pub fn solve(&self, pool: &SolverPool, mut emit: impl FnMut(Progress)) {
        let mut solver = Solver::idle(&self.grid);
        solver.set_cancel(&pool.cancel);
        for (part, settings) in self.plan() {
            solver.estimate_conditions(part == Part::NearFailure);
            let run = Run::solve(&mut solver, &settings, Keep::Buses(vec![self.slot]));
            if pool.cancel.requested() {
                return;
            }
            emit(Progress::Solved(part, Box::new(run)));
        }
        emit(Progress::Limit(alpha_limit(&mut solver, &self.base, 2.0)));
        drop(solver);
        self.robustness.sweep.solve(&self.grid, pool, |batch| emit(Progress::Swept(batch)));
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

    pub fn tables(&self) -> [Table; 3] {
        let table = |name, title: &str, part, published: Published| Table {
            name,
            title: title.to_owned(),
            headings: &["method", "steps (inner)", "paper", "time", "paper"],
            rows: Method::PAPER
                .into_iter()
                .zip(published)
                .map(|(method, paper)| self.row(part, method, paper))
                .collect(),
        };
        let share = |(settings, cells): (&Settings, &[Option<Summary>])| {
            let method = settings.method;
            let published = Method::PAPER.iter().position(|&paper| paper == method).map(|index| TABLE_IV[index]);
            let percent = |share: Option<f64>| share.map_or(String::new(), |share| format!("{share:.2} %"));
            let others = cells.iter().flatten().filter(|run| run.other_solution).count();
            let possible = self.share_of_the_flow().zip(percent_solved(cells)).filter(|(flow, _)| *flow > 0.0);
            let of_the_flow = percent(possible.map(|(flow, own)| 100.0 * own / flow));
            vec![
                settings.label().into(),
                percent(percent_solved(cells)),
                percent(published),
                others.to_string(),
                of_the_flow,
            ]
        };
        let sampled =
            self.robustness.by_configuration().map(|(_, cells)| cells.iter().flatten().count()).min().unwrap_or(0);
        [
            table("table2", "Table II: from the base case, α = 1", Part::WellStarted, TABLE_II),
            table("table3", "Table III: from a poor start, α = 1.35", Part::PoorlyStarted, TABLE_III),
            Table {
                name: "table4",
                title: format!("Table IV: {} of α in (1, 2]", formatting::count(sampled, "value")),
                headings: &["method", "converged", "paper", "other solutions", "of the flow's"],
                rows: self.robustness.by_configuration().map(share).chain(self.row_of_the_flow()).collect(),
            },
        ]
    }

    /// The percentage of the sampled values of α that are within the flow's own limit.
    fn share_of_the_flow(&self) -> Option<f64> {
        let range = &self.robustness.sweep.ranges[0];
        let (AlphaLimit::At(limit) | AlphaLimit::Beyond(limit)) = self.limit? else { return Some(0.0) };
        Some(100.0 * (0..range.count).filter(|&index| range.value(index) <= limit).count() as f64 / range.count as f64)
    }

    fn row_of_the_flow(&self) -> Option<Vec<String>> {
        let name = match self.limit? {
            AlphaLimit::At(alpha) => format!("The flow (α ≤ {})", formatting::number(alpha)),
            _ => "The flow".into(),
        };
        Some(vec![name, format!("{:.2} %", self.share_of_the_flow()?), String::new(), String::new(), String::new()])
    }

    fn row(&self, part: Part, method: Method, paper: Option<(usize, Option<usize>, f64)>) -> Vec<String> {
        let counts =
            |steps: usize, inner: Option<usize>| inner.map_or(steps.to_string(), |inner| format!("{steps} ({inner})"));
        let looped = matches!(method, Method::BemJ | Method::BemJQss);
        let (steps, time) = match self.runs(part, &[method]).first().and_then(|run| run.summary()) {
            Some(run) if run.solved() => {
                (counts(run.iterations, looped.then_some(run.inner_iterations)), formatting::duration(run.seconds))
            }
            Some(run) => (run.outcome().label().into(), String::new()),
            None => Default::default(),
        };
        let (paper_steps, paper_time) = paper.map_or(("diverges".into(), String::new()), |(steps, inner, time)| {
            (counts(steps, inner), format!("{time} s"))
        });
        vec![self.base.with_method(method).label().into(), steps, paper_steps, time, paper_time]
    }
}
