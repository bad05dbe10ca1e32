//! Hager's estimate of ‖A‖₁ ‖A⁻¹‖₁.
//!
//! ‖A⁻¹‖₁ is the largest ‖A⁻¹ x‖₁ over unit vectors x. That is convex in x, and A⁻ᵀ sign(A⁻¹ x) is
//! its gradient, so a few solves climb to the best column, or close below it.

use super::block::Pair;
use super::matrix::{Matrix, Pattern};

const CLIMBS: usize = 4;

pub fn estimate(matrix: &Matrix, pattern: &Pattern, solve: impl Fn(&mut [Pair], bool)) -> f64 {
    let mut column_sums = vec![0.0; 2 * pattern.size()];
    for (_, j, block) in matrix.blocks(pattern) {
        for c in 0..2 {
            column_sums[2 * j + c] += block[0][c].abs() + block[1][c].abs();
        }
    }
    let mut x = vec![[0.5 / pattern.size() as f64; 2]; pattern.size()];
    let mut inverse_norm = 0.0;
    for _ in 0..CLIMBS {
        solve(&mut x, false);
        let reached: f64 = x.as_flattened().iter().map(|value| value.abs()).sum();
        if reached <= inverse_norm {
            break;
        }
        inverse_norm = reached;
        for value in x.as_flattened_mut().iter_mut() {
            *value = value.signum();
        }
        solve(&mut x, true);
        let flat = x.as_flattened_mut();
        let steepest = (0..flat.len()).max_by(|&a, &b| flat[a].abs().total_cmp(&flat[b].abs())).unwrap_or(0);
        flat.fill(0.0);
        flat[steepest] = 1.0;
    }
    column_sums.into_iter().fold(0.0, f64::max) * inverse_norm
}
