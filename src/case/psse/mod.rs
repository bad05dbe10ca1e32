//! PSS/E `.raw` files, revisions 23 to 36. `docs/formats.md` says what becomes of each kind of record.

mod converter;
mod correction;
mod equipment;
mod heading;
mod line_commutated;
mod reader;
mod record;
#[cfg(test)]
mod tests;
mod transformer;

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use heading::Heading;
use reader::Reader;
use record::{Record, Records};

use super::Case;
use crate::files::Fault;

struct Section<'a> {
    name: &'static str,
    /// How its closing comment may go on after `END OF`.
    labels: &'static [&'static str],
    revisions: RangeInclusive<u8>,
    read: fn(&mut Reader<'a>, &Record) -> Result<(), Fault>,
    /// For a section that other programs leave out: whether a record can be one of its own.
    owns: fn(&Record) -> bool,
    /// Whether a broken record is left out with a warning, in place of being refused.
    is_dispensable: bool,
}

/// In the order of the file. Areas, zones, owners and the like do not bear on the equations.
#[rustfmt::skip]
fn sections<'a>() -> [Section<'a>; 28] {
    let section = |name, labels, revisions, read| Section { name, labels, revisions, read, owns: |_| true, is_dispensable: false };
    let dispensable = |name, labels, revisions, read| Section { is_dispensable: true, ..section(name, labels, revisions, read) };
    let skip = |_: &mut Reader<'a>, _: &Record| Ok(());
    let named = |record: &Record| !record.is_number(0);
    let no_substation = |record: &Record| !(record.is_number(0) && record.is_quoted(1) && record.is_number(2) && record.is_number(3));
    [
        section("bus", &["bus"][..], 23..=36, Reader::bus),
        section("load", &["load"], 24..=36, Reader::load),
        Section { owns: |shunt| shunt.fields.len() <= 6 || shunt.is_quoted(5), ..section("fixed shunt", &["fixed"], 31..=36, Reader::fixed_shunt) },
        Section { owns: named, ..section("voltage droop", &["voltagedroop"], 36..=36, |reader, _| reader.leave_out("voltage droop control", 0)) },
        section("generator", &["generator", "machine"], 23..=36, Reader::generator),
        Section { owns: named, ..section("rating set", &["switchingdevicerating"], 36..=36, skip) },
        section("branch", &["branch", "nontransformer"], 23..=36, Reader::line),
        Section { owns: |switch| !switch.is_quoted(3) && switch.text(2) != "0", ..section("switching device", &["systemswitching", "switchingdevicedata"], 34..=36, Reader::switch) },
        dispensable("transformer adjustment", &["transformer"], 23..=26, Reader::adjustment),
        section("transformer", &["transformerdata", "transformerbranch"], 27..=36, Reader::transformer),
        section("area", &["area"], 23..=36, skip),
        dispensable("two-terminal DC", &["twoterminal", "2terminal"], 23..=36, Reader::two_terminal),
        Section { owns: |link| !link.is_number(0) || link.fields.len() < 6, ..dispensable("VSC DC", &["vsc", "voltagesource"], 29..=36, Reader::voltage_source) },
        section("switched shunt", &["switchedshunt"], 23..=30, Reader::switched_shunt),
        dispensable("impedance correction", &["impedance", "transformerimpedance"], 23..=36, Reader::correction_table),
        dispensable("multi-terminal DC", &["multiterminal"], 23..=36, Reader::multi_terminal),
        section("multi-section line", &["multisection"], 23..=36, skip),
        section("zone", &["zone"], 23..=36, skip),
        section("inter-area transfer", &["interarea", "areatransaction"], 23..=36, skip),
        section("owner", &["owner"], 24..=36, skip),
        Section { owns: |facts| !(10..=11).any(|index| facts.is_quoted(index)) && !facts.is_quoted(8), ..dispensable("FACTS", &["facts"], 24..=36, Reader::facts) },
        section("switched shunt", &["switchedshunt"], 31..=36, Reader::switched_shunt),
        dispensable("GNE", &["gne"], 32..=36, Reader::generic_element),
        section("induction machine", &["induction"], 33..=36, |reader, _| reader.leave_out("induction machine", 0)),
        Section { owns: no_substation, ..section("load type", &["loadtype"], 36..=36, skip) },
        Section { owns: no_substation, ..section("interface", &["interface"], 36..=36, skip) },
        Section { owns: no_substation, ..section("interface element", &["interfaceelement"], 36..=36, skip) },
        dispensable("substation", &["substation"], 34..=36, Reader::substation),
    ]
}

