//! The numeric factorisation.
//!
//! Left-looking: column j of L and row j of U start as the matrix's, and each earlier column k with
//! an entry in row j subtracts L(i,k) U(k,j) and L(j,k) U(k,i). A column reads only its own subtree,
//! so subtrees run in parallel. The order of every sum is fixed by the analysis and there is no fused
//! multiply-add, so the bits depend on neither the threads nor the processor.

use std::ops::Range;

use multiversion::multiversion;

use super::analysis::Analysis;
use super::block::{Block, Link, Pair, apply, inverse, product, subtract};
use super::matrix::Matrix;
use super::ordering::Plan;
use super::threads::join;

/// From this many rows on, it pays to look for two columns that can share one pass.
const LONG_TAIL: usize = 6;

/// The storage of a run of columns. `x` is the right-hand side, which is solved with L on the way.
pub struct Part<'a> {
    pub first_column: usize,
    pub first_link: usize,
    pub pivots: &'a mut [Block],
    pub links: &'a mut [Link],
    pub x: &'a mut [Pair],
}

impl Part<'_> {
    fn columns(&self) -> Range<usize> {
        self.first_column..self.first_column + self.x.len()
    }

    /// Applies the entry of column `k` in the row being built, and returns the links below it.
    #[inline(always)]
    fn take_head(&self, k: u32, [entry, end]: [u32; 2], pivot: &mut Block, x: &mut Pair) -> (Weights, &[Link]) {
        let tail = &self.links[entry as usize - self.first_link..end as usize - self.first_link];
        let update = product(tail[0].lower(), tail[0].upper());
        subtract(&mut pivot[0], update[0]);
        subtract(&mut pivot[1], update[1]);
        subtract(x, apply(tail[0].lower(), self.x[k as usize - self.first_column]));
        (Weights::new(&tail[0]), &tail[1..])
    }

    #[inline(always)]
    fn split(&mut self, analysis: &Analysis, column: usize) -> (Part<'_>, Part<'_>) {
        let (first_column, first_link) = (self.first_column, self.first_link);
        let link = analysis.factor.starts[column] as usize;
        let pivots = self.pivots.split_at_mut(column - first_column);
        let x = self.x.split_at_mut(column - first_column);
        let links = self.links.split_at_mut(link - first_link);
        (
            Part { first_column, first_link, pivots: pivots.0, links: links.0, x: x.0 },
            Part { first_column: column, first_link: link, pivots: pivots.1, links: links.1, x: x.1 },
        )
    }
}

/// Factorises the columns of `plan`, on as many threads as there are `places`.
pub fn follow(plan: &Plan, analysis: &Analysis, matrix: &Matrix, mut part: Part, places: &mut [Vec<u32>]) {
    let Some([first, second]) = plan.halves.as_deref().filter(|_| places.len() > 1) else {
        return eliminate(plan.start..plan.end, analysis, Some(matrix), part, &mut places[0]);
    };
    let (mut halves, top) = part.split(analysis, second.end);
    let (first_part, second_part) = halves.split(analysis, second.start);
    let (first_places, second_places) = places.split_at_mut(places.len() / 2);
    join(
        || follow(first, analysis, matrix, first_part, first_places),
        || follow(second, analysis, matrix, second_part, second_places),
    );
    share_top(analysis, matrix, &halves, top, places);
    let (_, top) = part.split(analysis, second.end);
    eliminate(second.end..plan.end, analysis, None, top, &mut places[0]);
}

/// The columns above two halves depend on one another, but what the halves send to each does not.
fn share_top(analysis: &Analysis, matrix: &Matrix, halves: &Part, mut top: Part, places: &mut [Vec<u32>]) {
    if places.len() == 1 {
        return gather_from_halves(analysis, matrix, halves, top, &mut places[0]);
    }
    let middle = top.first_column + top.x.len() / 2;
    let (first, second) = top.split(analysis, middle);
    let (first_places, second_places) = places.split_at_mut(places.len() / 2);
    join(
        || share_top(analysis, matrix, halves, first, first_places),
        || share_top(analysis, matrix, halves, second, second_places),
    );
}

#[multiversion(targets("x86_64+avx2"))]
fn gather_from_halves(analysis: &Analysis, matrix: &Matrix, halves: &Part<'_>, mut top: Part<'_>, places: &mut [u32]) {
    for j in top.columns() {
        let (_, mut rest) = top.split(analysis, j);
        let mut column = Column::open(analysis, Some(matrix), &mut rest, places);
        column.gather(
            analysis,
            analysis.rows.span(j).start..analysis.first_entry_from(j, halves.columns().end),
            halves,
        );
    }
}

