//! Picks Δq from a sweep: the cheapest value that always converges, away from the edge of failure.

use std::ops::RangeInclusive;

use serde::Serialize;

use super::range::Range;
use super::sweep::{Sweep, Swept};
use crate::formatting::{NAMED_BUSES, count, number};
use crate::solver::{Choice, Key, Method, Settings};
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
    /// Whether each end of `safe` is only the end of the values that were tried.
    pub open_ends: [bool; 2],
    /// How many draws of noise were tried. 0 where there is no noise.
    pub draws: usize,
    /// The value of the other setting from which the first step loses every run, whatever Δq is.
    pub lost_by_first_step: Option<f64>,
    /// The value of the other setting at which even the continuous flow misses the operating solution.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flow_misses: Option<f64>,
    /// The other setting's present value, if the suggestion does not hold for it.
    pub misses: Option<f64>,
    /// The start that it was found for.
    pub start: Option<String>,
    /// Where the other setting is a list.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub covers: Option<Coverage>,
}

/// Which of a list of starts or outages a Δq solves.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Coverage {
    /// What the list is of.
    pub over: String,
    pub solved: usize,
    pub missed: Vec<String>,
    /// How many outages split the grid or have no solution.
    pub excluded: usize,
}

impl Coverage {
    fn sentence(&self) -> String {
        let all = self.solved + self.missed.len();
        let mut words = format!("It solves {} of the {} values of {}", self.solved, all, self.over);
        if !self.missed.is_empty() {
            let more = if self.missed.len() > NAMED_BUSES { " and others" } else { "" };
            words += &format!(", but not {}{more}", self.missed[..self.missed.len().min(NAMED_BUSES)].join(", "));
        }
        if self.excluded > 0 {
            words += &format!("; {} more split the grid or have no solution", self.excluded);
        }
        words + "."
    }
}

/// The start that every run of a sweep has, in words. `None` if the start is swept.
pub(super) fn start_of(sweep: &Sweep, settings: &Settings) -> Option<String> {
    let start = match &settings.start_from {
        Some(path) => path.display().to_string(),
        None => settings.start.label().to_lowercase(),
    };
    sweep.ranges.iter().all(|range| range.parameter != Key::Start).then_some(start)
}

/// Why there is no suggestion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NoSuggestion {
    #[error("Δq is not swept.")]
    NotSwept,
    #[error("This method does not use Δq.")]
    Unused,
    #[error("Too few runs have finished.")]
    TooFewRuns,
    #[error("No Δq in this range converges.")]
    NoneConverges,
    #[error("No Δq can help: the first step, which ignores Δq, is already too long.")]
    LostByFirstStep,
    #[error("No Δq can help: even the continuous flow from this start misses the operating solution.")]
    FlowMisses,
}

impl NoSuggestion {
    pub(super) fn after(settings: &Settings, failed: &Summary) -> Self {
        if is_lost_by_first_step(settings, failed) { Self::LostByFirstStep } else { Self::NoneConverges }
    }
}

/// Whether the run failed after a first step that crossed the singular surface, and would have for every Δq.
pub fn is_lost_by_first_step(settings: &Settings, run: &Summary) -> bool {
    settings.first_step_ignores_dq() && run.first_crossing == Some(1) && !run.solved()
}

