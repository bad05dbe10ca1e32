//! Where each entry is while the factorisation works on it, laid down once.
//!
//! An entry takes a cell when something first changes it, and gives it back at its column's turn. The cell that was
//! last given back is the next taken, so few are in use and they stay in cache.

use std::ops::Range;

use crate::sparse::analysis::Analysis;

const NONE: u32 = u32::MAX;

/// An entry that takes a cell.
#[derive(Clone, Copy)]
pub struct Opening {
    pub cell: u32,
    pub column: u32,
    pub row: u32,
    /// Its place in the matrix's pattern.
    pub entry: u32,
}

#[derive(Default)]
pub struct Program {
    /// For each stage, how many of the diagonals, links and zeros it opens.
    pub counts: Vec<[u32; 3]>,
    pub diagonals: Vec<Opening>,
    pub links: Vec<Opening>,
    pub zeros: Vec<u32>,
    /// For each panel in turn: its own cells, column by column, and then those that it changes, row by row.
    pub cells: Vec<u32>,
    pub room: usize,
    /// The most entries in a panel, as a rectangle.
    pub largest_panel: usize,
}

/// Of a stage. Here a short column counts as one.
#[inline(always)]
pub fn panels(analysis: &Analysis, stage: usize) -> impl Iterator<Item = Range<usize>> {
    let columns = analysis.schedule.columns(stage);
    let width = if analysis.schedule.is_panel[stage] { columns.len() } else { 1 };
    columns.step_by(width).map(move |first| first..first + width)
}

impl Program {
    /// How many cells its panels change.
    pub fn length(analysis: &Analysis) -> usize {
        let panels = analysis.schedule.stages(0..analysis.factor.size()).flat_map(|stage| panels(analysis, stage));
        panels.map(|panel| analysis.factor.of(panel.end - 1).len()).map(|rows| rows * (rows + 1) / 2).sum()
    }

    pub fn new(analysis: &Analysis) -> Self {
        let (factor, size) = (&analysis.factor, analysis.factor.size());
        let mut program = Self::default();
        let mut free = Vec::new();
        // The diagonals, and then the factor's entries.
        let mut cell_of = vec![NONE; size + factor.entry_count()];
        for stage in analysis.schedule.stages(0..size) {
            let before = program.opened();
            let mut given_back = Vec::new();
            let mut visit = |program: &mut Self, column: u32, row: u32| {
                let index = factor.link(column as usize, row as usize).map_or(column as usize, |entry| size + entry);
                if cell_of[index] == NONE {
                    cell_of[index] = program.open(analysis, free.pop(), column, row);
                }
                program.cells.push(cell_of[index]);
                cell_of[index]
            };
            for panel in panels(analysis, stage) {
                let below = factor.of(panel.end - 1);
                program.largest_panel = program.largest_panel.max(panel.len() * (panel.len() + below.len()));
                for column in panel {
                    for &row in [column as u32].iter().chain(factor.of(column)) {
                        given_back.push(visit(&mut program, column as u32, row));
                    }
                }
                for (index, &row) in below.iter().enumerate() {
                    for &column in &below[..=index] {
                        visit(&mut program, column, row);
                    }
                }
            }
            free.extend(given_back);
            let after = program.opened();
            program.counts.push([0, 1, 2].map(|kind| (after[kind] - before[kind]) as u32));
        }
        program
    }

    fn opened(&self) -> [usize; 3] {
        [self.diagonals.len(), self.links.len(), self.zeros.len()]
    }

    fn open(&mut self, analysis: &Analysis, free: Option<u32>, column: u32, row: u32) -> u32 {
        let cell = free.unwrap_or(self.room as u32);
        self.room += usize::from(free.is_none());
        match analysis.pattern.link(column as usize, row as usize) {
            Some(entry) => self.links.push(Opening { cell, column, row, entry: entry as u32 }),
            None if column == row => self.diagonals.push(Opening { cell, column, row, entry: NONE }),
            None => self.zeros.push(cell),
        }
        cell
    }
}
