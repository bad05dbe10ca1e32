//! Along one step: what lies on the straight line y + λ f, and how the run would end for each length λ.

use super::summary::Summary;
use crate::flow::Halt;
use crate::formatting::tidy;
use crate::solver::{Key, Settings, Solver};
use crate::study::batch::ahead;
use crate::study::batch::pool::SolverPool;

const POINTS: usize = 100;
/// The side costs a factorisation, so it is found at fewer points, and a change of it by so many halvings.
const SIDES: usize = 20;
const HALVINGS: usize = 5;
/// The lengths whose runs are tried, on a quick grid and on a slow one.
const LENGTHS: [usize; 2] = [20, 10];

/// A length is the part λ of Newton's step.
#[derive(Clone, Debug)]
pub struct AlongTheStep {
    pub k: usize,
    pub lengths: Lengths,
    /// Each length with ‖g‖ there, from 0.
    pub mismatches: Vec<[f64; 2]>,
    /// The stretches that lie on the other side of the singular surface from the step's start.
    pub across: Vec<[f64; 2]>,
    /// Empty for a method whose steps cannot be set by hand.
    pub endings: Vec<(f64, Option<Summary>)>,
}

/// How a method's h gives a length.
#[derive(Clone, Copy, Debug)]
pub struct Lengths {
    is_implicit: bool,
    pub longest: f64,
}

impl Lengths {
    /// `None` for a method that does not step along Newton's direction.
    pub fn of(settings: &Settings) -> Option<Self> {
        let is_implicit = settings.method.definition().error_factor()?.implicit;
        let overshoot = if settings.uses(Key::H) { (1.1 * settings.h).clamp(1.25, 4.0) } else { 1.25 };
        Some(Self { is_implicit, longest: if is_implicit { 1.0 } else { overshoot } })
    }

    pub fn of_h(self, h: f64) -> f64 {
        if self.is_implicit { h / (1.0 + h) } else { h }
    }

    /// Backward Euler never takes a whole step, so it gets one that is nearly whole.
    pub fn h(self, length: f64) -> f64 {
        let length = length.max(0.002);
        tidy(if self.is_implicit { length / (1.0 - length).max(0.001) } else { length })
    }
}

/// Reports the line, and then again as the endings come in. It reports nothing if step k has no Newton direction.
pub fn measure(solver: &mut Solver, pool: &SolverPool, settings: &Settings, k: usize, report: &dyn Fn(AlongTheStep)) {
    let Some(line) = Lengths::of(settings).and_then(|lengths| line(solver, settings, k, lengths).ok()) else { return };
    let count = if settings.uses(Key::SetH) { LENGTHS[usize::from(!solver.grid().is_small())] } else { 0 };
    let length = |index: usize| line.lengths.longest * (index + 1) as f64 / count as f64;
    let with_endings = |row: &[Option<Summary>]| {
        report(AlongTheStep { endings: (0..count).map(length).zip(row.iter().copied()).collect(), ..line.clone() });
    };
    with_endings(&vec![None; count]);
    let by_hand = |index: usize| {
        let mut settings = settings.clone();
        settings.set_h.set(k, line.lengths.h(length(index)));
        settings
    };
    ahead::solve(solver.grid(), pool, count, by_hand, with_endings);
}

fn line(solver: &mut Solver, settings: &Settings, k: usize, lengths: Lengths) -> Result<AlongTheStep, Halt> {
    // A recorded point is too rough near the solution, so the run is taken again.
    solver.begin(settings);
    for _ in 1..k {
        solver.wait_while_paused();
        solver.step().ok_or(Halt::Stalled)?;
    }
    let work = solver.work_mut();
    work.equations.flow_at(&work.y, &mut work.f)?;
    let own_side = work.equations.determinant_sign();
    let mut mismatches = Vec::new();
    for length in (0..=POINTS).map(|point| lengths.longest * point as f64 / POINTS as f64) {
        work.advance(length);
        mismatches.push([length, work.equations.evaluate_mismatch(&work.next)]);
    }
    let mut is_across = |length: f64| {
        work.equations.cancel.wait_while_paused();
        work.advance(length);
        match work.equations.flow_at(&work.next, &mut work.spare.vectors()[0]) {
            Err(Halt::Cancelled) => Err(Halt::Cancelled),
            _ => Ok(own_side.zip(work.equations.determinant_sign()).is_some_and(|(own, there)| own != there)),
        }
    };
    let mut changes = Vec::new();
    let stride = lengths.longest / SIDES as f64;
    for mut after in (1..=SIDES).map(|point| stride * point as f64) {
        let mut before = after - stride;
        let was_across = changes.len() % 2 == 1;
        if is_across(after)? == was_across {
            continue;
        }
        for _ in 0..HALVINGS {
            let middle = before.midpoint(after);
            if is_across(middle)? == was_across { before = middle } else { after = middle }
        }
        changes.push(before.midpoint(after));
    }
    let across = changes.chunks(2).map(|ends| [ends[0], ends.get(1).copied().unwrap_or(lengths.longest)]).collect();
    Ok(AlongTheStep { k, lengths, mismatches, across, endings: Vec::new() })
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use super::*;
    use crate::testing::{assert_near, grid, run, settings};

    #[test]
    fn on_case300_the_run_fails_just_where_its_first_step_starts_to_cross() {
        let grid = grid("case300");
        let settings = settings("alpha = 2");
        let last = RefCell::new(None);
        let pool = SolverPool::on_every_core(&Default::default());
        measure(&mut Solver::idle(&grid), &pool, &settings, 1, &|along| drop(last.replace(Some(along))));
        let along = last.into_inner().unwrap();
        let run = run(&grid, &settings);
        // An independent implementation has the crossing at 0.73.
        assert_near(along.across[0][0], 0.73, 0.01);
        assert_eq!([along.mismatches[0], along.mismatches[50]], [[0.0, run.mismatch(0)], [0.5, run.mismatch(1)]]);
        for (length, ending) in along.endings {
            assert_eq!(ending.unwrap().solved(), length < along.across[0][0], "{length}");
        }
    }
}
