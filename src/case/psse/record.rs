//! The lines of a `.raw` file, split into fields.

use std::iter::{Peekable, Zip};
use std::ops::RangeFrom;
use std::str::Lines;

use crate::files::Fault;

const LONGEST_NAME: usize = 40;
/// The heading and two titles. A title may start with a Q.
const OPENING_LINES: usize = 3;

#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub text: &'a str,
    pub quoted: bool,
    /// As the 1 in `1,05`. That is a decimal comma, unless this field is a whole number by its nature.
    precedes_padding: bool,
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
    /// Leading zeros where no fraction can stand, as in `02,007`: this line pads its numbers.
    padding: bool,
    /// Whether the next field could be the fraction of the last.
    after_whole_part: bool,
}

impl Separators {
    /// Returns whether a comma and leading zeros follow the field's digits.
    fn note(&mut self, field: &str, after: &str) -> bool {
        self.point |= field.contains('.');
        let could_be_fraction = std::mem::take(&mut self.after_whole_part);
        self.padding |= is_padded(field) && !could_be_fraction;
        match (field.as_bytes().last(), after.as_bytes()) {
            (Some(b'0'..=b'9'), [b',', b'0'..=b'9', ..]) => {
                self.comma_between_digits = true;
                self.after_whole_part = !is_padded(field);
                return is_padded(&after[1..]);
            }
            _ if after.trim_start().starts_with(',') => self.other_comma = true,
            _ => self.blank |= after.trim_start().starts_with(|next| next != '/'),
        }
        false
    }

    /// They would shift every later field, often to numbers that look right.
    fn suggest_decimal_commas(&self) -> bool {
        !self.point && self.comma_between_digits && self.blank && !self.other_comma
    }
}

fn is_padded(number: &str) -> bool {
    matches!(number.as_bytes(), [b'0', b'0'..=b'9', ..])
}

impl<'a> Record<'a> {
    /// Fields are split by a comma or by blanks. Two commas leave a default, and `/` starts a comment.
    pub fn split(line: usize, text: &'a str) -> Self {
        let mut fields = Vec::new();
        let mut rest = text.trim_start();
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
            let precedes_padding = separators.note(if quoted { "" } else { text }, after);
            fields.push(Field { text: text.trim(), quoted, precedes_padding });
            rest = after.trim_start();
            rest = rest.strip_prefix(',').map_or(rest, str::trim_start);
        }
        if separators.point || separators.padding {
            for field in &mut fields {
                field.precedes_padding = false;
            }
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

    fn decimal_commas(&self) -> Fault {
        Fault::at(self.line, "this line seems to have commas inside numbers; write a decimal comma as a point")
    }

    /// A field's quantity, or `default` where it is left out.
    pub fn number(&self, index: usize, name: &str, default: f64) -> Result<f64, Fault> {
        if self.fields.get(index).is_some_and(|field| field.precedes_padding) {
            return Err(self.decimal_commas());
        }
        self.whole(index, name, default)
    }

    /// The same for a field that counts or names something, and so has no fraction.
    pub fn whole(&self, index: usize, name: &str, default: f64) -> Result<f64, Fault> {
        match self.text(index) {
            _ if self.has_decimal_commas => Err(self.decimal_commas()),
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
        self.required_whole(index, name)?;
        self.number(index, name, 0.0)
    }

    pub fn required_whole(&self, index: usize, name: &str) -> Result<f64, Fault> {
        Some(self.whole(index, name, f64::NAN)?).filter(|value| !value.is_nan()).ok_or_else(|| {
            Fault::at(self.line, format!("field {}, {name}, is missing, and it has no default", index + 1))
        })
    }

    /// A whole number from 0 to `highest`. Anything else means that the fields have shifted.
    pub fn code(&self, index: usize, name: &str, default: u8, highest: u8) -> Result<u8, Fault> {
        match self.whole(index, name, default.into())? {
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
    taken: usize,
    /// Whether the closing `Q` has been read.
    pub closed: bool,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { lines: (1..).zip(text.lines()).peekable(), last_line: 0, taken: 0, closed: false }
    }

    pub fn peek(&mut self) -> Option<Record<'a>> {
        while !self.closed
            && let Some(&(line, text)) = self.lines.peek()
        {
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
        self.skip();
        self.last_line = record.line;
        self.closed = self.taken > OPENING_LINES && record.ends_file();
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
        self.taken += 1;
    }

    pub fn cut_off(&self, section: &str) -> Fault {
        Fault::at(self.last_line, format!("the file ends inside the {section} data; it may be cut off"))
    }

    /// A further line of a record.
    pub fn more(&mut self, section: &str) -> Result<Record<'a>, Fault> {
        self.take().ok_or_else(|| self.cut_off(section))
    }

    /// The same for a line that starts with a bus. If it is missing, the section's end is left in place.
    pub fn part(&mut self, section: &str) -> Result<Record<'a>, Fault> {
        if self.peek().is_some_and(|next| next.ends_section()) {
            return Err(Fault::at(self.last_line, "a further line of this record is missing"));
        }
        self.more(section)
    }

    /// The next record of a section, or `None` at its end.
    pub fn within(&mut self, section: &str) -> Result<Option<Record<'a>>, Fault> {
        match self.take() {
            None if !self.closed => Err(self.cut_off(section)),
            record => Ok(record.filter(|record| !record.ends_section())),
        }
    }
}
