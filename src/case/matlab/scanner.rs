//! A position in the text, and the words, numbers and blanks found there.

use crate::files::Fault;
use crate::limits;

#[derive(Clone)]
pub struct Scanner<'a> {
    text: &'a str,
    position: usize,
    pub line: usize,
    depth: usize,
    /// Inside `[…]`, a blank can separate cells.
    pub in_matrix: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, position: 0, line: 1, depth: 0, in_matrix: false }
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.position..]
    }

    /// The byte `ahead` of here; zero past the end.
    pub fn peek(&self, ahead: usize) -> u8 {
        self.text.as_bytes().get(self.position + ahead).copied().unwrap_or(0)
    }

    pub fn at_end(&self) -> bool {
        self.position >= self.text.len()
    }

    pub fn advance(&mut self, bytes: usize) {
        self.position += bytes;
    }

    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token.as_bytes());
        if found {
            self.position += token.len();
        }
        found
    }

    pub fn rest_of_line(&self) -> &'a str {
        let rest = &self.text[self.position..];
        &rest[..rest.find('\n').unwrap_or(rest.len())]
    }

    pub fn skip_line(&mut self) {
        self.position += self.rest_of_line().len();
    }

    pub fn eat_newline(&mut self) -> bool {
        let found = self.eat("\n");
        self.line += usize::from(found);
        found
    }

    /// Skips blanks, comments and continued lines, and says whether there were any.
    pub fn skip_blanks(&mut self) -> bool {
        let start = self.position;
        loop {
            match self.peek(0) {
                b' ' | b'\t' | 0x0c => self.position += 1,
                b'%' | b'#' => self.skip_comment(),
                b'.' if self.rest().starts_with(b"...") => {
                    self.skip_line();
                    // Lines of comment do not end what is continued.
                    while self.eat_newline() && self.rest_of_line().trim_start().starts_with(['%', '#']) {
                        self.position += self.rest_of_line().len() - self.rest_of_line().trim_start().len();
                        self.skip_comment();
                    }
                }
                _ => return self.position > start,
            }
        }
    }

    fn skip_comment(&mut self) {
        let opens = |line: &str| matches!(line.trim(), "%{" | "#{");
        let alone = || self.text[..self.position].rsplit('\n').next().is_some_and(|before| before.trim().is_empty());
        let mut open_blocks = usize::from(opens(self.rest_of_line()) && alone());
        self.skip_line();
        while open_blocks > 0 && self.eat_newline() {
            let line = self.rest_of_line();
            open_blocks = open_blocks + usize::from(opens(line)) - usize::from(matches!(line.trim(), "%}" | "#}"));
            self.skip_line();
        }
    }

    pub fn peek_word(&self) -> &'a str {
        if !self.peek(0).is_ascii_alphabetic() {
            return "";
        }
        let length = self.rest().iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count();
        &self.text[self.position..self.position + length]
    }

    pub fn word(&mut self) -> Result<&'a str, Fault> {
        let word = self.peek_word();
        self.position += word.len();
        if word.is_empty() { Err(self.unexpected("a name")) } else { Ok(word) }
    }

    pub fn number(&mut self) -> Result<f64, Fault> {
        let (mut value, mut length) =
            fast_float2::parse_partial(self.rest()).map_err(|_| self.unexpected("a number"))?;
        let rest = self.rest();
        if rest[length - 1] == b'.'
            && (matches!(self.peek(length), b'*' | b'/' | b'^') || rest[length..].starts_with(b".."))
        {
            // The dot of `2.*x` or `2...` is not the number's.
            length -= 1;
        } else if matches!(self.peek(length), b'd' | b'D') {
            // Fortran's exponent, `1.5D-3`.
            let mut spelled: Vec<u8> = rest.iter().take(length + 6).copied().collect();
            spelled[length] = b'e';
            (value, length) = fast_float2::parse_partial(&spelled).unwrap_or((value, length));
        }
        self.position += length;
        Ok(value)
    }

    /// A string in the quotes that start here; a doubled quote stands for one.
    pub fn string(&mut self) -> Result<String, Fault> {
        let quote = self.peek(0);
        let mut string = String::new();
        loop {
            self.position += 1;
            let length = self.rest().iter().take_while(|&&byte| byte != quote && byte != b'\n').count();
            let part = &self.text[self.position..self.position + length];
            self.position += length;
            if self.peek(0) != quote {
                return Err(self.fault("this text has no closing quote"));
            }
            self.position += 1;
            if self.peek(0) != quote {
                return Ok(if string.is_empty() { part.to_owned() } else { string + part });
            }
            string.push_str(part);
            string.push(char::from(quote));
        }
    }

    /// Parses something nested, inside or outside a matrix.
    pub fn nested<T>(
        &mut self,
        in_matrix: bool,
        parse: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        if self.depth == limits::NESTING {
            return Err(self.fault(format!("this is nested deeper than the limit of {} levels", limits::NESTING)));
        }
        let outer = std::mem::replace(&mut self.in_matrix, in_matrix);
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        self.in_matrix = outer;
        parsed
    }

    pub fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault::at(self.line, cause)
    }

    pub fn unexpected(&self, wanted: &str) -> Fault {
        let found: String =
            self.rest_of_line().chars().take(24).map(|c| if c.is_control() { ' ' } else { c }).collect();
        self.fault(match found.trim() {
            _ if self.at_end() => format!("expected {wanted}, but the file ends; it may be cut off"),
            "" => format!("expected {wanted} before the end of the line"),
            found => format!("expected {wanted}, found `{found}`"),
        })
    }
}
