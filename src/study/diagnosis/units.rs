//! Looks for values that were typed in another unit. The fewest values that explain the data are preferred.

use super::oddity::{Oddity, name, saying};
use super::remedy::Remedy;
use crate::case::Branch;
use crate::case::edit::{Edit, Field, Item};
use crate::formatting::{self, rounded, typeset};
use crate::solver::solutions::plausibility::Implausibilities;
use crate::solver::{Settings, Solver};
use crate::{Grid, limits};

/// A value stands out if it is this many times the usual one of its kind.
const OUTSTANDING: f64 = 30.0;

/// A slip that may have been made.
struct Slip {
    /// Completes "Assume that".
    words: String,
    /// How many items it would have been made in.
    items: usize,
    /// With it undone.
    settings: Settings,
}

/// The lowest voltage of a plausible solution.
fn lowest_voltage(solver: &Solver, settings: &Settings) -> Option<f64> {
    let grid = solver.grid().with_changes(&settings.changes()).ok()?;
    let own = solver.on(&grid).own_solution(&Settings { q_limits: false, ..settings.clone() })?;
    Implausibilities::of(&grid, &own)
        .is_empty()
        .then(|| own.iter().map(|voltage| voltage[1]).fold(f64::INFINITY, f64::min))
}

/// With these fields of each item divided by its divisor.
fn divided(grid: &Grid, settings: &Settings, words: String, names: &[&str], items: &[(Item, f64)]) -> Option<Slip> {
    if items.is_empty()
        || settings.edits.0.len() + items.len() > limits::EDITS
        || items.iter().any(|item| item.1 <= 0.0)
    {
        return None;
    }
    let mut settings = settings.clone();
    for &(item, divisor) in items {
        let all = if matches!(item, Item::Bus(_)) { Field::OF_BUS } else { Field::OF_BRANCH };
        let fields = all.iter().filter(|field| names.contains(&field.name));
        let values = fields.map(|&field| (field, rounded(field.get(&grid.case, item) / divisor, 6))).collect();
        settings.edits.0.push(Edit { adds: false, target: grid.case.target_of(item), values });
    }
    Some(Slip { words, items: items.len(), settings })
}

/// The rows whose sizes are not 0: those that stand far above the others, and then all of them.
fn outstanding_and_all(sizes: impl Iterator<Item = f64>) -> [Vec<usize>; 2] {
    let mut all: Vec<(usize, f64)> = sizes.map(f64::abs).enumerate().filter(|&(_, size)| size > 0.0).collect();
    all.sort_by(|a, b| b.1.total_cmp(&a.1));
    let usual = all.get(all.len() / 2).map_or(0.0, |middle| middle.1);
    // The widest gap in size parts the slips from values that are only large.
    let gap = |&count: &usize| all[count - 1].1 / all[count].1;
    let ends = (1..=all.len() / 2).filter(|&count| all[count - 1].1 > OUTSTANDING * usual);
    let count = ends.max_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(0);
    [&all[..count], &all[..]].map(|some| {
        let mut rows: Vec<usize> = some.iter().map(|entry| entry.0).collect();
        rows.sort_unstable();
        rows
    })
}

fn is_live(branch: &Branch) -> bool {
    branch.in_service && !branch.is_tie()
}

/// `the load at bus 4 is`, or `the loads at buses 4 and 7 are`.
fn at_buses(grid: &Grid, noun: &str, rows: &[usize]) -> String {
    let buses = formatting::buses(&rows.iter().map(|&row| grid.case.buses[row].number).collect::<Vec<_>>());
    if rows.len() == 1 { format!("the {noun} at {buses} is") } else { format!("the {noun}s at {buses} are") }
}

fn of_branches(grid: &Grid, rows: &[usize]) -> String {
    if let [only] = rows { name(grid, &grid.case.branches[*only]) } else { formatting::count(rows.len(), "branch") }
}

/// Shunts and charging that are 1000 times too large, as when µF stand for nF.
fn too_much_reactive_power(grid: &Grid, settings: &Settings) -> Vec<Slip> {
    let case = &grid.case;
    let load_mva: f64 = case.buses.iter().map(|bus| bus.load_mw.hypot(bus.load_mvar)).sum();
    let shunts: Vec<f64> = case.buses.iter().map(|bus| bus.shunt_mw.hypot(bus.shunt_mvar)).collect();
    let charging = |branch: &Branch| if is_live(branch) { branch.charging_pu.abs() * case.base_mva } else { 0.0 };
    let charging: Vec<f64> = case.branches.iter().map(charging).collect();
    let suspects = |sizes: &[f64]| {
        let [outstanding, all] = outstanding_and_all(sizes.iter().copied());
        [Some(outstanding), Some(all).filter(|_| sizes.iter().sum::<f64>() > load_mva)].into_iter().flatten()
    };
    let items =
        |rows: &[usize], item: fn(usize) -> Item| rows.iter().map(|&row| (item(row), 1000.0)).collect::<Vec<_>>();
    let of_shunts = suspects(&shunts).filter_map(|rows| {
        let words = format!("{} in kvar", at_buses(grid, "shunt", &rows));
        divided(grid, settings, words, &["shunt_mw", "shunt_mvar"], &items(&rows, Item::Bus))
    });
    let of_lines = suspects(&charging).filter_map(|rows| {
        let words = format!("the charging of {} is 1000 times too large", of_branches(grid, &rows));
        divided(grid, settings, words, &["b_pu"], &items(&rows, Item::Branch))
    });
    of_shunts.chain(of_lines).collect()
}

