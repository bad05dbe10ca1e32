//! Finds the tables in sheets of cells, and what they leave open.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::answers::{self, Question};
use super::headings::{self, Meaning, Unit};
use super::workbook;
use crate::files::{self, Fault};
use crate::limits;
use crate::sheet::{Row, Sheet, key};

#[derive(Clone, Debug)]
pub struct Column {
    pub index: usize,
    pub heading: String,
    pub meaning: Option<Meaning>,
    pub unit: Option<Unit>,
}

#[derive(Clone, Debug)]
pub struct Table {
    /// The sheet or the file beside the opened one, for messages.
    pub place: String,
    pub line: usize,
    pub of_branches: bool,
    pub columns: Vec<Column>,
    pub(super) sheet: Arc<Sheet>,
    rows: Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Draft {
    pub tables: Vec<Table>,
    pub(super) base_mva: Option<f64>,
    pub(super) warnings: Vec<String>,
}

fn as_number(cell: &str) -> Option<f64> {
    cell.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
}

fn is_text(row: &Row) -> bool {
    !row.cells.iter().any(|cell| as_number(cell).is_some())
}

/// From `Base MVA, 100` or from a title such as `Data on a 100 MVA base`.
fn base_in(row: &Row) -> Option<f64> {
    let filled: Vec<&String> = row.cells.iter().filter(|cell| !cell.is_empty()).collect();
    let text = filled.iter().map(|cell| cell.to_lowercase()).collect::<Vec<_>>().join(" ").replace("mva", " mva ");
    let words: Vec<&str> = text
        .split([' ', '=', ':', '(', ')', ';'])
        .map(|word| word.trim_matches([',', '.']))
        .filter(|word| !word.is_empty())
        .collect();
    if filled.len() > 4 || !text.contains("base") || !(text.contains("mva") || key(&text).starts_with("sbase")) {
        return None;
    }
    let before_unit = words.windows(2).find_map(|pair| as_number(pair[0]).filter(|_| pair[1] == "mva"));
    let after_name = || {
        words.windows(2).find_map(|pair| as_number(pair[1]).filter(|_| pair[0] == "mva" || pair[0].ends_with("base")))
    };
    before_unit.or_else(after_name)
}

/// A heading may have a row of units below it, or one that spans several columns above.
fn columns(upper: Option<&Row>, lower: &Row, span: Range<usize>) -> Option<(bool, Vec<Column>)> {
    let cell = |row: &Row, index: usize| row.cells.get(index).cloned().unwrap_or_default();
    let read = |of_branches: bool, upper: Option<&Row>| {
        let column = |index: usize| {
            let (own, above) = (cell(lower, index), upper.map_or(String::new(), |upper| cell(upper, index)));
            let spanning = upper
                .and_then(|upper| (span.start..index).rev().map(|at| cell(upper, at)).find(|cell| !cell.is_empty()));
            let group =
                Some(above).filter(|above| !above.is_empty() || own.is_empty()).or(spanning).unwrap_or_default();
            let both = format!("{group} {own}").trim().to_owned();
            let known = headings::read(&both, of_branches).or_else(|| headings::read(&own, of_branches));
            Column { index, heading: both, meaning: known.map(|known| known.0), unit: known.and_then(|known| known.1) }
        };
        (of_branches, span.clone().map(column).collect::<Vec<_>>())
    };
    let has = |columns: &[Column], meaning| columns.iter().any(|column| column.meaning == Some(meaning));
    let score = |columns: &[Column]| {
        let telling = |column: &&Column| !matches!(column.meaning, None | Some(Meaning::PlainP | Meaning::PlainQ));
        columns.iter().filter(telling).count() + columns.iter().filter(|column| column.meaning.is_some()).count()
    };
    let is_table = |(of_branches, columns): &(bool, Vec<Column>)| match of_branches {
        true => has(columns, Meaning::From) && has(columns, Meaning::To),
        false => has(columns, Meaning::Bus) && score(columns) > 2,
    };
    let readings = [read(false, upper), read(false, None), read(true, upper), read(true, None)];
    readings.into_iter().filter(is_table).max_by_key(|(of_branches, columns)| (*of_branches, score(columns)))
}

impl Table {
    pub fn column(&self, meaning: Meaning) -> Option<&Column> {
        self.columns.iter().find(|column| column.meaning == Some(meaning))
    }

    /// Without empty rows, notes and totals.
    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.sheet.rows[self.rows.clone()].iter().filter(|row| {
            let mut cells =
                self.columns.iter().filter_map(|column| row.cells.get(column.index)).filter(|cell| !cell.is_empty());
            let is_total = cells.clone().next().is_some_and(|first| matches!(&*key(first), "total" | "totals" | "sum"));
            !is_total && cells.any(|cell| as_number(cell).is_some()) && base_in(row).is_none()
        })
    }

    pub(super) fn has_values(&self, column: &Column) -> bool {
        self.rows()
            .any(|row| row.cells.get(column.index).and_then(|cell| as_number(cell)).is_some_and(|value| value != 0.0))
    }
}

impl Draft {
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Fault> {
        let mut draft = Self::default();
        draft.add("", bytes).map(|()| draft)
    }

    pub fn append(&mut self, other: Self) {
        self.tables.extend(other.tables);
        self.warnings.extend(other.warnings);
        self.base_mva = self.base_mva.or(other.base_mva);
    }

