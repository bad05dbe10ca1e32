//! The lines of a `.raw` file, split into fields.

use std::iter::{Peekable, Zip};
use std::ops::RangeFrom;
use std::str::Lines;

use crate::files::Fault;

const LONGEST_NAME: usize = 40;

#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub text: &'a str,
    pub quoted: bool,
}

pub struct Record<'a> {
    pub line: usize,
    pub fields: Vec<Field<'a>>,
    has_decimal_commas: bool,
}

/// What has been seen between the fields of a line.
#[derive(Default)]
struct Separators {
    point: bool,
    blank: bool,
    comma_between_digits: bool,
    other_comma: bool,
    /// As in `1,05`: no whole number is written so.
    comma_before_padding: bool,
}

impl Separators {
    fn note(&mut self, index: usize, field: &str, after: &str) {
        self.point |= field.contains('.');
        match (field.as_bytes().last(), after.as_bytes()) {
            (Some(b'0'..=b'9'), [b',', first @ b'0'..=b'9', rest @ ..]) => {
                self.comma_between_digits = true;
                // The first fields are bus numbers and identifiers, which may be padded.
                self.comma_before_padding |=
                    index >= 3 && *first == b'0' && rest.first().is_some_and(u8::is_ascii_digit);
            }
            _ if after.trim_start().starts_with(',') => self.other_comma = true,
            _ => self.blank |= after.trim_start().starts_with(|next| next != '/'),
        }
    }

    /// They would shift every later field, often to numbers that look right.
    fn suggest_decimal_commas(&self) -> bool {
        !self.point && (self.comma_before_padding || self.comma_between_digits && self.blank && !self.other_comma)
    }
}

impl<'a> Record<'a> {
    /// Fields are split by a comma or by blanks. Two commas leave a default, and `/` starts a comment.
    pub fn split(line: usize, text: &'a str) -> Self {
        let (mut fields, mut rest) = (Vec::new(), text.trim_start());
        let mut separators = Separators::default();
        while let Some(first) = rest.chars().next().filter(|&first| first != '/') {
            let quoted = matches!(first, '\'' | '"');
            let (text, after) = if quoted {
                let inside = &rest[1..];
                let end = closing_quote(inside, first);
                (&inside[..end], inside.get(end + 1..).unwrap_or_default())
            } else {
                rest.split_at(rest.find(is_separator).unwrap_or(rest.len()))
            };
            fields.push(Field { text: text.trim(), quoted });
            separators.note(fields.len() - 1, if quoted { "" } else { text }, after);
            rest = after.trim_start();
            rest = rest.strip_prefix(',').map_or(rest, str::trim_start);
        }
        Self { line, fields, has_decimal_commas: separators.suggest_decimal_commas() }
    }

    pub fn text(&self, index: usize) -> &'a str {
        self.fields.get(index).map_or("", |field| field.text)
    }

    pub fn is_quoted(&self, index: usize) -> bool {
        self.fields.get(index).is_some_and(|field| field.quoted)
    }

    pub fn is_number(&self, index: usize) -> bool {
        !self.is_quoted(index) && self.text(index).parse::<f64>().is_ok()
    }

    /// A field's number, or `default` where it is left out.
    pub fn number(&self, index: usize, name: &str, default: f64) -> Result<f64, Fault> {
        match self.text(index) {
            _ if self.has_decimal_commas => Err(Fault::at(
                self.line,
                "this line seems to have commas inside numbers; write a decimal comma as a point",
            )),
            "" => Ok(default),
            text => text
                .parse()
                .or_else(|_| text.replace(['D', 'd'], "e").parse())
                .ok()
                .filter(|value: &f64| value.is_finite())
                .ok_or_else(|| {
                    Fault::at(self.line, format!("field {}, {name}, is `{text}`; it must be a number", index + 1))
                }),
        }
    }

    pub fn required(&self, index: usize, name: &str) -> Result<f64, Fault> {
        Some(self.number(index, name, f64::NAN)?).filter(|value| !value.is_nan()).ok_or_else(|| {
            Fault::at(self.line, format!("field {}, {name}, is missing, and it has no default", index + 1))
        })
    }

    /// A whole number from 0 to `highest`. Anything else means that the fields have shifted.
    pub fn code(&self, index: usize, name: &str, default: u8, highest: u8) -> Result<u8, Fault> {
        match self.number(index, name, default.into())? {
            value if value.fract() == 0.0 && (0.0..=highest.into()).contains(&value) => Ok(value as u8),
            value => Err(Fault::at(
                self.line,
                format!(
                    "field {}, {name}, is {value}; it must be a code up to {highest} (a decimal comma shifts the fields)",
                    index + 1
                ),
            )),
        }
    }

    pub fn pair(&self, index: usize, names: [&str; 2]) -> Result<[f64; 2], Fault> {
        Ok([self.number(index, names[0], 0.0)?, self.number(index + 1, names[1], 0.0)?])
    }

    pub fn is_on(&self, index: usize) -> Result<bool, Fault> {
        Ok(self.code(index, "the status", 1, 1)? == 1)
    }

    pub fn ends_section(&self) -> bool {
        self.text(0) == "0" && !self.is_quoted(0) && !self.is_number(1) && !self.is_quoted(1)
    }

    pub fn ends_file(&self) -> bool {
        self.text(0).eq_ignore_ascii_case("q") && !self.is_quoted(0)
    }
}

