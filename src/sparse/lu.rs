//! Block LU on the fixed pattern, with no pivoting between blocks.
//!
//! U has a unit diagonal, and the diagonal of L is kept inverted.

use multiversion::multiversion;

use super::analysis::Analysis;
use super::block::{Block, Link, Pair, apply, subtract, transpose};
use super::elimination::follow;
use super::kernel::{Part, Scratch};
use super::matrix::Matrix;
use super::prefetch::prefetch_beyond;
use super::threads::{join, thread_count};

pub struct Factors {
    pivots: Vec<Block>,
    links: Vec<Link>,
    /// For each thread of the plan.
    scratch: Vec<Scratch>,
    /// Whether the determinant is negative.
    pub is_negative: bool,
}

impl Factors {
    pub fn new(analysis: &Analysis) -> Self {
        let links = vec![Link::default(); analysis.factor.entry_count()];
        Self { pivots: vec![Block::default(); analysis.factor.size()], links, scratch: Vec::new(), is_negative: false }
    }

    /// Factorises `matrix` and, while the factors are in cache, turns `x` from b into A⁻¹ b.
    pub fn factorize_and_solve(&mut self, analysis: &Analysis, matrix: &Matrix, x: &mut [Pair], parallel: bool) {
        let threads = if parallel && analysis.halves().is_some() { thread_count() } else { 1 };
        self.scratch.resize_with(threads, || Scratch::new(x.len()));
        let part = Part { first_column: 0, first_link: 0, pivots: &mut self.pivots, links: &mut self.links, x };
        self.is_negative = follow(&analysis.plan, analysis, matrix, part, &mut self.scratch);
        match analysis.plan.halves.as_deref() {
            Some([_, second]) if threads > 1 => {
                let (halves, top) = x.split_at_mut(second.end);
                backward(self, analysis, second.end, top, &[]);
                let (first_x, second_x) = halves.split_at_mut(second.start);
                join(
                    true,
                    || backward(self, analysis, 0, first_x, top),
                    || backward(self, analysis, second.start, second_x, top),
                );
            }
            _ => backward(self, analysis, 0, x, &[]),
        }
    }

    pub fn solve(&self, analysis: &Analysis, x: &mut [Pair]) {
        for j in 0..x.len() {
            let solved = apply(self.pivots[j], x[j]);
            x[j] = solved;
            for (i, link) in self.column(analysis, j) {
                subtract(&mut x[i], apply(link.lower(), solved));
            }
        }
        backward(self, analysis, 0, x, &[]);
    }

    pub fn solve_transposed(&self, analysis: &Analysis, x: &mut [Pair]) {
        for j in 0..x.len() {
            let solved = x[j];
            for (i, link) in self.column(analysis, j) {
                subtract(&mut x[i], apply(transpose(link.upper()), solved));
            }
        }
        for j in (0..x.len()).rev() {
            for (i, link) in self.column(analysis, j) {
                let amount = apply(transpose(link.lower()), x[i]);
                subtract(&mut x[j], amount);
            }
            x[j] = apply(transpose(self.pivots[j]), x[j]);
        }
    }

    #[inline(always)]
    fn column(&self, analysis: &Analysis, j: usize) -> impl Iterator<Item = (usize, &Link)> {
        analysis.factor.of(j).iter().map(|&i| i as usize).zip(&self.links[analysis.factor.span(j)])
    }
}

/// Solves with U for the columns of `x`, which start at `first`. `top` is the solved end of the vector.
#[multiversion(targets("x86_64+avx2"))]
fn backward(factors: &Factors, analysis: &Analysis, first: usize, x: &mut [Pair], top: &[Pair]) {
    let top_start = factors.pivots.len() - top.len();
    for j in (0..x.len()).rev() {
        let mut rest = x[j];
        for (i, link) in factors.column(analysis, first + j) {
            prefetch_beyond(link, -160);
            subtract(&mut rest, apply(link.upper(), *x.get(i - first).unwrap_or_else(|| &top[i - top_start])));
        }
        x[j] = rest;
    }
}
