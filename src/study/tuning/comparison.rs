//! One sweep, made on each of several grids. Every run of it meets the same problems.

use super::sweep::{Sweep, Swept};
use crate::solver::Settings;
use crate::study::run::command::solve_command;
use crate::study::run::summary::Summary;

/// The sweep on one grid, and all that is kept of that grid.
#[derive(Clone, Debug)]
pub struct Part {
    /// For a table. No other part has the same.
    pub name: String,
    /// A bundled case's name, or a path.
    pub case: String,
    /// The flags that say how to read its tables.
    pub table_flags: String,
    pub read_seconds: f64,
    pub warnings: Vec<String>,
    pub swept: Swept,
}

impl Part {
    pub fn command(&self, settings: &Settings) -> String {
        solve_command(&self.case, settings) + &self.table_flags
    }
}

/// A grid, and one value of each range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Problem {
    pub part: usize,
    pub cell: usize,
}

#[derive(Clone, Debug)]
pub struct Comparison {
    /// At least one. Their sweeps differ only in their outages.
    pub parts: Vec<Part>,
    /// Whether the grids come from a list, and so need naming.
    pub is_over_grids: bool,
}

impl Comparison {
    pub fn sweep(&self) -> &Sweep {
        &self.parts[0].swept.sweep
    }

    /// How many runs meet each problem.
    pub fn rivals(&self) -> usize {
        self.sweep().configurations.len()
    }

    /// The runs that are done, and all runs.
    pub fn progress(&self) -> [usize; 2] {
        let add = |[done, all]: [usize; 2], part: &Part| [done + part.swept.done, all + part.swept.runs.len()];
        self.parts.iter().fold([0, 0], add)
    }

    pub fn finished(&self) -> impl Iterator<Item = &Summary> + Clone {
        self.parts.iter().flat_map(|part| part.swept.runs.iter().flatten())
    }

    /// Whether every run has been made to its end.
    pub fn is_whole(&self) -> bool {
        let [done, all] = self.progress();
        done == all && self.finished().all(|run| !run.given_up)
    }

    pub fn problems(&self) -> impl Iterator<Item = Problem> + Clone {
        let cells = |(part, own): (usize, &Part)| (0..own.swept.sweep.cells()).map(move |cell| Problem { part, cell });
        self.parts.iter().enumerate().flat_map(cells)
    }

    pub fn run(&self, Problem { part, cell }: Problem, rival: usize) -> Option<&Summary> {
        let swept = &self.parts[part].swept;
        swept.runs[rival * swept.sweep.cells() + cell].as_ref()
    }

    /// Of every rival, once all of them have met it.
    pub fn runs(&self, problem: Problem) -> Option<Vec<&Summary>> {
        (0..self.rivals()).map(|rival| self.run(problem, rival)).collect()
    }

    pub fn settings(&self, Problem { part, cell }: Problem, rival: usize) -> Settings {
        let sweep = &self.parts[part].swept.sweep;
        sweep.settings(rival * sweep.cells() + cell)
    }

    /// `case57, α = 2`. The range `except` is left out.
    pub fn label(&self, Problem { part, cell }: Problem, except: Option<usize>) -> String {
        let Part { name, swept: Swept { sweep, .. }, .. } = &self.parts[part];
        let axes = (0..sweep.ranges.len()).filter(|&axis| Some(axis) != except);
        let values = axes.map(|axis| sweep.ranges[axis].phrase(sweep.index_in(axis, cell)));
        self.is_over_grids.then(|| name.clone()).into_iter().chain(values).collect::<Vec<_>>().join(", ")
    }

    /// `5 grids; α from 1 to 2`. The range `except` is left out.
    pub fn in_brief(&self, except: Option<usize>) -> String {
        let ranges = self.sweep().ranges.iter().enumerate().filter(|&(axis, _)| Some(axis) != except);
        let grids = self.is_over_grids.then(|| crate::formatting::count(self.parts.len(), "grid"));
        grids.into_iter().chain(ranges.map(|(_, range)| range.in_brief())).collect::<Vec<_>>().join("; ")
    }

    /// Takes over the runs that another comparison, of grids that are read alike, has in common with this one.
    pub fn take_over(&mut self, other: &Self) {
        for part in &mut self.parts {
            let is_same_grid = |old: &&Part| old.case == part.case && old.table_flags == part.table_flags;
            if let Some(old) = other.parts.iter().find(is_same_grid) {
                part.swept.take_over(&old.swept);
            }
        }
    }
}
