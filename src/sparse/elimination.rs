//! The numeric factorisation.
//!
//! Left-looking, by panels: column j of L and row j of U start as the matrix's, and each earlier column k with
//! an entry in row j subtracts L(i,k) U(k,j) and L(j,k) U(k,i). A panel reads only its own subtree,
//! so subtrees run in parallel. The order of every sum is fixed by the analysis and there is no fused
//! multiply-add, so the bits depend on neither the threads nor the processor.

use std::ops::Range;

use multiversion::multiversion;

use super::analysis::{Analysis, Source};
use super::block::{Block, Link, inverse};
use super::kernel::{Part, Scratch};
use super::matrix::Matrix;
use super::ordering::Plan;
use super::threads::join;

/// The lower block times the inverted pivot, and the upper as it is.
#[inline(always)]
fn divided(&Link([a, b]): &Link, [[p, q], [r, s]]: Block) -> Link {
    let mixed = |own: [f64; 4], by: f64, other: [f64; 4], other_by: f64| {
        [own[0] * by + other[0] * other_by, own[1] * by + other[1] * other_by, own[2], own[3]]
    };
    Link([mixed(a, p, b, r), mixed(b, s, a, q)])
}

#[inline(always)]
fn has_negative_determinant([[a, b], [c, d]]: Block) -> bool {
    a * d < b * c
}

impl Part<'_> {
    fn columns(&self) -> Range<usize> {
        self.first_column..self.first_column + self.x.len()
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

    /// Readies its first panel, and fills that from `matrix` if there is one.
    #[inline(always)]
    fn open(&mut self, analysis: &Analysis, matrix: Option<&Matrix>, from_end: &mut [u16]) {
        let (first, factor, pattern) = (self.first_column, &analysis.factor, &analysis.pattern);
        for (distance, &row) in (1..).zip(factor.of(first).iter().rev()) {
            from_end[row as usize] = distance;
        }
        let Some(matrix) = matrix else { return };
        for j in first..first + usize::from(analysis.widths[first]) {
            let (span, given) = (factor.span(j), &matrix.links[pattern.span(j)]);
            let links = &mut self.links[span.start - self.first_link..span.end - self.first_link];
            if given.len() < links.len() {
                links.fill(Link::default());
            }
            for (&row, link) in pattern.of(j).iter().zip(given) {
                links[span.len() - usize::from(from_end[row as usize])] = *link;
            }
            self.pivots[j - first] = matrix.diagonal[j];
        }
    }

    /// Inverts a column's pivot, and divides the column by it. Returns whether its determinant is negative.
    #[inline(always)]
    fn close(&mut self, analysis: &Analysis, column: usize) -> bool {
        let (span, pivot) = (analysis.factor.span(column), inverse(self.pivots[column - self.first_column]));
        self.pivots[column - self.first_column] = pivot;
        for link in &mut self.links[span.start - self.first_link..span.end - self.first_link] {
            *link = divided(link, pivot);
        }
        has_negative_determinant(pivot)
    }
}

/// Factorises the columns of `plan`, on as many threads as there is `scratch` for. Returns whether the product of
/// the pivots' determinants is negative.
pub fn follow(plan: &Plan, analysis: &Analysis, matrix: &Matrix, mut part: Part, scratch: &mut [Scratch]) -> bool {
    let Some([first, second]) = plan.halves.as_deref().filter(|_| scratch.len() > 1) else {
        return eliminate(plan.start..plan.end, analysis, Some(matrix), part, &mut scratch[0]);
    };
    let (mut halves, top) = part.split(analysis, second.end);
    let (first_part, second_part) = halves.split(analysis, second.start);
    let (first_scratch, second_scratch) = scratch.split_at_mut(scratch.len() / 2);
    let [mut one, mut other] = [false; 2];
    join(
        true,
        || one = follow(first, analysis, matrix, first_part, first_scratch),
        || other = follow(second, analysis, matrix, second_part, second_scratch),
    );
    share_top(analysis, matrix, &halves, top, scratch);
    let (_, top) = part.split(analysis, second.end);
    one ^ other ^ eliminate(second.end..plan.end, analysis, None, top, &mut scratch[0])
}

