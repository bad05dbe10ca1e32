//! Finds the blocks of numbers on a sheet, and the bases that its titles name.

use std::ops::Range;
use std::sync::Arc;

use super::block::{Block, Heading, Origin, as_number, score};
use super::column::Meaning;
use super::page::Page;
use super::{headings, matpower_rows};
use crate::limits;
use crate::sheet::{MERGED, Parting, Row, Sheet, key};

/// From `Base MVA, 100` or a title such as `Data on a 100 MVA base`. `units` has each one's size.
fn base_in(row: &Row, units: &[(&str, f64)], bare_name: &str) -> Option<f64> {
    if row.filled().count() > 4 {
        return None;
    }
    let text = row.filled().collect::<Vec<_>>().join(" ").to_lowercase();
    let names_a_base = |cell: &str| {
        cell.to_lowercase()
            .split(|c: char| !c.is_alphabetic())
            .any(|word| word.ends_with("base") || ["basemva", "basekv", "basekva", "basepower"].contains(&word))
    };
    // A row of data may have a name such as `Base camp 20 kV`.
    let numbers = row.filled().filter_map(as_number).count();
    let starts_with_text = row.filled().next().is_some_and(|first| as_number(first).is_none());
    if !(numbers.max(1)..).contains(&row.filled().filter(|cell| names_a_base(cell)).count())
        || !starts_with_text && row.filled().count() > 3
    {
        return None;
    }
    let spaced = ["mva", "kva"].iter().fold(text.clone(), |text, unit| text.replace(unit, &format!(" {unit} ")));
    let spaced = if spaced.contains("kva") { spaced } else { spaced.replace("kv", " kv ") };
    let words = spaced.split([' ', '=', ':', '(', ')', '[', ']', ';', '_']).map(|word| word.trim_matches([',', '.']));
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    let size = |word: &str| units.iter().find(|unit| unit.0 == word).map(|unit| unit.1);
    let number = |word: &str| as_number(&if word.ends_with(",000") { word.replace(',', "") } else { word.into() });
    let before_unit = words.windows(2).find_map(|pair| Some(number(pair[0])? * size(pair[1])?));
    let after_name = || {
        let unit = words.iter().position(|word| size(word).is_some());
        let size = unit.map_or(key(&text).starts_with(bare_name).then_some(1.0), |at| size(words[at]))?;
        let is_name = |word: &str| word.ends_with("base") || unit.is_some_and(|at| word == words[at]);
        words.windows(2).filter(|pair| is_name(pair[0])).find_map(|pair| Some(size * number(pair[1])?))
    };
    before_unit.or_else(after_name).filter(|&base| base > 0.0)
}

pub fn base_mva_in(row: &Row) -> Option<f64> {
    base_in(row, &[("mva", 1.0), ("kva", 1e-3)], "sbase")
}

pub fn base_kv_in(row: &Row) -> Option<f64> {
    base_in(row, &[("kv", 1.0)], "kvbase")
}

/// From `Frequency (Hz), 50`, or a title such as `A 60 Hz system`.
pub fn frequency_in(row: &Row) -> Option<f64> {
    if row.filled().count() > 12 || row.filled().filter_map(as_number).count() > 1 {
        return None;
    }
    let text = row.filled().collect::<Vec<_>>().join(" ").to_lowercase().replace("hz", " hz ");
    let words: Vec<&str> =
        text.split([' ', '=', ':', '(', ')', '[', ']', ',']).filter(|word| !word.is_empty()).collect();
    let value = |pair: &[&str]| match *pair {
        [number, "hz"] | ["hz" | "frequency", number] => as_number(number),
        _ => None,
    };
    words.windows(2).find_map(value).filter(|hz| (10.0..=1000.0).contains(hz))
}

fn is_a_setting(row: &Row) -> bool {
    base_mva_in(row).or_else(|| base_kv_in(row)).or_else(|| frequency_in(row)).is_some()
}

