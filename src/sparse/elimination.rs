//! The numeric factorisation.
//!
//! Left-looking, by stages: column j of L and row j of U start as the matrix's, and each earlier column k with
//! an entry in row j subtracts L(i,k) U(k,j) and L(j,k) U(k,i). A stage reads only its own subtree,
//! so subtrees run in parallel. The order of every sum is fixed by the analysis and there is no fused
//! multiply-add, so the bits depend on neither the threads nor the processor.

use std::ops::Range;

use multiversion::multiversion;

use super::analysis::Analysis;
use super::block::{Block, Link, apply, inverse};
use super::kernel::{Listed, Part, Scratch};
use super::matrix::Matrix;
use super::ordering::Plan;
use super::prefetch::{AHEAD, prefetch_beyond};
use super::schedule::Source;
use super::threads::join;

/// The lower block as it is, and the inverted pivot times the upper.
#[inline(always)]
fn divided(&Link([a, b]): &Link, [[p, q], [r, s]]: Block) -> Link {
    let mixed = |own: [f64; 4], by: f64, other: [f64; 4], other_by: f64| {
        [own[0], own[1], own[2] * by + other[2] * other_by, own[3] * by + other[3] * other_by]
    };
    Link([mixed(a, p, b, q), mixed(b, s, a, r)])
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

    /// Fills its first stage from the matrix. Returns what the short columns have yet to send there.
    #[inline(always)]
    fn open<'a>(&mut self, analysis: &'a Analysis, stage: usize, matrix: &Matrix) -> Listed<'a> {
        let Analysis { pattern, factor, schedule, .. } = analysis;
        let columns = schedule.columns(stage);
        let given = pattern.starts[columns.start] as usize..pattern.starts[columns.end] as usize;
        let links = &mut self.links[..factor.starts[columns.end] as usize - self.first_link];
        if given.len() < links.len() {
            links.fill(Link::default());
        }
        for (&entry, link) in schedule.entries[given.clone()].iter().zip(&matrix.links[given]) {
            prefetch_beyond(link, 128);
            links[entry as usize - self.first_link] = *link;
        }
        self.pivots[..columns.len()].copy_from_slice(&matrix.diagonal[columns]);
        Listed { to_pivots: schedule.to_pivots.of(stage), to_links: schedule.to_links.of(stage) }
    }

    /// Subtracts from its first panel what these earlier ones and the short columns send, in the order of their columns.
    #[inline(always)]
    fn receive_all(
        &mut self,
        analysis: &Analysis,
        done: &Part,
        (mut listed, sources): (Listed, &[Source]),
        scratch: &mut Scratch,
    ) {
        for (distance, &row) in (1..).zip(analysis.factor.of(self.first_column).iter().rev()) {
            scratch.from_end[row as usize] = distance;
        }
        for &source in sources {
            self.receive_listed(done, &mut listed, source.end);
            self.receive(&analysis.factor, done, source, scratch);
        }
        self.receive_listed(done, &mut listed, u32::MAX);
    }

    /// Inverts the pivots of its first `count` columns, and divides each one's row and x by it. Returns whether the
    /// product of their determinants is negative.
    #[inline(always)]
    fn close(&mut self, analysis: &Analysis, count: usize) -> bool {
        let mut is_negative = false;
        let mut links = &mut *self.links;
        let bounds = analysis.factor.starts[self.first_column..][..=count].windows(2);
        for ((pivot, x), bounds) in self.pivots.iter_mut().zip(&mut *self.x).zip(bounds) {
            prefetch_beyond(pivot, AHEAD as isize);
            prefetch_beyond(x, AHEAD as isize);
            let inverted = inverse(*pivot);
            *pivot = inverted;
            *x = apply(inverted, *x);
            is_negative ^= has_negative_determinant(inverted);
            let own;
            (own, links) = links.split_at_mut((bounds[1] - bounds[0]) as usize);
            for link in own {
                prefetch_beyond(link, 384);
                *link = divided(link, inverted);
            }
        }
        is_negative
    }
}

