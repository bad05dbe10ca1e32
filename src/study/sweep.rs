//! Runs over a range of one or two settings.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::crew::Crew;
use super::lattice::Lattice;
use super::summary::Summary;
use crate::flow::Grid;
use crate::solver::{Choice, Method, Settings, Solver, Start, Status, choice, same_solution};
use crate::{limits, words};

choice! {
    /// A setting that can be swept.
    Parameter, "the swept setting" {
        Alpha = "alpha", "α", "How bad the start is.";
        Dq = "dq", "Δq", "The quantum.";
        HMax = "h-max", "hₘₐₓ", "The largest step.";
        H = "h", "h", "The fixed step, or the first one.";
        LoadScale = "load-scale", "load scale", "The factor on every load.";
    }
}

impl Parameter {
    pub fn of(self, settings: &Settings) -> f64 {
        match self {
            Self::Alpha => settings.alpha,
            Self::Dq => settings.dq(),
            Self::HMax => settings.h_max,
            Self::H => settings.h,
            Self::LoadScale => settings.load_scale,
        }
    }

    pub fn set(self, settings: &mut Settings, value: f64) {
        match self {
            Self::Alpha => settings.alpha = value,
            Self::Dq => settings.dq = Some(value),
            Self::HMax => settings.h_max = value,
            Self::H => settings.h = value,
            Self::LoadScale => settings.load_scale = value,
        }
    }

    pub fn matters_to(self, settings: &Settings) -> bool {
        match self {
            Self::Alpha | Self::LoadScale => true,
            Self::Dq => settings.uses_dq(),
            Self::HMax => settings.uses_h_max(),
            Self::H => settings.uses_h(),
        }
    }

    /// Counts of 2ⁿ + 1 keep both ends in every coarser level.
    pub fn usual_range(self) -> Range {
        let (from, to, count, log) = match self {
            Self::Alpha => (1.0, 2.0, 17, false),
            Self::Dq => (0.1, 1000.0, 33, true),
            Self::HMax => (1.0, 1e4, 17, true),
            Self::H => (0.1, 2.5, 33, false),
            Self::LoadScale => (0.5, 1.5, 17, false),
        };
        Range { parameter: self, from, to, count, log }
    }
}

/// Written `NAME=FROM:TO:COUNT[:log]`, with both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Range {
    pub parameter: Parameter,
    pub from: f64,
    pub to: f64,
    pub count: usize,
    pub log: bool,
}

impl Range {
    pub fn value(&self, index: usize) -> f64 {
        words::tidy(self.at(index as f64))
    }

    /// The value at a fractional index, which may lie beyond the ends.
    pub fn at(&self, index: f64) -> f64 {
        let part = index / (self.count.max(2) - 1) as f64;
        if self.log { self.from * (self.to / self.from).powf(part) } else { self.from + (self.to - self.from) * part }
    }

    /// The index whose cell holds `value`.
    pub fn index_of(&self, value: f64) -> Option<usize> {
        let scale = |value: f64| if self.log { value.ln() } else { value };
        let part = (scale(value) - scale(self.from)) / (scale(self.to) - scale(self.from));
        let index = if self.from == self.to { 0.0 } else { (part * (self.count.max(2) - 1) as f64).round() };
        (index >= 0.0 && index < self.count as f64).then_some(index as usize)
    }

    fn check(&self) -> Result<(), String> {
        if self.count == 0 {
            return Err("the count must be 1 or more".into());
        }
        if self.log && self.from.min(self.to) <= 0.0 {
            return Err("a log range needs both ends above 0".into());
        }
        for end in [self.from, self.to, self.at(1.0)] {
            let mut settings = Settings::default();
            self.parameter.set(&mut settings, end);
            settings.validate().map_err(|invalid| invalid.to_string())?;
        }
        Ok(())
    }
}

impl FromStr for Range {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let malformed = || format!("`{text}` is not NAME=FROM:TO:COUNT[:log], such as dq=0.1:1000:40:log");
        let (name, rest) = text.split_once('=').ok_or_else(malformed)?;
        let parameter = name.replace('_', "-").parse::<Parameter>().map_err(|invalid| invalid.to_string())?;
        let parts: Vec<&str> = rest.split(':').map(str::trim).collect();
        let ([from, to, count] | [from, to, count, "log"]) = parts[..] else { return Err(malformed()) };
        let (Ok(from), Ok(to), Ok(count)) = (from.parse(), to.parse(), count.parse()) else { return Err(malformed()) };
        let range = Self { parameter, from, to, count, log: parts.len() == 4 };
        range.check().map(|()| range)
    }
}

impl fmt::Display for Range {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}={}:{}:{}{}", self.parameter, self.from, self.to, self.count, if self.log { ":log" } else { "" })
    }
}

impl TryFrom<String> for Range {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Range> for String {
    fn from(range: Range) -> Self {
        range.to_string()
    }
}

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
            [a, b] if a.parameter == b.parameter => return Err(format!("{} is swept twice", a.parameter.label())),
            [_] | [_, _] => ranges.iter().try_for_each(Range::check)?,
            _ => return Err("a sweep takes one range or two".into()),
        }
        let mut methods = if methods.is_empty() { vec![base.method] } else { methods.to_vec() };
        let mut seen = std::collections::HashSet::new();
        methods.retain(|&method| seen.insert(method));
        if ranges.iter().fold(methods.len(), |runs, range| runs.saturating_mul(range.count)) > limits::SWEEP_RUNS {
            return Err(format!("the sweep has more than the limit of {}", words::count(limits::SWEEP_RUNS, "run")));
        }
        // Sweeps that differ only in what they override are the same sweep.
        let mut base = base.with_method(methods[0]);
        ranges.iter().for_each(|range| range.parameter.set(&mut base, range.from));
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
            range.parameter.set(&mut settings, range.value(index));
        }
        settings
    }

    /// A swept setting that none of the methods feels.
    pub fn idle_parameter(&self) -> Option<Parameter> {
        let ignored =
            |parameter: &Parameter| !self.methods.iter().any(|&m| parameter.matters_to(&self.base.with_method(m)));
        self.ranges.iter().map(|range| range.parameter).find(ignored)
    }

    /// Solves every run, coarse to fine, and delivers each with its number.
    pub fn solve(&self, grid: &Arc<Grid>, crew: &Crew, deliver: impl FnMut(Vec<(usize, Summary)>)) {
        let (order, methods) = (self.lattice().coarse_to_fine(), self.methods.len());
        let job = |solver: &mut Solver, index: usize| {
            let run = index % methods * order.len() + order[index / methods] as usize;
            (run, summarise(solver, &self.settings(run)))
        };
        crew.solve_all(grid, self.runs(), job, deliver);
    }
}

/// Solves one run, and checks which solution it reached.
pub fn summarise(solver: &mut Solver, settings: &Settings) -> Summary {
    if settings.start == Start::Solution {
        // Finding the start is not part of the run's time.
        solver.own_solution(settings);
    }
    let clock = Instant::now();
    solver.begin(settings);
    let status = solver.run();
    let mut summary = Summary::new(settings, status, solver.totals(), clock.elapsed().as_secs_f64());
    if status == Status::Converged {
        let reached = solver.voltages();
        summary.other_solution =
            solver.own_solution(settings).is_some_and(|own| !same_solution(&own, &reached, settings.tol));
    }
    summary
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
