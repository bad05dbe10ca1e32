//! Rows of text cells, as a spreadsheet shows, saves or copies them.

use num_complex::Complex64;

use crate::files::Fault;
use crate::formatting::grouped;
use crate::limits::{TABLE_CELLS, TABLE_COLUMNS};

/// Starts a cell that a merged one covers. That one's text follows.
pub const MERGED: char = '↑';
/// What a row costs in memory, counted in cells.
pub const ROW_COST: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub line: usize,
    /// One more than the limit at most, so that a table which runs past it can be told.
    pub cells: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parting {
    Workbook,
    Separator(char),
    Blanks,
}

/// What a spreadsheet does not show.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Hidden {
    /// From 1, in order.
    pub lines: Vec<usize>,
    /// From 0.
    pub columns: Vec<usize>,
}

impl Hidden {
    pub fn add_columns(&mut self, first: usize, last: usize) {
        self.columns.extend((first..=last.min(TABLE_COLUMNS)).take(TABLE_COLUMNS.saturating_sub(self.columns.len())));
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sheet {
    /// Without the blank ones.
    pub rows: Vec<Row>,
    pub parting: Parting,
    pub hidden: Hidden,
    /// Whether a cell shown as 8 % arrives as 0.08, with nothing to say so.
    pub lacks_formats: bool,
    /// Whether a comma in a number is its decimal point.
    decimal_comma: bool,
}

impl Row {
    pub fn new<'a>(line: usize, cells: impl Iterator<Item = &'a str>) -> Self {
        let mut cells = cells.map(str::trim);
        let mut kept: Vec<String> = cells.by_ref().take(TABLE_COLUMNS).map(Into::into).collect();
        kept.extend(cells.find(|cell| !cell.is_empty()).map(Into::into));
        Self { line, cells: kept }
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
    }
}

/// A heading without its case, spaces and punctuation.
pub fn key(heading: &str) -> String {
    heading.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect()
}

/// As in `F5`. The column counts from 0, and the line from 1.
pub fn cell_name(line: usize, column: usize) -> String {
    let mut letters = String::new();
    let mut rest = column + 1;
    while rest > 0 {
        letters.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
        rest = (rest - 1) / 26;
    }
    format!("{letters}{line}")
}

pub fn too_many_cells() -> Fault {
    Fault::new(format!("a file of tables may have at most {} cells", grouped(TABLE_CELLS)))
}

/// Takes `-1.5`, `8%`, `1/3`, `0.02+j0.06`, `0.06i` and `1i*0.06`.
pub fn complex(text: &str) -> Option<Complex64> {
    if let Ok(real) = text.parse::<f64>() {
        return (!real.is_nan()).then(|| real.into());
    }
    let is_part = |c: char| c.is_ascii_digit() || ".eEijJ+-−–*/%() ".contains(c);
    if text.len() > 80 || !text.chars().all(is_part) || !text.contains(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let text = text.trim_matches(['(', ')']).replace(['−', '–'], "-").to_lowercase();
    let ends_term = |at: usize| at > 0 && !text[..at].trim_end().ends_with(['e', '*', '/', 'i', 'j']);
    let follows_unit = |at: usize| text[..at].trim_end().ends_with(['i', 'j']) && text[..at].trim().len() > 1;
    match text.match_indices(['+', '-']).map(|(at, _)| at).find(|&at| ends_term(at) || follows_unit(at)) {
        // `1-2` is two buses, and no difference.
        Some(at) if text[..at].contains(['i', 'j']) == text[at..].contains(['i', 'j']) => None,
        Some(at) => Some(product(&text[..at])? + product(&text[at..])?),
        None => product(&text),
    }
}

fn product(text: &str) -> Option<Complex64> {
    let text = text.trim();
    let (sign, text) = text.strip_prefix('-').map_or((1.0, text.trim_start_matches('+')), |rest| (-1.0, rest));
    let factor = |text: &str| {
        let text = text.trim();
        let (unit, digits) =
            match (text.strip_suffix(['i', 'j']).or(text.strip_prefix(['i', 'j'])), text.strip_suffix('%')) {
                (Some(""), _) => return Some(Complex64::I),
                (Some(digits), _) => (Complex64::I, digits),
                (_, Some(digits)) => (0.01.into(), digits),
                _ => (Complex64::ONE, text),
            };
        digits.trim().parse::<f64>().ok().map(|value| unit * value)
    };
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    let value = above.split('*').map(factor).product::<Option<Complex64>>()? * sign / factor(below)?;
    value.is_finite().then_some(value)
}

/// The separator that most lines have several of. A comma comes late, since it may be a decimal point.
fn separator(text: &str) -> Option<char> {
    let lines_with =
        |separator: char| text.lines().take(200).filter(|line| line.matches(separator).count() >= 2).count();
    let most = ['\t', ';', '|', ','].map(lines_with).into_iter().max().filter(|&most| most > 0)?;
    let separator = ['\t', ';', '|', ','].into_iter().find(|&separator| 2 * lines_with(separator) > most)?;
    // Numbers lined up by hand have tabs and spaces alike between them.
    let has_two_numbers = |cell: &str| {
        !cell.contains(" - ")
            && !cell.contains(" – ")
            && cell.split_whitespace().filter(|word| word.parse::<f64>().is_ok()).count() > 1
    };
    let is_mixed = |line: &str| !line.contains(char::is_alphabetic) && line.split(separator).any(has_two_numbers);
    (!text.lines().take(200).any(is_mixed)).then_some(separator)
}

/// Such as `1,200`, which may be a thousand times `1.200`.
fn may_be_thousands(cell: &str) -> bool {
    let parts = cell.trim_start_matches('-').split_once(',');
    parts.is_some_and(|(whole, rest)| (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3)
}

impl Sheet {
    pub fn new(mut rows: Vec<Row>, parting: Parting) -> Self {
        // A row of dashes only rules off the headings.
        rows.retain(|row| row.filled().any(|cell| !cell.chars().all(|sign| "-=:_".contains(sign))));
        let with = |sign: char| {
            let cells = rows.iter().flat_map(Row::filled);
            cells.filter(move |cell| cell.contains(sign) && complex(&cell.replace(',', ".")).is_some())
        };
        let is_plain = |cell: &str| parting == Parting::Separator(';') || !may_be_thousands(cell);
        Self {
            decimal_comma: with(',').any(is_plain) && with('.').next().is_none(),
            rows,
            parting,
            hidden: Hidden::default(),
            lacks_formats: false,
        }
    }

    pub fn from_text(text: &str) -> Result<Self, Fault> {
        let separator = separator(text);
        let cells = separator.map_or_else(|| text.split_whitespace().count(), |mark| text.matches(mark).count());
        if cells + ROW_COST * text.lines().count() > TABLE_CELLS {
            return Err(too_many_cells());
        }
        let Some(separator) = separator else {
            let row = |(line, text): (usize, &str)| {
                Row::new(line, text.split_whitespace().map(|cell| cell.trim_end_matches(';')))
            };
            return Ok(Self::new((1..).zip(text.lines()).map(row).collect(), Parting::Blanks));
        };
        let mut reader = csv::ReaderBuilder::new();
        reader.has_headers(false).flexible(true).delimiter(separator as u8);
        let row = |record: csv::Result<csv::StringRecord>| {
            let record = record.map_err(Fault::new)?;
            // The reader's position is from before the empty lines that it skips.
            let skipped = |at: &csv::Position| {
                let rest = text.bytes().skip(at.byte() as usize);
                rest.take_while(|byte| b"\r\n".contains(byte)).filter(|&byte| byte == b'\n').count()
            };
            let line = record.position().map_or(0, |at| at.line() as usize + skipped(at));
            let holds_rows =
                |cell: &str| cell.lines().skip(1).any(|rest| rest.split(separator).filter_map(complex).count() > 1);
            match record.iter().any(holds_rows) {
                true => Err(Fault::at(line, "a quote opens here and is not closed, so it swallows the rows below")),
                false => Ok(Row::new(line, record.iter())),
            }
        };
        let rows = reader.from_reader(text.as_bytes()).into_records().map(row).collect::<Result<_, _>>()?;
        Ok(Self::new(rows, Parting::Separator(separator)))
    }

    /// Names the cell as the user's program does.
    pub fn fault(&self, row: &Row, column: usize, cause: &str) -> Fault {
        let place = match self.parting {
            Parting::Workbook => format!("cell {}", cell_name(row.line, column)),
            _ => format!("column {}", column + 1),
        };
        Fault::at(row.line, format!("`{}` in {place} {cause}", row.cell(column).trim_start_matches(MERGED)))
    }

    /// `None` for an empty cell.
    pub fn complex(&self, row: &Row, column: usize) -> Result<Option<Complex64>, Fault> {
        let cell = row.cell(column);
        if matches!(cell, "" | "-" | "--" | "–" | "—") {
            return Ok(None);
        }
        let value = if self.decimal_comma { complex(&cell.replace(',', ".")) } else { complex(cell) };
        // Accountants write a negative number in brackets. In a script, brackets change nothing.
        let inside = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let is_negative = self.parting != Parting::Blanks
            && inside.is_some_and(|inside| inside.chars().all(|sign| sign.is_ascii_digit() || ".,% ".contains(sign)));
        let value = value.map(|value| if is_negative { -value } else { value });
        let cause = match cell.chars().next() {
            Some('=') => "is a formula that was never calculated; open the file in a spreadsheet and save it",
            Some(MERGED) => "is merged with another cell, so it is not clear whose it is; unmerge them",
            _ if cell.contains(',') => "is not a clear number; write it with a decimal point and no other mark",
            _ => "is not a number",
        };
        value.map(Some).ok_or_else(|| self.fault(row, column, cause))
    }

    pub fn number(&self, row: &Row, column: usize) -> Result<Option<f64>, Fault> {
        match self.complex(row, column)? {
            Some(value) if value.im != 0.0 => Err(self.fault(row, column, "is not a real number")),
            value => Ok(value.map(|value| value.re)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_as_people_write_them() {
        for text in ["0.02-j0.06", "0.02 − 0.06i", "2e-2-1i*6e-2", "(2%-0.06*j)", "-0.06j+0.02", "1/50-J0.06"] {
            assert!((complex(text).expect(text) - Complex64::new(0.02, -0.06)).norm() < 1e-15, "{text}");
        }
        for text in ["1-2", "j", "e", "NaN", "1 2", "1/0", "1,2", "2024-01-02", "1/2/2024"] {
            assert_eq!(complex(text), None, "{text}");
        }
        assert_eq!([cell_name(5, 5), cell_name(1, 26), cell_name(2, 16383)], ["F5", "AA1", "XFD2"]);
    }
}