/// The panels above two halves depend on one another, but what the halves send to each does not.
fn share_top(analysis: &Analysis, matrix: &Matrix, halves: &Part, mut top: Part, scratch: &mut [Scratch]) {
    if scratch.len() == 1 {
        return gather_from_halves(analysis, matrix, halves, top, &mut scratch[0]);
    }
    let work = |first: usize| -> usize {
        let sent =
            analysis.sources(first).iter().take_while(|source| (source.last_column as usize) < halves.columns().end);
        sent.map(|source| usize::from(source.length) * usize::from(source.inside) * (usize::from(source.width) + 1))
            .sum()
    };
    let (total, mut so_far) = (top.columns().map(work).sum::<usize>(), 0);
    let is_middle = |&first: &usize| {
        let own = work(first);
        so_far += own;
        analysis.widths[first] > 0 && 2 * so_far >= total + own
    };
    let middle = top.columns().find(is_middle).unwrap_or(top.columns().end);
    let (first, second) = top.split(analysis, middle);
    let (first_scratch, second_scratch) = scratch.split_at_mut(scratch.len() / 2);
    join(
        true,
        || share_top(analysis, matrix, halves, first, first_scratch),
        || share_top(analysis, matrix, halves, second, second_scratch),
    );
}

#[multiversion(targets("x86_64+avx2"))]
fn gather_from_halves(
    analysis: &Analysis,
    matrix: &Matrix,
    halves: &Part<'_>,
    mut top: Part<'_>,
    scratch: &mut Scratch,
) {
    for first in top.columns().filter(|&first| analysis.widths[first] > 0) {
        let (_, mut panel) = top.split(analysis, first);
        panel.open(analysis, Some(matrix), &mut scratch.from_end);
        for &source in
            analysis.sources(first).iter().take_while(|source| (source.last_column as usize) < halves.columns().end)
        {
            panel.receive(&analysis.factor, halves, source, scratch);
        }
    }
}

/// Without a matrix, the columns already hold it and all that came from before `part`.
#[multiversion(targets("x86_64+avx2"))]
fn eliminate(
    columns: Range<usize>,
    analysis: &Analysis,
    matrix: Option<&Matrix>,
    mut part: Part<'_>,
    scratch: &mut Scratch,
) -> bool {
    let (mut first, mut is_negative, factor) = (columns.start, false, &analysis.factor);
    while first < columns.end {
        let (width, mut sources) = (usize::from(analysis.widths[first]), analysis.sources(first));
        if let Some(matrix) = matrix.filter(|_| sources.is_empty() && width == 1) {
            // Half of all columns are leaves, which are the matrix's own.
            let (column, start) = (first - part.first_column, factor.starts[first] as usize - part.first_link);
            let (given, pivot) = (&matrix.links[analysis.pattern.span(first)], inverse(matrix.diagonal[first]));
            for (link, given) in part.links[start..][..given.len()].iter_mut().zip(given) {
                *link = divided(given, pivot);
            }
            (part.pivots[column], is_negative, first) =
                (pivot, is_negative ^ has_negative_determinant(pivot), first + 1);
            continue;
        }
        if matrix.is_none() {
            sources = &sources[sources.partition_point(|source| (source.last_column as usize) < columns.start)..];
        }
        let (done, mut panel) = part.split(analysis, first);
        panel.open(analysis, matrix, &mut scratch.from_end);
        for &source in sources {
            panel.receive(factor, &done, source, scratch);
        }
        is_negative ^= panel.close(analysis, first);
        // Within the panel, two columns take in all before them, and the second then takes in the first.
        for index in 1..width {
            let (last, (done, mut rest)) = (first + index - 1, panel.split(analysis, first + index));
            let (width, inside) = if index % 2 == 1 { (1, 1) } else { (index as u8, (width - index).min(2) as u8) };
            let source = Source {
                last_column: last as u32,
                end: factor.starts[last + 1],
                length: factor.of(last).len() as u16,
                width,
                inside,
            };
            rest.receive(factor, &done, source, scratch);
            is_negative ^= rest.close(analysis, first + index);
        }
        first += width;
    }
    is_negative
}