    /// Where a file has buses but no branches, or the reverse, adds those beside it that differ only in saying so.
    pub fn add_files_beside(&mut self, path: &Path) -> Result<(), Fault> {
        const PARTS: [&str; 12] = [
            "buses",
            "bus",
            "branches",
            "branch",
            "lines",
            "line",
            "generators",
            "generator",
            "gen",
            "loads",
            "load",
            "data",
        ];
        let family = |path: &Path| {
            PARTS
                .iter()
                .fold(key(&path.file_name().unwrap_or_default().to_string_lossy()), |name, part| name.replace(part, ""))
        };
        if self.tables.iter().any(|table| table.of_branches != self.tables[0].of_branches) {
            return Ok(());
        }
        let listed =
            std::fs::read_dir(files::folder_of(path)).into_iter().flatten().flatten().map(|entry| entry.path());
        let mut others: Vec<PathBuf> = listed
            .filter(|other| other.file_name() != path.file_name() && other.is_file() && family(other) == family(path))
            .collect();
        others.sort();
        for other in others {
            let name = other.file_name().unwrap_or_default().to_string_lossy().into_owned();
            self.add(&name, &files::read(&other, limits::TABLE_BYTES).map_err(Fault::new)?)?;
            self.warnings.push(format!("{name}, beside this file, is read with it."));
        }
        Ok(())
    }

    fn add(&mut self, file: &str, bytes: &[u8]) -> Result<(), Fault> {
        if bytes.len() > limits::TABLE_BYTES {
            return Err(Fault::new(format!(
                "a file of tables may have at most {} MB",
                limits::TABLE_BYTES / 1_000_000
            )));
        }
        if workbook::is_workbook(bytes) {
            workbook::sheets(bytes)?
                .into_iter()
                .for_each(|(name, sheet)| self.add_sheet(format!("{file} sheet {name}").trim(), sheet));
        } else {
            self.add_sheet(file, Sheet::from_text(&files::decode(bytes))?);
        }
        Ok(())
    }

    fn add_sheet(&mut self, place: &str, mut sheet: Sheet) {
        sheet.rows.retain(|row| !row.is_blank());
        self.base_mva = self.base_mva.or_else(|| sheet.rows.iter().find_map(base_in));
        let (sheet, filled) = (Arc::new(sheet), |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).count());
        let (rows, is_data) = (&sheet.rows, |row: &Row| !is_text(row) && base_in(row).is_none());
        let is_heading = |at: usize| is_text(&rows[at]) && filled(&rows[at]) > 1;
        let starts: Vec<usize> = (1..rows.len()).filter(|&at| is_heading(at - 1) && is_data(&rows[at])).collect();
        for (index, &start) in starts.iter().enumerate() {
            let (upper, lower) =
                (start.checked_sub(2).filter(|&at| is_heading(at)).map(|at| &rows[at]), &rows[start - 1]);
            let end = starts.get(index + 1).map_or(rows.len(), |next| next - 1);
            // Tables side by side have an empty column between them.
            let is_used = |at: usize| {
                upper
                    .into_iter()
                    .chain(&rows[start - 1..end])
                    .any(|row| row.cells.get(at).is_some_and(|cell| !cell.is_empty()))
            };
            let width = lower.cells.len().max(upper.map_or(0, |upper| upper.cells.len())).min(limits::TABLE_COLUMNS);
            let gaps: Vec<usize> = (0..width).filter(|&at| !is_used(at)).chain([width]).collect();
            let spans = gaps
                .iter()
                .scan(0, |first, &gap| Some(std::mem::replace(first, gap + 1)..gap))
                .filter(|span| !span.is_empty());
            let apart: Option<Vec<_>> = spans.map(|span| columns(upper, lower, span)).collect();
            let found = apart.unwrap_or_else(|| columns(upper, lower, 0..width).into_iter().collect());
            if found.is_empty() {
                self.warnings.push(
                    format!("The table at line {} is left out: its headings name no bus. {place}", lower.line)
                        .trim()
                        .into(),
                );
            }
            for (of_branches, columns) in found {
                self.tables.push(Table {
                    place: place.into(),
                    line: lower.line,
                    of_branches,
                    columns,
                    sheet: sheet.clone(),
                    rows: start..end,
                });
            }
        }
    }

    /// Each with the table and the heading that raise it.
    pub fn questions(&self) -> Vec<(&'static Question, &Table, &str)> {
        let has_kv = self
            .tables
            .iter()
            .any(|table| table.column(Meaning::BaseKv).is_some_and(|column| table.has_values(column)));
        let mut open: Vec<(&'static Question, &Table, &str)> = Vec::new();
        for (table, column) in
            self.tables.iter().flat_map(|table| table.columns.iter().map(move |column| (table, column)))
        {
            let Some(meaning) = column.meaning.filter(|_| table.has_values(column)) else { continue };
            let is_one = |row: &Row| row.cells.get(column.index).and_then(|cell| as_number(cell)) == Some(1.0);
            let raised = [
                (&answers::POWER, meaning.is_power() && column.unit.is_none()),
                (&answers::SIGN, matches!(meaning, Meaning::PlainP | Meaning::PlainQ)),
                (&answers::IMPEDANCE, matches!(meaning, Meaning::R | Meaning::X) && column.unit.is_none() && has_kv),
                (&answers::CHARGING, meaning == Meaning::Charging),
                (&answers::TYPE_1, meaning == Meaning::Kind && table.rows().any(is_one)),
                (
                    &answers::BASE,
                    self.base_mva.is_none()
                        && (meaning.is_power() && column.unit != Some(Unit::Pu) || column.unit == Some(Unit::Ohm)),
                ),
            ];
            for (question, _) in raised.into_iter().filter(|raised| raised.1) {
                if open.iter().all(|known| known.0 != question) {
                    open.push((question, table, &column.heading));
                }
            }
        }
        open
    }
}
