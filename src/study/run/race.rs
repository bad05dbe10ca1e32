//! The race that sets a step under the QSS rule: each variable moves at its own rate, and the fastest reaches Δq first.

use crate::flow::{Equations, Quantity, Variable};
use crate::solver::Key;
use crate::sparse::Pair;
use crate::{Quantum, Settings, Solver};

/// So many of the fastest variables are kept, and so many more spread evenly over the rest.
const LEADERS: usize = 40;
const FOLLOWERS: usize = 60;

#[derive(Clone, Debug)]
pub struct Race {
    pub k: usize,
    /// Each with its |f| where step k starts, the fastest first.
    pub rates: Vec<(Variable, f64)>,
    /// How many variables there are in all.
    pub count: usize,
}

impl Race {
    /// `None` if the run has no step k, or J is singular there.
    pub fn measure(solver: &mut Solver, settings: &Settings, k: usize) -> Option<Self> {
        // A recorded point is too rough near the solution, so the run is taken again.
        solver.begin(settings);
        for _ in 1..k {
            solver.wait_while_paused();
            solver.step()?;
        }
        let f = solver.flow_by_slot().ok()?;
        let equations = solver.state().0;
        let by_branch = settings.uses(Key::Quantum) && settings.quantum == Quantum::Branch;
        let mut rates = if by_branch { branch_rates(equations, &f) } else { variable_rates(equations, &f) };
        rates.sort_unstable_by(|a, b| b.1.total_cmp(&a.1));
        let count = rates.len();
        let stride = count.saturating_sub(LEADERS).div_ceil(FOLLOWERS).max(1);
        let kept = rates.into_iter().enumerate().filter(|(place, _)| *place < LEADERS || place.is_multiple_of(stride));
        Some(Self { k, rates: kept.map(|(_, rate)| rate).collect(), count })
    }
}

fn variable_rates(equations: &Equations, f: &[Pair]) -> Vec<(Variable, f64)> {
    let mut rates = Vec::new();
    for (slot, (role, pair)) in equations.roles.iter().zip(f).enumerate() {
        let bus = equations.grid.number(slot);
        for (quantity, rate) in role.unknowns().into_iter().zip(pair) {
            rates.push((Variable { quantity, bus, to_bus: None }, rate.abs()));
        }
    }
    rates
}

fn branch_rates(equations: &Equations, f: &[Pair]) -> Vec<(Variable, f64)> {
    let mut rates = variable_rates(equations, f);
    rates.retain(|(variable, _)| variable.quantity == Quantity::Magnitude);
    let voltages = equations.voltage_part(f);
    for (ends, _) in equations.grid.branches() {
        let [from, to] = ends.map(|slot| equations.grid.number(slot));
        let variable = Variable { quantity: Quantity::BranchAngle, bus: from.min(to), to_bus: Some(from.max(to)) };
        rates.push((variable, (voltages[ends[0]][0] - voltages[ends[1]][0]).abs()));
    }
    rates
}

#[test]
fn the_winner_is_the_variable_that_set_the_step() {
    use crate::testing::{assert_near, grid, run, settings};
    let grid = grid("case300");
    for keys in ["alpha = 2", "alpha = 2, quantum = 'branch'"] {
        let step = &run(&grid, &settings(keys)).steps[1];
        let race = Race::measure(&mut Solver::idle(&grid), &settings(keys), 2).unwrap();
        assert_eq!(Some(race.rates[0].0), step.fastest);
        assert_near(settings(keys).dq() / race.rates[0].1, step.h.unwrap(), 1e-9);
    }
}
