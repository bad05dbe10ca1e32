//! Picks Δq from a finished sweep: of the values that solve the most problems, the cheapest that is clear of the edges.

use std::ops::RangeInclusive;

use serde::Serialize;

use super::comparison::{Comparison, Problem};
use super::range::Over;
use crate::formatting::{NAMED_BUSES, count, grouped, number, typeset_to};
use crate::solver::{Choice, Key, Method, Settings};
use crate::study::run::summary::Summary;

/// The part of the best range that is kept clear at each end. Past an end, runs fail or were not tried.
const MARGIN: f64 = 0.2;
/// Costs this close count as equal, and the value nearer the middle wins.
const TIE: f64 = 1.01;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Suggestion {
    pub method: Method,
    pub dq: f64,
    /// The ends of the unbroken range of Δq that solves as many problems. It is safe only with `whole_range`.
    pub safe: [f64; 2],
    pub mean_factorizations: f64,
    /// Another swept setting, and the values from its least on at which `dq` solves every problem.
    pub holds_for: Option<(Key, [f64; 2])>,
    /// Whether it solves every problem.
    pub whole_range: bool,
    /// Whether each end of `safe` is only the end of the values that were tried.
    pub open_ends: [bool; 2],
    /// How many draws of noise were tried. 0 where there is no noise.
    pub draws: usize,
    /// The value just past `holds_for`, if the first step makes a run there fail at every Δq.
    pub lost_by_first_step: Option<f64>,
    /// The same value, if the continuous flow has been followed from there and misses the operating solution.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flow_misses: Option<f64>,
    /// The present value of that setting, if the suggestion does not hold for it.
    pub misses: Option<f64>,
    /// The start that it was found for, unless the start is swept.
    pub start: Option<String>,
    pub covers: Coverage,
    /// The configuration that it is for.
    #[serde(skip)]
    pub rival: usize,
    /// The value just past `holds_for`, and a problem there that no Δq solves.
    #[serde(skip)]
    pub first_failure: Option<(f64, Problem)>,
}

/// Which of the problems a Δq solves.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Coverage {
    /// What they differ in.
    pub over: String,
    pub solved: usize,
    pub missed: Vec<String>,
    /// How many outages split the grid or have no solution.
    pub excluded: usize,
    /// How many of which, and the first few that are missed.
    #[serde(skip)]
    words: [String; 2],
}

/// Why there is no suggestion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NoSuggestion {
    #[error("Δq is not swept.")]
    NotSwept,
    #[error("This method does not use Δq.")]
    Unused,
    #[error("Δq is suggested when every run has finished.")]
    Unfinished,
    #[error("No Δq in this range converges.")]
    NoneConverges,
    #[error("No Δq in this range converges: the first step, which ignores Δq, is already too long.")]
    LostByFirstStep,
}

/// Whether the run failed after a first step that changed the sign of det J, and that no Δq shortens.
pub fn is_lost_by_first_step(settings: &Settings, run: &Summary) -> bool {
    settings.first_step_ignores_dq() && run.first_crossing == Some(1) && !run.solved()
}

/// One problem, with its run at each Δq from the least to the largest.
struct Row<'a> {
    problem: Problem,
    runs: Vec<&'a Summary>,
}

fn rows(comparison: &Comparison, axis: usize, rival: usize) -> Option<Vec<Row<'_>>> {
    let sweep_of = |problem: &Problem| &comparison.parts[problem.part].swept.sweep;
    let row = |problem: Problem| {
        let sweep = sweep_of(&problem);
        let at = |index: usize| {
            comparison.run(Problem { cell: problem.cell + index * sweep.stride(axis), ..problem }, rival)
        };
        let mut runs: Vec<&Summary> = (0..sweep.ranges[axis].count).map(at).collect::<Option<_>>()?;
        runs.sort_by(|a, b| a.dq.total_cmp(&b.dq));
        Some(Row { problem, runs })
    };
    comparison.problems().filter(|problem| sweep_of(problem).index_in(axis, problem.cell) == 0).map(row).collect()
}

fn clear_of_the_edges([first, last]: [usize; 2]) -> RangeInclusive<usize> {
    let margin = (((last - first + 1) as f64 * MARGIN).ceil() as usize).min((last - first) / 2);
    first + margin..=last - margin
}