/// A base may stand in the cell under its heading. Each such pair becomes a row of its own.
pub fn put_values_beside_their_names(rows: &mut Vec<Row>) {
    let pairs = |names: &Row, values: &Row| -> Option<Vec<Row>> {
        let is_pair =
            values.filled().count() <= 4 && is_text(names) && values.filled().all(|cell| as_number(cell).is_some());
        let row = |name: &str, value: &str| Row::new(values.line, [name, value].into_iter());
        let pairs: Vec<Row> = match values.filled().count() {
            _ if !is_pair || is_a_setting(names) => return None,
            1 => vec![row(&names.filled().collect::<Vec<_>>().join(" "), values.filled().next()?)],
            _ => names.filled().zip(values.filled()).map(|(name, value)| row(name, value)).collect(),
        };
        let names_a_bus = |name: &str| {
            matches!(headings::read(name, false), Some((Meaning::Bus, _)))
                || matches!(headings::read(name, true), Some((Meaning::From, _)))
        };
        (pairs.iter().any(is_a_setting) && !names.filled().any(names_a_bus)).then_some(pairs)
    };
    let mut rest = std::mem::take(rows).into_iter().peekable();
    while let Some(row) = rest.next() {
        match rest.peek().and_then(|next| pairs(&row, next)) {
            Some(pairs) => {
                rest.next();
                rows.extend(pairs);
            }
            None => rows.push(row),
        }
    }
}

fn is_text(row: &Row) -> bool {
    !row.filled().any(|cell| as_number(cell).is_some())
}

/// Such as `9999`, which ends a table in many old programs.
fn is_end_mark(row: &Row) -> bool {
    let is_nines = |cell: &str| cell.len() > 2 && cell.trim_start_matches('-').bytes().all(|digit| digit == b'9');
    row.filled().count() == 1 && row.filled().all(is_nines)
}

fn is_data(row: &Row) -> bool {
    !is_text(row)
        && base_mva_in(row).is_none()
        && base_kv_in(row).is_none()
        && (row.filled().count() > 3 || frequency_in(row).is_none())
        && !is_end_mark(row)
}

/// The base that these rows give. One that stands in a cell of its own overrules a title, and rows that disagree give none.
pub fn agreed_base<'a>(rows: impl Iterator<Item = &'a Row>, base_in: fn(&Row) -> Option<f64>) -> Option<f64> {
    let found: Vec<(bool, f64)> = rows.filter_map(|row| Some((!is_text(row), base_in(row)?))).collect();
    let any_is_stated = found.iter().any(|base| base.0);
    let mut bases = found.iter().filter(|base| base.0 == any_is_stated).map(|base| base.1);
    bases.next().filter(|&first| bases.all(|other| other == first))
}

/// A sum names no bus. A load may well be called `Total`, so the word alone is not enough.
fn without_sums(mut block: Block) -> Block {
    let columns = block.columns(block.is_headed_as_branches() == Some(true));
    let naming =
        columns.iter().find(|column| matches!(column.meaning, Some(Meaning::Bus | Meaning::From | Meaning::Ends)));
    let is_label = |cell: &str| {
        let is_sum = |word: &str| {
            ["total", "totale", "sum", "summe", "suma", "soma", "somme", "gesamt", "σ", "ς"]
                .contains(&word.trim_end_matches('s'))
        };
        cell.to_lowercase().split(|c: char| !c.is_alphabetic()).any(is_sum)
    };
    let rows = &block.sheet.rows;
    let Some(first) = block.rows.first().map(|&at| &rows[at]) else { return block };
    let is_sum = |at: usize| {
        let (row, above) = (&rows[at], &rows[at.saturating_sub(1)]);
        let label = row.cells.iter().position(|cell| is_label(cell));
        let is_shorter = row.filled().count() < first.filled().count();
        let Some(name) = naming.map(|column| row.cell(column.index)) else {
            return row.filled().next().is_some_and(is_label);
        };
        match label {
            Some(column) => {
                name.is_empty()
                    || is_label(name)
                    || as_number(first.cell(column)).is_some()
                    || is_shorter && row.line > above.line + 1
            }
            None => is_shorter && is_text(above) && above.filled().any(is_label),
        }
    };
    block.rows = block.rows.iter().copied().filter(|&at| !is_sum(at)).collect();
    block
}

/// The rows of one stretch of a sheet, below at most two rows of headings.
struct Stretch<'a> {
    page: &'a str,
    sheet: &'a Arc<Sheet>,
    upper: Option<&'a Row>,
    lower: Option<&'a Row>,
    rows: Range<usize>,
}

