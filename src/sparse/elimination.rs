//! The numeric factorisation.
//!
//! Left-looking, by stages: column j of L and row j of U start as the matrix's, and each earlier column k with
//! an entry in row j subtracts L(i,k) U(k,j) and L(j,k) U(k,i). A stage reads only its own subtree,
//! so subtrees run in parallel. The order of every sum is fixed by the analysis and there is no fused
//! multiply-add, so the bits depend on neither the threads nor the processor.

use std::ops::Range;

use multiversion::multiversion;

use super::analysis::Analysis;
use super::block::{Block, Link, inverse};
use super::kernel::{Part, Scratch};
use super::matrix::Matrix;
use super::ordering::Plan;
use super::schedule::Source;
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

    /// Fills its first stage from the matrix, less what the short columns of `done` send.
    #[inline(always)]
    fn open(&mut self, analysis: &Analysis, stage: usize, matrix: &Matrix, done: &Part) {
        let (Analysis { pattern, factor, .. }, schedule) = (analysis, analysis.schedule());
        let columns = schedule.columns(stage);
        let given = pattern.starts[columns.start] as usize..pattern.starts[columns.end] as usize;
        let links = &mut self.links[..factor.starts[columns.end] as usize - self.first_link];
        if given.len() < links.len() {
            links.fill(Link::default());
        }
        for (&entry, link) in schedule.entries[given.clone()].iter().zip(&matrix.links[given]) {
            links[entry as usize - self.first_link] = *link;
        }
        self.pivots[..columns.len()].copy_from_slice(&matrix.diagonal[columns]);
        self.receive_listed(done, schedule.to_pivots.of(stage), schedule.to_links.of(stage));
    }

    /// Subtracts from its first panel what these earlier ones send.
    #[inline(always)]
    fn receive_all(&mut self, analysis: &Analysis, done: &Part, sources: &[Source], scratch: &mut Scratch) {
        for (distance, &row) in (1..).zip(analysis.factor.of(self.first_column).iter().rev()) {
            scratch.from_end[row as usize] = distance;
        }
        for &source in sources {
            self.receive(&analysis.factor, done, source, scratch);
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
    let work = |stage: usize| -> usize {
        let sent = split_sources(analysis, stage, halves.columns().end).0.iter();
        sent.map(|source| usize::from(source.length) * usize::from(source.inside) * (usize::from(source.width) + 1))
            .sum()
    };
    let stages = analysis.schedule().stages(top.columns());
    let (total, mut so_far) = (stages.clone().map(work).sum::<usize>(), 0);
    let is_middle = |&stage: &usize| {
        let own = work(stage);
        so_far += own;
        2 * so_far >= total + own
    };
    let middle =
        stages.into_iter().find(is_middle).map_or(top.columns().end, |stage| analysis.schedule().columns(stage).start);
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
    for stage in analysis.schedule().stages(top.columns()) {
        let (_, mut panel) = top.split(analysis, analysis.schedule().columns(stage).start);
        panel.open(analysis, stage, matrix, halves);
        panel.receive_all(analysis, halves, split_sources(analysis, stage, halves.columns().end).0, scratch);
    }
}

/// A stage's sources before this column, and the others.
#[inline(always)]
fn split_sources(analysis: &Analysis, stage: usize, column: usize) -> (&[Source], &[Source]) {
    let sources = analysis.schedule().sources.of(stage);
    sources.split_at(sources.partition_point(|source| (source.last_column as usize) < column))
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
    let (mut is_negative, factor, schedule) = (false, &analysis.factor, analysis.schedule());
    for stage in schedule.stages(columns.clone()) {
        let (first, width) = (schedule.columns(stage).start, schedule.columns(stage).len());
        let (done, mut panel) = part.split(analysis, first);
        let sources = match matrix {
            Some(matrix) => {
                panel.open(analysis, stage, matrix, &done);
                schedule.sources.of(stage)
            }
            None => split_sources(analysis, stage, columns.start).1,
        };
        if !schedule.is_panel[stage] {
            for column in first..first + width {
                is_negative ^= panel.close(analysis, column);
            }
            continue;
        }
        panel.receive_all(analysis, &done, sources, scratch);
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
    }
    is_negative
}
