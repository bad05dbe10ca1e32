//! Looks for a slip in the data, once a run has failed or ended implausibly.

use super::oddity::{Oddity, name, saying};
use super::remedy::Remedy;
use super::units::units;
use crate::Grid;
use crate::case::Branch;
use crate::case::edit::{Edit, Item};
use crate::flow::Role;
use crate::formatting::{rounded, typeset, typeset_to};
use crate::solver::{Settings, Solver, Start};

type Check = fn(&Solver, &Settings) -> Option<Oddity>;

const CHECKS: [Check; 5] = [stored_voltage, set_point, tap, shifts_round_a_loop, fighting_set_points];

/// No voltage in per unit lies outside these.
const VOLTAGES: std::ops::Range<f64> = 0.1..2.5;
const TAPS: std::ops::Range<f64> = 0.6..1.6;
/// Real phase shifters leave less than this round a loop, and vector groups differ by 30° or more.
const LOOP_SHIFT_DEG: f64 = 28.0;
/// The current, in per unit, that two set-points may drive through one branch.
const FIGHTING_CURRENT: f64 = 40.0;

pub fn oddities(solver: &Solver, settings: &Settings) -> Vec<Oddity> {
    let found: Vec<Oddity> = CHECKS.iter().filter_map(|check| check(solver, settings)).collect();
    // Any of those may also keep the grid from carrying its load.
    if found.is_empty() { units(solver, settings).into_iter().collect() } else { found }
}

/// The first bus whose role is `wanted` and whose V cannot be in per unit, in words.
fn odd_voltage(grid: &Grid, wanted: impl Fn(Role) -> bool) -> Option<(u32, String)> {
    let slot = grid
        .slots_in_file_order()
        .find(|&slot| wanted(grid.nodes[slot].role) && !VOLTAGES.contains(&grid.nodes[slot].voltage[1]))?;
    let magnitude = grid.nodes[slot].voltage[1];
    Some((
        grid.number(slot),
        format!("{} p.u.{}", typeset(magnitude), if magnitude > 1.0 { ", which may be in kV." } else { "" }),
    ))
}

fn stored_voltage(solver: &Solver, settings: &Settings) -> Option<Oddity> {
    if settings.start != Start::Case || settings.start_from.is_some() {
        return None;
    }
    let (bus, value) = odd_voltage(solver.grid(), |role| role == Role::Pq)?;
    let remedies = Remedy::new("Use a flat start", Settings { start: Start::Flat, ..settings.clone() }).or_with_auto();
    Some(Oddity { remedies, ..saying(format!("bus {bus} starts at {value}"))? })
}

/// With one more edit, as a user would type it.
fn edited(label: &str, edit: &str, settings: &Settings) -> Vec<Remedy> {
    let mut settings = settings.clone();
    settings.edits.0.extend(edit.parse::<Edit>());
    Remedy::new(label, settings).or_with_auto()
}

fn set_point(solver: &Solver, settings: &Settings) -> Option<Oddity> {
    let grid = solver.grid();
    let (bus, value) = odd_voltage(grid, |role| role != Role::Pq)?;
    let mut oddity = saying(format!("the generator at bus {bus} holds {value}"))?;
    let base_kv = grid.case.buses[grid.case.position_of(bus)?].base_kv;
    let per_unit = rounded(grid.nodes[grid.slot_of_number(bus)?].voltage[1] / base_kv, 6);
    if VOLTAGES.contains(&per_unit) {
        let edit = format!("gen {bus} setpoint_pu={per_unit}");
        oddity.remedies = edited("Assume that this set-point is in kV", &edit, settings);
    }
    Some(oddity)
}

fn tap(solver: &Solver, settings: &Settings) -> Option<Oddity> {
    let grid = solver.grid();
    let (_, branch) = grid.branches().find(|(_, branch)| !TAPS.contains(&branch.tap()))?;
    let value = typeset(branch.tap());
    let mut oddity = saying(format!("{} has a tap of {value}. A tap in per unit is near 1.", name(grid, branch)))?;
    let per_unit = rounded(branch.tap() / 100.0, 6);
    if TAPS.contains(&per_unit) {
        let row = grid.case.branches.iter().position(|other| std::ptr::eq(other, branch))?;
        let edit = format!("{} tap={per_unit}", grid.case.target_of(Item::Branch(row)));
        oddity.remedies = edited("Assume that this tap is in per cent", &edit, settings);
    }
    Some(oddity)
}

fn shifts_round_a_loop(solver: &Solver, _: &Settings) -> Option<Oddity> {
    let grid = solver.grid();
    // From the slacks' own angles, a way between two slacks would count as a loop.
    let angles = grid.sums_along_a_tree(|_| 0.0, |(_, branch)| branch.shift_deg);
    let left_over = |([from, to], branch): ([usize; 2], &Branch)| {
        ((angles[from] - angles[to] - branch.shift_deg + 180.0).rem_euclid(360.0) - 180.0).abs()
    };
    let worst = grid
        .branches()
        .max_by(|&a, &b| left_over(a).total_cmp(&left_over(b)))
        .filter(|&worst| left_over(worst) > LOOP_SHIFT_DEG)?;
    saying(format!(
        "the phase shifts round the loop through {} add up to {}°, not to 0°.",
        name(grid, worst.1),
        typeset(left_over(worst))
    ))
}

fn fighting_set_points(solver: &Solver, _: &Settings) -> Option<Oddity> {
    let grid = solver.grid();
    let set_points = |ends: [usize; 2]| ends.map(|slot| grid.nodes[slot].voltage[1]);
    let (ends, branch) = grid.branches().find(|&(ends, branch)| {
        let [from, to] = set_points(ends);
        ends.iter().all(|&slot| grid.nodes[slot].role != Role::Pq)
            && (from / branch.tap() - to).abs() > FIGHTING_CURRENT * branch.r_pu.hypot(branch.x_pu)
    })?;
    let ([from, to], impedance) =
        (set_points(ends).map(|value| typeset_to(value, 4)), typeset(branch.r_pu.hypot(branch.x_pu)));
    saying(format!(
        "the set-points at the ends of {} are {from} and {to} p.u., but its impedance is only {impedance} p.u.",
        name(grid, branch)
    ))
}
