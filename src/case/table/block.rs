//! A block of numbers with its headings, and what they suggest that it is.

use std::collections::HashSet;
use std::sync::Arc;

use super::column::Meaning::{self, *};
use super::column::{self, Column};
use super::headings;
use super::matrices::VECTORS;
use crate::sheet::{self, MERGED, Row, Sheet, key};

const SAADAT_BUSES: &str = "bus,type,v:pu,angle:deg,pd:mw,qd:mw,pg:mw,qg:mw,qmin:mw,qmax:mw,qinj:mw";
const SAADAT_LINES: &str = "from,to,r:pu,x:pu,b-half:pu,tap";

#[derive(Clone, Debug, Default)]
pub struct Heading {
    /// Its column in the sheet.
    pub index: usize,
    /// With the row above, where that says more.
    pub whole: String,
    pub lower: String,
}

/// How its file came to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Opened, named by the user, or named as the opened one is.
    Given,
    /// It only lies in the same folder.
    Beside,
}

#[derive(Clone, Debug)]
pub struct Block {
    /// Its name in `--table`: `Lines`, `grid.txt#2` or `other.xlsx:Lines`.
    pub label: String,
    pub file: String,
    /// Of the sheet or the matrix.
    pub page: String,
    pub origin: Origin,
    pub is_hidden: bool,
    /// Its name, its size and its comment fit the layout of Saadat's *Power System Analysis*.
    pub is_saadats: bool,
    /// It had no headings, and has been given those of the MATPOWER table that its numbers fit.
    pub has_matpowers_layout: bool,
    pub line: usize,
    pub headings: Vec<Heading>,
    pub(super) sheet: Arc<Sheet>,
    /// Positions in the sheet, without notes and totals.
    pub(super) rows: Vec<usize>,
}

/// What a cell holds at a glance, whichever its decimal mark.
pub fn as_number(cell: &str) -> Option<f64> {
    let value =
        sheet::complex(cell).or_else(|| sheet::complex(&cell.contains(',').then(|| cell.replace(',', "."))?))?;
    Some(if value.re == 0.0 { value.im } else { value.re }).filter(|number| number.is_finite())
}

/// The two buses of `1-2`, `1 to 2` or `(1, 2)`.
pub fn ends_in(cell: &str) -> Option<[&str; 2]> {
    let mut parts = cell
        .split(|c: char| !c.is_alphanumeric())
        .filter(|part| !matches!(&*part.to_lowercase(), "" | "to" | "bus" | "line"));
    let ends = [parts.next()?, parts.next()?];
    (parts.next().is_none() && !cell.contains('.')).then_some(ends)
}

/// One spelling for `3`, `3.0` and a cell merged with those.
pub fn identity(cell: &str) -> String {
    let cell = cell.trim_start_matches(MERGED);
    as_number(cell).map_or_else(|| key(cell), |number| number.to_string())
}

pub fn has(columns: &[Column], meaning: Meaning) -> bool {
    columns.iter().any(|column| column.meaning == Some(meaning))
}

pub fn score(columns: &[Column]) -> usize {
    let worth = |column: &Column| match column.meaning {
        None => 0,
        Some(PlainP | PlainQ | Other) => 1,
        Some(_) => 2,
    };
    columns.iter().map(worth).sum()
}

impl Block {
    pub fn rows(&self) -> impl Iterator<Item = &Row> + Clone {
        self.rows.iter().map(|&at| &self.sheet.rows[at])
    }

    pub fn values(&self, index: usize) -> impl Iterator<Item = f64> + Clone {
        self.rows().filter_map(move |row| as_number(row.cell(index)))
    }

    pub fn has_values(&self, index: usize) -> bool {
        self.values(index).any(|value| value != 0.0)
    }

    /// As the headings have them.
    pub fn columns(&self, of_branches: bool) -> Vec<Column> {
        let read = |heading: &Heading| {
            let known =
                headings::read(&heading.whole, of_branches).or_else(|| headings::read(&heading.lower, of_branches));
            let unit = known.map_or_else(|| headings::unit_in(&heading.whole), |known| known.1);
            Column { index: heading.index, heading: heading.whole.clone(), meaning: known.map(|known| known.0), unit }
        };
        let mut columns: Vec<Column> = self.headings.iter().map(read).collect();
        let layout = if of_branches { SAADAT_LINES } else { SAADAT_BUSES };
        if self.is_saadats && layout.split(',').count() == columns.len() {
            for (column, word) in columns.iter_mut().zip(layout.split(',')) {
                (column.meaning, column.unit) = column::parse(word, of_branches).unwrap_or_default();
            }
        }
        if of_branches && !has(&columns, From) && !has(&columns, To) {
            self.find_ends(&mut columns);
        }
        columns
    }

