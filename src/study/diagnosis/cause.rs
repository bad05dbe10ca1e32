//! Finds why a run went wrong, from what it measured, and where that began.

use super::finding::{Cause, Finding};
use super::unsolvable;
use super::worst::worst_buses;
use crate::flow::{Grid, Quantity, Voltage};
use crate::formatting::{self, count, grouped, typeset};
use crate::limits;
use crate::solver::{FirstStep, Settings, Solution, Solver, Status, Step};
use crate::sparse::largest;
use crate::study::batch::attempt::Patience;
use crate::study::exact_flow::destination::{self, Destination};
use crate::study::run::summary::{Summary, Verdict};

/// A slow run is tried with as many steps as this, divided by the number of buses. That takes about a second.
const LONG_RUN_BUDGET: usize = 5_000_000;
/// The likeliest to converge first.
const DQ_LADDER: [f64; 6] = [100.0, 10.0, 1000.0, 1.0, 1e4, 0.1];
/// A diagnosis keeps in proportion to its run: a slow run, and a trial, get at most so many times its step limit.
const LONG_RUN_FACTOR: usize = 100;
const TRIAL_FACTOR: usize = 3;
const CROSSING: &str = "jumped past a point where J is singular";

/// The steps after which det J has another sign. A limit event changes J itself, so it tells nothing.
pub fn crossings(steps: &[Step]) -> impl Iterator<Item = usize> {
    let crosses = |pair: &&[Step]| {
        pair[0].events.is_empty() && pair[0].determinant_sign.zip(pair[1].determinant_sign).is_some_and(|(a, b)| a != b)
    };
    steps.windows(2).filter(crosses).map(|pair| pair[0].k)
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
        for end in [a, b] {
            scores[end] = scores[end].max(across);
        }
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
    for _ in 1..k {
        solver.step();
    }
    let before = solver.voltages();
    solver.step();
    let (moved, buses) = difference(solver.grid(), &before, &solver.voltages());
    Finding { step: Some(k), buses, ..Finding::new(cause, format!("Step {k} {what}: it moved {moved}")) }
}

/// So many steps are tried one by one, and any later ones by bisection.
const STEPS_TRIED_IN_TURN: usize = 8;

/// Where the flow leads from the point after step k.
fn destination_after(solver: &mut Solver, settings: &Settings, k: usize) -> Destination {
    solver.begin(settings);
    for _ in 0..k {
        solver.wait_while_paused();
        solver.step();
    }
    destination::from_here(solver)
}

/// Blames the start, if even the continuous flow from it misses the operating solution.
fn bad_start(solver: &mut Solver, settings: &Settings, steps: &[Step], own: &Solution) -> Option<Finding> {
    let destination = Some(destination::from_the_start(solver, settings)).filter(|destination| destination.misses())?;
    let has_other_sign = steps.first().is_some_and(|step| own.side_of(step.determinant_sign) == Some(-1));
    solver.begin(settings);
    let (off, buses) = difference(solver.grid(), own, &solver.voltages());
    let sentence = format!(
        "The start is too poor: the continuous flow from it {}, so very short steps fail too. The start differs from the solution in {off}",
        destination.predicate()
    );
    let cause = if has_other_sign { Cause::StartOnOtherSide } else { Cause::FlowMisses };
    Some(Finding { step: Some(0), buses, ..Finding::new(cause, sentence) })
}

/// Blames the first step from whose landing point the flow no longer arrives, given that it does from the start.
fn bad_step(solver: &mut Solver, settings: &Settings, steps: &[Step]) -> Option<Finding> {
    let mut misses = |k: usize| destination_after(solver, settings, k).misses();
    let in_turn = steps.len().min(STEPS_TRIED_IN_TURN);
    let k = (1..=in_turn).find(|&k| misses(k)).or_else(|| {
        let mut good = in_turn;
        let mut bad = crossings(steps).chain([steps.len()]).take(2).find(|&k| k > good && misses(k))?;
        while bad - good > 1 {
            let middle = good.midpoint(bad);
            if misses(middle) { bad = middle } else { good = middle }
        }
        Some(bad)
    })?;
    let mut finding = match crossings(steps).any(|crossing| crossing == k) {
        true => blame_step(solver, settings, k, Cause::CrossedSingularSurface, CROSSING.into()),
        false => blame_step(
            solver,
            settings,
            k,
            Cause::StepTooLong,
            "was too long, and the flow from where it lands misses the operating solution".into(),
        ),
    };
    if k == 1 && settings.first_step_ignores_dq() {
        finding.sentences.push(format!("{}.", first_step_is_fixed(settings)));
    }
    Some(finding)
}

