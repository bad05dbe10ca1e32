//! The symbolic analysis: everything about the factors that does not depend on the values.

use super::matrix::Pattern;
use super::ordering::{Plan, ROOT, Tree, earlier_neighbours, minimum_degree, postponed};
use crate::limits;

#[derive(Debug)]
pub struct Analysis {
    /// For each column of the matrix, the rows below the diagonal, sorted.
    pub pattern: Pattern,
    /// The same for L.
    pub(super) factor: Pattern,
    /// For each row of L, its columns. Above two halves of the plan, those in the halves come first.
    pub(super) rows: Pattern,
    /// For each entry of `rows`: where it is in `factor`, and where its column ends there.
    pub(super) tails: Vec<[u32; 2]>,
    pub(super) plan: Plan,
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
        let entries = starts[size] as usize;
        let mut next = starts.clone();
        let mut factor = Pattern { starts, indices: vec![0; entries] };
        let mut rows = Pattern { starts: Vec::with_capacity(size + 1), indices: Vec::with_capacity(entries) };
        let mut tails = Vec::with_capacity(entries);
        let mut visited = vec![ROOT; size];
        rows.starts.push(0);
        for row in 0..size as u32 {
            visited[row as usize] = row;
            for &neighbour in earlier.of(row as usize) {
                let mut column = neighbour as usize;
                while visited[column] != row {
                    visited[column] = row;
                    factor.indices[next[column] as usize] = row;
                    rows.indices.push(column as u32);
                    tails.push([next[column], factor.starts[column + 1]]);
                    next[column] += 1;
                    column = parents[column] as usize;
                }
            }
            rows.starts.push(tails.len() as u32);
        }
        sort_top_rows(&plan, &mut rows, &mut tails);
        Some((Self { pattern, factor, rows, tails, plan }, position))
    }

    /// Whether the matrix is large enough for threads to pay.
    pub fn splits(&self) -> bool {
        self.plan.halves.is_some()
    }

    /// The first entry of a top row whose column is `column` or later.
    pub(super) fn first_entry_from(&self, row: usize, column: usize) -> usize {
        self.rows.span(row).start + self.rows.of(row).partition_point(|&k| (k as usize) < column)
    }
}

fn sort_top_rows(plan: &Plan, rows: &mut Pattern, tails: &mut [[u32; 2]]) {
    let Some(halves) = &plan.halves else { return };
    halves.iter().for_each(|half| sort_top_rows(half, rows, tails));
    for row in halves[1].end..plan.end {
        // Columns are stored in order, so sorting the two lists apart keeps them matched.
        let span = rows.span(row);
        rows.indices[span.clone()].sort();
        tails[span].sort_by_key(|[entry, _]| *entry);
    }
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
