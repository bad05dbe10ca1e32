//! The check on every solve.

use std::ops::Range;

use multiversion::multiversion;

use super::analysis::Analysis;
use super::block::{Block, Pair, apply, largest, norm};
use super::matrix::{Matrix, Pattern};
use super::prefetch::{AHEAD, prefetch, prefetch_beyond};
use super::threads::{Sums, sum_by_halves};

/// For one block row: b − A x, then the sums of |A|.
pub type Residual = [f64; 4];

/// Fills `rows` and returns the backward error, the largest |b − A x|ᵢ / (‖Aᵢ‖₁ ‖x‖∞ + |bᵢ|).
///
/// Each row has its own scale, so that one stiff row does not hide errors in the others.
pub fn backward_error(
    analysis: &Analysis,
    matrix: &Matrix,
    [x, b]: [&[Pair]; 2],
    rows: &mut [Residual],
    parallel: bool,
) -> f64 {
    let size = norm(x);
    let mut errors = [0.0; 3];
    sum_by_halves(analysis.halves(), parallel, rows, errors.each_mut(), |columns, mut rows, error| {
        *error = check(matrix, &analysis.pattern, [x, b], size, columns, &mut rows);
    });
    largest(errors.into_iter())
}

#[inline(always)]
fn account(row: Residual, block: Block, x: Pair) -> Residual {
    let [p, q] = apply(block, x);
    let [[a, b], [c, d]] = block;
    [row[0] - p, row[1] - q, row[2] + (a.abs() + b.abs()), row[3] + (c.abs() + d.abs())]
}

#[multiversion(targets("x86_64+avx2"))]
fn check(
    matrix: &Matrix,
    pattern: &Pattern,
    vectors: [&[Pair]; 2],
    size: f64,
    columns: Range<usize>,
    rows: &mut Sums<'_, 4>,
) -> f64 {
    let [x, b] = vectors;
    // As bits, so that NaN counts as the largest.
    let mut worst = 0;
    for j in columns {
        rows.prefetch(j + AHEAD);
        prefetch(x, j + AHEAD);
        prefetch(b, j + AHEAD);
        prefetch(&matrix.diagonal, j + 64);
        let mut row = account(*rows.at(j), matrix.diagonal[j], x[j]);
        for (&i, link) in pattern.of(j).iter().zip(&matrix.links[pattern.span(j)]) {
            prefetch_beyond(link, 48);
            let other = rows.at(i as usize);
            *other = account(*other, link.lower(), x[j]);
            row = account(row, link.upper(), x[i as usize]);
        }
        (row[0], row[1]) = (row[0] + b[j][0], row[1] + b[j][1]);
        *rows.at(j) = row;
        for r in 0..2 {
            worst = (row[r] / (row[2 + r] * size + b[j][r].abs() + f64::MIN_POSITIVE)).abs().to_bits().max(worst);
        }
    }
    f64::from_bits(worst)
}
