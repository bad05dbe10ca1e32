//! The values that a sweep gives one setting, or its list of outages or of grids.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::case::edit::Target;
use crate::case::{Branch, Case};
use crate::solver::settings::declaration::Span;
use crate::solver::{Choice, Key, Settings, Start, feels_alpha, parse_among};
use crate::{Grid, formatting};

/// What a range goes over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Over {
    Setting(Key),
    Outages,
    Grids,
}

impl PartialEq<Key> for Over {
    fn eq(&self, key: &Key) -> bool {
        *self == Self::Setting(*key)
    }
}

impl Over {
    pub fn all() -> Vec<Self> {
        let settings = Key::swept().into_iter().chain([Key::Start, Key::Seed]).map(Self::Setting);
        settings.chain([Self::Outages, Self::Grids]).collect()
    }

    pub fn key(self) -> Option<Key> {
        if let Self::Setting(key) = self { Some(key) } else { None }
    }

    /// As it is typed.
    pub fn name(self) -> &'static str {
        match self {
            Self::Setting(key) => key.name(),
            Self::Outages => "outage",
            Self::Grids => "case",
        }
    }

    pub fn noun(self) -> String {
        match self {
            Self::Setting(key) => key.noun(),
            Self::Outages => "outage".into(),
            Self::Grids => "grid".into(),
        }
    }
}

/// Written `NAME=FROM:TO:COUNT[:log]` with both ends included, `NAME=A,B,C`, or `outage=all`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Range {
    pub parameter: Over,
    pub from: f64,
    pub to: f64,
    pub count: usize,
    pub log: bool,
    /// Values in place of a range, as text. They stand at 0, 1, 2 and so on. Outages are edits, and the grid gives them.
    pub list: Option<Arc<[String]>>,
}

impl Range {
    pub fn noun(&self) -> String {
        self.parameter.noun()
    }

    pub fn spanning(key: Key, Span { ends: [from, to], log }: Span, count: usize) -> Self {
        Self { parameter: Over::Setting(key), from, to, count, log, list: None }
    }

