//! The values that a sweep gives one setting.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::formatting;
use crate::solver::settings::declaration::Span;
use crate::solver::{Choice, Key, Settings, parse_among};

/// Written `NAME=FROM:TO:COUNT[:log]`, with both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Range {
    pub parameter: Key,
    pub from: f64,
    pub to: f64,
    pub count: usize,
    pub log: bool,
}

impl Range {
    pub fn usual(parameter: Key) -> Self {
        let (Span { ends: [from, to], log }, count) =
            parameter.declaration().sweep.unwrap_or((Span::linear(0.0, 1.0), 2));
        Self { parameter, from, to, count, log }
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
        for end in [self.from, self.to, self.at(1.0)] {
            let mut settings = Settings::default();
            settings.set_number(self.parameter, end);
            settings.validate().map_err(|invalid| invalid.to_string())?;
        }
        Ok(())
    }
}

impl FromStr for Range {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let malformed = || format!("`{text}` is not NAME=FROM:TO:COUNT[:log], such as dq=0.1:1000:40:log");
        let (name, rest) = text.split_once('=').ok_or_else(malformed)?;
        let parameter = parse_among(&Key::swept(), "the swept setting", &name.replace('_', "-"))
            .map_err(|invalid| invalid.to_string())?;
        let parts: Vec<&str> = rest.split(':').map(str::trim).collect();
        let ([from, to, count] | [from, to, count, "log"]) = parts[..] else { return Err(malformed()) };
        let (Ok(from), Ok(to), Ok(count)) = (from.parse(), to.parse(), count.parse()) else { return Err(malformed()) };
        let range = Self { parameter, from, to, count, log: parts.len() == 4 };
        range.check().map(|()| range)
    }
}

impl fmt::Display for Range {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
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
