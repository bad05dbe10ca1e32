//! Picks Δq from a sweep: the cheapest value that always converges, away from the edge of failure.

use std::ops::RangeInclusive;

use serde::Serialize;

use super::range::Range;
use super::sweep::{Results, Sweep};
use crate::formatting::number;
use crate::solver::{Key, Method};
use crate::study::run::summary::{Cost, Summary};

/// The part of the safe range that is kept clear on a side where runs fail.
const MARGIN: f64 = 0.2;
/// Costs this close count as equal, and the value nearer the middle wins.
pub(super) const TIE: f64 = 1.01;
/// An unfinished sweep must have this many values of Δq done.
const FEWEST_VALUES: usize = 5;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Suggestion {
    pub method: Method,
    pub dq: f64,
    /// The ends of the unbroken range of Δq that always converged.
    pub safe: [f64; 2],
    pub mean_factorizations: f64,
    /// The other swept setting, and the part of its range that the suggestion holds for.
    pub holds_for: Option<(Key, [f64; 2])>,
    /// False where no Δq converges over the whole of that range.
    pub whole_range: bool,
    /// True where `safe` was searched for at the end of `holds_for` alone, and only `dq` was tried throughout.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub searched: bool,
}

/// For the first method that uses Δq. An unfinished sweep is read at its finest finished level.
pub fn suggest(results: &Results) -> Result<Suggestion, &'static str> {
    let (sweep, lattice) = (&results.sweep, results.sweep.lattice());
    let (axis, index) = axis_and_method(sweep)?;
    let (method, cells) = (sweep.methods[index], &results.runs[index * lattice.cells()..]);
    let (dq_range, other) = (&sweep.ranges[axis], sweep.ranges.get(1 - axis));
    let at_stride = |stride: usize| {
        let (dqs, others) = (ascending(Some(dq_range), stride), ascending(other, stride));
        let cell = |dq, other| cells[lattice.cell(if axis == 0 { [dq, other] } else { [other, dq] })];
        let table: Option<Vec<Vec<Summary>>> =
            dqs.iter().map(|&dq| others.iter().map(|&o| cell(dq, o)).collect()).collect();
        table.filter(|table| stride == 1 || table.len() >= FEWEST_VALUES).zip(Some(others))
    };
    let (table, others) = (0..8).find_map(|level| at_stride(1 << level)).ok_or("Too few runs have finished.")?;

    let reach = |column: &Vec<Summary>| column.iter().take_while(|run| run.solved()).count();
    let rows = table.iter().map(reach).max().filter(|&rows| rows > 0).ok_or("No Δq in this range converges.")?;
    let indices: Vec<usize> = (0..table.len()).collect();
    let stretches = indices.split(|&column| reach(&table[column]) < rows);
    let safe = stretches.max_by_key(|stretch| stretch.len()).unwrap_or_default();
    let (first, last) = (safe[0], safe[safe.len() - 1]);
    let clear = clear_of_the_edges([first, last], table.len());
    let mean = |column: usize| {
        table[column][..rows].iter().map(|run| run.cost(Cost::Factorizations)).sum::<f64>() / rows as f64
    };
    let cheapest = clear.clone().map(mean).fold(f64::INFINITY, f64::min);
    let cheap = clear.filter(|&column| mean(column) <= TIE * cheapest);
    let best = cheap.min_by_key(|&column| (2 * column).abs_diff(first + last)).unwrap_or(first);
    Ok(Suggestion {
        method,
        dq: table[best][0].dq,
        safe: [first, last].map(|column| table[column][0].dq),
        mean_factorizations: mean(best),
        holds_for: other.map(|range| (range.parameter, [0, rows - 1].map(|row| range.value(others[row])))),
        whole_range: rows == table[0].len(),
        searched: false,
    })
}

/// Which range is Δq's, and which method is the first to use it.
pub(super) fn axis_and_method(sweep: &Sweep) -> Result<(usize, usize), &'static str> {
    let axis = sweep.ranges.iter().position(|range| range.parameter == Key::Dq).ok_or("Δq is not swept.")?;
    let uses_dq = |index: &usize| sweep.settings(index * sweep.lattice().cells()).uses(Key::Dq);
    Ok((axis, (0..sweep.methods.len()).find(uses_dq).ok_or("This method does not use Δq.")?))
}

pub(super) fn clear_of_the_edges([first, last]: [usize; 2], count: usize) -> RangeInclusive<usize> {
    let margin = (((last - first + 1) as f64 * MARGIN).ceil() as usize).min((last - first) / 2);
    first + margin * usize::from(first > 0)..=last - margin * usize::from(last + 1 < count)
}

/// Every `stride`-th index, from the lowest value to the highest.
pub(super) fn ascending(range: Option<&Range>, stride: usize) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..range.map_or(1, |range| range.count)).step_by(stride).collect();
    if range.is_some_and(|range| range.from > range.to) {
        indices.reverse();
    }
    indices
}

impl Suggestion {
    pub fn sentence(&self) -> String {
        let [low, high] = self.safe;
        let over = self.holds_for.map_or(String::new(), |(parameter, [from, to])| {
            format!(" for {} from {} to {}", parameter.noun(), number(from), number(to))
        });
        let caveat = if self.whole_range { "" } else { "No Δq tried converges over the whole range. " };
        let (over, edges_over) = match self.holds_for.filter(|_| self.searched) {
            Some((parameter, [_, to])) => (over, format!(" at {} = {}", parameter.noun(), number(to))),
            None => (String::new(), over),
        };
        let width = match high > low {
            true => format!(
                "Every Δq tried from {} to {}, a factor of {}, converges",
                number(low),
                number(high),
                number(high / low)
            ),
            false => "No margin was found around it".to_owned(),
        };
        format!(
            "{caveat}Δq = {} takes {} factorisations on average{over}. {width}{edges_over}.",
            number(self.dq),
            number(self.mean_factorizations)
        )
    }
}
