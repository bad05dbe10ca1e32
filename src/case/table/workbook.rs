//! The sheets of an Excel or OpenDocument file.

use std::io::Cursor;
use std::panic::catch_unwind;

use calamine::{Data, Reader, Sheets};

use crate::files::Fault;
use crate::limits;
use crate::sheet::{Row, Sheet};

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

/// Each with its name.
pub fn sheets(bytes: &[u8]) -> Result<Vec<(String, Sheet)>, Fault> {
    let damaged =
        |cause: String| Fault::new(format!("this is no workbook that can be read ({cause}); save it as .xlsx or CSV"));
    catch_unwind(|| read(bytes)).unwrap_or(Err("it is damaged".into())).map_err(damaged)
}

fn read(bytes: &[u8]) -> Result<Vec<(String, Sheet)>, String> {
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|error| error.to_string())?;
    let (mut sheets, mut room) = (Vec::new(), limits::TABLE_CELLS);
    for name in workbook.sheet_names() {
        let mut rows: Vec<Row> = Vec::new();
        let mut place = |row: usize, column: usize, value: Data| {
            if value != Data::Empty {
                if rows.last().is_none_or(|last| last.line != row + 1) {
                    rows.push(Row { line: row + 1, cells: Vec::new() });
                }
                let cells = rows.last_mut().map(|last| &mut last.cells).ok_or("")?;
                room = room.checked_sub((column + 1).saturating_sub(cells.len())).ok_or("it has too many cells")?;
                cells.resize(cells.len().max(column + 1), String::new());
                cells[column] = value.to_string().trim().to_owned();
            }
            Ok::<(), String>(())
        };
        // Cell by cell where that can be done: one stray cell far out would make a range of billions.
        if let Sheets::Xlsx(workbook) = &mut workbook {
            let Ok(mut reader) = workbook.worksheet_cells_reader(&name) else { continue };
            while let Some(cell) = reader.next_cell().map_err(|error| error.to_string())? {
                place(cell.get_position().0 as usize, cell.get_position().1 as usize, cell.get_value().clone().into())?;
            }
        } else if let Ok(range) = workbook.worksheet_range(&name) {
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, value) in range.used_cells() {
                place(top as usize + row, left as usize + column, value.clone())?;
            }
        }
        sheets.push((name, Sheet::new(rows)));
    }
    Ok(sheets)
}
