//! Finds why a run went wrong, from what it measured, and where that began.

use serde::Serialize;

use super::nose;
use crate::flow::{Grid, Quantity, Role, Voltage, phasor_distance};
use crate::formatting::{self, NAMED_BUSES, significant, typeset};
use crate::solver::{Settings, Solution, Solver, Status, Step};
use crate::sparse::largest;
use crate::study::run::summary::Summary;

/// Scheduled generation beyond this many times the load is more than losses and a slack can explain.
const UNBALANCED: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Cause {
    RoundOff,
    LimitsCycle,
    UnbalancedData,
    /// The solution turns back before this load.
    NoSolution,
    /// None was found, and nor was a nose.
    NoSolutionFound,
    UnstableStep,
    StartOnOtherSide,
    CrossedSingularSurface,
    StepsTooShort,
    /// None of the others was measured.
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub cause: Cause,
    pub sentences: Vec<String>,
    /// The first step that went wrong, or 0 for the start.
    pub step: Option<usize>,
    /// The worst first.
    pub buses: Vec<u32>,
    pub load_scale_limit: Option<f64>,
}

impl Finding {
    fn new(cause: Cause, sentence: impl Into<String>) -> Self {
        Self { cause, sentences: vec![sentence.into()], step: None, buses: Vec::new(), load_scale_limit: None }
    }
}

/// The steps after which det J has another sign. A limit event changes J itself, so it tells nothing.
pub fn crossings(steps: &[Step]) -> impl Iterator<Item = usize> {
    let crosses = |pair: &&[Step]| {
        pair[0].events.is_empty() && pair[0].determinant_sign.zip(pair[1].determinant_sign).is_some_and(|(a, b)| a != b)
    };
    steps.windows(2).filter(crosses).map(|pair| pair[0].k)
}

/// The numbers of the buses with the largest scores, down to a tenth of the largest.
pub fn worst_buses(grid: &Grid, score: impl Fn(usize) -> f64) -> Vec<u32> {
    let mut scored: Vec<(f64, usize)> = (0..grid.nodes.len()).map(|slot| (score(slot).min(f64::MAX), slot)).collect();
    let worst = largest(scored.iter().map(|entry| entry.0));
    scored.retain(|entry| entry.0 >= worst / 10.0);
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.iter().take(NAMED_BUSES).map(|entry| grid.number(entry.1)).collect()
}

/// The largest difference in a V or in the angle across a branch, in words, and the buses with the largest.
fn difference(grid: &Grid, from: &[Voltage], to: &[Voltage]) -> (String, Vec<u32>) {
    let change = |slot: usize, side: usize| to[slot][side] - from[slot][side];
    let mut scores: Vec<f64> = (0..from.len()).map(|slot| change(slot, 1).abs()).collect();
    let slot = (0..from.len()).max_by(|&a, &b| scores[a].total_cmp(&scores[b])).unwrap_or(0);
    let mut worst = (
        scores[slot],
        format!("{} at bus {} by {} p.u.", Quantity::Magnitude.symbol(), grid.number(slot), typeset(scores[slot])),
    );
    for ([a, b], _) in grid.branches() {
        let across = (change(a, 0) - change(b, 0)).abs();
        [a, b].into_iter().for_each(|end| scores[end] = scores[end].max(across));
        if across > worst.0 {
            worst = (
                across,
                format!(
                    "the angle across branch {}-{} by {}°.",
                    grid.number(a),
                    grid.number(b),
                    typeset(across.to_degrees())
                ),
            );
        }
    }
    (worst.1, worst_buses(grid, |slot| scores[slot]))
}

/// Takes the run's first k steps again, and says what the last of them did.
fn blame_step(solver: &mut Solver, settings: &Settings, k: usize, cause: Cause, what: String) -> Finding {
    solver.begin(settings);
    (1..k).for_each(|_| drop(solver.step()));
    let before = solver.voltages();
    solver.step();
    let (moved, buses) = difference(solver.grid(), &before, &solver.voltages());
    Finding { step: Some(k), buses, ..Finding::new(cause, format!("Step {k} {what}: it moved {moved}")) }
}