impl Stretch<'_> {
    fn is_used(&self, column: usize) -> bool {
        let mut rows = self.upper.into_iter().chain(self.lower).chain(&self.sheet.rows[self.rows.clone()]);
        rows.any(|row| !row.cell(column).is_empty())
    }

    /// Tables side by side have an empty column between them.
    fn spans(&self, width: usize) -> Vec<Range<usize>> {
        let gaps = (0..width).filter(|&at| !self.is_used(at)).chain([width]);
        gaps.scan(0, |first, gap| Some(std::mem::replace(first, gap + 1)..gap))
            .filter(|span| !span.is_empty())
            .collect()
    }

    /// A heading may have a row of units below it, or one that spans several columns above.
    fn block(&self, span: Range<usize>, upper: Option<&Row>) -> Block {
        let text = |row: Option<&Row>, at: usize| {
            row.map(|row| row.cell(at)).filter(|cell| !cell.starts_with(MERGED)).unwrap_or_default().to_owned()
        };
        let heading = |index: usize| {
            let (lower, above) = (text(self.lower, index), text(upper, index));
            let spanning = || (span.start..index).rev().map(|at| text(upper, at)).find(|cell| !cell.is_empty());
            let group = if above.is_empty() && !lower.is_empty() { spanning().unwrap_or_default() } else { above };
            Heading { index, whole: format!("{group} {lower}").split_whitespace().collect::<Vec<_>>().join(" "), lower }
        };
        let is_entry = |&at: &usize| {
            let row = &self.sheet.rows[at];
            let mut cells = span.clone().map(|column| row.cell(column)).filter(|cell| !cell.is_empty());
            is_data(row) && cells.any(|cell| as_number(cell).is_some())
        };
        Block {
            label: String::new(),
            file: String::new(),
            page: self.page.into(),
            origin: Origin::Given,
            is_hidden: false,
            is_saadats: false,
            has_matpowers_layout: false,
            remarks: String::new(),
            line: self.lower.unwrap_or(&self.sheet.rows[self.rows.start]).line,
            headings: span.clone().filter(|&at| self.is_used(at)).map(heading).collect(),
            sheet: self.sheet.clone(),
            rows: self.rows.clone().filter(is_entry).collect(),
        }
    }

    /// With the upper row, unless the headings say as much without it.
    fn best_block(&self, span: Range<usize>) -> Block {
        let worth = |block: &Block| {
            let kind = block.is_headed_as_branches();
            (
                kind,
                score(&block.columns(kind == Some(true))),
                block.columns(false).iter().filter(|column| column.unit.is_some()).count(),
            )
        };
        let alone = self.block(span.clone(), None);
        let both = self.block(span, self.upper);
        without_sums(if worth(&both) > worth(&alone) { both } else { alone })
    }

    /// `None` unless the headings name buses or branches.
    fn headed_blocks(&self) -> Option<Vec<Block>> {
        let width = |row: &Row| row.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        let mut width = width(self.lower?).max(self.upper.map_or(0, width));
        // A column with no heading is still part of the table, if it is filled all the way.
        let is_full = |at: usize| {
            self.sheet.rows[self.rows.clone()]
                .iter()
                .filter(|row| is_data(row))
                .all(|row| as_number(row.cell(at)).is_some())
        };
        while is_full(width) {
            width += 1;
        }
        let are_known = |blocks: &Vec<Block>| blocks.iter().all(|block| block.is_headed_as_branches().is_some());
        let apart = self.spans(width).into_iter().map(|span| self.best_block(span)).collect();
        Some(apart).filter(are_known).or_else(|| Some(vec![self.best_block(0..width)]).filter(are_known))
    }

    /// Parts rows that follow one another with no gap: by the counts written above them, or else where their width
    /// changes for good.
    fn tables_in<'r>(&self, run: &'r [usize]) -> Vec<&'r [usize]> {
        let rows = &self.sheet.rows;
        let count = |row: &Row| {
            row.filled()
                .next()?
                .parse::<usize>()
                .ok()
                .filter(|&count| row.filled().count() == 1 && (1..=run.len()).contains(&count))
        };
        let counts: Vec<usize> = rows[..run[0]].iter().rev().map_while(count).collect();
        if counts.iter().sum::<usize>() == run.len() {
            let mut rest = run;
            return counts.iter().rev().filter_map(|&count| rest.split_off(..count)).collect();
        }
        // The counts may also share one row.
        let in_one_row: Vec<usize> = rows[run[0]].filled().map_while(|cell| cell.parse().ok()).take(2).collect();
        if let [first, second] = in_one_row[..]
            && first.checked_add(second) == Some(run.len() - 1)
            && first.min(second) > 0
            && rows[run[0]].filled().count() < rows[run[1]].filled().count()
        {
            return vec![&run[1..=first], &run[1 + first..]];
        }
        let width = |&at: &usize| rows[at].cells.iter().rposition(|cell| !cell.is_empty());
        let alike: Vec<&[usize]> = run.chunk_by(|a, b| width(a) == width(b)).collect();
        let is_plain = alike.len() <= 4
            && alike.iter().all(|part| part.len() > 1)
            && alike
                .windows(2)
                .all(|pair| width(&pair[0][0]).unwrap_or(0).abs_diff(width(&pair[1][0]).unwrap_or(0)) > 1);
        if is_plain && self.lower.is_none() { alike } else { vec![run] }
    }

    /// Without headings to hold them together, rows part at a title, a lone number, or a gap with a change of width.
    fn bare_blocks(&self) -> Vec<Block> {
        let rows = &self.sheet.rows;
        let is_entry = |at: usize| is_data(&rows[at]) && rows[at].filled().filter_map(as_number).count() > 1;
        let goes_on = |&a: &usize, &b: &usize| {
            b == a + 1 && (rows[b].line == rows[a].line + 1 || rows[a].filled().count() == rows[b].filled().count())
        };
        let entries: Vec<usize> = self.rows.clone().filter(|&at| is_entry(at)).collect();
        let blocks_of = |run: &[usize]| {
            let (upper, lower) = if run[0] == self.rows.start { (self.upper, self.lower) } else { (None, None) };
            let part = Stretch { upper, lower, rows: run[0]..run[0] + run.len(), ..*self };
            let spans = part.spans(run.iter().map(|&at| rows[at].cells.len()).max().unwrap_or(0));
            // In text, an empty column is only a second tab.
            let whole = spans.first().zip(spans.last()).map(|(first, last)| first.start..last.end);
            let spans = if self.sheet.parting == Parting::Workbook { spans } else { Vec::from_iter(whole) };
            spans.into_iter().filter(|span| span.len() > 1).map(|span| part.best_block(span)).collect::<Vec<_>>()
        };
        let tables = entries.chunk_by(goes_on).flat_map(|run| self.tables_in(run)).take(limits::TABLES + 1);
        tables.flat_map(blocks_of).map(matpower_rows::with_its_headings).collect()
    }
}

