//! The symbolic analysis: everything about the factors that does not depend on the values.

use std::ops::Range;

use super::matrix::{Pattern, Tally};
use super::minimum_degree::{Graph, minimum_degree};
use super::ordering::{Plan, ROOT, Tree, earlier_neighbours, postponed};
use super::schedule::Schedule;
use super::threads::join;
use crate::limits;

#[derive(Debug)]
pub struct Analysis {
    /// For each column of the matrix, the rows below the diagonal, sorted.
    pub pattern: Pattern,
    /// The column of each link of the pattern.
    pub(super) link_columns: Vec<u32>,
    /// The pattern of L.
    pub(super) factor: Pattern,
    pub(super) schedule: Schedule,
    pub(super) plan: Plan,
}

impl Analysis {
    /// Analyses a graph, and gives the position of each node: matrices and vectors use that order.
    /// `None` if the factors would be too large.
    ///
    /// The first node of each of the `waits` has no pivot until the second is eliminated.
    /// `order` is the graph's minimum degree order, if that is known already.
    pub fn new(mut graph: Graph, order: Option<Vec<u32>>, waits: &[[u32; 2]]) -> Option<(Self, Vec<u32>)> {
        let mut position = postponed(order.or_else(|| minimum_degree(&mut graph))?, waits);
        let Graph { edges, .. } = graph;
        let earlier = earlier_neighbours(&edges, &position);
        let tree = Tree::new(&earlier, limits::FACTOR_ENTRIES)?;
        let (moved, plan) = tree.arrange();
        for position in &mut position {
            *position = moved[*position as usize];
        }
        let (factor, (pattern, link_columns)) =
            join(plan.halves.is_some(), || filled(&earlier, &tree, &moved), || lower_columns(&edges, &position));
        let schedule = Schedule::new(&pattern, &link_columns, &factor, &plan);
        Some((Self { pattern, link_columns, factor, schedule, plan }, position))
    }

    /// The multiplications and additions of one factorisation: 16 for each pair of a column's blocks.
    #[cfg(feature = "internals")]
    pub fn operations(&self) -> usize {
        (0..self.factor.size()).map(|column| 16 * self.factor.of(column).len().pow(2)).sum()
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

/// The pattern of L, from an order's neighbours and tree, once its nodes have `moved`.
fn filled(earlier: &Pattern, tree: &Tree, moved: &[u32]) -> Pattern {
    let size = moved.len();
    let mut tally = Tally::new(size);
    let mut node_at = vec![0; size];
    for (node, &position) in moved.iter().enumerate() {
        tally.count(position, tree.counts[node]);
        node_at[position as usize] = node as u32;
    }
    let mut columns = tally.make_room();
    let mut visited = vec![ROOT; size];
    for (row, &node) in (0..).zip(&node_at) {
        // The entries of a row lie on the paths up the tree from its neighbours.
        visited[node as usize] = row;
        for &neighbour in earlier.of(node as usize) {
            let mut below = neighbour as usize;
            while std::mem::replace(&mut visited[below], row) != row {
                columns.place(moved[below], row);
                below = tree.parents[below] as usize;
            }
        }
    }
    columns.into()
}

/// The pattern of the matrix, with one link for edges in parallel; and the column of each link.
fn lower_columns(edges: &[[u32; 2]], position: &[u32]) -> (Pattern, Vec<u32>) {
    let earlier = earlier_neighbours(edges, position);
    let mut seen_by = vec![ROOT; position.len()];
    let mut links = Vec::with_capacity(earlier.entry_count());
    for row in 0..position.len() as u32 {
        for &column in earlier.of(row as usize) {
            if std::mem::replace(&mut seen_by[column as usize], row) != row {
                links.push([column, row]);
            }
        }
    }
    let pattern = Pattern::grouped(position.len(), links.iter().copied());
    let mut columns = vec![0; links.len()];
    for column in 0..pattern.size() {
        columns[pattern.span(column)].fill(column as u32);
    }
    (pattern, columns)
}