/// For the first method that uses Δq. An unfinished sweep is read at its finest finished level.
pub(super) fn from_ranges(results: &Swept, present: &Settings) -> Result<Suggestion, NoSuggestion> {
    let (sweep, lattice) = (&results.sweep, results.sweep.lattice());
    let (axis, index) = axis_and_method(sweep)?;
    let method = sweep.configurations[index].settings.method;
    let cells = &results.runs[index * lattice.cells()..];
    let (dq_range, other) = (&sweep.ranges[axis], sweep.ranges.get(1 - axis));
    let at_stride = |stride: usize| {
        let dqs = ascending(Some(dq_range), stride);
        let others = ascending(other, stride);
        let cell = |dq, other| cells[lattice.cell(if axis == 0 { [dq, other] } else { [other, dq] })];
        let table: Option<Vec<Vec<Summary>>> =
            dqs.iter().map(|&dq| others.iter().map(|&o| cell(dq, o)).collect()).collect();
        table.filter(|table| stride == 1 || table.len() >= FEWEST_VALUES).zip(Some(others))
    };
    let (table, others) = (0..8).find_map(|level| at_stride(1 << level)).ok_or(NoSuggestion::TooFewRuns)?;

    let settings = sweep.settings(index * lattice.cells());
    let reach = |column: &Vec<Summary>| column.iter().take_while(|run| run.solved()).count();
    let rows =
        table.iter().map(reach).max().filter(|&rows| rows > 0).ok_or(NoSuggestion::after(&settings, &table[0][0]))?;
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
    let value = |row: usize| other.map(|range| range.value(others[row]));
    let holds_for =
        other.and_then(|range| Some((range.parameter.key()?, [0, rows - 1].map(|row| range.value(others[row])))));
    let is_noisy = settings.noise > 0.0 || other.is_some_and(|range| range.parameter == Key::Noise);
    Ok(Suggestion {
        method,
        dq: table[best][0].dq,
        safe: [first, last].map(|column| table[column][0].dq),
        mean_factorizations: mean(best),
        holds_for,
        whole_range: rows == table[0].len(),
        searched: false,
        open_ends: [first == 0, last + 1 == table.len()],
        draws: usize::from(is_noisy),
        lost_by_first_step: table[0]
            .get(rows)
            .filter(|run| is_lost_by_first_step(&settings, run))
            .and_then(|_| value(rows)),
        flow_misses: None,
        start: start_of(sweep, &settings),
        covers: None,
        misses: missed(holds_for, present),
    })
}

pub(super) fn missed(holds_for: Option<(Key, [f64; 2])>, present: &Settings) -> Option<f64> {
    let (key, [from, to]) = holds_for?;
    Some(present.number(key)).filter(|value| !(from..=to).contains(value))
}

/// Which range is Δq's, and which method is the first to use it.
pub(super) fn axis_and_method(sweep: &Sweep) -> Result<(usize, usize), NoSuggestion> {
    let axis = sweep.ranges.iter().position(|range| range.parameter == Key::Dq).ok_or(NoSuggestion::NotSwept)?;
    let uses_dq = |index: &usize| sweep.settings(index * sweep.lattice().cells()).uses(Key::Dq);
    Ok((axis, (0..sweep.configurations.len()).find(uses_dq).ok_or(NoSuggestion::Unused)?))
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
        let noun = self.holds_for.map(|(key, _)| key.noun()).unwrap_or_default();
        let range =
            self.holds_for.map(|(_, [from, to])| format!(" for {noun} from {} to {}", number(from), number(to)));
        let (over, edges_over) = match self.holds_for {
            Some((_, [_, to])) if self.searched => (range, Some(format!(" at {noun} = {}", number(to)))),
            _ => (None, range),
        };
        let dq = number(self.dq);
        let cost = number(self.mean_factorizations);
        let [low, high] = self.safe;
        let width = match high > low {
            true => format!(
                "Every Δq tried from {} to {}, a factor of {}, {}",
                number(low),
                number(high),
                number(high / low),
                if self.covers.is_some() && !self.whole_range { "solves as many" } else { "converges" }
            ),
            false => "No margin was found around it".to_owned(),
        };
        let open_ends = match self.open_ends {
            [true, true] => Some("No smaller or larger value was tried.".into()),
            [true, false] => Some(format!("No value below {} was tried.", number(low))),
            [false, true] => Some(format!("No value above {} was tried.", number(high))),
            [false, false] => None,
        };
        let sentences = [
            (!self.whole_range).then(|| "No Δq tried converges over the whole range.".into()),
            self.lost_by_first_step.map(|value| {
                format!(
                    "At {noun} = {}, no Δq can help: the first step, which ignores Δq, is already too long.",
                    number(value)
                )
            }),
            self.flow_misses.map(|value| {
                format!("At {noun} = {}, even the continuous flow misses the operating solution.", number(value))
            }),
            Some(format!("Δq = {dq} takes {cost} factorisations on average{}.", over.unwrap_or_default())),
            Some(format!("{width}{}.", edges_over.unwrap_or_default())),
            open_ends,
            self.covers.as_ref().map(Coverage::sentence),
            self.start.as_ref().map(|start| format!("This holds for the start \"{start}\" only.")),
            (self.draws > 0).then(|| format!("That is for {} of noise.", count(self.draws, "draw"))),
            self.misses.map(|value| format!("It does not cover the present {noun}, {}.", number(value))),
        ];
        sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}