/// One more than the limit at most.
pub fn blocks(page: &Page) -> Vec<Block> {
    let sheet = page.sheet.clone();
    let rows = &sheet.rows;
    let is_heading = |at: usize| is_text(&rows[at]) && rows[at].filled().count() > 1;
    let starts: Vec<usize> = (1..rows.len()).filter(|&at| is_heading(at - 1) && is_data(&rows[at])).collect();
    let stretch = |upper, lower, rows| Stretch { page: &page.name, sheet: &sheet, upper, lower, rows };
    let mut found = stretch(None, None, 0..starts.first().map_or(rows.len(), |first| first - 1)).bare_blocks();
    for (index, &start) in starts.iter().enumerate() {
        let end = starts.get(index + 1).map_or(rows.len(), |next| next - 1);
        let marked_end = (start..end).find(|&at| is_end_mark(&rows[at])).unwrap_or(end);
        // Where blanks part the cells, a heading of two words would shift all the rest.
        let widest = rows[start..marked_end].iter().map(|row| row.cells.len()).max();
        let fits =
            |at: &usize| is_heading(*at) && (sheet.parting != Parting::Blanks || Some(rows[*at].cells.len()) == widest);
        let [upper, lower] = [2, 1].map(|above| start.checked_sub(above).filter(fits).map(|at| &rows[at]));
        let below = stretch(upper, lower, start..marked_end);
        found.extend(below.headed_blocks().unwrap_or_else(|| below.bare_blocks()));
        found.extend(stretch(None, None, marked_end..end).bare_blocks());
        if found.len() > limits::TABLES {
            break;
        }
    }
    found.retain(|block| !block.rows.is_empty());
    found.into_iter().map(|block| Block { is_hidden: page.is_hidden, ..block }).collect()
}