/// Factorises the columns of `plan`, on as many threads as there is `scratch` for. Returns whether the product of
/// the pivots' determinants is negative.
pub fn follow(plan: &Plan, analysis: &Analysis, matrix: &Matrix, mut part: Part, scratch: &mut [Scratch]) -> bool {
    let (Some([first, second]), 2..) = (plan.halves.as_deref(), scratch.len()) else {
        return eliminate(plan.start..plan.end, analysis, Some(matrix), part, &mut scratch[0]);
    };
    let (mut halves, top) = part.split(analysis, second.end);
    let (first_part, second_part) = halves.split(analysis, second.start);
    let (first_scratch, second_scratch) = scratch.split_at_mut(scratch.len() / 2);
    let (one, other) = join(
        true,
        || follow(first, analysis, matrix, first_part, first_scratch),
        || follow(second, analysis, matrix, second_part, second_scratch),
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
    let stages = analysis.schedule.stages(top.columns());
    let total = stages.clone().map(work).sum::<usize>();
    let mut so_far = 0;
    let is_middle = |&stage: &usize| {
        let own = work(stage);
        so_far += own;
        2 * so_far >= total + own
    };
    let middle =
        stages.into_iter().find(is_middle).map_or(top.columns().end, |stage| analysis.schedule.columns(stage).start);
    let (first, second) = top.split(analysis, middle);
    let (first_scratch, second_scratch) = scratch.split_at_mut(scratch.len() / 2);
    join(
        true,
        || share_top(analysis, matrix, halves, first, first_scratch),
        || share_top(analysis, matrix, halves, second, second_scratch),
    );
}

#[multiversion(targets("x86_64+avx2+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
fn gather_from_halves(
    analysis: &Analysis,
    matrix: &Matrix,
    halves: &Part<'_>,
    mut top: Part<'_>,
    scratch: &mut Scratch,
) {
    for stage in analysis.schedule.stages(top.columns()) {
        let (_, mut panel) = top.split(analysis, analysis.schedule.columns(stage).start);
        let sent = (panel.open(analysis, stage, matrix), split_sources(analysis, stage, halves.columns().end).0);
        panel.receive_all(analysis, halves, sent, scratch);
    }
}

/// A stage's sources before this column, and the others.
#[inline(always)]
fn split_sources(analysis: &Analysis, stage: usize, column: usize) -> (&[Source], &[Source]) {
    let sources = analysis.schedule.sources.of(stage);
    sources.split_at(sources.partition_point(|source| (source.last_column as usize) < column))
}

/// Without a matrix, the columns already hold it and all that came from before `part`.
#[multiversion(targets("x86_64+avx2+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
fn eliminate(
    columns: Range<usize>,
    analysis: &Analysis,
    matrix: Option<&Matrix>,
    mut part: Part<'_>,
    scratch: &mut Scratch,
) -> bool {
    let mut is_negative = false;
    let Analysis { factor, schedule, .. } = analysis;
    for stage in schedule.stages(columns.clone()) {
        let first = schedule.columns(stage).start;
        let width = schedule.columns(stage).len();
        let (done, mut panel) = part.split(analysis, first);
        let (mut listed, sources) = match matrix {
            Some(matrix) => (panel.open(analysis, stage, matrix), schedule.sources.of(stage)),
            None => (Listed::default(), split_sources(analysis, stage, columns.start).1),
        };
        if !schedule.is_panel[stage] {
            panel.receive_listed(&done, &mut listed, u32::MAX);
            is_negative ^= panel.close(analysis, width);
            continue;
        }
        panel.receive_all(analysis, &done, (listed, sources), scratch);
        is_negative ^= panel.close(analysis, 1);
        for column in first + 1..first + width {
            let (done, mut rest) = panel.split(analysis, column);
            rest.receive(factor, &done, Source::within(factor, &(first..first + width), column), scratch);
            is_negative ^= rest.close(analysis, 1);
        }
    }
    is_negative
}
