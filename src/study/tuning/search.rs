//! Suggests Δq without the whole map, by bisecting for the edges of the safe range.
//!
//! It takes runs to get harder as the other setting grows, and the safe range to be in one piece. The value that
//! it picks is then tried throughout. A run that is plainly lost counts as failed, which can only narrow the range.

use foldhash::HashMap;

use super::suggestion::{Suggestion, TIE, ascending, axis_and_method, clear_of_the_edges};
use super::sweep::Results;
use crate::solver::Solver;
use crate::study::batch::attempt::{attempt, judged};
use crate::study::run::summary::Summary;

/// So many values of Δq, evenly spread, are tried for how far they get, and so many for their cost.
const PROBES: usize = 9;
const CANDIDATES: usize = 5;

/// The last of `good..bad` or `bad..good` that holds, counted from `good`, which does.
fn edge(mut good: isize, mut bad: isize, mut holds: impl FnMut(usize) -> bool) -> usize {
    while good.abs_diff(bad) > 1 {
        let middle = good.midpoint(bad);
        *(if holds(middle as usize) { &mut good } else { &mut bad }) = middle;
    }
    good as usize
}

fn spread(first: usize, last: usize, most: usize) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..most)
        .map(|index| first + (index * (last - first) + most / 2) / (most - 1).max(1))
        .map(|at| at.min(last))
        .collect();
    indices.dedup();
    indices
}

/// Over the values of a sweep, whose finished runs it uses. `report` hears of each run that it makes.
pub fn search(
    solver: &mut Solver,
    known: &Results,
    mut report: impl FnMut(Summary),
) -> Result<Suggestion, &'static str> {
    let (sweep, lattice) = (&known.sweep, known.sweep.lattice());
    let (axis, method) = axis_and_method(sweep)?;
    let (dq_range, other) = (&sweep.ranges[axis], sweep.ranges.get(1 - axis));
    let (dqs, others, mut tried) = (ascending(Some(dq_range), 1), ascending(other, 1), HashMap::default());
    let mut cost = |column: usize, row: usize| {
        let place = if axis == 0 { [dqs[column], others[row]] } else { [others[row], dqs[column]] };
        let run = method * lattice.cells() + lattice.cell(place);
        let summary = known.runs[run].unwrap_or_else(|| {
            *tried.entry(run).or_insert_with(|| {
                let seconds = attempt(solver, &sweep.settings(run), true);
                let summary = judged(solver, seconds);
                report(summary);
                summary
            })
        });
        summary.solved().then_some(summary.factorizations as f64)
    };
    let mut limit = others.len();
    loop {
        // From the largest Δq down, since those take the fewest steps. Each need only beat the best so far.
        let (mut rows, mut best) = (0, 0);
        for column in spread(0, dqs.len() - 1, PROBES).into_iter().rev() {
            if rows == limit {
                break;
            }
            if cost(column, rows).is_some() {
                (rows, best) = (1 + edge(rows as isize, limit as isize, |row| cost(column, row).is_some()), column);
            }
        }
        let hardest = rows.checked_sub(1).ok_or("No Δq in this range converges.")?;
        let [first, last] =
            [-1, dqs.len() as isize].map(|bad| edge(best as isize, bad, |column| cost(column, hardest).is_some()));
        let clear = clear_of_the_edges([first, last], dqs.len());
        let priced = |column: usize| Some((column, cost(column, hardest)?));
        let mut candidates: Vec<_> =
            spread(*clear.start(), *clear.end(), CANDIDATES).into_iter().chain([best]).map(priced).collect();
        let is_unbroken = candidates.iter().all(Option::is_some);
        let cheapest = candidates[..candidates.len() - 1]
            .iter()
            .flatten()
            .map(|candidate| candidate.1)
            .fold(f64::INFINITY, f64::min);
        let rank = |&(column, cost): &(usize, f64)| {
            (!clear.contains(&column), cost.max(TIE * cheapest).to_bits(), (2 * column).abs_diff(first + last))
        };
        candidates.sort_by_key(|candidate| candidate.as_ref().map(rank));
        for (column, _) in candidates.into_iter().flatten() {
            if let Some(total) = (0..rows).rev().map(|row| cost(column, row)).sum::<Option<f64>>() {
                return Ok(Suggestion {
                    method: sweep.methods[method],
                    dq: dq_range.value(dqs[column]),
                    safe: if is_unbroken { [first, last] } else { [column; 2] }
                        .map(|column| dq_range.value(dqs[column])),
                    mean_factorizations: total / rows as f64,
                    holds_for: other.map(|range| (range.parameter, [0, hardest].map(|row| range.value(others[row])))),
                    whole_range: rows == others.len(),
                    searched: true,
                });
            }
        }
        limit = hardest;
    }
}