    pub fn listing(parameter: Over, list: Vec<String>) -> Self {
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
            Over::Outages,
            case.branches.iter().enumerate().filter(|(_, branch)| branch.in_service).map(trip).collect(),
        )
    }

    /// Whether runs can be taken to get harder from one end to the other.
    pub fn is_ordered(&self) -> bool {
        self.list.is_none() && self.parameter != Key::Seed
    }

    pub fn apply(&self, settings: &mut Settings, index: usize) {
        match (self.parameter, self.list.as_ref().and_then(|list| list.get(index))) {
            (Over::Setting(key), None) => settings.set_number(key, self.value(index)),
            (Over::Setting(key), Some(text)) => {
                key.assign(settings, Some(text));
                settings.start_from.take_if(|_| key == Key::Start);
            }
            (Over::Outages, Some(edit)) => settings.edits.0.extend(edit.parse()),
            (Over::Outages | Over::Grids, _) => {}
        }
    }

    /// One of its values, unless they are words.
    pub fn number(&self, index: usize) -> Option<f64> {
        self.parameter.key()?;
        self.list.as_ref().map_or(Some(self.value(index)), |list| list.get(index)?.parse().ok())
    }

    /// `α = 1.5`, or `branch 2-6 out`.
    pub fn phrase(&self, index: usize) -> String {
        match self.number(index) {
            _ if self.parameter == Over::Outages => format!("{} out", self.label(index)),
            Some(value) if self.parameter != Key::Seed => {
                format!("{} = {}", self.noun(), formatting::typeset_to(value, 5))
            }
            Some(seed) => format!("seed {seed}"),
            None => format!("{} {}", self.label(index), self.noun()),
        }
    }

    /// All of its values in a few words.
    pub fn in_brief(&self) -> String {
        let numbers = || (0..self.count).filter_map(|index| self.number(index));
        match numbers().reduce(f64::min).zip(numbers().reduce(f64::max)) {
            _ if self.parameter == Over::Outages => "each single outage".into(),
            _ if self.count == 1 => self.phrase(0),
            Some((least, most)) if self.parameter != Key::Seed => {
                let [least, most] = [least, most].map(|end| formatting::typeset_to(end, 5));
                format!("{} from {least} to {most}", self.noun())
            }
            _ if self.parameter == Key::Start => {
                format!("the starts {}", self.list.as_deref().unwrap_or_default().join(", "))
            }
            _ => formatting::count(self.count, &self.noun()),
        }
    }

    /// Its list as it is typed. A name with a comma in it stands in double quotes.
    pub fn list_as_text(&self, between: &str) -> String {
        let quoted = |text: &String| match text.contains([',', '"']) {
            true => format!("\"{}\"", text.replace('"', "\"\"")),
            false => text.clone(),
        };
        self.list.iter().flat_map(|list| list.iter()).map(quoted).collect::<Vec<_>>().join(between)
    }

    /// Changes each name, if it is a list of grids.
    pub fn change_grids(&mut self, change: impl Fn(&str) -> String) {
        if let Some(list) = self.list.as_mut().filter(|_| self.parameter == Over::Grids) {
            *list = list.iter().map(|name| change(name)).collect();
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
        let Some(list) = &self.list else { return Some(settings.number(self.parameter.key()?)) };
        let own = match self.parameter {
            Over::Setting(key) => key.text(&settings.resolved())?,
            Over::Outages => settings.edits.0.last()?.to_string(),
            Over::Grids => return None,
        };
        list.iter().position(|text| *text == own).map(|index| index as f64)
    }

    pub fn usual(parameter: Over) -> Self {
        match parameter {
            Over::Outages => Self::listing(parameter, Vec::new()),
            Over::Grids => {
                Self::listing(parameter, ["case14", "case57", "case118", "case300"].map(String::from).into())
            }
            Over::Setting(Key::Start) => Self::listing(parameter, Start::ALL.iter().map(Start::to_string).collect()),
            Over::Setting(Key::Seed) => Self::spanning(Key::Seed, Span::linear(1.0, 20.0), 20),
            Over::Setting(key) => {
                let (span, count) = key.declaration().sweep.unwrap_or((Span::linear(0.0, 1.0), 2));
                Self::spanning(key, span, count)
            }
        }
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
        let Some(key) = self.parameter.key().filter(|_| self.list.is_none()) else { return Ok(()) };
        if self.parameter == Key::Seed
            && [self.from, self.value(1.min(self.count - 1))]
                .iter()
                .any(|seed| seed.fract() != 0.0 || *seed < 0.0 || self.log)
        {
            return Err("seeds are whole numbers, as in seed=1:20:20".into());
        }
        for end in [self.from, self.to, self.at(1.0)] {
            let mut settings = Settings::default();
            settings.set_number(key, end);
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

/// Names with commas between them. Inside double quotes, a comma belongs to the name.
fn grids(text: &str) -> Result<Vec<String>, String> {
    let (mut names, mut name, mut is_quoted) = (Vec::new(), String::new(), false);
    let mut letters = text.chars().chain([',']).peekable();
    while let Some(letter) = letters.next() {
        match letter {
            '"' if is_quoted && letters.next_if_eq(&'"').is_some() => name.push('"'),
            '"' => is_quoted = !is_quoted,
            ',' if !is_quoted => match std::mem::take(&mut name).trim() {
                "" => return Err("a grid of the list has no name; write case=case14,case57".into()),
                name if names.iter().any(|known| known == name) => return Err(format!("{name} is listed twice")),
                name => names.push(name.to_owned()),
            },
            letter => name.push(letter),
        }
    }
    if is_quoted { Err("a double quote in the list of grids is not closed".into()) } else { Ok(names) }
}

impl FromStr for Range {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let malformed =
            || format!("`{text}` is not NAME=FROM:TO:COUNT[:log] or NAME=A,B,C, such as dq=0.1:1000:40:log");
        let (name, rest) = text.split_once('=').ok_or_else(malformed)?;
        let name = name.trim().replace('_', "-");
        let parameter = match Over::all().into_iter().find(|over| over.name().eq_ignore_ascii_case(&name)) {
            Some(Over::Outages) if rest.trim() == "all" => return Ok(Self::usual(Over::Outages)),
            Some(Over::Outages) => return Err("write outage=all; `--edit` trips a single branch".into()),
            Some(Over::Grids) => return Ok(Self::listing(Over::Grids, grids(rest)?)),
            Some(Over::Setting(key)) => key,
            None => {
                let keys: Vec<Key> = Over::all().into_iter().filter_map(Over::key).collect();
                parse_among(&keys, "the swept setting", &name)
                    .map_err(|invalid| format!("{invalid}, or case or outage"))?
            }
        };
        if !rest.contains(':') {
            let values = rest.split(',').map(|text| listed(parameter, text.trim())).collect::<Result<_, _>>()?;
            return Ok(Self::listing(Over::Setting(parameter), values));
        }
        if parameter == Key::Start {
            return Err("list the starts, as in start=flat,dc".into());
        }
        let parts: Vec<&str> = rest.split(':').map(str::trim).collect();
        let ([from, to, count] | [from, to, count, "log"]) = parts[..] else { return Err(malformed()) };
        let (Ok(from), Ok(to), Ok(count)) = (from.parse(), to.parse(), count.parse()) else { return Err(malformed()) };
        let range = Self::spanning(parameter, Span { ends: [from, to], log: parts.len() == 4 }, count);
        range.check().map(|()| range)
    }
}

impl fmt::Display for Range {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.list {
            Some(_) if self.parameter == Over::Outages => return write!(out, "outage=all"),
            Some(_) => return write!(out, "{}={}", self.parameter.name(), self.list_as_text(",")),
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
    let is_idle = !feels_alpha(grid, settings)
        && ranges.iter().all(|range| !matches!(range.parameter, Over::Setting(Key::Noise | Key::Start) | Over::Grids));
    let replace = |range: &Range| {
        if is_idle && range.parameter == Key::Alpha { Range::usual(Over::Setting(Key::Noise)) } else { range.clone() }
    };
    ranges.iter().map(replace).collect()
}

#[test]
fn a_list_of_grids_keeps_the_commas_and_colons_of_its_paths() {
    let range: Range = r#"case=case9, "C:/a, b/""x"".m",b.raw"#.parse().unwrap();
    assert_eq!(range.list.as_deref().unwrap(), ["case9", r#"C:/a, b/"x".m"#, "b.raw"]);
    assert_eq!(range.to_string().parse(), Ok(range));
    assert!(["case=", "case=a,,b", "case=a,a", "case=\"a"].iter().all(|text| text.parse::<Range>().is_err()));
}
