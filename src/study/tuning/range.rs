//! The values that a sweep gives one setting.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::case::edit::Target;
use crate::case::{Branch, Case};
use crate::solver::settings::declaration::Span;
use crate::solver::{Choice, Key, Settings, Start, feels_alpha, parse_among};
use crate::{Grid, formatting};

const OUTAGE: &str = "outage";

/// Written `NAME=FROM:TO:COUNT[:log]` with both ends included, `NAME=A,B,C`, or `outage=all`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Range {
    pub parameter: Key,
    pub from: f64,
    pub to: f64,
    pub count: usize,
    pub log: bool,
    /// Values in place of a range, as text. They stand at 0, 1, 2 and so on. Outages are edits, and the grid gives them.
    pub list: Option<Arc<[String]>>,
}

impl Range {
    /// The settings that can be swept.
    pub fn keys() -> Vec<Key> {
        [Key::swept(), vec![Key::Start, Key::Seed, Key::Edit]].concat()
    }

    /// What sweeping this setting is called.
    pub fn noun_of(parameter: Key) -> String {
        if parameter == Key::Edit { OUTAGE.into() } else { parameter.noun() }
    }

    pub fn noun(&self) -> String {
        Self::noun_of(self.parameter)
    }

    pub fn listing(parameter: Key, list: Vec<String>) -> Self {
        let count = list.len().max(1);
        Self { parameter, from: 0.0, to: (count - 1) as f64, count, log: false, list: Some(list.into()) }
    }

    /// Each branch that is in service, tripped in turn.
    pub fn outages(case: &Case) -> Self {
        let mut parallel = foldhash::HashMap::<[usize; 2], Vec<usize>>::default();
        let pair = |branch: &Branch| [branch.from.min(branch.to), branch.from.max(branch.to)];
        for (row, branch) in case.branches.iter().enumerate() {
            parallel.entry(pair(branch)).or_default().push(row);
        }
        let trip = |(row, branch): (usize, &Branch)| {
            let rows = &parallel[&pair(branch)];
            let which = (rows.len() > 1).then(|| 1 + rows.partition_point(|&other| other < row));
            format!("{} status=0", Target::Branch([branch.from, branch.to].map(|bus| case.buses[bus].number), which))
        };
        Self::listing(
            Key::Edit,
            case.branches.iter().enumerate().filter(|(_, branch)| branch.in_service).map(trip).collect(),
        )
    }

    /// Whether runs can be taken to get harder from one end to the other.
    pub fn is_ordered(&self) -> bool {
        self.list.is_none() && self.parameter != Key::Seed
    }

    pub fn apply(&self, settings: &mut Settings, index: usize) {
        match self.list.as_ref().map(|list| list.get(index)) {
            None => settings.set_number(self.parameter, self.value(index)),
            Some(None) => {}
            Some(Some(edit)) if self.parameter == Key::Edit => settings.edits.0.extend(edit.parse()),
            Some(Some(text)) => {
                self.parameter.assign(settings, Some(text));
                settings.start_from.take_if(|_| self.parameter == Key::Start);
            }
        }
    }

    /// One of its values in words.
    pub fn label(&self, index: usize) -> String {
        match self.list.as_ref().and_then(|list| list.get(index)) {
            Some(text) => text.trim_end_matches(" status=0").into(),
            None => formatting::typeset(self.value(index)),
        }
    }

    /// Where these settings stand along it.
    pub fn place_of(&self, settings: &Settings) -> Option<f64> {
        let Some(list) = &self.list else { return Some(settings.number(self.parameter)) };
        let own = match self.parameter {
            Key::Edit => settings.edits.0.last()?.to_string(),
            key => key.text(&settings.resolved())?,
        };
        list.iter().position(|text| *text == own).map(|index| index as f64)
    }

    pub fn usual(parameter: Key) -> Self {
        match parameter {
            Key::Edit => return Self::listing(parameter, Vec::new()),
            Key::Start => return Self::listing(parameter, Start::ALL.iter().map(Start::to_string).collect()),
            Key::Seed => return Self { parameter, from: 1.0, to: 20.0, count: 20, log: false, list: None },
            _ => {}
        }
        let (Span { ends: [from, to], log }, count) =
            parameter.declaration().sweep.unwrap_or((Span::linear(0.0, 1.0), 2));
        Self { parameter, from, to, count, log, list: None }
    }

    pub fn value(&self, index: usize) -> f64 {
        formatting::tidy(self.at(index as f64))
    }

    /// The value at a fractional index, which may lie beyond the ends.
    pub fn at(&self, index: f64) -> f64 {
        let part = index / (self.count.max(2) - 1) as f64;
        if self.log { self.from * (self.to / self.from).powf(part) } else { self.from + (self.to - self.from) * part }
    }

