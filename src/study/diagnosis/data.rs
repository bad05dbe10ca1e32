//! Looks for a slip in the data, once a run has failed or ended implausibly.

use super::remedy::Remedy;
use crate::case::Branch;
use crate::case::edit::{Edit, Field, Item};
use crate::flow::Role;
use crate::formatting::{rounded, typeset, typeset_to};
use crate::solver::solutions::plausibility::Implausibilities;
use crate::solver::{Settings, Solver, Start};
use crate::{Grid, limits};

pub struct Oddity {
    pub sentence: String,
    pub remedies: Vec<Remedy>,
}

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

fn saying(sentence: String) -> Option<Oddity> {
    Some(Oddity { sentence: format!("Check the data: {sentence}"), remedies: Vec::new() })
}

fn name(grid: &Grid, branch: &Branch) -> String {
    let [from, to] = grid.case.ends(branch);
    format!("branch {from}-{to}")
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

/// The lowest voltage of a plausible solution.
fn lowest_voltage(solver: &Solver, settings: &Settings) -> Option<f64> {
    let grid = solver.grid().with_changes(&settings.changes()).ok()?;
    let own = solver.on(&grid).own_solution(&Settings { q_limits: false, ..settings.clone() })?;
    Implausibilities::of(&grid, &own)
        .is_empty()
        .then(|| own.iter().map(|voltage| voltage[1]).fold(f64::INFINITY, f64::min))
}

/// With these fields of every branch divided by its base.
fn converted(grid: &Grid, settings: &Settings, names: &[&str], base: impl Fn(&Branch) -> f64) -> Option<Settings> {
    let mut settings = settings.clone();
    let fields = Field::OF_BRANCH.iter().filter(|field| names.contains(&field.name));
    for (row, branch) in grid.case.branches.iter().enumerate() {
        if !branch.in_service || branch.is_tie() {
            continue;
        }
        let base = base(branch);
        if base <= 0.0 || settings.edits.0.len() >= limits::EDITS {
            return None;
        }
        let item = Item::Branch(row);
        let values = fields.clone().map(|&field| (field, rounded(field.get(&grid.case, item) / base, 6))).collect();
        settings.edits.0.push(Edit { adds: false, target: grid.case.target_of(item), values });
    }
    Some(settings)
}

/// The generators are in kW too, unless they are far smaller than the loads.
fn in_kilowatts(grid: &Grid, settings: &Settings) -> (&'static str, Option<Settings>) {
    let load: f64 = grid.case.buses.iter().map(|bus| bus.load_mw).sum();
    let generation: f64 = grid.case.generators.iter().map(|generator| generator.p_mw).sum();
    let scale_generation = generation == 0.0 || generation > load / 100.0;
    let words = if scale_generation { "the powers are in kW" } else { "the loads are in kW" };
    (words, Some(Settings { load_scale: settings.load_scale / 1000.0, scale_generation, ..settings.clone() }))
}

/// A real grid is never far past its nose. One that cannot carry even half its load is likelier to be in other units.
fn units(solver: &Solver, settings: &Settings) -> Option<Oddity> {
    let grid = solver.grid();
    let at_load = |load_scale: f64| Settings { load_scale, scale_generation: true, ..settings.clone() };
    let solves = |part: f64| solver.on(grid).own_solution(&Settings { q_limits: false, ..at_load(part) }).is_some();
    if solver.on(grid).own_solution(settings).is_some() || solves(1.0) || solves(0.5) {
        return None;
    }
    let in_ohms = |branch: &Branch| grid.case.buses[branch.to].base_kv.powi(2) / grid.case.base_mva;
    // Few lines have a charging of several per unit, so such a column is taken to be in per cent as well.
    let has_large_charging = grid.branches().any(|(_, branch)| branch.charging_pu > 3.0);
    let in_per_cent: &[&str] = if has_large_charging { &["r_pu", "x_pu", "b_pu"] } else { &["r_pu", "x_pu"] };
    let conversions = [
        in_kilowatts(grid, settings),
        ("the impedances are in ohms", converted(grid, settings, &["r_pu", "x_pu"], in_ohms)),
        ("the impedances are in per cent", converted(grid, settings, in_per_cent, |_| 100.0)),
    ];
    let tried = |(words, settings): (&'static str, Option<Settings>)| {
        Some((words, lowest_voltage(solver, settings.as_ref()?)?, settings?))
    };
    let mut solving: Vec<_> = conversions.into_iter().filter_map(tried).collect();
    // An ordinary drop of voltage is the likeliest.
    let oddness = |lowest: f64| ((1.0 - lowest).abs().max(1e-4) / 0.04).ln().abs();
    solving.sort_by(|a, b| oddness(a.1).total_cmp(&oddness(b.1)));
    let bus = grid.case.buses.iter().max_by(|a, b| a.load_mw.total_cmp(&b.load_mw))?;
    let (_, branch) = grid.branches().max_by(|a, b| a.1.r_pu.hypot(a.1.x_pu).total_cmp(&b.1.r_pu.hypot(b.1.x_pu)))?;
    let ways: Vec<String> =
        solving.iter().map(|(words, lowest, _)| format!("if {words} (lowest V {} p.u.)", typeset(*lowest))).collect();
    let sentence = format!(
        "the grid cannot carry even half its load, so a slip in the data is the likelier cause. Bus {} takes {} MW, and {} has an impedance of {} p.u.{}",
        bus.number,
        typeset(bus.load_mw),
        name(grid, branch),
        typeset(branch.r_pu.hypot(branch.x_pu)),
        if ways.is_empty() { String::new() } else { format!(" It solves {}.", ways.join(", or ")) }
    );
    let remedies = solving
        .into_iter()
        .flat_map(|(words, _, settings)| Remedy::new(format!("Assume that {words}"), settings).or_with_auto());
    Some(Oddity { remedies: remedies.collect(), ..saying(sentence)? })
}