/// For the first configuration that uses Δq. A run that was given up counts as failed.
pub fn suggest(comparison: &Comparison, present: &Settings) -> Result<Suggestion, NoSuggestion> {
    let sweep = comparison.sweep();
    let axis = sweep.axis_of(Key::Dq).ok_or(NoSuggestion::NotSwept)?;
    let uses_dq = |&rival: &usize| sweep.configurations[rival].settings.uses(Key::Dq);
    let rival = (0..comparison.rivals()).find(uses_dq).ok_or(NoSuggestion::Unused)?;
    let settings = &sweep.configurations[rival].settings;
    let mut rows = rows(comparison, axis, rival).ok_or(NoSuggestion::Unfinished)?;
    let excluded = rows.extract_if(.., |row| row.runs[0].excluded.is_some()).count();
    let is_lost_at_once = |row: &Row| row.runs.iter().all(|run| is_lost_by_first_step(settings, run));

    let columns: Vec<usize> = (0..sweep.ranges[axis].count).collect();
    let solved = |column: usize| rows.iter().map(move |row| row.runs[column]).filter(|run| run.solved());
    let most = columns.iter().map(|&column| solved(column).count()).max().unwrap_or(0);
    let stretches = columns.split(|&column| most == 0 || solved(column).count() < most);
    let Some(longest @ &[first, ..]) = stretches.max_by_key(|stretch| stretch.len()) else {
        return Err(if rows.iter().any(is_lost_at_once) {
            NoSuggestion::LostByFirstStep
        } else {
            NoSuggestion::NoneConverges
        });
    };
    let last = first + longest.len() - 1;
    let clear = clear_of_the_edges([first, last]);
    let mean = |column: usize| solved(column).map(|run| run.factorizations).sum::<usize>() as f64 / most as f64;
    let cheapest = clear.clone().map(mean).fold(f64::INFINITY, f64::min);
    let cheap = clear.filter(|&column| mean(column) <= TIE * cheapest);
    let best = cheap.min_by_key(|&column| (2 * column).abs_diff(first + last)).unwrap_or(first);

    let failed: Vec<&Row> = rows.iter().filter(|row| !row.runs[best].solved()).collect();
    let along = sweep.ranges.iter().enumerate().find_map(|(other, range)| {
        range.parameter.key().filter(|key| !matches!(key, Key::Dq | Key::Start | Key::Seed)).zip(Some(other))
    });
    let value = |row: &Row| {
        let (own, (_, other)) = (&comparison.parts[row.problem.part].swept.sweep, along?);
        own.ranges[other].number(own.index_in(other, row.problem.cell))
    };
    let edge = failed.iter().filter_map(|row| value(row)).reduce(f64::min);
    let hopeless = failed.iter().find(|row| value(row) == edge && !row.runs.iter().any(|run| run.solved()));
    let held = rows.iter().filter_map(value).filter(|&value| edge.is_none_or(|edge| value < edge));
    let ends = held.clone().reduce(f64::min).zip(held.reduce(f64::max));
    let holds_for = along.zip(ends).map(|((key, _), (from, to))| (key, [from, to]));
    let is_noisy = settings.noise > 0.0 || sweep.axis_of(Key::Noise).is_some();
    let start =
        settings.start_from.as_ref().map_or(settings.start.label().to_lowercase(), |path| path.display().to_string());
    Ok(Suggestion {
        method: settings.method,
        dq: rows[0].runs[best].dq,
        safe: [first, last].map(|column| rows[0].runs[column].dq),
        mean_factorizations: mean(best),
        holds_for,
        whole_range: failed.is_empty(),
        open_ends: [first == 0, last + 1 == columns.len()],
        draws: if is_noisy { sweep.axis_of(Key::Seed).map_or(1, |seeds| sweep.ranges[seeds].count) } else { 0 },
        lost_by_first_step: edge.filter(|_| failed.iter().any(|row| value(row) == edge && is_lost_at_once(row))),
        flow_misses: None,
        misses: holds_for
            .and_then(|(key, [from, to])| Some(present.number(key)).filter(|own| !(from..=to).contains(own))),
        start: sweep.axis_of(Key::Start).is_none().then_some(start),
        covers: Coverage::of(comparison, axis, most, &failed, excluded),
        rival,
        first_failure: edge.zip(hopeless.map(|row| row.problem)),
    })
}

