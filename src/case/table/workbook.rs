//! The sheets of a workbook, with each cell as a spreadsheet shows it.

use std::io::{self, Cursor, Read};
use std::panic::catch_unwind;

use calamine::{Data, DataRef, Dimensions, Reader, SheetType, SheetVisible, Xls, XlsOptions, Xlsb, Xlsx};
use zip::ZipArchive;

use super::hidden::{self, Archive, is_set, part};
use super::open_document;
use super::page::{Collector, Page, damaged, per_cent};
use crate::files::Fault;
use crate::limits::{TABLE_CELLS, UNPACKED_WORKBOOK_BYTES};

const ZIP: &[u8] = b"PK\x03\x04";

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

pub fn pages(bytes: &[u8]) -> Result<Vec<Page>, Fault> {
    let read = || if bytes.starts_with(ZIP) { zipped(bytes) } else { xls(bytes) };
    catch_unwind(read).unwrap_or_else(|_| Err(damaged("it is damaged")))
}

fn zipped(bytes: &[u8]) -> Result<Vec<Page>, Fault> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    // The sizes that an archive states need not be true.
    let mut room = UNPACKED_WORKBOOK_BYTES as u64;
    for index in 0..archive.len() {
        room -=
            io::copy(&mut archive.by_index(index).map_err(damaged)?.take(room), &mut io::sink()).map_err(damaged)?;
        if room == 0 {
            return Err(Fault::new(format!(
                "a workbook may unpack to at most {} MB",
                UNPACKED_WORKBOOK_BYTES / 1_000_000
            )));
        }
    }
    if let Ok(mut content) = archive.by_name("content.xml") {
        let mut text = String::new();
        content.read_to_string(&mut text).map_err(damaged)?;
        return open_document::pages(&text);
    }
    if archive.by_name("xl/workbook.bin").is_ok() { xlsb(bytes, &mut archive) } else { xlsx(bytes, &mut archive) }
}

fn unreadable(sheet: &str, cause: impl std::fmt::Display) -> Fault {
    damaged(format!("its sheet `{sheet}` is damaged: {cause}"))
}

/// Each sheet that has cells, with whether it is hidden.
fn names<'a>(workbook: &impl Reader<Cursor<&'a [u8]>>) -> Vec<(String, bool)> {
    workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet)
        .map(|sheet| (sheet.name.clone(), sheet.visible != SheetVisible::Visible))
        .collect()
}

fn shown(value: &Data) -> String {
    match value {
        // Such as `1-2`, which a spreadsheet has taken for a day.
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => "a date".into(),
        _ => value.to_string(),
    }
}

fn merge(cells: &mut Collector, areas: Vec<Dimensions>) -> Result<(), Fault> {
    let corner = |(row, column): (u32, u32)| [row as usize, column as usize];
    areas.iter().try_for_each(|area| cells.merge(corner(area.start), corner(area.end)))
}

fn xlsx(bytes: &[u8], archive: &mut Archive) -> Result<Vec<Page>, Fault> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    // Programs that write formulas without calculating them ask the spreadsheet to do so.
    let awaits_calculation = part(archive, "xl/workbook.xml").split('<').any(|tag| is_set(tag, "fullCalcOnLoad"));
    let mut pages = Vec::new();
    let mut cells = Collector::new();
    for (name, is_hidden) in names(&workbook) {
        let mut reader = workbook.worksheet_cells_reader(&name).map_err(|cause| unreadable(&name, cause))?;
        let is_per_cent = |style: &calamine::Style| {
            let code = style.number_format.as_ref().map_or("", |format| &format.format_code);
            code.split('"').step_by(2).any(|unquoted| unquoted.replace("\\%", "").contains('%'))
        };
        let per_cent_styles: Vec<bool> = reader.styles().iter().map(is_per_cent).collect();
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(|cause| unreadable(&name, cause))? {
            let text = match cell.get_value() {
                DataRef::Float(value) if per_cent_styles.get(style) == Some(&true) => per_cent(*value),
                value => shown(&value.clone().into()),
            };
            cells.put(cell.get_position().0 as usize, cell.get_position().1 as usize, &text)?;
        }
        drop(reader);
        let mut reader = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        while let Some(cell) = reader.next_cell_with_formula().map_err(damaged)? {
            let Some(formula) = &cell.formula else { continue };
            let is_missing = match cell.value {
                // A formula that gives an empty text is stored with no value too.
                DataRef::Empty => awaits_calculation || !formula.contains("\"\""),
                DataRef::Float(0.0) | DataRef::Int(0) => awaits_calculation,
                _ => false,
            };
            if is_missing {
                cells.put(cell.pos.0 as usize, cell.pos.1 as usize, &format!("={formula}"))?;
            }
        }
        drop(reader);
        merge(&mut cells, workbook.merge_cells_by_sheet_name(&name).unwrap_or_default())?;
        pages.push(cells.page(&name, is_hidden, hidden::in_xlsx(archive, &name).unwrap_or_default(), true));
    }
    Ok(pages)
}

fn xlsb(bytes: &[u8], archive: &mut Archive) -> Result<Vec<Page>, Fault> {
    let mut workbook = Xlsb::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut pages = Vec::new();
    let mut cells = Collector::new();
    for (name, is_hidden) in names(&workbook) {
        let mut reader = workbook.worksheet_cells_reader(&name).map_err(|cause| unreadable(&name, cause))?;
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            let (row, column) = cell.get_position();
            cells.put(row as usize, column as usize, &shown(&cell.get_value().clone().into()))?;
        }
        pages.push(cells.page(&name, is_hidden, hidden::in_xlsb(archive, &name).unwrap_or_default(), false));
    }
    Ok(pages)
}

fn xls(bytes: &[u8]) -> Result<Vec<Page>, Fault> {
    let mut options = XlsOptions::default();
    options.max_cells = TABLE_CELLS;
    let mut workbook = Xls::new_with_options(Cursor::new(bytes), options).map_err(damaged)?;
    let mut pages = Vec::new();
    let mut cells = Collector::new();
    for (name, is_hidden) in names(&workbook) {
        let range = workbook.worksheet_range(&name).map_err(|cause| unreadable(&name, cause))?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            cells.put(top as usize + row, left as usize + column, &shown(value))?;
        }
        // A program that writes a formula without calculating it stores an empty text as its value.
        let formulas = workbook.worksheet_formula(&name).map_err(|cause| unreadable(&name, cause))?;
        let (top, left) = formulas.start().unwrap_or_default();
        for (row, column, formula) in formulas.used_cells().filter(|(.., formula)| !formula.contains("\"\"")) {
            let [row, column] = [top as usize + row, left as usize + column];
            if range.get_value((row as u32, column as u32)).is_none_or(|value| shown(value).is_empty()) {
                cells.put(row, column, &format!("={formula}"))?;
            }
        }
        merge(&mut cells, workbook.merge_cells_by_sheet_name(&name).unwrap_or_default())?;
        let place = workbook.sheets_metadata().iter().position(|sheet| sheet.name == name).unwrap_or(0);
        pages.push(cells.page(&name, is_hidden, hidden::in_xls(bytes, place).unwrap_or_default(), false));
    }
    Ok(pages)
}
