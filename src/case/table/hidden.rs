//! The hidden rows and columns of Excel's three formats, which calamine does not tell.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use crate::sheet::Hidden;

pub type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// Empty if it is not there.
fn bytes_of(archive: &mut Archive, name: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    let read = archive.by_name(name).ok().and_then(|mut part| part.read_to_end(&mut bytes).ok());
    read.map(|_| bytes).unwrap_or_default()
}

pub fn part(archive: &mut Archive, name: &str) -> String {
    String::from_utf8(bytes_of(archive, name)).unwrap_or_default()
}

/// The value of an attribute in the text of one tag.
fn attribute<'a>(tag: &'a str, name: &str) -> Option<&'a str> {
    tag.split_once(&format!(" {name}=\""))?.1.split('"').next()
}

pub fn is_set(tag: &str, name: &str) -> bool {
    matches!(attribute(tag, name), Some("1" | "true"))
}

/// The name of the part that a workbook links to under this id.
fn linked(archive: &mut Archive, links: &str, id: &str) -> Option<String> {
    let links = part(archive, links);
    let links = roxmltree::Document::parse(&links).ok()?;
    let target = links.descendants().find(|node| node.attribute("Id") == Some(id))?.attribute("Target")?;
    Some(target.strip_prefix('/').map_or(format!("xl/{target}"), str::to_owned))
}

pub fn in_xlsx(archive: &mut Archive, sheet: &str) -> Option<Hidden> {
    let book = part(archive, "xl/workbook.xml");
    let book = roxmltree::Document::parse(&book).ok()?;
    let entry = book.descendants().find(|node| node.has_tag_name("sheet") && node.attribute("name") == Some(sheet))?;
    let id = entry.attributes().find(|attribute| attribute.name() == "id")?.value();
    let name = linked(archive, "xl/_rels/workbook.xml.rels", id)?;
    Some(in_xml(&part(archive, &name)))
}

/// A tag may have a prefix, as in `<x:row>`, and a row without a number follows the one before it.
fn in_xml(sheet: &str) -> Hidden {
    let (mut hidden, mut line) = (Hidden::default(), 0usize);
    for tag in sheet.split('<') {
        let number = |name| attribute(tag, name)?.parse::<usize>().ok();
        match tag.split([' ', '>', '/']).next().and_then(|name| name.rsplit(':').next()) {
            Some("row") => {
                line = number("r").unwrap_or(line.saturating_add(1));
                hidden.lines.extend(is_set(tag, "hidden").then_some(line));
            }
            Some("col")
                if is_set(tag, "hidden")
                    && let (Some(first @ 1..), Some(last @ 1..)) = (number("min"), number("max")) =>
            {
                hidden.add_columns(first - 1, last - 1);
            }
            _ => {}
        }
    }
    hidden
}

/// A little-endian number of so many bytes.
fn number(record: &[u8], at: usize, bytes: usize) -> Option<usize> {
    Some(record.get(at..at + bytes)?.iter().rev().fold(0, |sum, &byte| sum << 8 | usize::from(byte)))
}

/// Each with its type. `header` takes the type and the length from the start of what is left.
fn records(mut rest: &[u8], header: fn(&mut &[u8]) -> Option<usize>) -> impl Iterator<Item = (usize, &[u8])> {
    std::iter::from_fn(move || {
        let (kind, length) = (header(&mut rest)?, header(&mut rest)?);
        Some((kind, rest.split_off(..length)?))
    })
}

fn two_bytes(rest: &mut &[u8]) -> Option<usize> {
    number(rest.split_off(..2)?, 0, 2)
}

fn seven_bits_a_byte(rest: &mut &[u8]) -> Option<usize> {
    let length = 1 + rest.iter().take(4).position(|byte| byte & 0x80 == 0)?;
    Some(rest.split_off(..length)?.iter().rev().fold(0, |sum, byte| sum << 7 | usize::from(byte & 0x7f)))
}

/// `place` counts the sheets from 0. The records are BoundSheet8, EOF, Row and ColInfo of [MS-XLS].
pub fn in_xls(bytes: &[u8], place: usize) -> Option<Hidden> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).ok()?;
    let name = ["Workbook", "Book"].into_iter().find(|name| file.is_stream(name))?;
    let mut stream = Vec::new();
    file.open_stream(name).ok()?.take(bytes.len() as u64).read_to_end(&mut stream).ok()?;
    let (_, sheet) = records(&stream, two_bytes).filter(|record| record.0 == 0x85).nth(place)?;
    let mut hidden = Hidden::default();
    for (kind, record) in records(stream.get(number(sheet, 0, 4)?..)?, two_bytes).take_while(|record| record.0 != 0x0a)
    {
        match kind {
            0x208 if number(record, 12, 1)? & 0x20 != 0 => hidden.lines.push(number(record, 0, 2)? + 1),
            0x7d if number(record, 8, 1)? & 1 != 0 => hidden.add_columns(number(record, 0, 2)?, number(record, 2, 2)?),
            _ => {}
        }
    }
    hidden.lines.sort_unstable();
    Some(hidden)
}

/// The record is BrtBundleSh of [MS-XLSB], which has the sheet's id and then its name.
pub fn in_xlsb(archive: &mut Archive, sheet: &str) -> Option<Hidden> {
    let text = |rest: &mut &[u8]| {
        let letters = number(rest.split_off(..4)?, 0, 4)?;
        Some(encoding_rs::UTF_16LE.decode(rest.split_off(..letters.checked_mul(2)?)?).0.into_owned())
    };
    let book = bytes_of(archive, "xl/workbook.bin");
    let id = records(&book, seven_bits_a_byte).filter(|record| record.0 == 156).find_map(|(_, record)| {
        let rest = &mut record.get(8..)?;
        text(rest).filter(|_| text(rest).as_deref() == Some(sheet))
    })?;
    let name = linked(archive, "xl/_rels/workbook.bin.rels", &id)?;
    in_binary_sheet(&bytes_of(archive, &name))
}

/// The records are BrtRowHdr and BrtColInfo.
fn in_binary_sheet(sheet: &[u8]) -> Option<Hidden> {
    let mut hidden = Hidden::default();
    for (kind, record) in records(sheet, seven_bits_a_byte) {
        match kind {
            0 if number(record, 11, 1)? & 0x10 != 0 => hidden.lines.push(number(record, 0, 4)?.checked_add(1)?),
            60 if number(record, 16, 1)? & 1 != 0 => hidden.add_columns(number(record, 0, 4)?, number(record, 4, 4)?),
            _ => {}
        }
    }
    Some(hidden)
}

#[test]
fn hidden_rows_and_columns_are_found_however_the_sheet_is_written() {
    let rows = r#"<x:row r="3" hidden="1"></x:row><x:row/><x:row hidden="true"/><rowBreaks hidden="1"/><row r="9">"#;
    let expected = Hidden { lines: vec![3, 5], columns: vec![1, 2] };
    assert_eq!(in_xml(&format!(r#"<col min="2" max="3" hidden="1"/><col min="4" max="4"/>{rows}"#)), expected);
    let row = |index: u8, flags: u8| [0, 12, index, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, flags];
    let columns = [60, 18, 1, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0];
    assert_eq!(in_binary_sheet(&[&columns[..], &row(2, 0x10), &row(3, 0x20), &row(4, 0x30)].concat()), Some(expected));
}