/// Loads in kW, and impedances in ohms or in per cent.
fn too_much_load(grid: &Grid, settings: &Settings) -> Vec<Slip> {
    let case = &grid.case;
    let [few, loaded] = outstanding_and_all(case.buses.iter().map(|bus| bus.load_mw.hypot(bus.load_mvar)));
    let items: Vec<_> = few.iter().map(|&row| (Item::Bus(row), 1000.0)).collect();
    let words = format!("{} in kW", at_buses(grid, "load", &few));
    let mut slips = Vec::from_iter(divided(grid, settings, words, &["load_mw", "load_mvar"], &items));

    // The generators are in kW too, unless they are far smaller than the loads.
    let load: f64 = case.buses.iter().map(|bus| bus.load_mw).sum();
    let generation: f64 = case.generators.iter().map(|generator| generator.p_mw).sum();
    let scale_generation = generation == 0.0 || generation > load / 100.0;
    slips.push(Slip {
        words: if scale_generation { "the powers are in kW" } else { "the loads are in kW" }.into(),
        items: loaded.len().max(case.branches.len()),
        settings: Settings { load_scale: settings.load_scale / 1000.0, scale_generation, ..settings.clone() },
    });

    // Few lines have a charging of several per unit, so such a column is taken to be in per cent as well.
    let has_large_charging = grid.branches().any(|(_, branch)| branch.charging_pu > 3.0);
    let in_per_cent: &[&str] = if has_large_charging { &["r_pu", "x_pu", "b_pu"] } else { &["r_pu", "x_pu"] };
    let size = |branch: &Branch| if is_live(branch) { branch.r_pu.hypot(branch.x_pu) } else { 0.0 };
    let [few, all] = outstanding_and_all(case.branches.iter().map(size));
    for (rows, subject) in
        [(&few, format!("the impedance of {} is", of_branches(grid, &few))), (&all, "the impedances are".into())]
    {
        let base_ohms = |row: usize| case.buses[case.branches[row].to].base_kv.powi(2) / case.base_mva;
        let ohms: Vec<_> = rows.iter().map(|&row| (Item::Branch(row), base_ohms(row))).collect();
        let hundreds: Vec<_> = rows.iter().map(|&row| (Item::Branch(row), 100.0)).collect();
        slips.extend(divided(grid, settings, format!("{subject} in ohms"), &["r_pu", "x_pu"], &ohms));
        slips.extend(divided(grid, settings, format!("{subject} in per cent"), in_per_cent, &hundreds));
    }
    slips
}

/// A real grid is never far past its nose. One that cannot carry even half its load is likelier to be in other units,
/// and so is one whose shunts or charging dwarf its load.
pub fn units(solver: &Solver, settings: &Settings) -> Option<Oddity> {
    let grid = solver.grid();
    // The grid remembers its solutions, so only a new load costs a search.
    let at_load = |load_scale: f64| Settings {
        load_scale,
        scale_generation: load_scale != 1.0,
        q_limits: false,
        ..settings.clone()
    };
    let solves = |settings: &Settings| solver.on(grid).own_solution(settings).is_some();
    let is_overloaded = !solves(settings) && !solves(&at_load(1.0)) && !solves(&at_load(0.5));
    let that_solve = |slips: Vec<Slip>| -> Vec<_> {
        slips.into_iter().filter_map(|slip| Some((lowest_voltage(solver, &slip.settings)?, slip))).collect()
    };
    let mut solving = Vec::new();
    if (is_overloaded || grid.is_small()) && lowest_voltage(solver, &at_load(1.0)).is_none() {
        solving = that_solve(too_much_reactive_power(grid, settings));
    }
    // Those slips show in the data themselves, while smaller impedances would make almost any grid solve.
    if solving.is_empty() && is_overloaded {
        solving = that_solve(too_much_load(grid, settings));
    }
    // Of slips in a whole column, the likeliest gives an ordinary drop of voltage.
    let extent = |slip: &Slip| if 2 * slip.items > grid.case.branches.len() { usize::MAX } else { slip.items };
    let oddness = |lowest: f64| ((1.0 - lowest).abs().max(1e-4) / 0.04).ln().abs();
    solving.sort_by(|a, b| extent(&a.1).cmp(&extent(&b.1)).then(oddness(a.0).total_cmp(&oddness(b.0))));
    let least = solving.first().map(|(_, slip)| extent(slip));
    solving.retain(|(_, slip)| Some(extent(slip)) == least);

    let ways: Vec<String> = solving
        .iter()
        .map(|(lowest, slip)| format!("if {} (lowest V {} p.u.)", slip.words, typeset(*lowest)))
        .collect();
    let sentence = if ways.is_empty() {
        let bus = grid.case.buses.iter().max_by(|a, b| a.load_mw.total_cmp(&b.load_mw)).filter(|_| is_overloaded)?;
        let (_, branch) =
            grid.branches().max_by(|a, b| a.1.r_pu.hypot(a.1.x_pu).total_cmp(&b.1.r_pu.hypot(b.1.x_pu)))?;
        let [load, impedance] = [bus.load_mw, branch.r_pu.hypot(branch.x_pu)].map(typeset);
        format!(
            "{OVERLOADED} Bus {} takes {load} MW, and {} has an impedance of {impedance} p.u.",
            bus.number,
            name(grid, branch)
        )
    } else {
        format!("{} It solves {}.", if is_overloaded { OVERLOADED } else { NOT_PLAUSIBLE }, ways.join(", or "))
    };
    let remedies = solving
        .into_iter()
        .flat_map(|(_, slip)| Remedy::new(format!("Assume that {}", slip.words), slip.settings).or_with_auto());
    Some(Oddity { remedies: remedies.collect(), ..saying(sentence)? })
}

const OVERLOADED: &str = "the grid cannot carry even half its load, so a slip in the data is the likelier cause.";
const NOT_PLAUSIBLE: &str = "no plausible solution was found, and the grid has far too much reactive power.";