/// What the sides of a run's points show, if anything.
pub fn by_side(solver: &mut Solver, settings: &Settings, steps: &[Step], own: &Solution) -> Option<Finding> {
    if own.side_of(steps.first()?.determinant_sign) == Some(-1) {
        solver.begin(settings);
        let (off, buses) = difference(solver.grid(), own, &solver.voltages());
        let sentence = format!(
            "The start is already on the other side of the singular surface, which the Newton flow cannot cross. It misses {off}"
        );
        return Some(Finding { step: Some(0), buses, ..Finding::new(Cause::StartOnOtherSide, sentence) });
    }
    let k = crossings(steps).next()?;
    let what = "jumped across the singular surface".into();
    let mut finding = blame_step(solver, settings, k, Cause::CrossedSingularSurface, what);
    if k == 1 && settings.first_step_ignores_dq() {
        finding
            .sentences
            .push(format!("No Δq can help: the first step has h = {} whatever Δq is.", typeset(settings.h)));
    }
    Some(finding)
}

/// For a run that `solver` has just ended without converging. It uses the solver for other runs.
pub fn of_failure(solver: &mut Solver, settings: &Settings, summary: &Summary, steps: &[Step]) -> Finding {
    if let Some(finding) = at_the_last_point(solver, settings, summary) {
        return finding;
    }
    let at_the_end = worst_buses(solver.grid(), |slot| largest(solver.state().0.shortfall[slot].into_iter()));
    let Some(own) = solver.own_solution(settings) else { return without_a_solution(solver, settings) };
    if let Some(finding) = unstable_step(settings, steps).or_else(|| by_side(solver, settings, steps, &own)) {
        return finding;
    }
    // Short steps lower the mismatch near a singular J too, but there ‖f‖ leaps about.
    let steady = |pair: &[Step]| {
        pair[1].mismatch <= pair[0].mismatch && pair[1].flow_norm <= pair[0].flow_norm.map(|rate| 1.2 * rate)
    };
    if summary.status == Status::MaxIterations && steps[steps.len().saturating_sub(10)..].windows(2).all(steady) {
        let sentence = format!(
            "The mismatch, {} p.u., was not rising: the steps are too short for the step limit.",
            typeset(summary.mismatch)
        );
        return Finding { buses: at_the_end, ..Finding::new(Cause::StepsTooShort, sentence) };
    }
    solver.begin(settings);
    let before = std::iter::once(solver.totals().mismatch).chain(steps.iter().map(|step| step.mismatch));
    let rise = steps
        .iter()
        .zip(before)
        .find(|(step, before)| step.events.is_empty() && step.mismatch.total_cmp(before).is_gt());
    let mut finding = match rise {
        Some((step, before)) => blame_step(
            solver,
            settings,
            step.k,
            Cause::Unknown,
            format!("was the first to raise the mismatch, from {} to {} p.u.", typeset(before), typeset(step.mismatch)),
        ),
        None => Finding {
            buses: at_the_end.clone(),
            ..Finding::new(
                Cause::Unknown,
                format!(
                    "The mismatch, {} p.u., sits at {}.",
                    typeset(summary.mismatch),
                    formatting::buses(&at_the_end)
                ),
            )
        },
    };
    finding.sentences.push("The grid does have a solution.".into());
    finding
}

fn at_the_last_point(solver: &Solver, settings: &Settings, summary: &Summary) -> Option<Finding> {
    let ((stiffest, floor), cycling) = (solver.grid().round_off_floor(), solver.driver.cycling_buses());
    if summary.status != Status::Diverged && summary.mismatch < 20.0 * floor && settings.tol < 100.0 * floor {
        let buses = vec![solver.grid().number(stiffest)];
        let (floor, place) = (typeset(floor.max(summary.mismatch)), formatting::buses(&buses));
        let sentence = format!(
            "The tolerance is below the round-off floor, about {floor} p.u., which the smallest impedance sets at {place}."
        );
        return Some(Finding { buses, ..Finding::new(Cause::RoundOff, sentence) });
    }
    let sentence = format!("The reactive limits keep switching back and forth at {}.", formatting::buses(&cycling));
    (!cycling.is_empty()).then(|| Finding { buses: cycling, ..Finding::new(Cause::LimitsCycle, sentence) })
}