/// Tells a bad start from a bad step: by the continuous flow where there is one, and otherwise by the sign of det J.
pub fn start_or_step(solver: &mut Solver, settings: &Settings, steps: &[Step], own: &Solution) -> Option<Finding> {
    if !settings.follows_the_flow() {
        return unstable_step(settings, steps).or_else(|| by_side(solver, settings, steps, own));
    }
    bad_start(solver, settings, steps, own)
        .or_else(|| unstable_step(settings, steps))
        .or_else(|| bad_step(solver, settings, steps))
}

/// What the signs of det J along a run show, if anything.
fn by_side(solver: &mut Solver, settings: &Settings, steps: &[Step], own: &Solution) -> Option<Finding> {
    if own.side_of(steps.first()?.determinant_sign) == Some(-1) {
        solver.begin(settings);
        let (off, buses) = difference(solver.grid(), own, &solver.voltages());
        let sentence = format!(
            "At the start, det J has the opposite sign from the operating solution's, and the Newton flow cannot change that sign. The start differs from the solution in {off}"
        );
        return Some(Finding { step: Some(0), buses, ..Finding::new(Cause::StartOnOtherSide, sentence) });
    }
    let k = crossings(steps).next()?;

    let mut finding = blame_step(solver, settings, k, Cause::CrossedSingularSurface, CROSSING.into());
    if k == 1 && settings.first_step_ignores_dq() {
        finding.sentences.push(format!("{}.", first_step_is_fixed(settings)));
    }
    Some(finding)
}

fn first_step_is_fixed(settings: &Settings) -> String {
    let shortened = if settings.q_limits { ", or less if it meets a reactive limit," } else { "" };
    format!("Δq does not shorten the first step: it has h = {}{shortened} whatever Δq is", typeset(settings.h))
}

/// A first step can lose a run without crossing. That shows when every Δq fails after it, and one succeeds without it.
fn is_lost_by_its_first_step(solver: &mut Solver, settings: &Settings) -> bool {
    let mut any_dq_solves = |first_step: Option<FirstStep>| {
        let trial = |dq: f64| Settings {
            dq: Some(dq),
            first_step,
            max_iter: TRIAL_FACTOR * settings.max_iter.min(100),
            ..settings.clone()
        };
        DQ_LADDER.into_iter().any(|dq| Patience::GiveUp.summarise(solver, &trial(dq)).solved())
    };
    settings.first_step_ignores_dq() && !any_dq_solves(settings.first_step) && any_dq_solves(Some(FirstStep::Quantum))
}

/// For a run that `solver` has just ended without converging. It uses the solver for other runs.
pub fn of_failure(solver: &mut Solver, settings: &Settings, summary: &Summary, steps: &[Step]) -> Finding {
    let mut finding = of_this_run(solver, settings, summary, steps);
    let is_open = matches!(finding.cause, Cause::Unknown | Cause::Creeping)
        || matches!(finding.cause, Cause::CrossedSingularSurface | Cause::StepTooLong) && finding.step != Some(1);
    if is_open && is_lost_by_its_first_step(solver, settings) {
        let sentence =
            format!("{}, and after it every Δq tried from 0.1 to 10,000 fails.", first_step_is_fixed(settings));
        finding.sentences.push(sentence);
    }
    finding
}

