//! The solve with U, and the check.

use std::sync::Arc;

use multiversion::multiversion;

use super::elimination::{Entries, Factors, Scratch, eliminate};
use super::program::Program;
use crate::sparse::analysis::Analysis;
use crate::sparse::block::{Block, Pair, apply, subtract};
use crate::sparse::number::{LANES, Lanes};
use crate::sparse::prefetch::{AHEAD, prefetch, prefetch_beyond};
use crate::sparse::system::ACCURATE;

pub struct LaneSystem {
    analysis: Arc<Analysis>,
    factors: Factors,
    scratch: Scratch,
}

/// A lane whose solution a single system would have taken as it is.
#[derive(Clone, Copy)]
pub struct Solved {
    /// Whether the determinant is negative.
    pub is_negative: bool,
}

impl LaneSystem {
    /// Roughly: U and x, and as much again for the work.
    pub fn bytes(analysis: &Analysis) -> usize {
        let kept = 2 * analysis.factor.entry_count() + analysis.factor.size();
        2 * kept * size_of::<Pair<Lanes>>() + Program::length(analysis) * size_of::<u32>()
    }

    pub fn new(analysis: &Arc<Analysis>) -> Self {
        let factors = Factors {
            uppers: vec![Default::default(); analysis.factor.entry_count()],
            x: vec![Default::default(); analysis.factor.size()],
            is_negative: [false; LANES],
        };
        Self { analysis: analysis.clone(), factors, scratch: Scratch::new(analysis) }
    }

    /// Solves A x = b, and uses b as scratch. With no L there is no refining, so a lane whose backward error
    /// may be too large is `None`, and is left to a single system.
    pub fn solve(&mut self, matrix: &impl Entries, b: &mut [Pair<Lanes>]) -> [Option<Solved>; LANES] {
        let Self { analysis, factors, scratch } = self;
        eliminate(factors, scratch, analysis, matrix, b);
        let size = backward(factors, analysis);
        let errors = error_bound(analysis, matrix, &factors.x, b) / size;
        // The margin is for the rounding of the residual, whose sums are in another order.
        std::array::from_fn(|lane| {
            (errors.0[lane] <= 0.9 * ACCURATE).then_some(Solved { is_negative: factors.is_negative[lane] })
        })
    }

    pub fn solution(&self) -> &[Pair<Lanes>] {
        &self.factors.x
    }
}

/// Returns ‖x‖∞.
#[multiversion(targets("x86_64+avx2"))]
fn backward(factors: &mut Factors, analysis: &Analysis) -> Lanes {
    let Factors { uppers, x, .. } = factors;
    let mut size = Lanes::default();
    for j in (0..x.len()).rev() {
        let mut rest = x[j];
        prefetch_beyond(&x[j], -32);
        for (&i, upper) in analysis.factor.of(j).iter().zip(&uppers[analysis.factor.span(j)]) {
            for row in upper {
                prefetch_beyond(row, -256);
            }
            subtract(&mut rest, apply(*upper, x[i as usize]));
        }
        x[j] = rest;
        size = size.largest(x[j]);
    }
    size
}

/// The largest |b − A x|ᵢ over the 1-norm of row i from its diagonal on. Over ‖x‖∞, that is at least the backward error.
#[multiversion(targets("x86_64+avx2"))]
fn error_bound<E: Entries>(analysis: &Analysis, matrix: &E, x: &[Pair<Lanes>], b: &mut [Pair<Lanes>]) -> Lanes {
    let mut worst = Lanes::default();
    for j in 0..x.len() {
        matrix.prefetch(j + AHEAD);
        prefetch(x, j + AHEAD);
        prefetch(b, j + AHEAD);
        let mut rest = b[j];
        let diagonal = matrix.diagonal(j);
        let mut scale = row_norms(diagonal);
        subtract(&mut rest, apply(diagonal, x[j]));
        for (entry, &i) in analysis.pattern.span(j).zip(analysis.pattern.of(j)) {
            let link = matrix.link(j, i as usize, entry);
            subtract(&mut b[i as usize], apply(link.lower, x[j]));
            subtract(&mut rest, apply(link.upper, x[i as usize]));
            let [first, second] = row_norms(link.upper);
            scale = [scale[0] + first, scale[1] + second];
        }
        worst = worst.largest([rest[0] / scale[0], rest[1] / scale[1]]);
    }
    worst
}

#[inline(always)]
fn row_norms([[a, b], [c, d]]: Block<Lanes>) -> Pair<Lanes> {
    [a.abs() + b.abs(), c.abs() + d.abs()]
}
