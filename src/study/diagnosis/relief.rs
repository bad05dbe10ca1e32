//! Small edits that give a grid a solution again, found by trying them.

use super::remedy::Remedy;
use super::shortfall::Shortfall;
use crate::case::edit::{Edit, Field, Item, Target};
use crate::flow::{Grid, Role};
use crate::formatting::{self, NAMED_BUSES, rounded, significant};
use crate::solver::solutions::plausibility::Look;
use crate::solver::{Method, Settings, Solver, Status};

/// Each try cuts this many times as much as the last.
const GROWTH: f64 = 1.5;
const MOST_TRIES: usize = 14;
/// On a quick grid, and on a slow one.
const HALVINGS: [usize; 2] = [10, 4];
const EDITS_SUSPECTED: usize = 4;

/// Whether these settings' own grid has a solution that looks like an operating point.
fn solves(solver: &Solver, settings: &Settings) -> bool {
    let Ok(grid) = solver.grid().with_changes(&settings.changes()) else { return false };
    let mut solver = solver.on(&grid);
    let methods: &[Method] = if grid.is_small() { &[Method::Fem, Method::Auto] } else { &[Method::Fem] };
    methods.iter().any(|&method| {
        solver.begin(&settings.same_problem().with_method(method));
        solver.run_until(|trend| method == Method::Fem && trend.is_hopeless());
        solver.status() == Some(Status::Converged) && Look::of(&grid, &solver.voltages(), None).is_plausible()
    })
}

/// Where a value between one that fails and one that solves stops solving, from the side that does.
fn edge(mut failing: f64, mut solving: f64, halvings: usize, solves: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..halvings {
        let middle = failing.midpoint(solving);
        if solves(middle) { solving = middle } else { failing = middle }
    }
    solving
}

/// A load or a plant that could be cut.
struct Source {
    target: Target,
    /// In the file's terms, before any scale: its MW, and for a load its Mvar.
    fields: Vec<(Field, f64)>,
    /// What cutting all of it would take away, as scaled.
    mva: f64,
    mw: f64,
    /// How much of the shortfall goes with each MVA of it.
    effect: f64,
}

/// The most effective first. They are all loads or all plants, whichever the first is.
fn sources(grid: &Grid, shortfall: &Shortfall) -> Vec<Source> {
    let case = &grid.case;
    let loading = shortfall.frame.loading;
    let direction =
        |bus: usize| Some(shortfall.lacking[grid.slot(bus)?].map(|part| part * case.base_mva / shortfall.mva));
    let field = |all: &[Field], name: &str| all.iter().copied().find(|field| field.name == name);
    let load = |(row, bus): (usize, &crate::case::Bus)| {
        let [p, q] = direction(row)?;
        let mva = bus.load_mw.hypot(bus.load_mvar);
        Some(Source {
            target: Target::Bus(bus.number),
            fields: vec![
                (field(Field::OF_BUS, "load_mw")?, bus.load_mw),
                (field(Field::OF_BUS, "load_mvar")?, bus.load_mvar),
            ],
            mva: mva * loading.load,
            mw: bus.load_mw * loading.load,
            effect: (p * bus.load_mw + q * bus.load_mvar) / mva,
        })
    };
    let plant = |(row, generator): (usize, &crate::case::Generator)| {
        let is_scheduled = grid.nodes[grid.slot(generator.bus)?].role != Role::Slack;
        let effect = -direction(generator.bus)?[0];
        let mw = generator.p_mw * loading.generation;
        let fields = vec![(field(Field::OF_GENERATOR, "p_mw")?, generator.p_mw)];
        let is_free = generator.running && !generator.is_converter && is_scheduled;
        (is_free && effect > 0.0).then(|| Source {
            target: Target::Generator(case.buses[generator.bus].number, Some(row)),
            fields,
            mva: mw,
            mw,
            effect,
        })
    };
    let loads = case.buses.iter().enumerate().filter(|(_, bus)| bus.load_mw >= 0.0).filter_map(load);
    let mut all: Vec<Source> = loads.chain(case.generators.iter().enumerate().filter_map(plant)).collect();
    all.retain(|source| source.mva > 0.0 && source.effect > 0.0);
    // A load too small to matter would only use up one of the few places.
    let worth =
        |source: &Source| source.effect * (source.mva * source.effect * NAMED_BUSES as f64 / shortfall.mva).min(1.0);
    all.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
    let is_load = |source: &Source| matches!(source.target, Target::Bus(_));
    let first_is_load = all.first().is_some_and(is_load);
    all.retain(|source| is_load(source) == first_is_load);
    all.truncate(NAMED_BUSES);
    // Naming a generator takes a search, so that is left until only a few remain.
    for source in &mut all {
        if let Target::Generator(_, Some(row)) = source.target {
            source.target = case.target_of(Item::Generator(row));
        }
    }
    all
}