fn of_this_run(solver: &mut Solver, settings: &Settings, summary: &Summary, steps: &[Step]) -> Finding {
    if let Some(finding) = round_off(solver.grid(), settings, summary) {
        return finding;
    }
    let cycling = solver.cycling_buses();
    let at_the_end = worst_buses(solver.grid(), |slot| largest(solver.state().0.deficit[slot].into_iter()));
    let Some(own) = solver.own_solution(settings) else { return unsolvable::finding(solver, settings) };
    if !cycling.is_empty() {
        let sentence = format!("The reactive limits keep switching back and forth at {}.", formatting::buses(&cycling));
        return Finding { buses: cycling, ..Finding::new(Cause::LimitsCycle, sentence) };
    }
    let is_slow = summary.status == Status::MaxIterations && summary.was_steady;
    // A step that is barely stable may be no fault at all, but only slow.
    if summary.verdict() == Verdict::TooSlow
        && let Some(unstable) = unstable_step(settings, steps)
        && let (longer, _) = longer_run(solver, settings)
        && longer.solved()
    {
        let sentence = format!(
            "The steps overshoot, so the error shrinks only slowly. With a higher step limit, it converges in {}.",
            count(longer.iterations, "step")
        );
        return Finding::new(unstable.cause, sentence);
    }
    let is_on_its_way =
        is_slow && settings.follows_the_flow() && destination_after(solver, settings, steps.len()).arrives();
    if !is_on_its_way && let Some(finding) = start_or_step(solver, settings, steps, &own) {
        return finding;
    }
    if is_on_its_way && let Some(finding) = unstable_step(settings, steps) {
        return finding;
    }
    if is_slow {
        return Finding { buses: at_the_end, ..with_more_steps(solver, settings, summary) };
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
                    "The mismatch is {} p.u., and it is largest at {}.",
                    typeset(summary.mismatch),
                    formatting::buses(&at_the_end)
                ),
            )
        },
    };
    finding.sentences.push("The grid does have a solution.".into());
    finding
}

/// The same run with a higher step limit, and that limit. On a large grid it is given up if its pace is too slow.
fn longer_run(solver: &mut Solver, settings: &Settings) -> (Summary, usize) {
    let max_iter = (LONG_RUN_BUDGET / solver.grid().nodes.len())
        .clamp(5 * settings.max_iter.min(100), LONG_RUN_FACTOR * settings.max_iter)
        .max(2 * settings.max_iter)
        .min(limits::STEPS);
    let patience = if solver.grid().is_small() { Patience::ToTheEnd } else { Patience::GiveUp };
    (patience.summarise(solver, &Settings { max_iter, ..settings.clone() }), max_iter)
}

/// For a run that was still gaining at its step limit. Only more steps can show whether they are all that it lacked.
fn with_more_steps(solver: &mut Solver, settings: &Settings, summary: &Summary) -> Finding {
    let (longer, max_iter) = longer_run(solver, settings);
    let falling = format!("The mismatch, {} p.u., was still falling", typeset(summary.mismatch));
    let steps = count(longer.iterations, "step");
    let (cause, sentence) = match longer.verdict() {
        Verdict::Converged => (
            Cause::StepsTooShort,
            format!("{falling}: the steps are too short for the step limit. It converges in {steps}."),
        ),
        Verdict::TooSlow => (Cause::Creeping, format!("{falling}, but so slowly that {steps} are not enough either.")),
        Verdict::Unfinished if longer.was_steady => (
            Cause::Creeping,
            format!(
                "{falling}. At that pace it would need more than {} steps, which was not tried.",
                grouped(max_iter)
            ),
        ),
        Verdict::OtherSolution => (Cause::Unknown, format!("{falling}, but {steps} lead to another solution.")),
        _ => (
            Cause::Unknown,
            format!(
                "{falling}, but with more steps it has stopped falling steadily by step {}.",
                grouped(longer.iterations)
            ),
        ),
    };
    Finding::new(cause, sentence)
}

fn round_off(grid: &Grid, settings: &Settings, summary: &Summary) -> Option<Finding> {
    let (stiffest, floor) = grid.round_off_floor();
    if summary.status == Status::Diverged || !(summary.mismatch < 20.0 * floor && settings.tol < 100.0 * floor) {
        return None;
    }
    let buses = vec![grid.number(stiffest)];
    let floor = typeset(floor.max(summary.mismatch));
    let place = formatting::buses(&buses);
    let sentence = format!(
        "The tolerance is below the round-off floor, about {floor} p.u., which the smallest impedance sets at {place}."
    );
    Some(Finding { buses, ..Finding::new(Cause::RoundOff, sentence) })
}

fn unstable_step(settings: &Settings, steps: &[Step]) -> Option<Finding> {
    let factor = settings.step_rule().and(settings.method.definition().error_factor())?;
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
