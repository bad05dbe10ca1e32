//! Suggests Δq without the whole map, by bisecting for the edges of the safe range.
//!
//! It takes runs to get harder as the other setting grows, and the safe range to be in one piece. The value that
//! it picks is then tried throughout. On a large grid a run may be given up. It then counts as failed, which can only narrow the range.

use foldhash::HashMap;

use super::coverage;
use super::range::Range;
use super::suggestion::{
    NoSuggestion, Suggestion, TIE, ascending, axis_and_method, clear_of_the_edges, is_lost_by_first_step, missed,
    start_of,
};
use super::sweep::{Sweep, Swept};
use crate::limits;
use crate::solver::{Key, Settings, Solver};
use crate::study::batch::attempt::Patience;
use crate::study::batch::pool::SolverPool;
use crate::study::exact_flow::destination;
use crate::study::run::summary::Summary;

/// So many values of Δq, evenly spread, are tried for how far they get, and so many for their cost.
const PROBES: usize = 9;
const CANDIDATES: usize = 5;
/// With noise, a value must converge for so many draws of it.
const DRAWS: u64 = 5;

/// The last of `good..bad` or `bad..good` that holds, counted from `good`, which does.
fn edge(mut good: isize, mut bad: isize, mut holds: impl FnMut(usize) -> bool) -> usize {
    while good.abs_diff(bad) > 1 {
        let middle = good.midpoint(bad);
        if holds(middle as usize) {
            good = middle;
        } else {
            bad = middle;
        }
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

/// The runs of a search, each made once. A column is a value of Δq, and a row one of the other setting.
struct Trials<'a, R> {
    solver: &'a mut Solver,
    known: Option<&'a Swept>,
    base: Settings,
    dqs: &'a [f64],
    other: Option<Key>,
    others: &'a [f64],
    tried: HashMap<[usize; 2], Vec<Summary>>,
    report: R,
}

impl<R: FnMut(&Settings, Summary)> Trials<'_, R> {
    /// One for each draw of noise, up to the first that fails.
    fn runs(&mut self, column: usize, row: usize) -> &[Summary] {
        self.tried.entry([column, row]).or_insert_with(|| {
            let mut settings = Settings { dq: Some(self.dqs[column]), ..self.base.clone() };
            if let Some(key) = self.other {
                settings.set_number(key, self.others[row]);
            }
            let mut runs: Vec<Summary> = Vec::new();
            for draw in 0..if settings.noise > 0.0 { DRAWS } else { 1 } {
                settings.seed = (self.base.seed + draw) % (limits::SEED + 1);
                let run =
                    self.known.and_then(|known| known.find(&settings)).filter(|run| !run.given_up).unwrap_or_else(
                        || {
                            let patience =
                                if self.solver.grid().is_small() { Patience::ToTheEnd } else { Patience::GiveUp };
                            let run = patience.summarise(self.solver, &settings);
                            (self.report)(&settings, run);
                            run
                        },
                    );
                runs.push(run);
                if !run.solved() {
                    break;
                }
            }
            runs
        })
    }

    fn cost(&mut self, column: usize, row: usize) -> Option<f64> {
        let runs = self.runs(column, row);
        let total: Option<usize> = runs.iter().map(|run| run.solved().then_some(run.factorizations)).sum();
        Some(total? as f64 / runs.len() as f64)
    }

    /// For a row in which no Δq converges.
    fn obstacle(&mut self, column: usize, row: usize) -> NoSuggestion {
        let mut settings = self.base.clone();
        if let Some(key) = self.other {
            settings.set_number(key, self.others[row]);
        }
        if let Some(failed) = self.runs(column, row).last() {
            settings.seed = failed.seed;
        }
        if !settings.follows_the_flow() {
            let failed = self.runs(column, row).iter().any(|run| is_lost_by_first_step(&settings, run));
            return if failed { NoSuggestion::LostByFirstStep } else { NoSuggestion::NoneConverges };
        }
        if destination::from_the_start(self.solver, &settings).misses() {
            return NoSuggestion::FlowMisses;
        }
        self.solver.begin(&settings);
        self.solver.step();
        match settings.first_step_ignores_dq() && destination::from_here(self.solver).misses() {
            true => NoSuggestion::LostByFirstStep,
            false => NoSuggestion::NoneConverges,
        }
    }
}

