//! Every matrix of numbers that a MATLAB file writes out, with the comment above it as its headings. No code is run.

use std::collections::BTreeMap;

use num_complex::Complex64;

use super::headings;
use super::page::Page;
use crate::files::Fault;
use crate::limits::{self, TABLE_COLUMNS};
use crate::sheet::{self, Parting, Row, Sheet, key};

/// The name of the table that vectors of one length make.
pub const VECTORS: &str = "vectors";
/// How many lines above a matrix its headings may be.
const COMMENT_LINES: usize = 6;

#[derive(Default)]
pub struct Script {
    pub pages: Vec<Page>,
    pub base_mva: Option<f64>,
    pub base_kv: Option<f64>,
    /// Whether a comment above `busdata` has the generation before the load, or the powers in per unit, unlike Saadat's.
    pub departs_from_saadat: bool,
    pub frequency_hz: Option<f64>,
    /// Each with its line.
    pub comments: Vec<(usize, String)>,
    /// The matrices that a statement changes.
    pub changed: Vec<String>,
    pub warnings: Vec<String>,
}

struct Matrix {
    name: String,
    /// Such as the `j*` of `j*[1 2]`.
    before: String,
    comments: Vec<String>,
    rows: Vec<Row>,
}

/// A line's code and its comment.
fn parted(line: &str) -> (&str, &str) {
    line.split_once(['%', '#']).unwrap_or((line, ""))
}

fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(|c| c.is_alphanumeric() || "_.".contains(c))
}

/// As MATLAB parts them: `1 -2` is two cells, and `1 - 2` is one.
fn cells(text: &str) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    for word in text.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty()) {
        match cells.last_mut() {
            Some(last)
                if last.ends_with(['+', '-', '*', '/'])
                    || matches!(word, "+" | "-")
                    || word.starts_with(['*', '/']) =>
            {
                *last += word
            }
            _ => cells.push(word.into()),
        }
        if cells.len() > TABLE_COLUMNS {
            break;
        }
    }
    cells
}

impl Matrix {
    fn width(&self) -> usize {
        self.rows.first().map_or(0, |row| row.cells.len())
    }

    fn is_of_numbers(&self) -> bool {
        let cells = self.rows.iter().flat_map(Row::filled);
        // `j11` is a part of a Jacobian, and no imaginary number.
        let is_number = |cell: &&str| {
            sheet::complex(cell).is_some()
                && !cell.to_lowercase().starts_with("j1")
                && !cell.to_lowercase().starts_with("j2")
        };
        2 * cells.clone().filter(is_number).count() > cells.count()
    }

    fn is_vector(&self) -> bool {
        self.rows.len() == 1 || self.width() == 1
    }

    /// With a row and a column for each bus.
    fn is_of_pairs(&self) -> bool {
        let value = |i: usize, j: usize| sheet::complex(self.rows[i].cell(j));
        let size = self.width();
        size > 1 && self.rows.len() == size && (0..size).all(|i| (0..i).all(|j| value(i, j) == value(j, i)))
    }

    fn scale(&mut self, factor: Complex64) {
        for cell in self.rows.iter_mut().flat_map(|row| &mut row.cells) {
            match sheet::complex(cell).map(|value| value * factor) {
                Some(value) if value.im == 0.0 => *cell = value.re.to_string(),
                Some(value) => *cell = value.to_string(),
                None => {}
            }
        }
    }

    fn transpose(&mut self) {
        let column = |at: usize| Row {
            line: self.rows[0].line,
            cells: self.rows.iter().map(|row| row.cell(at).into()).collect(),
        };
        self.rows = (0..self.width()).map(column).collect();
    }

