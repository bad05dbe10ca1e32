//! The first lines of a file: its base, its titles and its revision.

use super::record::{Record, Records};
use crate::case::builder::Builder;
use crate::files::Fault;

/// PSS/E's default for THRSHZ.
const TIE_REACTANCE: f64 = 1e-4;

pub struct Heading {
    pub builder: Builder,
    pub revision: u8,
}

/// Up to revision 23 the name comes tenth.
pub fn is_oldest_bus(record: &Record) -> bool {
    (0..9).all(|index| record.is_number(index) || record.text(index).is_empty()) && record.is_quoted(9)
}

fn is_bus(record: &Record) -> bool {
    let is_blank_or_number = |index| record.is_number(index) || record.text(index).is_empty();
    let has_kind = record.code(3, "", 1, 4).is_ok() || record.is_number(3) && record.fields.len() > 6;
    record.is_number(0) && (record.is_quoted(1) && is_blank_or_number(2) && has_kind || is_oldest_bus(record))
}

/// Leaves `records` at the first bus.
pub fn read(text: &str, records: &mut Records) -> Result<Heading, Fault> {
    let header = records.more("heading")?;
    let mut builder = Builder::new(header.line, header.number(1, "SBASE", 100.0)?)?;
    builder.case().allows_ties = true;
    if header.code(0, "IC", 0, 1)? == 1 {
        builder.warn("IC is 1, which marks changes to another case; the file is read as a whole case.".into());
    }
    skip_titles(records, header.line);
    let revision = match header.number(2, "REV", 0.0)? {
        _ if records.peek().is_some_and(|bus| is_oldest_bus(&bus)) => 23.0,
        0.0 => guess_revision(text.lines().nth(header.line - 1).unwrap_or_default(), records.clone(), &mut builder),
        revision => revision,
    };
    if !(23.0..37.0).contains(&revision) {
        return Err(Fault::at(header.line, format!("this is revision {revision}; save the case as one of 23 to 36")));
    }
    // The system-wide data of later revisions are solver options, and may be missing.
    if revision >= 34.0 && records.peek().is_some_and(|first| first.ends_section() || !first.is_number(0)) {
        while records.within("system-wide")?.is_some() {}
    }
    let threshold = |line: &str| {
        let value = line.trim_start().strip_prefix("GENERAL")?.split_once("THRSHZ")?.1.trim_start_matches([' ', '=']);
        value.split([',', ' ']).next()?.parse().ok()
    };
    builder.case().tie_reactance =
        text.lines().take(records.last_line + 5).find_map(threshold).unwrap_or(TIE_REACTANCE);
    Ok(Heading { builder, revision: revision as u8 })
}

/// Two lines of free text follow the heading, but editors drop blank ones and add others.
fn skip_titles(records: &mut Records, heading_line: usize) {
    let mut ahead = records.clone();
    let beyond = std::iter::from_fn(|| ahead.take()).take(3).find(|record| record.line > heading_line + 2);
    let fields_of_a_bus = beyond.filter(is_bus).map(|bus| bus.fields.len());
    let is_data = |record: &Record| match record.line > heading_line + 2 {
        true => is_bus(record) || record.is_number(0) && record.is_number(2),
        false => is_bus(record) && (record.fields.len() > 3 || fields_of_a_bus.is_none_or(|count| count <= 3)),
    };
    for _ in 0..2 {
        if records.peek().is_some_and(|record| !is_data(&record)) {
            records.skip();
        }
    }
}

/// Before revision 31 the heading names it in a comment at most, and a bus has its shunt among 11 fields.
fn guess_revision(heading: &str, mut records: Records, builder: &mut Builder) -> f64 {
    let named = heading
        .split_once("PSS")
        .and_then(|(_, rest)| rest.split(|c: char| !c.is_ascii_digit()).find(|word| !word.is_empty()));
    if let Some(revision) = named.and_then(|digits| digits.parse().ok()).filter(|named| (20.0..40.0).contains(named)) {
        return revision;
    }
    let revision = match records.peek().map(|bus| bus.fields.len()) {
        Some(10 | 11) => {
            // Up to revision 26 a transformer is a branch, so its section has one line for each at most.
            for _ in 0..4 {
                while records.within("").is_ok_and(|record| record.is_some()) {}
            }
            let is_labelled = records.label_ahead().is_some_and(|label| label.contains("adj"));
            if is_labelled || records.peek().is_some_and(|first| first.is_quoted(2) && first.is_number(3)) {
                26.0
            } else {
                30.0
            }
        }
        _ => 33.0,
    };
    builder
        .warn(format!("The file names no revision; by the shape of its records, it is read as revision {revision}."));
    revision
}