/// Over the values of a sweep, and the `present` value of its other setting. It uses the runs that are `known`, and
/// `report` hears of each run that it makes.
pub fn search(
    solver: &mut Solver,
    sweep: &Sweep,
    present: &Settings,
    known: Option<&Swept>,
    mut report: impl FnMut(&Settings, Summary),
) -> Result<Suggestion, NoSuggestion> {
    let (axis, method) = axis_and_method(sweep)?;
    if !sweep.ranges.iter().all(Range::is_ordered) {
        let mut results =
            known.filter(|known| known.sweep == *sweep).cloned().unwrap_or_else(|| Swept::new(sweep.clone()));
        let lattice = sweep.lattice();
        let columns = spread(
            0,
            sweep.ranges[axis].count - 1,
            if sweep.ranges[axis].list.is_some() { usize::from(u16::MAX) } else { PROBES },
        );
        let is_probed = |run: usize| {
            run / lattice.cells() == method && columns.contains(&lattice.place(run % lattice.cells())[axis])
        };
        let wanted: Vec<bool> =
            (0..sweep.runs()).map(|run| is_probed(run) && results.runs[run].is_none_or(|run| run.given_up)).collect();
        let whole = Sweep { patience: Patience::ToTheEnd, ..sweep.clone() };
        whole.solve_where(
            solver.grid(),
            &SolverPool::on_every_core(solver.cancel()),
            |run| wanted[run],
            |batch| {
                for &(run, summary) in &batch {
                    report(&sweep.settings(run), summary);
                }
                results.add(batch);
            },
        );
        return coverage::suggest(&results, present);
    }
    let values =
        |range: &Range| ascending(Some(range), 1).into_iter().map(|index| range.value(index)).collect::<Vec<_>>();
    let dqs = values(&sweep.ranges[axis]);
    let other = sweep.ranges.get(1 - axis);
    let mut others = other.map_or(vec![f64::NAN], values);
    others.extend(other.and_then(|range| range.place_of(present)));
    others.sort_by(f64::total_cmp);
    others.dedup();
    let base = sweep.settings(method * sweep.lattice().cells());
    let other = other.and_then(|range| range.parameter.key());
    let is_noisy = base.noise > 0.0 || other == Some(Key::Noise);
    let mut trials =
        Trials { solver, known, base, dqs: &dqs, other, others: &others, tried: HashMap::default(), report };
    let mut limit = others.len();
    loop {
        // From the largest Δq down, since those take the fewest steps. Each need only beat the best so far.
        let (mut rows, mut best) = (0, 0);
        for column in spread(0, dqs.len() - 1, PROBES).into_iter().rev() {
            if rows == limit {
                break;
            }
            if trials.cost(column, rows).is_some() {
                rows = 1 + edge(rows as isize, limit as isize, |row| trials.cost(column, row).is_some());
                best = column;
            }
        }
        let Some(hardest) = rows.checked_sub(1) else {
            return Err(trials.obstacle(dqs.len() - 1, 0));
        };
        let [first, last] = [-1, dqs.len() as isize]
            .map(|bad| edge(best as isize, bad, |column| trials.cost(column, hardest).is_some()));
        let clear = clear_of_the_edges([first, last], dqs.len());
        let priced = |column: usize| Some((column, trials.cost(column, hardest)?));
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
            if let Some(total) = (0..rows).rev().map(|row| trials.cost(column, row)).sum::<Option<f64>>() {
                let safe = if is_unbroken { [first, last] } else { [column; 2] };
                let holds_for = other.map(|key| (key, [others[0], others[hardest]]));
                let obstacle = (rows < others.len()).then(|| trials.obstacle(column, rows));
                let met = |kind: NoSuggestion| (obstacle == Some(kind)).then(|| others[rows]);
                return Ok(Suggestion {
                    method: trials.base.method,
                    start: start_of(sweep, &trials.base),
                    covers: None,
                    dq: dqs[column],
                    safe: safe.map(|column| dqs[column]),
                    mean_factorizations: total / rows as f64,
                    holds_for,
                    whole_range: rows == others.len(),
                    searched: true,
                    open_ends: [safe[0] == 0, safe[1] + 1 == dqs.len()],
                    draws: if is_noisy { DRAWS as usize } else { 0 },
                    lost_by_first_step: met(NoSuggestion::LostByFirstStep),
                    flow_misses: met(NoSuggestion::FlowMisses),
                    misses: missed(holds_for, present),
                });
            }
        }
        limit = hardest;
    }
}
