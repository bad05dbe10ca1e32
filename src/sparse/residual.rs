//! The check on every solve.

use std::ops::Range;

use multiversion::multiversion;

use super::analysis::Analysis;
use super::block::{Block, Pair, apply, largest, norm, subtract};
use super::matrix::Matrix;
use super::prefetch::prefetch_beyond;
use super::threads::{Sums, sum_by_halves};

/// Fills `rows` with b − A x and returns the backward error, the largest |b − A x|ᵢ / (‖Aᵢ‖₁ ‖x‖∞ + |bᵢ|). Where that
/// is plainly at most `enough`, it returns a bound.
///
/// Each row has its own scale, so that one stiff row does not hide errors in the others.
pub fn backward_error(
    analysis: &Analysis,
    matrix: &Matrix,
    [x, b]: [&[Pair]; 2],
    enough: f64,
    rows: &mut [Pair],
    parallel: bool,
) -> f64 {
    let size = norm(x);
    let mut bounds = [0.0; 3];
    sum_by_halves(analysis.halves(), parallel, rows, bounds.each_mut(), |columns, mut rows, bound| {
        *bound = residuals(analysis, matrix, [x, b], size, columns, &mut rows);
    });
    let bound = largest(bounds.into_iter());
    if bound <= enough {
        return bound;
    }
    let mut norms = vec![[0.0; 2]; x.len()];
    for (row, _, block) in matrix.blocks(&analysis.pattern) {
        let [first, second] = row_norms(block);
        norms[row] = [norms[row][0] + first, norms[row][1] + second];
    }
    largest((0..x.len()).flat_map(|row| errors(rows[row], norms[row], size, b[row])))
}

#[inline(always)]
fn row_norms([[a, b], [c, d]]: Block) -> Pair {
    [a.abs() + b.abs(), c.abs() + d.abs()]
}

#[inline(always)]
fn errors(residual: Pair, norms: Pair, size: f64, b: Pair) -> Pair {
    let error = |r: usize| residual[r] / (norms[r] * size + b[r].abs() + f64::MIN_POSITIVE);
    [error(0), error(1)]
}

/// Returns the backward error as if each row had only its diagonal block, which is at least the true one.
#[multiversion(targets("x86_64+avx2"))]
fn residuals(
    analysis: &Analysis,
    matrix: &Matrix,
    vectors: [&[Pair]; 2],
    size: f64,
    columns: Range<usize>,
    rows: &mut Sums<'_, 2>,
) -> f64 {
    let [x, b] = vectors;
    // As bits, so that NaN counts as the largest.
    let mut worst = 0;
    for chunk in analysis.chunks(columns) {
        for ([i, j], link) in chunk.ends().zip(&matrix.links[chunk.links.clone()]) {
            prefetch_beyond(link, 48);
            subtract(rows.at(i), apply(link.lower(), x[j]));
            subtract(rows.own(j), apply(link.upper(), x[i]));
        }
        let columns = chunk.columns;
        let given = matrix.diagonal[columns.clone()].iter().zip(&x[columns.clone()]).zip(&b[columns.clone()]);
        for (row, ((&diagonal, &x), &b)) in rows.own_run(columns).iter_mut().zip(given) {
            subtract(row, apply(diagonal, x));
            *row = [row[0] + b[0], row[1] + b[1]];
            for error in errors(*row, row_norms(diagonal), size, b) {
                worst = (error.abs().to_bits() as i64).max(worst);
            }
        }
    }
    f64::from_bits(worst as u64)
}
