//! The largest eigenvalues of a linear map, with their vectors: all of a small one's, and a few of a large one's.

use faer::Mat;
use num_complex::Complex64;

/// So many must have converged.
pub const WANTED: usize = 4;
const MOST_FOUND: usize = 8;
const MOST_PRODUCTS: usize = 90;
/// Of an eigenvector, relative to its eigenvalue.
const RESIDUAL: f64 = 1e-3;

pub struct Eigenpair {
    pub value: Complex64,
    /// The size of each entry of its vector.
    pub sizes: Vec<f32>,
}

/// The largest first.
fn of_matrix(matrix: &Mat<f64>) -> Option<Vec<(Complex64, Vec<Complex64>)>> {
    let eigen = matrix.is_all_finite().then(|| matrix.eigen().ok())??;
    let mut pairs: Vec<_> = (0..matrix.nrows())
        .map(|index| (eigen.S()[index], eigen.U().col(index).iter().copied().collect::<Vec<_>>()))
        .collect();
    pairs.sort_by(|a, b| b.0.norm().total_cmp(&a.0.norm()).then(b.0.im.total_cmp(&a.0.im)));
    Some(pairs)
}

pub fn all(size: usize, mut apply: impl FnMut(&[f64]) -> Option<Vec<f64>>) -> Option<Vec<Eigenpair>> {
    let unit = |column: usize| (0..size).map(|row| f64::from(row == column)).collect::<Vec<_>>();
    let columns = (0..size).map(|column| apply(&unit(column))).collect::<Option<Vec<_>>>()?;
    let pairs =
        if size == 0 { Vec::new() } else { of_matrix(&Mat::from_fn(size, size, |row, column| columns[column][row]))? };
    Some(
        pairs
            .into_iter()
            .map(|(value, vector)| Eigenpair { value, sizes: vector.iter().map(|entry| entry.norm() as f32).collect() })
            .collect(),
    )
}

/// In separate lanes, so that it runs in vectors.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a, a_rest) = a.as_chunks::<8>();
    let (b, b_rest) = b.as_chunks::<8>();
    let mut lanes = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..8 {
            lanes[lane] += a[lane] * b[lane];
        }
    }
    lanes.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// By Arnoldi's method. Only those that have converged are returned, and none that is smaller than one that has not.
pub fn largest(size: usize, mut apply: impl FnMut(&[f64]) -> Option<Vec<f64>>) -> Option<Vec<Eigenpair>> {
    // The fractions of multiples of the golden ratio favour no direction.
    let mut next: Vec<f64> = (0..size).map(|row| (row as f64 * 0.618_033_988_749_895).fract() - 0.5).collect();
    let (mut basis, mut projections): (Vec<Vec<f64>>, Vec<Vec<f64>>) = (Vec::new(), Vec::new());
    let mut length = dot(&next, &next).sqrt();
    loop {
        basis.push(next.iter().map(|entry| entry / length).collect());
        next = apply(&basis[basis.len() - 1])?;
        let remove = |earlier: &Vec<f64>| {
            let overlap = dot(earlier, &next);
            for (next, earlier) in next.iter_mut().zip(earlier) {
                *next -= overlap * earlier;
            }
            overlap
        };
        let mut column: Vec<f64> = basis.iter().map(remove).collect();
        length = dot(&next, &next).sqrt();
        let order = basis.len();
        let is_exhausted = length <= 1e-12 * dot(&column, &column).sqrt() || basis.len() == MOST_PRODUCTS.min(size);
        column.push(length);
        projections.push(column);
        if is_exhausted || order >= 12 && order % 3 == 0 {
            let mut pairs = of_matrix(&Mat::from_fn(order, order, |row, column| {
                projections[column].get(row).copied().unwrap_or(0.0)
            }))?;
            let norm = |vector: &[Complex64]| vector.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
            let converged = pairs
                .iter()
                .take_while(|(value, vector)| {
                    length * vector[order - 1].norm() <= RESIDUAL * value.norm() * norm(vector)
                })
                .count();
            if is_exhausted || converged >= WANTED {
                pairs.truncate(converged.min(MOST_FOUND));
                return Some(
                    pairs
                        .into_iter()
                        .map(|(value, weights)| Eigenpair { value, sizes: combine(&basis, &weights) })
                        .collect(),
                );
            }
        }
    }
}

fn combine(basis: &[Vec<f64>], weights: &[Complex64]) -> Vec<f32> {
    let mut sum = vec![Complex64::ZERO; basis[0].len()];
    for (vector, weight) in basis.iter().zip(weights) {
        for (sum, entry) in sum.iter_mut().zip(vector) {
            *sum += weight * entry;
        }
    }
    sum.iter().map(|entry| entry.norm_sqr().sqrt() as f32).collect()
}