/// A quote inside a name, as in 'O'HARE' or '20' SPUR', is followed by more of the name.
fn closing_quote(inside: &str, quote: char) -> usize {
    let mut candidates = inside
        .match_indices(quote)
        .map(|(at, _)| at)
        .filter(|at| inside[at + 1..].chars().next().is_none_or(is_separator));
    let Some(first) = candidates.next() else { return inside.len() };
    let goes_on = |at: usize| {
        let after = inside[at + 1..].trim_start();
        let word = after.split(is_separator).next().unwrap_or_default();
        !word.is_empty() && !word.starts_with(['\'', '"']) && word.parse::<f64>().is_err()
    };
    let is_name = |at: &usize| !inside[first..*at].contains([',', '/']) && *at <= LONGEST_NAME;
    if goes_on(first) { candidates.find(|&at| !goes_on(at)).filter(is_name).unwrap_or(first) } else { first }
}

fn is_separator(c: char) -> bool {
    c == ',' || c == '/' || c.is_whitespace()
}

/// The lines that hold something.
#[derive(Clone)]
pub struct Records<'a> {
    lines: Peekable<Zip<RangeFrom<usize>, Lines<'a>>>,
    pub last_line: usize,
    /// Whether the closing `Q` has been read.
    pub closed: bool,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { lines: (1..).zip(text.lines()).peekable(), last_line: 0, closed: false }
    }

    pub fn peek(&mut self) -> Option<Record<'a>> {
        while let Some(&(line, text)) = self.lines.peek().filter(|_| !self.closed) {
            let record = Record::split(line, text);
            if !record.fields.is_empty() && !text.trim_start().starts_with("@!") {
                return Some(record);
            }
            self.lines.next();
        }
        None
    }

    pub fn take(&mut self) -> Option<Record<'a>> {
        let record = self.peek()?;
        self.lines.next();
        (self.last_line, self.closed) = (record.line, record.ends_file());
        (!self.closed).then_some(record)
    }

    /// What the next end of a section says that it ends, in lower case and without spaces or hyphens.
    pub fn label_ahead(&self) -> Option<String> {
        let ends = |text: &&str| text.trim_start().starts_with('0') && Record::split(0, text).ends_section();
        let line = crate::sheet::key(self.lines.clone().map(|(_, text)| text).find(ends)?);
        Some(line.split_once("endof")?.1.split("begin").next()?.to_owned())
    }

    /// Skips a line of free text.
    pub fn skip(&mut self) {
        self.lines.next();
    }

    pub fn cut_off(&self, section: &str) -> Fault {
        Fault::at(self.last_line, format!("the file ends inside the {section} data; it may be cut off"))
    }

    /// A further line of a record.
    pub fn more(&mut self, section: &str) -> Result<Record<'a>, Fault> {
        self.take().ok_or_else(|| self.cut_off(section))
    }

    /// The next record of a section, or `None` at its end.
    pub fn within(&mut self, section: &str) -> Result<Option<Record<'a>>, Fault> {
        match self.take() {
            None if !self.closed => Err(self.cut_off(section)),
            record => Ok(record.filter(|record| !record.ends_section())),
        }
    }
}
