//! Picks the few buses that a sentence names.

use crate::flow::Grid;
use crate::formatting::NAMED_BUSES;
use crate::sparse::largest;

/// The numbers of the buses with the largest scores, down to a tenth of the largest.
pub fn worst_buses(grid: &Grid, score: impl Fn(usize) -> f64) -> Vec<u32> {
    let mut scored: Vec<(f64, usize)> = (0..grid.nodes.len()).map(|slot| (score(slot).min(f64::MAX), slot)).collect();
    let worst = largest(scored.iter().map(|entry| entry.0));
    scored.retain(|entry| entry.0 >= worst / 10.0);
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.iter().take(NAMED_BUSES).map(|entry| grid.number(entry.1)).collect()
}
