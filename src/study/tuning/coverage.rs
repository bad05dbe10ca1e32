//! Picks Δq for a list of starts, seeds or outages. They have no order, so each Δq is tried on all of them.

use super::range::Range;
use super::suggestion::{
    Coverage, NoSuggestion, Suggestion, axis_and_method, clear_of_the_edges, from_ranges, start_of,
};
use super::sweep::{Sweep, Swept};
use crate::solver::Settings;
use crate::study::run::summary::Summary;

/// For the first configuration that uses Δq, from the runs that have finished.
pub fn suggest(results: &Swept, present: &Settings) -> Result<Suggestion, NoSuggestion> {
    if results.sweep.ranges.iter().all(Range::is_ordered) {
        return from_ranges(results, present);
    }
    let (sweep, lattice) = (&results.sweep, results.sweep.lattice());
    let (axis, index) = axis_and_method(sweep)?;
    let other = sweep.ranges.get(1 - axis);
    let column = |dq: usize| -> Option<Vec<Summary>> {
        let cell = |row: usize| lattice.cell(if axis == 0 { [dq, row] } else { [row, dq] });
        (0..other.map_or(1, |range| range.count)).map(|row| results.runs[index * lattice.cells() + cell(row)]).collect()
    };
    let mut columns: Vec<Vec<Summary>> = (0..sweep.ranges[axis].count).filter_map(column).collect();
    columns.sort_by(|a, b| a[0].dq.total_cmp(&b[0].dq));
    widest_and_cheapest(sweep, &sweep.configurations[index].settings, other, &columns)
}

fn widest_and_cheapest(
    sweep: &Sweep,
    settings: &Settings,
    other: Option<&Range>,
    columns: &[Vec<Summary>],
) -> Result<Suggestion, NoSuggestion> {
    let solved = |column: usize| columns[column].iter().filter(|run| run.solved());
    let places: Vec<usize> = (0..columns.len()).collect();
    let most = places.iter().map(|&column| solved(column).count()).max().ok_or(NoSuggestion::TooFewRuns)?;
    let stretches = places.split(|&column| most == 0 || solved(column).count() < most);
    let safe = stretches.max_by_key(|stretch| stretch.len()).unwrap_or_default();
    let (&first, &last) = safe.first().zip(safe.last()).ok_or(NoSuggestion::NoneConverges)?;
    let mean = |column: usize| solved(column).map(|run| run.factorizations).sum::<usize>() as f64 / most as f64;
    let best =
        clear_of_the_edges([first, last], columns.len()).min_by(|&a, &b| mean(a).total_cmp(&mean(b))).unwrap_or(first);
    let runs = &columns[best];
    let missed = (0..runs.len()).filter(|&row| !runs[row].solved() && runs[row].excluded.is_none());
    let covers = other.map(|range| Coverage {
        over: range.noun(),
        solved: most,
        missed: missed.map(|row| range.label(row)).collect(),
        excluded: runs.iter().filter(|run| run.excluded.is_some()).count(),
    });
    Ok(Suggestion {
        method: settings.method,
        dq: runs[0].dq,
        safe: [first, last].map(|column| columns[column][0].dq),
        mean_factorizations: mean(best),
        holds_for: None,
        whole_range: covers.as_ref().is_none_or(|covers| covers.missed.is_empty()),
        searched: false,
        open_ends: [first == 0, last + 1 == columns.len()],
        draws: 0,
        lost_by_first_step: None,
        flow_misses: None,
        misses: None,
        start: start_of(sweep, settings),
        covers,
    })
}