/// The first line is IC and the system base, and buses follow with their quoted names.
pub fn recognises(text: &str) -> bool {
    let mut records = Records::new(text);
    let is_bus = |record: &Record| record.is_number(0) && record.is_quoted(1) || heading::is_oldest_bus(record);
    records.take().is_some_and(|header| matches!(header.text(0), "0" | "1") && header.is_number(1))
        && std::iter::from_fn(|| records.take()).take(60).any(|record| record.ends_section() || is_bus(&record))
}

/// A section's closing comment says what it is, where others are missing. But comments can be wrong.
pub fn read(text: &str) -> Result<Case, Fault> {
    let labelled = read_sections(text, true);
    let broken = labelled.as_ref().map_or(usize::MAX, |reading| reading.broken);
    if broken > 0
        && let Ok(unlabelled) = read_sections(text, false)
        && unlabelled.broken < broken
    {
        return Ok(unlabelled.case);
    }
    labelled.map(|reading| reading.case)
}

struct Reading {
    case: Case,
    broken: usize,
}

fn read_sections(text: &str, by_labels: bool) -> Result<Reading, Fault> {
    let mut records = Records::new(text);
    let Heading { builder, revision } = heading::read(text, &mut records)?;
    let (names, corrections) = Default::default();
    let mut reader =
        Reader { records, builder, revision, highest_bus: 0, buses_in_file: 0, names, corrections, broken: 0 };
    let sections: Vec<_> = sections().into_iter().filter(|section| section.revisions.contains(&revision)).collect();
    let mut next = 0;
    let mut filled = vec![false; sections.len()];
    let has_passed = |next: usize, name: &str| sections[..next].iter().any(|section| section.name.starts_with(name));
    while next < sections.len() {
        let first = reader.records.peek();
        if first.is_none() && has_passed(next, "transformer") {
            if !has_passed(next, "switched shunt") && !reader.records.closed {
                let name = sections[next].name;
                reader.builder.warn(format!("The file ends before its {name} data, with no `Q`; it may be cut off."));
            }
            break;
        }
        if let Some(first) = first.filter(|first| !first.ends_section() && !first.ends_file()) {
            let label = if by_labels && next > 0 { reader.records.label_ahead() } else { None }.unwrap_or_default();
            // The longest match counts, since `load type` starts as `load` does.
            let matched = |index: usize| {
                let starts = sections[index].labels.iter().filter(|start| label.starts_with(**start));
                starts.map(|start| (Reverse(start.len()), index)).min()
            };
            let labelled =
                (0..sections.len()).filter_map(matched).min().map(|(_, index)| index).filter(|&index| !filled[index]);
            let owns = |&index: &usize| (sections[index].owns)(&first);
            next = labelled.filter(owns).or_else(|| (next..sections.len()).find(owns)).unwrap_or(next);
            filled[next] = true;
        }
        let section = &sections[next];
        while let Some(record) = reader.records.within(section.name)? {
            if section.is_dispensable {
                reader.read_or_leave_out(section.name, &record, section.read);
            } else {
                (section.read)(&mut reader, &record)?;
            }
        }
        next += 1;
    }
    reader.builder.case().let_converters_regulate(|_| true);
    reader.give_swing_buses_machines();
    reader.builder.unmodelled(
        "missing impedance correction table",
        "the nominal impedance is used",
        reader.corrections.len(),
    );
    Ok(Reading { case: reader.builder.finish()?, broken: reader.broken })
}