fn unstable_step(settings: &Settings, steps: &[Step]) -> Option<Finding> {
    let factor = settings.rule().and(settings.method.definition().error_factor())?;
    // After a crossing, the sizes of the steps say nothing about the cause.
    let mut sound = steps.iter().take(crossings(steps).next().unwrap_or(usize::MAX));
    let (k, h, z) = sound
        .find_map(|step| step.h.map(|h| (step.k, h, (factor.z)(h).abs())).filter(|&(_, h, z)| h > 1.0 && z >= 0.95))?;
    let effect = if z >= 1.0 { "unstable even at the solution" } else { "barely stable even at the solution" };
    Some(Finding {
        step: Some(k),
        ..Finding::new(
            Cause::UnstableStep,
            format!("Step {k} has h = {}, which is {effect}: |z| = {}.", typeset(h), typeset(z)),
        )
    })
}

/// The island whose generators, the slack aside, are scheduled furthest beyond its load.
fn unbalanced(grid: &Grid, load_scale: f64) -> Option<Finding> {
    let scheduled =
        |slot: usize| if grid.nodes[slot].role == Role::Slack { 0.0 } else { grid.nodes[slot].generation[0] };
    let mut totals = vec![[0.0; 2]; grid.slacks.len()];
    for (slot, node) in grid.nodes.iter().enumerate() {
        let [generation, load] = &mut totals[node.island as usize];
        (*generation, *load) = (*generation + scheduled(slot), *load + load_scale * node.load[0]);
    }
    let (island, &[generation, load]) =
        totals.iter().enumerate().find(|(_, [generation, load])| *load > 0.0 && *generation > UNBALANCED * load)?;
    let buses =
        worst_buses(grid, |slot| if grid.nodes[slot].island as usize == island { scheduled(slot) } else { 0.0 });
    let [generation_mw, load_mw] = [generation, load].map(|power| significant(power * grid.case.base_mva, 4));
    let sentence = format!(
        "The data cannot balance: {generation_mw} MW of generation is scheduled, {} times the load of {load_mw} MW, most of it at {}.",
        significant(generation / load, 2),
        formatting::buses(&buses)
    );
    Some(Finding { buses, ..Finding::new(Cause::UnbalancedData, sentence) })
}

fn without_a_solution(solver: &mut Solver, settings: &Settings) -> Finding {
    let grid = solver.grid().clone();
    let unbalanced = unbalanced(&grid, settings.load_scale);
    let Some(walk) = nose::towards(solver, settings) else {
        return unbalanced.unwrap_or_else(|| {
            Finding::new(Cause::NoSolutionFound, "No solution was found at any load that was tried; check the data.")
        });
    };
    let (first, last, end) = (&walk.points[0], &walk.points[walk.turn.unwrap_or(walk.points.len() - 1)], walk.end());
    let buses = worst_buses(&grid, |slot| {
        phasor_distance([0.0, first.magnitudes[slot].into()], [0.0, last.magnitudes[slot].into()])
    });
    let (scale, place, is_heavy) =
        (significant(end, 4), formatting::buses(&buses), settings.load_scale > first.load_scale);
    let (cause, sentence) = match walk.turn {
        _ if (settings.load_scale - end) * (settings.load_scale - first.load_scale) <= 0.0 => {
            return Finding {
                load_scale_limit: Some(settings.load_scale),
                ..Finding::new(
                    Cause::Unknown,
                    "Changing the load gradually does reach a solution, so the start is at fault.",
                )
            };
        }
        Some(_) if is_heavy => (
            Cause::NoSolution,
            format!(
                "The grid has no solution at this load: its nose is at a load scale of {scale}. V falls most at {place}."
            ),
        ),
        Some(_) => (
            Cause::NoSolution,
            format!(
                "The grid has no solution at this load: below a load scale of {scale}, the surplus cannot reach the slack."
            ),
        ),
        None => (
            Cause::NoSolutionFound,
            format!(
                "No solution was found at this load. One could be followed only as far as a load scale of {scale}."
            ),
        ),
    };
    let mut finding =
        unbalanced.unwrap_or(Finding { cause, sentences: Vec::new(), step: None, buses, load_scale_limit: None });
    finding.sentences.push(sentence);
    Finding { load_scale_limit: Some(end), ..finding }
}
