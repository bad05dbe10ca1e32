//! Checks that a reading makes sense, and says what it had to assume.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::answers::Topic;
use super::block::{Block, as_number};
use super::column::Meaning::{self, *};
use super::column::{self, Column, Unit};
use super::neighbours::looks_like_transformers;
use super::reading::{Reading, Table};
use super::role::Role;
use crate::case::{Branch, BusKind, Case};
use crate::files::Fault;
use crate::formatting::{self, typeset};
use crate::limits::TABLE_COLUMNS;
use crate::sheet::Parting;

pub const TAPS: RangeInclusive<f64> = 0.5..=2.0;
/// A load times a usual reactance is about an angle in radians. These are for the whole load, and for the largest.
const LEAST_ANGLE: f64 = 0.004;
const LARGEST_ANGLE: f64 = 3.0;

/// Refuses cells that would be dropped or shifted.
pub fn of_shape(reading: &Reading, table: &Table) -> Result<(), Fault> {
    let block = table.block;
    let width = table.columns.last().map_or(0, |last| last.index + 1);
    if width > TABLE_COLUMNS {
        return Err(Fault::at(block.line, format!("a table may have at most {TABLE_COLUMNS} columns")));
    }
    let is_beside = |other: &&Block| Arc::ptr_eq(&other.sheet, &block.sheet) && other.line == block.line;
    let starts = reading.draft.blocks.iter().filter(is_beside).filter_map(|other| Some(other.headings.first()?.index));
    let next_table = starts.filter(|&start| start >= width).min().unwrap_or(usize::MAX);
    if let Some(column) = table.columns.iter().find(|column| column.unit == Some(Unit::PerCent))
        && block.sheet.lacks_formats
        && !table.is_stated
    {
        let cause = format!(
            "this kind of file does not say whether `{}` holds 8 or 0.08 for 8 %; save it as .xlsx, or name the columns with the unit `percent` or `pu`",
            column.heading
        );
        return Err(Fault::at(block.line, cause));
    }
    let usual_length = block.rows().map(|row| row.cells.len()).min().unwrap_or(0).max(width);
    for row in block.rows() {
        // An empty cell too many moves the rest along, even where nothing is pushed past the last heading.
        let has_gap = row.cells.iter().take(width).any(String::is_empty);
        if matches!(block.sheet.parting, Parting::Separator(_))
            && next_table == usize::MAX
            && has_gap
            && row.cells.len() > usual_length
            && row.filled().count() > 1
            && row.cells[width..].iter().all(String::is_empty)
        {
            return Err(Fault::at(
                row.line,
                "this row has more cells than the headings, so its numbers may stand in the wrong columns",
            ));
        }
        let surplus = (width..row.cells.len().min(next_table)).find(|&at| as_number(row.cell(at)).is_some());
        if let Some(surplus) = surplus
            && block.sheet.parting != Parting::Workbook
        {
            return Err(block.sheet.fault(row, surplus, "has no heading: this row has a cell too many"));
        }
        if block.sheet.parting == Parting::Blanks && row.cells.len() < width && table.is_stated {
            return Err(Fault::at(
                row.line,
                "this row has fewer cells than the others, so it is not clear which is missing",
            ));
        }
    }
    Ok(())
}

pub fn of_table(reading: &Reading, table: &Table, warnings: &mut Vec<String>) {
    if table.role == Role::Buses && table.column(Bus).is_none() {
        warnings.push("No column numbers the buses, so they are numbered by their rows.".into());
    }
    for column in table.columns.iter().filter(|column| table.block.has_values(column.index)) {
        let assumed = match (column.meaning, column.unit) {
            (Some(Charging), _) if table.has_any(&[TotalCharging, HalfCharging]) => {
                "is left out, since another gives the charging"
            }
            (Some(X | Z), None) if reading.answer(Topic::Impedance).is_none() => {
                "has no unit, and the impedances are taken in per unit"
            }
            (Some(Rating), _) if may_be_their_base(reading, table, column) => {
                "is taken only as a limit. If the transformers' impedances are in per unit of it, call it `own-mva`"
            }
            (Some(Angle | Shift), None) => "has no unit, and is taken in degrees",
            _ => continue,
        };
        let name = if column.heading.is_empty() { column.word() } else { column.heading.clone() };
        warnings.push(format!("The column `{name}` {assumed}."));
    }
}

/// A transformer's impedance is often given on its own rating, and nothing in the numbers shows that.
fn may_be_their_base(reading: &Reading, table: &Table, rating: &Column) -> bool {
    let is_in_ohms = |column: &Column| reading.unit_of(column) == Some(Unit::Ohm);
    looks_like_transformers(table.block)
        && !table.is_stated
        && !table.has_any(&[OwnBase])
        && !table.columns.iter().any(is_in_ohms)
        && table.block.values(rating.index).any(|mva| mva != 0.0 && Some(mva) != reading.base_mva())
}

/// For each bus, one bus of its island that stands for all. Only the branches that `joins` accepts count.
fn islands(case: &Case, joins: impl Fn(&Branch) -> bool) -> Vec<usize> {
    fn root(parents: &mut [usize], mut bus: usize) -> usize {
        while parents[bus] != bus {
            parents[bus] = parents[parents[bus]];
            bus = parents[bus];
        }
        bus
    }
    let mut parents: Vec<usize> = (0..case.buses.len()).collect();
    for branch in case.branches.iter().filter(|branch| joins(branch)) {
        let [from, to] = [branch.from, branch.to].map(|end| root(&mut parents, end));
        parents[from] = to;
    }
    (0..parents.len()).map(|bus| root(&mut parents, bus)).collect()
}

