//! The symbolic analysis: everything about the factors that does not depend on the values.

use std::ops::Range;
use std::sync::OnceLock;

use super::matrix::Pattern;
use super::minimum_degree::minimum_degree;
use super::ordering::{Plan, ROOT, Tree, earlier_neighbours, postponed};
use super::schedule::Schedule;
use crate::limits;

#[derive(Debug)]
pub struct Analysis {
    /// For each column of the matrix, the rows below the diagonal, sorted.
    pub pattern: Pattern,
    /// The same for L.
    pub(super) factor: Pattern,
    schedule: OnceLock<Schedule>,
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
        for position in &mut position {
            *position = moved[*position as usize];
        }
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
        Some((Self { pattern, factor, schedule: OnceLock::new(), plan }, position))
    }

    /// The multiplications and additions of one factorisation: 16 for each pair of a column's blocks.
    #[cfg(feature = "internals")]
    pub fn operations(&self) -> usize {
        (0..self.factor.size()).map(|column| 16 * self.factor.of(column).len().pow(2)).sum()
    }

    /// Made on first use, so that a caller can have it made beside other work.
    #[inline(always)]
    pub fn schedule(&self) -> &Schedule {
        self.schedule.get_or_init(|| Schedule::new(&self.pattern, &self.factor, &self.plan))
    }

    /// Where two threads can share the work: two runs of columns with no link between them, and those above both.
    pub fn halves(&self) -> Option<[Range<usize>; 3]> {
        let [first, second] = self.plan.halves.as_deref()?;
        Some([0..first.end, second.start..second.end, second.end..self.plan.end])
    }

    /// Where the second half and the top start. Without halves, both are at the end.
    pub fn borders(&self) -> [usize; 2] {
        self.halves().map_or([self.plan.end; 2], |[_, second, _]| [second.start, second.end])
    }
}

/// The entries of a row of L lie on the paths up the tree from its neighbours.
fn filled(earlier: &Pattern, parents: &[u32], starts: Vec<u32>) -> Pattern {
    let mut next = starts.clone();
    let mut visited = vec![ROOT; parents.len()];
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
