//! A sheet of a workbook, a text file or a MATLAB matrix, with its name.

use std::sync::Arc;

use crate::files::Fault;
use crate::limits::{TABLE_CELLS, TABLE_COLUMNS};
use crate::sheet::{self, Hidden, MERGED, Parting, ROW_COST, Row, Sheet};

#[derive(Clone, Debug)]
pub struct Page {
    pub name: String,
    pub is_hidden: bool,
    pub sheet: Arc<Sheet>,
}

/// Collects a workbook's cells one at a time, so that a stray cell far out costs no more than any other.
pub struct Collector {
    rows: Vec<Row>,
    room: usize,
}

impl Collector {
    pub fn new() -> Self {
        Self { rows: Vec::new(), room: TABLE_CELLS }
    }

    fn spend(&mut self, cells: usize) -> Result<(), Fault> {
        self.room = self.room.checked_sub(cells).ok_or_else(sheet::too_many_cells)?;
        Ok(())
    }

    /// Both count from 0.
    pub fn put(&mut self, row: usize, column: usize, text: &str) -> Result<(), Fault> {
        let text = text.trim();
        let column = column.min(TABLE_COLUMNS);
        if text.is_empty() {
            return Ok(());
        }
        let at = self.rows.partition_point(|known| known.line <= row);
        if self.rows.get(at).is_none_or(|known| known.line != row + 1) {
            // Rows that come out of order cost the moving of those below them.
            self.spend(ROW_COST + (self.rows.len() - at) / 100)?;
            self.rows.insert(at, Row { line: row + 1, cells: Vec::new() });
        }
        let width = self.rows[at].cells.len();
        self.spend((column + 1).saturating_sub(width).max(1) + text.len() / 32)?;
        self.rows[at].cells.resize(width.max(column + 1), String::new());
        self.rows[at].cells[column] = text.to_owned();
        Ok(())
    }

    /// Marks the cells that a merged one covers, in the rows that have anything else. The corners are row and column.
    pub fn merge(&mut self, first: [usize; 2], last: [usize; 2]) -> Result<(), Fault> {
        let top = self.rows.partition_point(|row| row.line <= first[0]);
        let Some(text) = self.rows.get(top).filter(|row| row.line == first[0] + 1).map(|row| row.cell(first[1])) else {
            return Ok(());
        };
        // A heading that spans columns is read without a mark.
        let right = if sheet::complex(text).is_some() { last[1].min(TABLE_COLUMNS) } else { first[1] };
        let mark = if text.is_empty() { String::new() } else { format!("{MERGED}{text}") };
        for at in top..self.rows.partition_point(|row| row.line <= last[0].saturating_add(1)) {
            self.spend(1)?;
            for column in (first[1]..=right).filter(|&column| at > top || column > first[1]) {
                self.put(self.rows[at].line - 1, column, &mark)?;
            }
        }
        Ok(())
    }

    /// `has_formats` is false for a kind of file whose reader gives only the values, and not how they are shown.
    pub fn page(&mut self, name: &str, is_hidden: bool, hidden: Hidden, has_formats: bool) -> Page {
        let mut sheet = Sheet::new(std::mem::take(&mut self.rows), Parting::Workbook);
        (sheet.hidden, sheet.lacks_formats) = (hidden, !has_formats);
        Page { name: name.into(), is_hidden, sheet: Arc::new(sheet) }
    }
}

/// A part of one, as a cell in a per cent format shows it.
pub fn per_cent(value: f64) -> String {
    format!("{}%", 100.0 * value)
}

pub fn damaged(cause: impl std::fmt::Display) -> Fault {
    Fault::new(format!("this is no workbook that can be read ({cause}); save it as .xlsx or CSV"))
}