    /// The comment that has a word for each column, and the most that are understood.
    fn headings(&self) -> Option<Vec<String>> {
        let ways = |comment: &String| {
            let comment = comment.rsplit_once(':').map_or(&**comment, |(_, list)| list);
            let comment = comment.trim_matches(|c: char| "%#[];:".contains(c) || c.is_whitespace()).replace('\t', "  ");
            let by = |mark: &str| {
                comment
                    .split(mark)
                    .map(str::trim)
                    .filter(|word| !word.is_empty())
                    .map(Into::into)
                    .collect::<Vec<String>>()
            };
            [by("|"), by(","), by("  "), by(" ")]
        };
        let known = |words: &Vec<String>| {
            let among = |of_branches| {
                words
                    .iter()
                    .filter(|word| {
                        headings::read(word, of_branches).is_some()
                            || of_branches && headings::of_a_line(word).is_some()
                    })
                    .count()
            };
            among(false).max(among(true))
        };
        let fitting = self.comments.iter().flat_map(ways).filter(|words| words.len() == self.width());
        fitting.filter(|words| 2 * known(words) >= words.len()).max_by_key(known)
    }

    fn has_powers_in_per_unit(&self) -> bool {
        self.comments.iter().any(|comment| {
            let plain = comment.to_lowercase().replace("p.u", "pu").replace("per unit", "pu").replace("per-unit", "pu");
            let words: Vec<&str> =
                plain.split(|c: char| !c.is_alphanumeric()).filter(|word| !matches!(*word, "" | "in")).collect();
            let is_of_voltage = |word: &str| {
                matches!(word, "v" | "vm" | "vsp" | "code" | "type")
                    || word.starts_with("mag")
                    || word.starts_with("volt")
            };
            !plain.contains("mw") && words.windows(2).any(|pair| pair[1] == "pu" && !is_of_voltage(pair[0]))
        })
    }

    fn has_generation_first(&self) -> bool {
        self.comments.iter().any(|comment| {
            let words: Vec<String> = comment.split(|c: char| !c.is_alphanumeric()).map(key).collect();
            let first =
                |starts: [&str; 3]| words.iter().position(|word| starts.iter().any(|start| word.starts_with(start)));
            let explains_codes = comment.to_lowercase().contains("slack");
            !explains_codes
                && first(["pg", "gen", "qg"]).zip(first(["pl", "pd", "load"])).is_some_and(|(made, drawn)| made < drawn)
        })
    }
}

fn page(name: &str, headings: Option<Vec<String>>, mut rows: Vec<Row>) -> Page {
    if let Some((cells, first)) = headings.zip(rows.first()) {
        rows.insert(0, Row { line: first.line, cells });
    }
    Page { name: name.into(), is_hidden: false, sheet: Sheet::new(rows, Parting::Blanks).into() }
}

/// Vectors of one length are the columns of a table, and square matrices of one size those of a table of branches.
fn joined(matrices: &[Matrix]) -> Page {
    let first = &matrices[0];
    let names = matrices.iter().map(|matrix| matrix.name.clone());
    let line = first.rows[0].line;
    if first.is_vector() {
        let columns: Vec<Vec<&str>> =
            matrices.iter().map(|matrix| matrix.rows.iter().flat_map(Row::filled).collect()).collect();
        let rows = (0..columns[0].len()).map(|at| Row::new(line, columns.iter().map(|column| column[at])));
        return page(VECTORS, Some(names.collect()), rows.collect());
    }
    let pairs = (0..first.width()).flat_map(|i| (i + 1..first.width()).map(move |j| (i, j)));
    let is_joined = |cell: &&str| sheet::complex(cell).is_none_or(|value| value.norm() != 0.0 && value.is_finite());
    let row = |(i, j): (usize, usize)| {
        let ends = [i + 1, j + 1].map(|bus| bus.to_string());
        let mut values = matrices.iter().map(move |matrix| matrix.rows[i].cell(j));
        let row = Row::new(first.rows[i].line, ends.iter().map(String::as_str).chain(values.clone()));
        values.any(|cell| is_joined(&cell)).then_some(row)
    };
    // With these headings the user is asked what the values are: those of Ybus, for one, are not a branch's own.
    let headings = ["row".into(), "column".into()].into_iter().chain(names.map(|name| format!("{name}(i,j)")));
    page("matrices", Some(headings.collect()), pairs.filter_map(row).collect())
}

