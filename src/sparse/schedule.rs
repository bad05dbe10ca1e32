//! The order of the factorisation's work, laid down once.
//!
//! Most columns are short, and finding their work would cost more than doing it. So what they send is listed
//! operation by operation. Nearly all the arithmetic is in the few long ones, which are taken in panels:
//! runs of columns that have the same rows below them, also known as supernodes.

use std::ops::Range;

use super::matrix::{Pattern, Tally};
use super::ordering::{Plan, ROOT};
use super::threads::join;

/// A column with no more rows than this is short.
const SHORT: usize = 6;
/// The most columns in a panel.
pub const WIDEST: usize = 48;

/// An earlier panel that has rows in the one being built.
#[derive(Clone, Copy, Debug, Default)]
pub struct Source {
    pub last_column: u32,
    /// Where that column ends in the factor, and how many of its rows are in the later panel or below it.
    pub end: u32,
    pub length: u16,
    pub width: u8,
    /// How many of them are in the later panel.
    pub inside: u8,
}

/// Within a panel, two columns take in all before them, and the second then takes in the first. Gives the columns
/// that are sent at this one's turn, and how many take them.
#[inline(always)]
pub fn within_panel(width: usize, index: usize) -> (Range<usize>, usize) {
    if index % 2 == 1 { (index - 1..index, 1) } else { (0..index, (width - index).min(2)) }
}

impl Source {
    /// What a column's own panel sends at its turn.
    #[inline(always)]
    pub fn within(factor: &Pattern, panel: &Range<usize>, column: usize) -> Self {
        let (sent, inside) = within_panel(panel.len(), column - panel.start);
        let length = factor.of(column - 1).len();
        let last_column = column as u32 - 1;
        let end = factor.starts[column];
        Self { last_column, end, length: length as u16, width: sent.len() as u8, inside: inside as u8 }
    }
}

/// Lists by stage.
#[derive(Debug)]
pub struct Lists<T>((Vec<u32>, Vec<T>));

impl<T> Lists<T> {
    #[inline(always)]
    pub fn of(&self, stage: usize) -> &[T] {
        let (starts, items) = &self.0;
        &items[starts[stage] as usize..starts[stage + 1] as usize]
    }
}

/// A stage is a panel, or a run of short columns that do not depend on one another.
#[derive(Debug)]
pub struct Schedule {
    /// The first column of each stage, and then their number.
    starts: Vec<u32>,
    pub is_panel: Vec<bool>,
    /// For each link of the matrix, its entry in the factor.
    pub entries: Vec<u32>,
    /// From short columns to pivots: the entry, its column and its row.
    pub to_pivots: Lists<[u32; 3]>,
    /// From short columns to links: the entries in the target's column and in its row, and the target's own.
    pub to_links: Lists<[u32; 3]>,
    /// From panels, in the order of their columns.
    pub sources: Lists<Source>,
}

impl Schedule {
    pub fn new(pattern: &Pattern, link_columns: &[u32], factor: &Pattern, plan: &Plan) -> Self {
        let (starts, is_panel) = stages(factor, plan);
        let mut stage_of = Vec::with_capacity(factor.size());
        for (stage, &end) in (0..).zip(&starts[1..]) {
            stage_of.resize(end as usize, stage);
        }
        let stages = Stages { factor, starts: &starts, is_panel: &is_panel, of_column: &stage_of };
        let ((to_links, sources), (to_pivots, entries)) = join(
            plan.halves.is_some(),
            || (stages.to_links(), stages.sources()),
            || (stages.to_pivots(), entries_of(pattern, link_columns, factor)),
        );
        Self { starts, is_panel, entries, to_pivots, to_links, sources }
    }

    #[inline(always)]
    pub fn columns(&self, stage: usize) -> Range<usize> {
        self.starts[stage] as usize..self.starts[stage + 1] as usize
    }

    /// Of a part of the plan.
    pub fn stages(&self, columns: Range<usize>) -> Range<usize> {
        let stage_at = |column: usize| self.starts.partition_point(|&start| (start as usize) < column);
        stage_at(columns.start)..stage_at(columns.end)
    }
}

#[inline(always)]
fn entry_of(factor: &Pattern, column: usize, row: u32) -> u32 {
    factor.starts[column] + factor.of(column).partition_point(|&other| other < row) as u32
}

fn entries_of(pattern: &Pattern, link_columns: &[u32], factor: &Pattern) -> Vec<u32> {
    pattern.indices.iter().zip(link_columns).map(|(&row, &column)| entry_of(factor, column as usize, row)).collect()
}

