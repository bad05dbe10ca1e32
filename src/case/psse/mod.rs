//! PSS/E `.raw` files, revisions 30 to 35. `docs/formats.md` says what becomes of each kind of record.

mod equipment;
mod record;
mod transformer;

use record::{Record, Records};

use super::Case;
use super::builder::Builder;
use crate::files::Fault;

const LEFT_OUT: &str = "left out";

struct Reader<'a> {
    records: Records<'a>,
    builder: Builder,
    revision: u8,
    /// The last number given to a bus, or to the star point of a transformer.
    highest_bus: u32,
    /// Those after them are star points.
    buses_in_file: usize,
}

type Section<'a> = (&'static str, std::ops::RangeInclusive<u8>, fn(&mut Reader<'a>, &Record) -> Result<(), Fault>);

/// The first line is IC and the system base, and buses follow with their quoted names.
pub fn recognises(text: &str) -> bool {
    let mut records = Records::new(text);
    records.take().is_some_and(|header| matches!(header.text(0), "0" | "1") && header.is_number(1))
        && std::iter::from_fn(|| records.take())
            .take(60)
            .any(|record| record.ends_section() || (record.is_number(0) && record.is_quoted(1)))
}

pub fn read(text: &str) -> Result<Case, Fault> {
    let mut reader = Reader::after_header(text)?;
    // In the order of the file. Areas, zones, owners and the like do not bear on the equations.
    let sections: [Section; 21] = [
        ("bus", 30..=35, Reader::bus),
        ("load", 30..=35, Reader::load),
        ("fixed shunt", 31..=35, Reader::fixed_shunt),
        ("generator", 30..=35, Reader::generator),
        ("branch", 30..=35, Reader::line),
        ("switching device", 34..=35, Reader::switch),
        ("transformer", 30..=35, Reader::transformer),
        ("area", 30..=35, |_, _| Ok(())),
        ("two-terminal DC", 30..=35, |reader, _| reader.leave_out("two-terminal DC line", 2)),
        ("VSC DC", 30..=35, |reader, _| reader.leave_out("VSC DC line", 2)),
        ("switched shunt", 30..=30, Reader::switched_shunt),
        ("impedance correction", 30..=35, |_, _| Ok(())),
        ("multi-terminal DC", 30..=35, |reader, record| {
            let lines = (1..=3).map(|index| record.number(index, "a count", 0.0)).sum::<Result<f64, _>>()?;
            reader.leave_out("multi-terminal DC line", lines as usize)
        }),
        ("multi-section line", 30..=35, |_, _| Ok(())),
        ("zone", 30..=35, |_, _| Ok(())),
        ("inter-area transfer", 30..=35, |_, _| Ok(())),
        ("owner", 30..=35, |_, _| Ok(())),
        ("FACTS", 30..=35, |reader, _| reader.leave_out("FACTS device", 0)),
        ("switched shunt", 31..=35, Reader::switched_shunt),
        ("GNE", 32..=35, Reader::generic_element),
        ("induction machine", 33..=35, |reader, _| reader.leave_out("induction machine", 0)),
    ];
    let (revision, mut network_is_read, mut shunts_are_read) = (reader.revision, false, false);
    for (section, _, read) in sections.into_iter().filter(|section| section.1.contains(&revision)) {
        if network_is_read && reader.records.peek().is_none() {
            if !shunts_are_read && !reader.records.closed {
                reader
                    .builder
                    .warn(format!("The file ends before its {section} data, with no `Q`; it may be cut off."));
            }
            break;
        }
        while let Some(record) = reader.records.within(section)? {
            read(&mut reader, &record)?;
        }
        network_is_read |= section == "transformer";
        shunts_are_read |= section == "switched shunt";
    }
    if revision >= 34 {
        reader.substations()?;
    }
    reader.builder.finish()
}

impl<'a> Reader<'a> {
    fn after_header(text: &'a str) -> Result<Self, Fault> {
        let mut records = Records::new(text);
        let header = records.more("heading")?;
        if header.number(0, "IC", 0.0)? != 0.0 {
            return Err(Fault::at(
                header.line,
                "IC is not 0, so this file only changes another case; save the whole case",
            ));
        }
        let mut builder = Builder::new(header.line, header.number(1, "SBASE", 100.0)?)?;
        // Two lines of free text follow, but editors drop blank ones and add others.
        let is_data = |record: &Record| {
            let named = record.is_quoted(1) && (record.is_number(2) || record.text(2).is_empty());
            let bus = record.is_number(0) && (named || record.line > header.line + 2 && record.is_number(2));
            bus || record.ends_section() && (record.fields.len() == 1 || record.text(1).eq_ignore_ascii_case("end"))
        };
        for _ in 0..2 {
            if records.peek().is_some_and(|record| !is_data(&record)) {
                records.skip();
            }
        }
        let revision = match header.number(2, "REV", 0.0)? {
            0.0 => guess_revision(text.lines().nth(header.line - 1).unwrap_or_default(), records.peek(), &mut builder),
            revision => revision,
        };
        if !(30.0..36.0).contains(&revision) {
            return Err(Fault::at(
                header.line,
                format!("this is revision {revision}; save the case as one of 30 to 35"),
            ));
        }
        // The system-wide data of later revisions are solver options, and may be missing.
        if revision >= 34.0 && records.peek().is_some_and(|first| first.ends_section() || !first.is_number(0)) {
            while records.within("system-wide")?.is_some() {}
        }
        Ok(Self { records, builder, revision: revision as u8, highest_bus: 0, buses_in_file: 0 })
    }

    fn leave_out(&mut self, noun: &'static str, further_lines: usize) -> Result<(), Fault> {
        self.builder.unmodelled(noun, LEFT_OUT, 1);
        (0..further_lines).try_for_each(|_| self.records.more(noun).map(drop))
    }

    /// A heading, a line of status, and its reals, integers and texts ten to a line.
    fn generic_element(&mut self, record: &Record) -> Result<(), Fault> {
        let counts = 3 + usize::from(record.code(2, "NTERM", 1, 20)?);
        let lines = |index| Ok(usize::from(record.code(counts + index, "a count", 0, u8::MAX)?).div_ceil(10));
        self.leave_out("GNE device", 1 + (0..3).map(lines).sum::<Result<usize, Fault>>()?)
    }

    fn substations(&mut self) -> Result<(), Fault> {
        while self.records.take().is_some_and(|record| !record.ends_section()) {
            self.builder.unmodelled("node-breaker substation", "the buses and branches are used as they are", 1);
            for part in ["substation node", "substation switch", "substation terminal"] {
                while self.records.within(part)?.is_some() {}
            }
        }
        Ok(())
    }
}

/// Before revision 31 the heading names it in a comment at most, and a bus has its shunt among 11 fields.
fn guess_revision(heading: &str, first_bus: Option<Record>, builder: &mut Builder) -> f64 {
    let named = heading
        .split_once("PSS")
        .and_then(|(_, rest)| rest.split(|c: char| !c.is_ascii_digit()).find(|word| !word.is_empty()));
    named.and_then(|digits| digits.parse().ok()).filter(|revision| (20.0..40.0).contains(revision)).unwrap_or_else(
        || {
            let revision = if first_bus.is_some_and(|bus| matches!(bus.fields.len(), 10 | 11)) { 30.0 } else { 33.0 };
            builder.warn(format!("The file names no revision; by its first bus, it is read as revision {revision}."));
            revision
        },
    )
}
