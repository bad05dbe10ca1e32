//! The small dense pieces that everything else is made of.

use super::number::Real;

pub type Pair<T = f64> = [T; 2];
/// Indexed by row, then column.
pub type Block<T = f64> = [Pair<T>; 2];

/// The blocks at (i, j) and (j, i), for i > j, in one cache line.
///
/// Half `c` holds column `c` of the lower block, then row `c` of the upper. In this layout one
/// elimination updates both blocks with four 256-bit products, or two of 512 bits, and no shuffles.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub struct Link(pub(super) [[f64; 4]; 2]);

impl Link {
    #[inline(always)]
    pub fn new(lower: Block, upper: Block) -> Self {
        let half = |c: usize| [lower[0][c], lower[1][c], upper[c][0], upper[c][1]];
        Self([half(0), half(1)])
    }

    #[inline(always)]
    pub fn lower(&self) -> Block {
        let [a, b] = &self.0;
        [[a[0], b[0]], [a[1], b[1]]]
    }

    #[inline(always)]
    pub fn upper(&self) -> Block {
        let [a, b] = &self.0;
        [[a[2], a[3]], [b[2], b[3]]]
    }
}

#[inline(always)]
pub fn apply<T: Real>(a: Block<T>, x: Pair<T>) -> Pair<T> {
    [a[0][0] * x[0] + a[0][1] * x[1], a[1][0] * x[0] + a[1][1] * x[1]]
}

#[inline(always)]
pub fn transpose(a: Block) -> Block {
    [[a[0][0], a[1][0]], [a[0][1], a[1][1]]]
}

#[inline(always)]
pub fn subtract<T: Real>(from: &mut Pair<T>, amount: Pair<T>) {
    *from = [from[0] - amount[0], from[1] - amount[1]];
}

/// Not finite where the block is singular; the caller finds that out from the residual.
#[inline(always)]
pub fn inverse<T: Real>(a: Block<T>) -> Block<T> {
    let scale = T::from(1.0) / (a[0][0] * a[1][1] - a[0][1] * a[1][0]);
    [[a[1][1] * scale, -a[0][1] * scale], [-a[1][0] * scale, a[0][0] * scale]]
}

/// The largest magnitude, or NaN if there is one: `f64::max` would skip it.
#[inline(always)]
pub fn largest(values: impl Iterator<Item = f64>) -> f64 {
    f64::from_bits(values.map(|value| value.abs().to_bits()).max().unwrap_or(0))
}

/// The ∞-norm. As signed whole numbers, the bits of magnitudes compare in one vector instruction.
#[multiversion::multiversion(targets("x86_64+avx2"))]
pub fn norm(vector: &[Pair]) -> f64 {
    let mut most = 0;
    for value in vector.as_flattened() {
        most = (value.abs().to_bits() as i64).max(most);
    }
    f64::from_bits(most as u64)
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
pub fn distance(a: &[Pair], b: &[Pair]) -> f64 {
    let mut most = 0;
    for (a, b) in a.as_flattened().iter().zip(b.as_flattened()) {
        most = ((a - b).abs().to_bits() as i64).max(most);
    }
    f64::from_bits(most as u64)
}

/// The ∞-norm, and the first of the flattened entries that has it.
pub fn largest_entry(vector: &[Pair]) -> (f64, usize) {
    const RUN: usize = 512;
    let runs = vector.chunks(RUN).map(norm).enumerate().rev();
    let (run, most) = runs.max_by_key(|(_, size)| size.to_bits()).unwrap_or_default();
    (
        most,
        vector[run * RUN..]
            .as_flattened()
            .iter()
            .position(|value| value.abs() == most)
            .map_or(0, |at| 2 * run * RUN + at),
    )
}
