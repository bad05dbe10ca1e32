//! Rows of text cells, as a spreadsheet saves or copies them.

use crate::files::Fault;

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub line: usize,
    pub cells: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sheet {
    pub rows: Vec<Row>,
    /// Whether a comma in a number is its decimal point: no number has both.
    decimal_comma: bool,
}

impl Row {
    pub fn is_blank(&self) -> bool {
        self.cells.iter().all(String::is_empty)
    }
}

/// A heading without its case, spaces and punctuation.
pub fn key(heading: &str) -> String {
    heading.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect()
}

/// The separator that most lines have several of. A comma comes late, since it may be a decimal point.
fn separator(text: &str) -> Option<char> {
    let lines_with =
        |separator: char| text.lines().take(200).filter(|line| line.matches(separator).count() >= 2).count();
    let most = ['\t', ';', '|', ','].map(lines_with).into_iter().max().filter(|&most| most > 0)?;
    ['\t', ';', '|', ','].into_iter().find(|&separator| 2 * lines_with(separator) > most)
}

impl Sheet {
    pub fn new(rows: Vec<Row>) -> Self {
        let is_decimal = |cell: &&String| cell.replace(',', ".").parse::<f64>().is_ok();
        let has = |sign: char| {
            rows.iter().flat_map(|row| &row.cells).filter(|cell| cell.contains(sign)).any(|cell| is_decimal(&cell))
        };
        Self { decimal_comma: has(',') && !has('.'), rows }
    }

    pub fn from_text(text: &str) -> Result<Self, Fault> {
        let Some(separator) = separator(text) else {
            let row =
                |(line, text): (usize, &str)| Row { line, cells: text.split_whitespace().map(Into::into).collect() };
            return Ok(Self::new((1..).zip(text.lines()).map(row).collect()));
        };
        let mut reader = csv::ReaderBuilder::new();
        reader.has_headers(false).flexible(true).trim(csv::Trim::All).delimiter(separator as u8);
        let row = |record: csv::Result<csv::StringRecord>| {
            let record = record.map_err(Fault::new)?;
            // The reader's position is from before the empty lines that it skips.
            let skipped =
                |at: &csv::Position| text.bytes().skip(at.byte() as usize).take_while(|&byte| byte == b'\n').count();
            let line = record.position().map_or(0, |at| at.line() as usize + skipped(at));
            Ok(Row { line, cells: record.iter().map(Into::into).collect() })
        };
        reader.from_reader(text.as_bytes()).into_records().map(row).collect::<Result<_, _>>().map(Self::new)
    }

    /// `None` for an empty cell.
    pub fn number(&self, row: &Row, column: usize) -> Result<Option<f64>, Fault> {
        let Some(cell) = row.cells.get(column).filter(|cell| !matches!(cell.as_str(), "" | "-" | "–" | "—")) else {
            return Ok(None);
        };
        let number = if self.decimal_comma { cell.replace(',', ".").parse() } else { cell.parse::<f64>() };
        let hint = if cell.contains(',') { "; write it with a decimal point and no other mark" } else { "" };
        let fault = || Fault::at(row.line, format!("`{cell}` in column {} is not a number{hint}", column + 1));
        number.ok().filter(|number| !number.is_nan()).map(Some).ok_or_else(fault)
    }
}