impl Coverage {
    /// `axis` is that of Δq.
    fn of(comparison: &Comparison, axis: usize, solved: usize, failed: &[&Row], excluded: usize) -> Self {
        let others = comparison.sweep().ranges.iter().map(|range| range.parameter).filter(|over| *over != Key::Dq);
        let over: Vec<Over> = comparison.is_over_grids.then_some(Over::Grids).into_iter().chain(others).collect();
        let is_of_the_start =
            |over: &Over| matches!(over.key(), Some(Key::Alpha | Key::Noise | Key::Seed | Key::Start));
        let all = solved + failed.len();
        let [verb, noun] =
            if over.iter().all(is_of_the_start) { ["converges from", "start"] } else { ["solves", "problem"] };
        let how_many = match (over.len(), failed.len()) {
            (0, _) => "converges from the given start".into(),
            (_, 0) if all > 1 => format!("{verb} all {} ({})", count(all, noun), comparison.in_brief(Some(axis))),
            _ => format!("{verb} {} of {} ({})", grouped(solved), count(all, noun), comparison.in_brief(Some(axis))),
        };
        let label = |row: &&Row| comparison.label(row.problem, Some(axis));
        let mut named: Vec<String> = failed.iter().take(NAMED_BUSES).map(label).collect();
        named.extend((failed.len() > NAMED_BUSES).then(|| format!("and {} more", grouped(failed.len() - NAMED_BUSES))));
        // With one other range, a problem is one of its values.
        let value = |row: &&Row| {
            let sweep = &comparison.parts[row.problem.part].swept.sweep;
            let is_alone = sweep.ranges.len() == 2 && !comparison.is_over_grids;
            if is_alone { sweep.ranges[1 - axis].label(sweep.index_in(1 - axis, row.problem.cell)) } else { label(row) }
        };
        Self {
            over: over.iter().map(|over| over.noun()).collect::<Vec<_>>().join(", "),
            solved,
            missed: failed.iter().map(value).collect(),
            excluded,
            words: [how_many, named.join("; ")],
        }
    }
}

impl Suggestion {
    pub fn sentence(&self) -> String {
        let noun = self.holds_for.map(|(key, _)| key.noun());
        let at = |value: Option<f64>| Some(format!("At {} = {}", noun.as_ref()?, typeset_to(value?, 5)));
        let [low, high] = self.safe.map(number);
        let width = match (self.safe[1] > self.safe[0], self.whole_range) {
            (true, true) => format!("So does every Δq tried from {low} to {high}."),
            (true, false) => format!("Every Δq tried from {low} to {high} solves as many."),
            (false, _) => "No margin was found around it.".to_owned(),
        };
        let open_ends = match self.open_ends {
            [true, true] => Some("No smaller or larger value was tried.".into()),
            [true, false] => Some(format!("No value below {low} was tried.")),
            [false, true] => Some(format!("No value above {high} was tried.")),
            [false, false] => None,
        };
        let Coverage { excluded, words: [how_many, missed], .. } = &self.covers;
        let sentences = [
            (!self.whole_range).then(|| "No Δq tried converges over the whole range.".into()),
            Some(format!("Δq = {} {how_many}.", number(self.dq))),
            Some(width),
            open_ends,
            Some(format!(
                "Δq = {} takes {} factorisations on average.",
                number(self.dq),
                number(self.mean_factorizations)
            )),
            (!self.whole_range).then(|| format!("It fails for: {missed}.")),
            at(self.lost_by_first_step)
                .map(|at| format!("{at}, the first step, which ignores Δq, is already too long.")),
            at(self.flow_misses).map(|at| format!("{at}, the continuous flow misses the operating solution too.")),
            (*excluded > 0)
                .then(|| format!("Outages that split the grid or have no solution are left out: {excluded}.")),
            self.start.as_ref().map(|start| format!("This holds for the start \"{start}\" only.")),
            (self.draws == 1).then(|| "That is for one draw of noise.".into()),
            self.misses
                .zip(noun.as_ref())
                .map(|(value, noun)| format!("It does not cover the present {noun}, {}.", number(value))),
        ];
        sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}