/// Takes so many MVA from the sources, each in full before the next.
fn cut(settings: &Settings, sources: &[Source], mut mva: f64) -> Remedy {
    let mut settings = settings.clone();
    let mut buses = Vec::new();
    let mut mw = 0.0;
    for source in sources {
        let part = (mva / source.mva).min(1.0);
        if part <= 1e-9 {
            break;
        }
        for &(field, value) in source.fields.iter().filter(|(_, value)| *value != 0.0) {
            settings.edits.set(source.target, field, rounded(value * (1.0 - part), 4));
        }
        mva -= part * source.mva;
        mw += part * source.mw;
        if let Target::Bus(bus) | Target::Generator(bus, _) = source.target
            && !buses.contains(&bus)
        {
            buses.push(bus);
        }
    }
    let what = if matches!(sources[0].target, Target::Bus(_)) { "load" } else { "generation" };
    Remedy::new(format!("Cut {} MW of {what} at {}", significant(mw, 2), formatting::buses(&buses)), settings)
}

/// About the smallest cut at a few buses that solves, then a deeper one for a method that needs more room.
pub fn cuts(solver: &Solver, settings: &Settings, shortfall: &Shortfall) -> Vec<Remedy> {
    let sources = sources(solver.grid(), shortfall);
    let Some(best) = sources.first() else { return Vec::new() };
    let most: f64 = sources.iter().map(|source| source.mva).sum();
    let works = |mva: f64| solves(solver, &cut(settings, &sources, mva).settings);
    // No less can do, were the singular surface flat.
    let mut failing = (shortfall.mva / best.effect).min(most / GROWTH);
    for _ in 0..MOST_TRIES {
        let mva = (GROWTH * failing).min(most);
        if works(mva) {
            let least = edge(failing, mva, if solver.grid().is_small() { 3 } else { 1 }, works);
            return [least, GROWTH * least].map(|mva| cut(settings, &sources, mva)).into();
        }
        if mva == most || solver.is_cancelled() {
            break;
        }
        failing = mva;
    }
    Vec::new()
}

/// Names the latest edit without which the grid solves, and says how far it can go.
pub fn blame_an_edit(solver: &Solver, settings: &Settings) -> Option<String> {
    let without = |index: usize| {
        let mut without = settings.clone();
        without.edits.remove(index);
        without
    };
    let suspects =
        (0..settings.edits.0.len()).rev().filter(|&index| !settings.edits.0[index].adds).take(EDITS_SUSPECTED);
    let index = suspects.into_iter().find(|&index| solves(solver, &without(index)))?;
    let edit = &settings.edits.0[index];
    let earlier = solver.grid().with_changes(&without(index).changes()).ok()?;
    let Some(old) = earlier.case.values_before(edit) else {
        return Some(format!("It solves without the edit `{edit}`."));
    };
    let part_way = |part: f64| {
        let value = |(&(field, new), old): (&(Field, f64), &f64)| (field, rounded(old + part * (new - old), 4));
        Edit { values: edit.values.iter().zip(&old).map(value).collect(), ..edit.clone() }
    };
    let part = edge(1.0, 0.0, HALVINGS[usize::from(!solver.grid().is_small())], |part| {
        let mut eased = settings.clone();
        eased.edits.0[index] = part_way(part);
        solves(solver, &eased)
    });
    Some(format!("The edit is the cause, and can go as far as `{}`.", part_way(part)))
}
