//! A block of numbers with its headings, and what they suggest that it is.

use std::collections::HashSet;
use std::sync::Arc;

use super::column::Meaning::{self, *};
use super::column::{self, Column};
use super::headings;
use super::matrices::VECTORS;
use crate::sheet::{self, MERGED, Row, Sheet, key};

const SAADAT_BUSES: &str = "bus,type,v:pu,angle:deg,pd,qd,pg,qg,qmin,qmax,qinj";
const SAADAT_LINES: &str = "from,to,r,x,b,tap";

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
    /// The titles and notes that are about it, in lower case.
    pub remarks: String,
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
            let read = |text: &str| {
                let of_a_line = of_branches.then(|| headings::of_a_line(text)).flatten();
                of_a_line.or_else(|| headings::read(text, of_branches).map(|(meaning, unit)| (meaning, unit, None)))
            };
            let known = read(&heading.whole).or_else(|| read(&heading.lower));
            let (unit, per) =
                known.map_or_else(|| (headings::unit_in(&heading.whole), None), |known| (known.1, known.2));
            Column {
                index: heading.index,
                heading: heading.whole.clone(),
                meaning: known.map(|known| known.0),
                unit,
                per,
            }
        };
        let mut columns: Vec<Column> = self.headings.iter().map(read).collect();
        let layout = if of_branches { SAADAT_LINES } else { SAADAT_BUSES };
        if self.is_saadats && layout.split(',').count() == columns.len() {
            for (column, word) in columns.iter_mut().zip(layout.split(',')) {
                let (his, unit, _) = column::parse(word, of_branches).unwrap_or_default();
                let says_more = his == Some(Charging) && column.meaning.is_some_and(Meaning::is_charging);
                column.meaning = if says_more { column.meaning } else { his };
                column.unit = column.unit.filter(|own| his.is_some_and(|his| his.units().contains(own))).or(unit);
            }
        }
        if of_branches && !has(&columns, From) && !has(&columns, To) {
            self.find_ends(&mut columns);
        }
        if of_branches {
            self.find_the_series_admittance(&mut columns);
            if self.speaks_of_own_ratings()
                && !has(&columns, OwnBase)
                && let Some(rating) = columns.iter_mut().find(|column| column.meaning == Some(Rating))
            {
                rating.meaning = Some(OwnBase);
            }
        }
        columns
    }

    pub fn speaks_of_own_ratings(&self) -> bool {
        let phrases = [
            "own rating",
            "own base",
            "own mva",
            "own rated",
            "transformer base",
            "transformer rating",
            "rated mva",
            "their rating",
            "its rating",
            "nameplate",
        ];
        phrases.iter().any(|phrase| self.remarks.contains(phrase))
    }

    /// With no R or X, a G and a negative B can only be the series admittance.
    fn find_the_series_admittance(&self, columns: &mut [Column]) {
        let is_g = |column: &Column| {
            let name = key(column.heading.split(['(', '[']).next().unwrap_or_default());
            matches!(
                name.trim_end_matches("pu"),
                "g" | "gij" | "gseries" | "seriesg" | "conductance" | "seriesconductance"
            ) && self.values(column.index).all(|g| g >= 0.0)
        };
        let is_b = |column: &Column| {
            (matches!(column.meaning, Some(Charging | SeriesB)) || key(&column.heading).starts_with("bij"))
                && self.has_values(column.index)
                && self.values(column.index).all(|b| b < 0.0)
        };
        if let (Some(g), Some(b)) = (columns.iter().position(is_g), columns.iter().position(is_b))
            && ![R, X, Z].iter().any(|&meaning| has(columns, meaning))
        {
            (columns[g].meaning, columns[b].meaning) = (Some(SeriesG), Some(SeriesB));
        }
    }

    fn whole_numbers(&self, at: usize) -> Option<Vec<u64>> {
        let cells = self.rows().map(|row| as_number(row.cell(self.headings.get(at)?.index)));
        cells
            .map(|value| value.filter(|value| value.fract() == 0.0 && *value >= 0.0).map(|value| value as u64))
            .collect()
    }

    /// Whether a column runs 1, 2, 3 and so on.
    pub(super) fn counts_its_rows(&self, index: usize) -> bool {
        self.values(index).eq((1..=self.rows.len()).map(|number| number as f64))
    }

    /// Whether each row begins with its own number, and then with two buses.
    pub(super) fn has_numbered_branches(&self) -> bool {
        let [Some(from), Some(to)] = [1, 2].map(|at| self.whole_numbers(at)) else { return false };
        let is_bus = |bus: &u64| (1..=from.len() as u64 + 1).contains(bus);
        self.headings.len() > 4
            && self.counts_its_rows(self.headings[0].index)
            && from.iter().zip(&to).all(|(from, to)| from != to && is_bus(from) && is_bus(to))
            && to.iter().any(|&bus| bus != to[0])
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
        let is_unique = |buses: &Vec<u64>| buses.iter().collect::<HashSet<_>>().len() == buses.len();
        let by_numbers = match (self.whole_numbers(0), self.whole_numbers(1)) {
            _ if self.page == VECTORS => Some(false),
            _ if self.headings.len() < 3 => None,
            _ if self.has_numbered_branches() => Some(true),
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

    /// In Saadat's layout: whether several buses have his code for PV, and none of them generates or has a set-point.
    fn has_only_idle_regulators(&self) -> bool {
        let value = |row: &Row, at: usize| as_number(row.cell(at)).unwrap_or(0.0);
        let regulators = self.rows().filter(|row| value(row, 1) == 2.0);
        regulators.clone().count() > 1
            && regulators.clone().all(|row| value(row, 2) == 1.0 && [6, 9].map(|at| value(row, at)) == [0.0; 2])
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
                (None | Some(Other), _)
                    | (Some(ShuntB), Some(InjectedQ))
                    | (Some(TotalCharging | HalfCharging), Some(Charging))
            ) || column.meaning == his
        };
        let has_his_codes = || {
            self.values(1).all(|code| [0.0, 1.0, 2.0].contains(&code))
                && self.values(1).filter(|&code| code == 1.0).count() == 1
                && !self.has_only_idle_regulators()
        };
        self.headings.len() == layout.split(',').count()
            && (of_branches || has_his_codes())
            && self.columns(of_branches).iter().zip(layout.split(',')).all(agrees)
    }
}