impl Script {
    /// As when the script runs, the last assignment holds.
    fn take_scalars(&mut self, code: &str) {
        for (name, value) in code.split([';', ',']).filter_map(|statement| statement.split_once('=')) {
            let value = value.trim().parse().ok().filter(|value: &f64| (1e-6..=1e4).contains(value));
            match &*key(name) {
                "basemva" | "mvabase" | "sbase" => self.base_mva = value,
                "basekv" | "kvbase" => self.base_kv = value,
                "freq" | "frequency" => self.frequency_hz = value,
                _ => {}
            }
        }
    }

    fn matrices(&mut self, text: &str) -> Result<Vec<Matrix>, Fault> {
        let (mut found, mut comments): (Vec<Matrix>, Vec<String>) = (Vec::new(), Vec::new());
        let mut open = None::<Matrix>;
        let mut continued = String::new();
        let mut is_commented_out = false;
        let mut first_unrun = None;
        let mut awaits_its_value = String::new();
        for (line, text) in (1..).zip(text.lines()) {
            is_commented_out = text.trim() == "%{" || is_commented_out && text.trim() != "%}";
            let (code, comment) = if is_commented_out { ("", text) } else { parted(text) };
            if !comment.trim().is_empty() && self.comments.len() < 1000 {
                self.comments.push((line, comment.chars().take(400).collect()));
            }
            // The `[` may stand on a later line than the name.
            let joined = std::mem::take(&mut awaits_its_value) + code;
            let unfinished = joined.trim_end().trim_end_matches("...").trim_end();
            let is_unfinished = open.is_none() && unfinished.ends_with('=');
            awaits_its_value = if is_unfinished && unfinished.len() < 200 { unfinished.into() } else { String::new() };
            let mut code = if is_unfinished { "" } else { &joined[..] };
            match &mut open {
                _ if comment.trim().is_empty() => {}
                Some(matrix) if matrix.rows.is_empty() && matrix.comments.len() < 2 * COMMENT_LINES => {
                    matrix.comments.push(comment.into())
                }
                Some(_) => {}
                None => {
                    comments.drain(..comments.len().saturating_sub(COMMENT_LINES - 1));
                    comments.push(comment.into());
                }
            }
            while !code.trim_matches([' ', '\t', ';', ',']).is_empty() {
                let Some(matrix) = &mut open else {
                    let (statement, rest) = code.split_once(';').unwrap_or((code, ""));
                    let assigned = statement.split_once('=').map(|(name, value)| (name.trim(), value.trim_start()));
                    let opening = assigned
                        .filter(|(name, _)| is_name(name))
                        .and_then(|(name, value)| Some((name, value.split_once('[')?.0.trim())));
                    if let Some((name, before)) =
                        opening.filter(|(_, before)| before.is_empty() || before.ends_with('*'))
                    {
                        open = Some(Matrix {
                            name: name.into(),
                            before: before.into(),
                            comments: std::mem::take(&mut comments),
                            rows: Vec::new(),
                        });
                        code = code.split_once('[').map_or("", |parts| parts.1);
                        continue;
                    }
                    self.take_scalars(statement);
                    let target = assigned.and_then(|(name, _)| name.split('(').next());
                    if let Some(changed) =
                        found.iter().find(|matrix| Some(&*matrix.name) == target && !matrix.is_vector())
                    {
                        self.warn(format!("Line {line} changes `{}`, and was not run.", changed.name));
                        self.changed.extend(Some(changed.name.clone()).filter(|name| !self.changed.contains(name)));
                    }
                    if !found.is_empty() && !matches!(statement.trim(), "" | "end" | "return" | "endfunction") {
                        first_unrun.get_or_insert(line);
                    }
                    code = rest;
                    continue;
                };
                let (inside, after) =
                    code.split_once(']').map_or((code, None), |(inside, after)| (inside, Some(after)));
                let (inside, goes_on) = inside.split_once("...").map_or((inside, false), |(before, _)| (before, true));
                let whole = std::mem::take(&mut continued) + " " + inside;
                let (ended, rest) =
                    if goes_on { whole.rsplit_once(';').unwrap_or(("", &whole)) } else { (&*whole, "") };
                matrix.rows.extend(
                    ended.split(';').map(|row| Row { line, cells: cells(row) }).filter(|row| !row.cells.is_empty()),
                );
                continued = rest.chars().take(100 * TABLE_COLUMNS).collect();
                let Some(after) = after else { break };
                let (tail, rest) = after.split_once([';', ',']).unwrap_or((after, ""));
                if let Some(matrix) = open.take().filter(Matrix::is_of_numbers) {
                    found.push(self.finished(matrix, tail.trim(), line)?);
                }
                code = rest;
            }
            if found.len() > limits::TABLES {
                break;
            }
        }
        if let Some(matrix) = open.filter(Matrix::is_of_numbers) {
            return Err(Fault::at(matrix.rows[0].line, format!("the `[` of `{}` is never closed", matrix.name)));
        }
        if let Some(line) = first_unrun {
            self.warn(format!("Only the matrices were read. The code from line {line} on was not run."));
        }
        Ok(found)
    }