/// The buses that no branches join to a slack. Empty while no bus is known to be one.
pub fn cut_off(case: &Case) -> Vec<u32> {
    // A branch that is switched off shows that no table is missing.
    let islands = islands(case, |_| true);
    let fed: HashSet<usize> = case
        .buses
        .iter()
        .zip(&islands)
        .filter(|(bus, _)| bus.kind == BusKind::Slack)
        .map(|(_, &island)| island)
        .collect();
    let mut sizes = vec![0; islands.len()];
    for &island in &islands {
        sizes[island] += 1;
    }
    let is_cut_off = |(bus, island): &(&crate::case::Bus, usize)| {
        bus.kind != BusKind::Isolated
            && !fed.is_empty()
            && (!fed.contains(island) || sizes[*island] == 1 && sizes.len() > 1)
    };
    case.buses.iter().zip(islands.iter().copied()).filter(is_cut_off).map(|(bus, _)| bus.number).collect()
}

/// The median reactance, and the whole load, in per unit.
fn usual_reactance_and_load(case: &Case) -> [f64; 2] {
    let mut reactances: Vec<f64> = case.branches.iter().map(|branch| branch.x_pu).collect();
    reactances.sort_by(f64::total_cmp);
    let load_mw: f64 = case.buses.iter().map(|bus| bus.load_mw.max(0.0)).sum();
    [reactances.get(reactances.len() / 2).copied().unwrap_or(0.0), load_mw / case.base_mva]
}

/// Whether the loads, times `scale`, give ordinary angles. They may be lighter by the factor `leeway`.
pub fn loads_fit(case: &Case, scale: f64, leeway: f64) -> bool {
    let [usual, load_pu] = usual_reactance_and_load(case);
    let largest_pu = case.buses.iter().map(|bus| bus.load_mw).fold(0.0, f64::max) / case.base_mva;
    load_pu == 0.0 || scale * load_pu * usual >= LEAST_ANGLE / leeway && scale * largest_pu * usual <= LARGEST_ANGLE
}

/// A flag is for the columns that name no unit of their own. If all do, it must not seem to have been obeyed.
fn idle_flags(reading: &Reading) -> Vec<String> {
    type Applies = fn(Meaning) -> bool;
    let kinds: [(Topic, Applies); 2] =
        [(Topic::Power, Meaning::is_power), (Topic::Impedance, |meaning| matches!(meaning, R | X | Z))];
    let columns = || reading.tables.iter().flat_map(|table| &table.columns);
    let mut idle: Vec<Topic> = Vec::new();
    for (topic, applies) in kinds {
        let named = reading.answers.to(topic).map(|answer| column::unit_named(answer.trim_end_matches("/km")));
        let mut units = columns().filter(|column| column.meaning.is_some_and(applies)).map(|column| column.unit);
        idle.extend(named.filter(|&named| units.all(|unit| unit.is_some() && unit != named)).map(|_| topic));
    }
    let other =
        reading.answers.to(Topic::Charging).map(|answer| if answer == "half" { TotalCharging } else { HalfCharging });
    let has = |meaning| columns().any(|column| column.meaning == Some(meaning));
    idle.extend(other.filter(|&other| has(other) && !has(Charging)).map(|_| Topic::Charging));
    let warning = |topic: Topic| {
        format!(
            "The headings say otherwise than --table {}, and they are followed. To overrule a heading, name the columns.",
            topic.key()
        )
    };
    idle.into_iter().map(warning).collect()
}

pub fn of_case(reading: &Reading, case: &mut Case) -> Result<(), Fault> {
    let islands = islands(case, |branch| branch.in_service);
    let mut slacks: Vec<(usize, u32)> = case
        .buses
        .iter()
        .zip(islands)
        .filter(|(bus, _)| bus.kind == BusKind::Slack)
        .map(|(bus, island)| (island, bus.number))
        .collect();
    slacks.sort();
    let advice = "check what the bus types mean (--table types)";
    if slacks.is_empty() {
        return Err(Fault::new(format!("read so, no bus is the slack; {advice}")));
    }
    // Two that are called slack in words are meant.
    let is_coded = reading.codes().iter().any(|code| as_number(code).is_some());
    if let Some(pair) = slacks.windows(2).find(|pair| is_coded && pair[0].0 == pair[1].0) {
        return Err(Fault::new(format!(
            "read so, {} are both the slack of one island; {advice}",
            formatting::buses(&[pair[0].1, pair[1].1])
        )));
    }
    case.warnings.extend(idle_flags(reading));
    let [usual, load_pu] = usual_reactance_and_load(case);
    if usual < 0.0 {
        case.warnings
            .push("Most reactances are negative. Are these the entries of Ybus, and not the branches' own?".into());
    } else if !loads_fit(case, 1.0, 1.0) {
        let [load, usual] = [load_pu, usual].map(typeset);
        case.warnings.push(format!(
            "A load of {load} p.u. does not fit reactances of about {usual} p.u. Check the units and the base."
        ));
    }
    if let Some(branch) = case.branches.iter().find(|branch| branch.ratio != 0.0 && !TAPS.contains(&branch.ratio)) {
        case.warnings
            .push(format!("A tap of {} is far from 1. Check that column and its unit.", typeset(branch.ratio)));
    }
    Ok(())
}
