//! faer's LU with partial pivoting: slower, and right where the block LU is not.

use std::panic::{AssertUnwindSafe, catch_unwind};

use faer::MatMut;
use faer::linalg::solvers::Solve;
use faer::sparse::linalg::solvers::{Lu, SymbolicLu};
use faer::sparse::{SparseColMat, Triplet};

use super::block::Pair;
use super::matrix::{Matrix, Pattern};

pub struct PivotingLu(Lu<u32, f64>);

impl PivotingLu {
    /// `symbolic` is made on first use and kept. `None` if the matrix is singular.
    pub fn new(matrix: &Matrix, pattern: &Pattern, symbolic: &mut Option<SymbolicLu<u32>>) -> Option<Self> {
        let scalars = |(i, j, block): (usize, usize, [Pair; 2])| {
            [(0, 0), (1, 0), (0, 1), (1, 1)]
                .map(|(r, c)| Triplet::new((2 * i + r) as u32, (2 * j + c) as u32, block[r][c]))
        };
        let triplets: Vec<_> = matrix.blocks(pattern).flat_map(scalars).collect();
        if triplets.iter().any(|triplet| !triplet.val.is_finite()) {
            return None;
        }
        let size = 2 * pattern.size();
        let scalar_matrix = SparseColMat::try_new_from_triplets(size, size, &triplets).ok()?;
        drop(triplets);
        if symbolic.is_none() {
            *symbolic = SymbolicLu::try_new(scalar_matrix.symbolic()).ok();
        }
        let symbolic = symbolic.clone()?;
        catch_unwind(AssertUnwindSafe(|| Lu::try_new_with_symbolic(symbolic, scalar_matrix.as_ref())))
            .ok()?
            .ok()
            .map(Self)
    }

    pub fn solve(&self, x: &mut [Pair], transposed: bool) {
        let size = 2 * x.len();
        let column = MatMut::from_column_major_slice_mut(x.as_flattened_mut(), size, 1);
        if transposed { self.0.solve_transpose_in_place(column) } else { self.0.solve_in_place(column) }
    }
}