    /// The index whose cell holds `value`.
    pub fn index_of(&self, value: f64) -> Option<usize> {
        let scale = |value: f64| if self.log { value.ln() } else { value };
        let part = (scale(value) - scale(self.from)) / (scale(self.to) - scale(self.from));
        let index = if self.from == self.to { 0.0 } else { (part * (self.count.max(2) - 1) as f64).round() };
        (index >= 0.0 && index < self.count as f64).then_some(index as usize)
    }

    pub(super) fn check(&self) -> Result<(), String> {
        if self.count == 0 {
            return Err("the count must be 1 or more".into());
        }
        if self.log && self.from.min(self.to) <= 0.0 {
            return Err("a log range needs both ends above 0".into());
        }
        if self.list.is_some() {
            return Ok(());
        }
        if self.parameter == Key::Seed
            && [self.from, self.value(1.min(self.count - 1))]
                .iter()
                .any(|seed| seed.fract() != 0.0 || *seed < 0.0 || self.log)
        {
            return Err("seeds are whole numbers, as in seed=1:20:20".into());
        }
        for end in [self.from, self.to, self.at(1.0)] {
            let mut settings = Settings::default();
            settings.set_number(self.parameter, end);
            settings.validate().map_err(|invalid| invalid.to_string())?;
        }
        Ok(())
    }
}

/// A value of a list, as the setting writes it.
fn listed(parameter: Key, text: &str) -> Result<String, String> {
    let mut settings = Settings::default();
    if parameter == Key::Start {
        text.parse::<Start>().map_err(|invalid| invalid.to_string())?;
    }
    parameter
        .assign(&mut settings, Some(text))
        .ok_or_else(|| format!("`{text}` is not {}", parameter.declaration().allowed.describe()))?;
    settings.validate().map_err(|invalid| invalid.to_string())?;
    Ok(parameter.text(&settings).unwrap_or_default())
}

impl FromStr for Range {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let malformed =
            || format!("`{text}` is not NAME=FROM:TO:COUNT[:log] or NAME=A,B,C, such as dq=0.1:1000:40:log");
        let (name, rest) = text.split_once('=').ok_or_else(malformed)?;
        if name.trim().eq_ignore_ascii_case(OUTAGE) {
            return if rest.trim() == "all" {
                Ok(Self::usual(Key::Edit))
            } else {
                Err("write outage=all; `--edit` trips a single branch".into())
            };
        }
        let named: Vec<Key> = Self::keys().into_iter().filter(|&key| key != Key::Edit).collect();
        let parameter =
            parse_among(&named, "the swept setting", &name.replace('_', "-")).map_err(|invalid| invalid.to_string())?;
        if !rest.contains(':') {
            return Ok(Self::listing(
                parameter,
                rest.split(',').map(|text| listed(parameter, text.trim())).collect::<Result<_, _>>()?,
            ));
        }
        if parameter == Key::Start {
            return Err("list the starts, as in start=flat,dc".into());
        }
        let parts: Vec<&str> = rest.split(':').map(str::trim).collect();
        let ([from, to, count] | [from, to, count, "log"]) = parts[..] else { return Err(malformed()) };
        let (Ok(from), Ok(to), Ok(count)) = (from.parse(), to.parse(), count.parse()) else { return Err(malformed()) };
        let range = Self { parameter, from, to, count, log: parts.len() == 4, list: None };
        range.check().map(|()| range)
    }
}

impl fmt::Display for Range {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.list {
            Some(_) if self.parameter == Key::Edit => return write!(out, "{OUTAGE}=all"),
            Some(list) => return write!(out, "{}={}", self.parameter.name(), list.join(",")),
            None => {}
        }
        write!(
            out,
            "{}={}:{}:{}{}",
            self.parameter.name(),
            self.from,
            self.to,
            self.count,
            if self.log { ":log" } else { "" }
        )
    }
}

impl TryFrom<String> for Range {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Range> for String {
    fn from(range: Range) -> Self {
        range.to_string()
    }
}

/// The same ranges, but with noise in place of α where α does nothing to the start.
pub fn that_matter(ranges: &[Range], grid: &Grid, settings: &Settings) -> Vec<Range> {
    let is_idle =
        !feels_alpha(grid, settings) && ranges.iter().all(|range| !matches!(range.parameter, Key::Noise | Key::Start));
    let replace =
        |range: &Range| if is_idle && range.parameter == Key::Alpha { Range::usual(Key::Noise) } else { range.clone() };
    ranges.iter().map(replace).collect()
}