/// Without a matrix, the columns already hold it and all that came from before `part`.
#[multiversion(targets("x86_64+avx2"))]
fn eliminate(
    columns: Range<usize>,
    analysis: &Analysis,
    matrix: Option<&Matrix>,
    mut part: Part<'_>,
    places: &mut [u32],
) {
    for j in columns {
        let mut entries = analysis.rows.span(j);
        if matrix.is_none() {
            entries.start = analysis.first_entry_from(j, part.first_column);
        }
        let (done, mut rest) = part.split(analysis, j);
        let mut column = Column::open(analysis, matrix, &mut rest, places);
        column.gather(analysis, entries, &done);
        let pivot = inverse(*column.pivot);
        *column.pivot = pivot;
        for link in column.links {
            *link = Link::new(product(link.lower(), pivot), link.upper());
        }
    }
}

/// The column being built.
struct Column<'a> {
    links: &'a mut [Link],
    pivot: &'a mut Block,
    x: &'a mut Pair,
    /// Where each row is in `links`.
    places: &'a [u32],
}

impl<'a> Column<'a> {
    /// The first column of `part`, filled from `matrix` if there is one.
    #[inline(always)]
    fn open(analysis: &Analysis, matrix: Option<&Matrix>, part: &'a mut Part, places: &'a mut [u32]) -> Self {
        let (j, pattern) = (part.first_column, &analysis.pattern);
        let rows = analysis.factor.of(j);
        let links = &mut part.links[..rows.len()];
        for (place, (&i, link)) in rows.iter().zip(&mut *links).enumerate() {
            places[i as usize] = place as u32;
            if matrix.is_some() {
                *link = Link::default();
            }
        }
        if let Some(matrix) = matrix {
            for (&i, link) in pattern.of(j).iter().zip(&matrix.links[pattern.span(j)]) {
                links[places[i as usize] as usize] = *link;
            }
            part.pivots[0] = matrix.diagonal[j];
        }
        Self { links, pivot: &mut part.pivots[0], x: &mut part.x[0], places }
    }

    /// Subtracts what the columns of `done` send, for these entries of the row.
    #[inline(always)]
    fn gather(&mut self, analysis: &Analysis, entries: Range<usize>, done: &Part) {
        let (mut pivot, mut x) = (*self.pivot, *self.x);
        let (columns, tails) = (&analysis.rows.indices[entries.clone()], &analysis.tails[entries]);
        let mut index = 0;
        while let Some(&[entry, end]) = tails.get(index) {
            let k = columns[index];
            let (weights, sources) = done.take_head(k, [entry, end], &mut pivot, &mut x);
            let rows = &analysis.factor.indices[entry as usize + 1..end as usize];
            index += 1;
            // A parent's tail holds its child's, so at equal lengths they have the same rows.
            let is_twin = |[next_entry, next_end]: [u32; 2]| {
                next_end - next_entry == end - entry && analysis.factor.of(k as usize)[0] == columns[index]
            };
            if rows.len() >= LONG_TAIL && tails.get(index).copied().is_some_and(is_twin) {
                let (twin_weights, twin_sources) = done.take_head(columns[index], tails[index], &mut pivot, &mut x);
                index += 1;
                for ((&i, source), twin) in rows.iter().zip(sources).zip(twin_sources) {
                    let target = &mut self.links[self.places[i as usize] as usize];
                    *target = twin_weights.subtract(weights.subtract(*target, source), twin);
                }
            } else {
                for (&i, source) in rows.iter().zip(sources) {
                    let target = &mut self.links[self.places[i as usize] as usize];
                    *target = weights.subtract(*target, source);
                }
            }
        }
        (*self.pivot, *self.x) = (pivot, x);
    }
}

/// U(k,j) and L(j,k), spread out to multiply the halves of a [`Link`].
struct Weights([[[f64; 4]; 2]; 2]);

impl Weights {
    #[inline(always)]
    fn new(Link(head): &Link) -> Self {
        let spread = |m: usize, c: usize| [head[m][2 + c], head[m][2 + c], head[m][c], head[m][c]];
        Self([[spread(0, 0), spread(1, 0)], [spread(0, 1), spread(1, 1)]])
    }

    #[inline(always)]
    fn subtract(&self, Link(mut target): Link, &Link([a, b]): &Link) -> Link {
        for (half, [for_a, for_b]) in target.iter_mut().zip(&self.0) {
            for lane in 0..4 {
                half[lane] -= a[lane] * for_a[lane] + b[lane] * for_b[lane];
            }
        }
        Link(target)
    }
}