    fn find_ends(&self, columns: &mut [Column]) {
        let holds_both = |column: &Column| self.rows().all(|row| ends_in(row.cell(column.index)).is_some());
        for column in columns.iter_mut().filter(|column| column.meaning == Some(Ends) && !holds_both(column)) {
            column.meaning = None;
        }
        if has(columns, Ends) || !(has(columns, X) || has(columns, Z)) {
            return;
        }
        // The second of two may stand under the heading of the first.
        let is_pair = |pair: &[Column]| {
            headings::names_an_end(&pair[0].heading)
                && (headings::names_an_end(&pair[1].heading) || pair[1].heading.is_empty())
        };
        if let Some(first) = columns.windows(2).position(is_pair) {
            columns[first].meaning = Some(From);
            columns[first + 1].meaning = Some(To);
        } else if holds_both(&columns[0]) && self.rows().all(|row| row.cell(columns[0].index).contains(['-', '–'])) {
            columns[0].meaning = Some(Ends);
        }
    }

    /// Whether the headings say that it is of branches, or of buses. `None` if they say neither.
    pub fn is_headed_as_branches(&self) -> Option<bool> {
        let (branches, buses) = (self.columns(true), self.columns(false));
        if has(&branches, From) && has(&branches, To) || has(&branches, Ends) {
            return Some(true);
        }
        let is_of_buses = has(&buses, Bus) && score(&buses) > 2 || has(&buses, Kind) && score(&buses) > 6;
        (is_of_buses && !has(&branches, R)).then_some(false)
    }

    /// The same, from its name or its numbers where the headings do not say. It is only a proposal.
    pub fn seems_of_branches(&self) -> Option<bool> {
        let name = key(if self.page.is_empty() || self.page.starts_with("Sheet") { &self.file } else { &self.page });
        let by_name = match [
            ["line", "bran", "linha", "traf", "transf"].iter().any(|word| name.contains(word)),
            name.contains("bus") || name.contains("barra"),
        ] {
            [true, false] => Some(true),
            [false, true] if !name.contains("ybus") => Some(false),
            _ => None,
        };
        let whole = |at: usize| -> Option<Vec<u64>> {
            let cells = self.rows().map(|row| as_number(row.cell(self.headings.get(at)?.index)));
            cells
                .map(|value| value.filter(|value| value.fract() == 0.0 && *value >= 0.0).map(|value| value as u64))
                .collect()
        };
        let is_unique = |buses: &Vec<u64>| buses.iter().collect::<HashSet<_>>().len() == buses.len();
        let by_numbers = match (whole(0), whole(1)) {
            _ if self.page == VECTORS => Some(false),
            _ if self.headings.len() < 3 => None,
            (Some(from), Some(to))
                if from.iter().zip(&to).all(|(from, to)| from != to) && (!is_unique(&from) || is_unique(&to)) =>
            {
                Some(true)
            }
            (Some(buses), _) if is_unique(&buses) && buses.len() > 1 => Some(false),
            _ => None,
        };
        let has_reactance = has(&self.columns(true), X) && has(&self.columns(true), R);
        self.is_headed_as_branches()
            .or(has_reactance.then_some(true))
            .or(by_numbers.map(|guess| by_name.unwrap_or(guess)))
    }

    /// Whether Saadat's own layout agrees with every heading that is understood.
    pub(super) fn fits_saadat(&self) -> bool {
        let (of_branches, layout) = match &*self.page {
            "busdata" => (false, SAADAT_BUSES),
            "linedata" => (true, SAADAT_LINES),
            _ => return false,
        };
        let agrees = |(column, word): (&Column, &str)| {
            let his = column::parse(word, of_branches).unwrap_or_default().0;
            matches!(
                (column.meaning, his),
                (None | Some(Other), _) | (Some(ShuntB), Some(InjectedQ)) | (Some(Charging), Some(HalfCharging))
            ) || column.meaning == his
        };
        let has_his_codes = || {
            self.values(1).all(|code| [0.0, 1.0, 2.0].contains(&code))
                && self.values(1).filter(|&code| code == 1.0).count() == 1
        };
        self.headings.len() == layout.split(',').count()
            && (of_branches || has_his_codes())
            && self.columns(of_branches).iter().zip(layout.split(',')).all(agrees)
    }
}