    /// `tail` is what follows its `]`.
    fn finished(&mut self, mut matrix: Matrix, tail: &str, line: usize) -> Result<Matrix, Fault> {
        if let Some(row) = matrix.rows.iter().find(|row| row.cells.len() != matrix.width()) {
            let name = &matrix.name;
            let cells = row.cells.len();
            let width = matrix.width();
            return Err(Fault::at(
                row.line,
                format!("this row of `{name}` has {cells} cells, and the first has {width}"),
            ));
        }
        let rest = tail.trim_start_matches(['.', '\'']);
        if tail.contains('\'') {
            matrix.transpose();
        }
        let around = format!("{}1{rest}", matrix.before);
        let is_a_factor = rest.is_empty() || rest.starts_with(['*', '/']);
        let factor = if is_a_factor { sheet::complex(&around.replace(".*", "*")) } else { None };
        match factor {
            Some(Complex64::ONE) => {}
            Some(factor) => matrix.scale(factor),
            None => {
                self.warn(format!("On line {line}, the `{}[…]{rest}` of `{}` was not run.", matrix.before, matrix.name))
            }
        }
        Ok(matrix)
    }

    fn warn(&mut self, warning: String) {
        if self.warnings.len() < 10 {
            self.warnings.push(warning);
        }
    }

    pub fn read(text: &str) -> Result<Self, Fault> {
        if text.split(|c: char| c == ',' || c == ';' || c.is_whitespace()).filter(|word| !word.is_empty()).count()
            > limits::TABLE_CELLS / 2
        {
            return Err(sheet::too_many_cells());
        }
        let mut script = Self::default();
        let mut alike = BTreeMap::<(bool, usize), Vec<Matrix>>::new();
        for matrix in script.matrices(text)? {
            // A lone row may be the one line of a grid of two buses.
            let is_lone_row =
                matrix.rows.len() == 1 && (matrix.headings().is_some() || key(&matrix.name).contains("data"));
            if matrix.is_vector() && !is_lone_row || matrix.is_of_pairs() {
                alike.entry((matrix.is_vector(), matrix.rows.len() * matrix.width())).or_default().push(matrix);
            } else {
                script.departs_from_saadat |=
                    matrix.name == "busdata" && (matrix.has_generation_first() || matrix.has_powers_in_per_unit());
                script.pages.push(page(&matrix.name, matrix.headings(), matrix.rows));
            }
        }
        let tables = alike.values().filter(|matrices| matrices.len() > 1 || !matrices[0].is_vector());
        script.pages.extend(tables.map(|matrices| joined(matrices)));
        Ok(script)
    }
}
