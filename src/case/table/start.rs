//! The voltages of a start, from a table that has no branches.

use super::block::{Block, as_number, has};
use super::column::{Column, Meaning, Unit};
use super::draft::Draft;
use crate::files::Fault;
use crate::sheet::{Row, key};

/// θ in radians and V in per unit, by the bus's number.
pub type BusVoltages = foldhash::HashMap<u32, [f64; 2]>;

const NEEDED: [Meaning; 3] = [Meaning::Bus, Meaning::Magnitude, Meaning::Angle];

/// With what had to be assumed. `None` if the file has no such table, or is a whole case.
pub fn read(draft: &Draft) -> Option<Result<(BusVoltages, Vec<String>), Fault>> {
    let blocks = || draft.blocks.iter().filter(|block| !block.is_hidden);
    if blocks().any(|block| block.is_headed_as_branches() == Some(true)) {
        return None;
    }
    let is_headed = |block: &&Block| NEEDED.iter().all(|&meaning| has(&block.columns(false), meaning));
    let is_bare =
        |block: &&Block| block.headings.len() == 3 && block.headings.iter().all(|heading| heading.whole.is_empty());
    let block = match blocks().filter(is_headed).collect::<Vec<_>>()[..] {
        [block] => block,
        [_, second, ..] => {
            return Some(Err(Fault::at(second.line, "a second table of voltages begins here; keep only one")));
        }
        [] => blocks().find(is_bare).filter(|_| blocks().count() == 1)?,
    };
    Some(voltages(block))
}

fn voltages(block: &Block) -> Result<(BusVoltages, Vec<String>), Fault> {
    let (mut columns, mut warnings) = (block.columns(false), Vec::new());
    if !has(&columns, Meaning::Bus) {
        for (column, meaning) in columns.iter_mut().zip(NEEDED) {
            column.meaning = Some(meaning);
        }
        warnings
            .push("has no headings, so its columns are taken as the bus, V in per unit and θ in degrees.".to_owned());
    }
    let mut needed = Vec::new();
    for meaning in NEEDED {
        let all: Vec<&Column> = columns.iter().filter(|column| column.meaning == Some(meaning)).collect();
        // The same quantity may be given in two units.
        let usable: Vec<&Column> = all
            .iter()
            .copied()
            .filter(|column| all.len() == 1 || !matches!(column.unit, Some(Unit::Kv | Unit::Radian)))
            .collect();
        let [column] = usable[..] else {
            return Err(Fault::at(block.line, format!("several columns give `{}`; keep only one", meaning.label())));
        };
        needed.push(column);
    }
    let [bus, magnitude, angle] = [needed[0], needed[1], needed[2]];
    if angle.unit.is_none() && warnings.is_empty() {
        warnings.push(format!("gives no unit for `{}`, which is taken in degrees.", angle.heading));
    }
    let number = |row: &Row, column: &Column| {
        let value = block.sheet.number(row, column.index)?.filter(|value| value.is_finite());
        value.ok_or_else(|| Fault::at(row.line, format!("this row has no number under `{}`", column.heading)))
    };
    let base_kv = columns.iter().find(|column| column.meaning == Some(Meaning::BaseKv));
    let width = columns.last().map_or(0, |last| last.index + 1);
    let mut voltages = BusVoltages::default();
    for row in block.rows() {
        if row.cells.iter().skip(width).take(1).any(|cell| as_number(cell).is_some()) {
            return Err(block.sheet.fault(row, width, "has no heading: this row has a cell too many"));
        }
        let name = row.cell(bus.index);
        let own = as_number(name).or_else(|| key(name).strip_prefix("bus")?.parse().ok());
        let own = crate::case::builder::bus_number(
            row.line,
            own.ok_or_else(|| block.sheet.fault(row, bus.index, "is not the number of a bus"))?,
        )?;
        let vm_pu = number(row, magnitude)?
            / match (magnitude.unit, base_kv) {
                (Some(Unit::Kv), Some(base)) => number(row, base)?,
                (Some(Unit::Kv), None) => {
                    return Err(Fault::at(
                        block.line,
                        "V is in kV, and no column gives the base kV; give V in per unit",
                    ));
                }
                (Some(Unit::PerCent), _) if !row.cell(magnitude.index).ends_with('%') => 100.0,
                _ => 1.0,
            };
        if !(vm_pu > 0.0 && vm_pu <= 10.0) {
            return Err(Fault::at(
                row.line,
                format!("V is {vm_pu} at bus {own}; it must be in per unit, and greater than 0"),
            ));
        }
        let theta = number(row, angle)?;
        if voltages
            .insert(own, [if angle.unit == Some(Unit::Radian) { theta } else { theta.to_radians() }, vm_pu])
            .is_some()
        {
            return Err(Fault::at(row.line, format!("bus {own} is listed twice")));
        }
    }
    Ok((voltages, warnings))
}

#[test]
fn ordinary_tables_give_the_same_start() {
    let start = |text: &str| read(&Draft::from_bytes("start".as_ref(), text.as_bytes()).unwrap()).unwrap();
    for text in [
        "bus,vm,va_deg\n4.0,0.95,-90\n9,1,0\n,,",
        "My start\n\nBus;Mismatch (p.u.);V (p.u.);θ (deg)\n4;0;0,95;−90\n9;0;1;0",
        "Bus No.\t|V|\tAngle\n\tp.u.\trad\nBus 4\t0.95\t-1.5707963267948966\nBus 9\t1\t0",
        "| Bus | V (kV) | Base kV | Angle (°) |\n|---|---|---|---|\n| 4 | 95 | 100 | -90 |\n| 9 | 20 | 20 | 0 |",
        "4 0.95 -90\n9 1 0",
    ] {
        assert_eq!(start(text).expect(text).0[&4], [-std::f64::consts::FRAC_PI_2, 0.95], "{text}");
    }
    for text in ["4,1,0\n4,1,0", "4,1,0\n5,230,0", "4,1,0\n5,1,", "4,1,0\n5,1,02,3"] {
        assert_eq!(start(&format!("bus,vm,va_deg\n{text}")).unwrap_err().line, 3, "{text}");
    }
}
