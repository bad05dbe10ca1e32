//! The symbolic analysis: everything about the factors that does not depend on the values.

use std::ops::Range;

use super::matrix::Pattern;
use super::minimum_degree::minimum_degree;
use super::ordering::{Plan, ROOT, Tree, earlier_neighbours, postponed};
use crate::limits;

/// The most columns in a panel.
pub(super) const WIDEST: usize = 24;
/// Shorter columns gain nothing from being taken together.
const LONG: usize = 6;

#[derive(Debug)]
pub struct Analysis {
    /// For each column of the matrix, the rows below the diagonal, sorted.
    pub pattern: Pattern,
    /// The same for L.
    pub(super) factor: Pattern,
    /// For the first column of a panel, its width, and 0 for the others. A panel is a run of columns
    /// that have the same rows below it: a supernode.
    pub(super) widths: Vec<u8>,
    /// For the first column of each panel, where its `sources` start.
    source_starts: Vec<u32>,
    sources: Vec<Source>,
    pub(super) plan: Plan,
}

/// An earlier panel that has rows in the one being built.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Source {
    pub last_column: u32,
    /// Where that column ends in the factor, and how many of its rows are in the later panel or below it.
    pub end: u32,
    pub length: u16,
    pub width: u8,
    /// How many of them are in the later panel.
    pub inside: u8,
}

impl Analysis {
    /// Analyses a graph, and gives the position of each node: matrices and vectors use that order.
    /// `None` if the factors would be too large.
    ///
    /// The first node of each of the `waits` has no pivot until the second is eliminated.
    pub fn new(size: usize, edges: &[[u32; 2]], waits: &[[u32; 2]]) -> Option<(Self, Vec<u32>)> {
        let mut position = postponed(minimum_degree(size, edges)?, waits);
        let first_tree = Tree::new(&earlier_neighbours(edges, &position), limits::FACTOR_ENTRIES)?;
        let (moved, plan) = first_tree.arrange();
        position.iter_mut().for_each(|position| *position = moved[*position as usize]);
        let (mut parents, mut starts) = (vec![ROOT; size], vec![0; size + 1]);
        for (old, &new) in moved.iter().enumerate() {
            parents[new as usize] = moved.get(first_tree.parents[old] as usize).copied().unwrap_or(ROOT);
            starts[new as usize + 1] = first_tree.counts[old];
        }
        for column in 0..size {
            starts[column + 1] += starts[column];
        }
        let earlier = without_repeats(earlier_neighbours(edges, &position));
        let pattern = Pattern::grouped(size, earlier.entries().map(|(row, column)| (column, row)));
        let factor = filled(&earlier, &parents, starts);
        let widths = panel_widths(&factor, &plan);
        let (source_starts, sources) = sources(&factor, &widths);
        Some((Self { pattern, factor, widths, source_starts, sources, plan }, position))
    }

    /// How many blocks each column of L has below the diagonal.
    #[cfg(feature = "internals")]
    pub fn counts(&self) -> impl Iterator<Item = usize> {
        (0..self.factor.size()).map(|column| self.factor.of(column).len())
    }

    /// Where two threads can share the work: two runs of columns with no link between them, and those above both.
    pub fn halves(&self) -> Option<[Range<usize>; 3]> {
        let [first, second] = self.plan.halves.as_deref()?;
        Some([0..first.end, second.start..second.end, second.end..self.plan.end])
    }

    /// In the order of their columns.
    #[inline(always)]
    pub(super) fn sources(&self, first_column: usize) -> &[Source] {
        &self.sources[self.source_starts[first_column] as usize..self.source_starts[first_column + 1] as usize]
    }
}

/// The entries of a row of L lie on the paths up the tree from its neighbours.
fn filled(earlier: &Pattern, parents: &[u32], starts: Vec<u32>) -> Pattern {
    let (mut next, mut visited) = (starts.clone(), vec![ROOT; parents.len()]);
    let mut indices = vec![0; starts[parents.len()] as usize];
    for (row, neighbour) in earlier.entries() {
        let mut column = neighbour as usize;
        while column != row as usize && std::mem::replace(&mut visited[column], row) != row {
            indices[next[column] as usize] = row;
            next[column] += 1;
            column = parents[column] as usize;
        }
    }
    Pattern { starts, indices }
}

fn panel_widths(factor: &Pattern, plan: &Plan) -> Vec<u8> {
    // No panel lies across two parts of the plan.
    let mut widths = vec![0; factor.size() + 1];
    plan.borders().into_iter().for_each(|border| widths[border] = 1);
    widths.pop();
    let mut first = 0;
    for column in 1..widths.len() {
        let before = factor.of(column - 1);
        let goes_on = factor.of(first).len() >= LONG
            && before.len() == factor.of(column).len() + 1
            && before[0] as usize == column
            && widths[column] == 0
            && column - first < WIDEST;
        first = if goes_on { first } else { column };
        widths[first] = (column - first + 1) as u8;
    }
    widths
}

fn sources(factor: &Pattern, widths: &[u8]) -> (Vec<u32>, Vec<Source>) {
    let (mut panel_of, mut first) = (Vec::with_capacity(widths.len()), 0);
    for (column, &width) in widths.iter().enumerate() {
        first = if width > 0 { column as u32 } else { first };
        panel_of.push(first);
    }
    let mut all: Vec<(u32, Source)> = Vec::with_capacity(3 * widths.len());
    for (first, &width) in widths.iter().enumerate().filter(|(_, width)| **width > 0) {
        let (last, mut previous) = (first + usize::from(width) - 1, ROOT);
        let (last_column, end, rows) = (last as u32, factor.starts[last + 1], factor.of(last));
        for (index, &row) in rows.iter().enumerate() {
            let panel = panel_of[row as usize];
            let goes_on = std::mem::replace(&mut previous, panel) == panel;
            match all.last_mut().filter(|_| goes_on) {
                Some((_, source)) => source.inside += 1,
                // The limit on the factors keeps a column far below 65,536 rows.
                None => all
                    .push((panel, Source { last_column, end, length: (rows.len() - index) as u16, width, inside: 1 })),
            }
        }
    }
    super::matrix::grouped(widths.len(), || all.iter().copied())
}

fn without_repeats(mut pattern: Pattern) -> Pattern {
    let mut seen_by = vec![ROOT; pattern.size()];
    let mut kept = 0;
    for node in 0..pattern.size() {
        let span = pattern.span(node);
        pattern.starts[node] = kept as u32;
        for entry in span {
            let index = pattern.indices[entry];
            if std::mem::replace(&mut seen_by[index as usize], node as u32) != node as u32 {
                pattern.indices[kept] = index;
                kept += 1;
            }
        }
    }
    let size = pattern.size();
    pattern.starts[size] = kept as u32;
    pattern.indices.truncate(kept);
    pattern
}