/// No stage lies across two parts of the plan. A column that a panel sends to, or that two threads do, is a panel too.
fn stages(factor: &Pattern, plan: &Plan) -> (Vec<u32>, Vec<bool>) {
    let mut starts = Vec::new();
    let mut is_panel = Vec::new();
    let mut above_a_panel = vec![false; factor.size()];
    for (part, is_shared) in plan.parts() {
        let mut first = part.start;
        let mut lowest_parent = ROOT;
        for column in part.clone() {
            let rows = factor.of(column);
            let is_long = rows.len() > SHORT || is_shared || above_a_panel[column];
            let parent = rows.first().copied().unwrap_or(ROOT);
            let goes_on = column > part.start
                && is_panel.last() == Some(&is_long)
                && match (is_long, factor.of(column - 1)) {
                    (true, before) => {
                        before.len() == rows.len() + 1 && before[0] as usize == column && column - first < WIDEST
                    }
                    (false, _) => (column as u32) < lowest_parent,
                };
            if !goes_on {
                first = column;
                lowest_parent = ROOT;
                starts.push(column as u32);
                is_panel.push(is_long);
            }
            lowest_parent = lowest_parent.min(parent);
            if let Some(above) = above_a_panel.get_mut(parent as usize) {
                *above |= is_long;
            }
        }
    }
    starts.push(factor.size() as u32);
    (starts, is_panel)
}

/// What the lists are made from.
struct Stages<'a> {
    factor: &'a Pattern,
    starts: &'a [u32],
    is_panel: &'a [bool],
    of_column: &'a [u32],
}

impl Stages<'_> {
    /// The columns of each panel, or of each stage that is none.
    fn columns(&self, of_panels: bool) -> impl Iterator<Item = Range<u32>> {
        let stages = self.starts.windows(2).zip(self.is_panel);
        stages.filter(move |(_, is_panel)| **is_panel == of_panels).map(|(bounds, _)| bounds[0]..bounds[1])
    }

    /// For each entry of a short column: its place in the factor, its column, and the rows from its own on.
    #[inline(always)]
    fn visit_short_entries(&self, mut visit: impl FnMut(u32, u32, &[u32])) {
        for columns in self.columns(false) {
            for column in columns {
                let span = self.factor.span(column as usize);
                for entry in span.clone() {
                    visit(entry as u32, column, &self.factor.indices[entry..span.end]);
                }
            }
        }
    }

    fn to_pivots(&self) -> Lists<[u32; 3]> {
        let mut tally = Tally::new(self.is_panel.len());
        self.visit_short_entries(|_, _, rows| tally.count(self.of_column[rows[0] as usize], 1));
        let mut lists = tally.make_room();
        self.visit_short_entries(|head, column, rows| {
            lists.place(self.of_column[rows[0] as usize], [head, column, rows[0]]);
        });
        Lists(lists.finish())
    }

    fn to_links(&self) -> Lists<[u32; 3]> {
        let mut tally = Tally::new(self.is_panel.len());
        self.visit_short_entries(|_, _, rows| tally.count(self.of_column[rows[0] as usize], rows.len() as u32 - 1));
        let mut lists = tally.make_room();
        self.visit_short_entries(|head, _, rows| {
            let target = rows[0] as usize;
            for (entry, &below) in (head + 1..).zip(&rows[1..]) {
                lists.place(self.of_column[target], [head, entry, entry_of(self.factor, target, below)]);
            }
        });
        Lists(lists.finish())
    }

    fn sources(&self) -> Lists<Source> {
        let mut tally = Tally::new(self.is_panel.len());
        let mut sources = Vec::new();
        for panel in self.columns(true) {
            let last_column = panel.end - 1;
            let end = self.factor.starts[panel.end as usize];
            let width = panel.len() as u8;
            let rows = self.factor.of(last_column as usize);
            // The limit on the factors keeps a column far below 65,536 rows.
            let mut length = rows.len() as u16;
            for inside in rows.chunk_by(|&a, &b| self.of_column[a as usize] == self.of_column[b as usize]) {
                let stage = self.of_column[inside[0] as usize];
                tally.count(stage, 1);
                sources.push((stage, Source { last_column, end, length, width, inside: inside.len() as u8 }));
                length -= inside.len() as u16;
            }
        }
        let mut lists = tally.make_room();
        for (stage, source) in sources {
            lists.place(stage, source);
        }
        Lists(lists.finish())
    }
}
