//! A matrix with its factors. Every solve is checked.

use std::sync::Arc;

use faer::sparse::linalg::solvers::SymbolicLu;

use super::analysis::Analysis;
use super::block::Pair;
use super::condition;
use super::lu::Factors;
use super::matrix::Matrix;
use super::pivoting::PivotingLu;
use super::residual::backward_error;
use super::threads::join;

/// The backward error at which a solution is taken as it is.
pub const ACCURATE: f64 = 1e-12;
/// If even the pivoting LU cannot reach this, the matrix is singular to working precision.
const USABLE: f64 = 1e-6;
const REFINEMENTS: usize = 4;

#[derive(Debug, PartialEq, Eq)]
pub struct Singular;

pub struct System {
    analysis: Arc<Analysis>,
    matrix: Matrix,
    factors: Factors,
    factorized: bool,
    fallback: Option<PivotingLu>,
    fallback_analysis: Option<SymbolicLu<u32>>,
    residuals: Vec<Pair>,
    correction: Vec<Pair>,
    /// Off where the caller already keeps every core busy.
    pub parallel: bool,
    /// Totals since the system was made.
    pub factorizations: usize,
    pub fallbacks: usize,
}

impl System {
    pub fn new(analysis: &Arc<Analysis>) -> Self {
        // Most of the cost is the first touch of each page, which threads can share.
        let (factors, (matrix, residuals)) = join(
            analysis.halves().is_some(),
            || Factors::new(analysis),
            || (Matrix::zeros(&analysis.pattern), vec![[0.0; 2]; analysis.pattern.size()]),
        );
        Self {
            analysis: analysis.clone(),
            matrix,
            factors,
            factorized: false,
            fallback: None,
            fallback_analysis: None,
            residuals,
            correction: Vec::new(),
            parallel: true,
            factorizations: 0,
            fallbacks: 0,
        }
    }

    #[cfg(feature = "internals")]
    pub fn analysis(&self) -> &Analysis {
        &self.analysis
    }

    pub fn matrix(&self) -> &Matrix {
        &self.matrix
    }

    /// For writing new values. The next solve factorises them.
    pub fn matrix_mut(&mut self) -> &mut Matrix {
        self.factorized = false;
        self.fallback = None;
        &mut self.matrix
    }

    pub fn dense(&self) -> Vec<Vec<f64>> {
        let size = 2 * self.residuals.len();
        let mut dense = vec![vec![0.0; size]; size];
        for (i, j, block) in self.matrix.blocks(&self.analysis.pattern) {
            for r in 0..2 {
                dense[2 * i + r][2 * j..][..2].copy_from_slice(&block[r]);
            }
        }
        dense
    }

    /// Solves A x = b: by the block LU, refined if need be, and failing that by the pivoting LU.
    pub fn solve(&mut self, b: &[Pair], x: &mut [Pair]) -> Result<(), Singular> {
        x.copy_from_slice(b);
        if std::mem::replace(&mut self.factorized, true) {
            self.substitute(x, false);
        } else {
            self.factorizations += 1;
            self.factors.factorize_and_solve(&self.analysis, &self.matrix, x, self.parallel);
        }
        let mut error = self.refine(b, x);
        if error > ACCURATE && self.fallback.is_none() {
            self.fallbacks += 1;
            self.fallback = Some(
                PivotingLu::new(&self.matrix, &self.analysis.pattern, &mut self.fallback_analysis).ok_or(Singular)?,
            );
            x.copy_from_slice(b);
            self.substitute(x, false);
            error = self.refine(b, x);
        }
        if error <= USABLE { Ok(()) } else { Err(Singular) }
    }

    /// An estimate of the 1-norm condition number, from the factors of the last solve.
    pub fn condition(&self) -> Option<f64> {
        let solve = |x: &mut [Pair], transposed| self.substitute(x, transposed);
        self.factorized.then(|| condition::estimate(&self.matrix, &self.analysis.pattern, solve))
    }

    /// Whether the determinant is negative, if the factors of the last solve tell.
    pub fn is_negative(&self) -> Option<bool> {
        (self.factorized && self.fallback.is_none()).then_some(self.factors.is_negative)
    }

    /// Turns b into A⁻¹ b, or A⁻ᵀ b, by the factors of the last solve and with no check.
    pub fn substitute(&self, x: &mut [Pair], transposed: bool) {
        match &self.fallback {
            Some(pivoting) => pivoting.solve(x, transposed),
            None if transposed => self.factors.solve_transposed(&self.analysis, x),
            None => self.factors.solve(&self.analysis, x),
        }
    }

    /// Improves `x` while that pays, and returns its backward error, infinite in place of NaN.
    fn refine(&mut self, b: &[Pair], x: &mut [Pair]) -> f64 {
        let mut previous = f64::INFINITY;
        for round in 0.. {
            let error =
                backward_error(&self.analysis, &self.matrix, [x, b], ACCURATE, &mut self.residuals, self.parallel)
                    .min(f64::INFINITY);
            if error <= ACCURATE || error >= previous / 2.0 || round == REFINEMENTS {
                return error;
            }
            previous = error;
            let mut correction = std::mem::take(&mut self.correction);
            correction.clear();
            correction.extend(&self.residuals);
            self.substitute(&mut correction, false);
            for (x, correction) in x.as_flattened_mut().iter_mut().zip(correction.as_flattened()) {
                *x += correction;
            }
            self.correction = correction;
        }
        previous
    }
}
