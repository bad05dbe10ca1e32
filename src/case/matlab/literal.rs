//! Parses `[…]` and `{…}`. Nearly all the time of reading a large case is spent here.

use super::decimal::decimal;
use super::plain_rows::add_plain_rows;
use super::scanner::Scanner;
use super::syntax::{Expr, Literal};
use crate::files::Fault;
use crate::limits;

/// How the cells of the current row are separated.
#[derive(Default)]
struct Separators {
    commas: usize,
    commas_between_digits: usize,
}

/// Reads a cell that is no plain number.
type Expression = fn(&mut Scanner) -> Result<Expr, Fault>;

pub fn literal(scanner: &mut Scanner, close: u8, expression: Expression) -> Result<Box<Literal>, Fault> {
    let opened_on = scanner.line;
    scanner.advance(1);
    let mut literal = Box::<Literal>::default();
    let mut separators = Separators::default();
    let mut separated = true;
    let mut has_tried_plain_rows = false;
    loop {
        separated |= scanner.skip_blanks();
        match scanner.peek(0) {
            _ if scanner.at_end() => {
                return Err(Fault::at(
                    opened_on,
                    format!(
                        "the matrix that starts here has no closing `{}`; the file may be cut off",
                        char::from(close)
                    ),
                ));
            }
            byte if byte == close || byte == b';' || byte == b'\n' => {
                end_row(&mut literal, std::mem::take(&mut separators))?;
                if !scanner.eat_newline() {
                    scanner.advance(1);
                }
                if byte == close {
                    return Ok(literal);
                }
                if byte == b'\n'
                    && close == b']'
                    && literal.row_ends.len() == 1
                    && !std::mem::replace(&mut has_tried_plain_rows, true)
                {
                    let (lines, bytes) = add_plain_rows(&mut literal, scanner.rest(), scanner.line);
                    scanner.line += lines;
                    scanner.advance(bytes);
                }
                separated = true;
            }
            b',' => {
                separators.commas += 1;
                separators.commas_between_digits += usize::from(!separated && scanner.peek(1).is_ascii_digit());
                scanner.advance(1);
                separated = true;
            }
            b'=' => {
                return Err(Fault::at(
                    opened_on,
                    format!("the matrix that starts here is not closed before line {}", scanner.line),
                ));
            }
            _ if !separated => return Err(scanner.unexpected("a blank or a comma between cells")),
            _ => {
                if literal.lines.len() == literal.row_ends.len() {
                    literal.lines.push(scanner.line);
                }
                let (count, length) = plain_numbers(scanner.rest(), &mut literal.cells);
                scanner.advance(length);
                if count == 0 {
                    let cell = expression(scanner)?;
                    literal.expressions.push((literal.cells.len(), cell));
                    literal.cells.push(0.0);
                }
                separated = false;
            }
        }
    }
}

/// Takes a `{…}` that holds only names, so that those of a large case skip the syntax tree.
pub fn plain_names(scanner: &mut Scanner) -> Option<Vec<String>> {
    let mut ahead = scanner.clone();
    ahead.advance(1);
    let mut names = Vec::new();
    loop {
        ahead.skip_blanks();
        if ahead.peek(0) == b'\'' && names.len() < limits::MATRIX_CELLS {
            names.push(ahead.string().ok()?);
        }
        if ahead.eat("}") {
            *scanner = ahead;
            return Some(names);
        }
        if !(ahead.eat(";") || ahead.eat(",") || ahead.eat_newline()) {
            return None;
        }
    }
}

fn end_row(literal: &mut Literal, separators: Separators) -> Result<(), Fault> {
    let cells = literal.cells.len() - literal.row_ends.last().unwrap_or(&0);
    let (1.., Some(&line)) = (cells, literal.lines.last()) else { return Ok(()) };
    // MATLAB would read `1,04` as two cells and shift every later column.
    if separators.commas_between_digits > 0 && cells > separators.commas + 5 {
        return Err(Fault::at(
            line,
            "this row is separated by blanks but has commas inside numbers; if they are decimal commas, write them as points",
        ));
    }
    if literal.cells.len() > limits::MATRIX_CELLS {
        return Err(Fault::at(line, format!("this matrix has more than the limit of {} cells", limits::MATRIX_CELLS)));
    }
    literal.row_ends.push(literal.cells.len());
    Ok(())
}

/// Takes the blank-separated numbers at the start of `text`. Returns how many, and the bytes used.
fn plain_numbers(text: &[u8], cells: &mut Vec<f64>) -> (usize, usize) {
    let at = |index: usize| text.get(index).copied().unwrap_or(0);
    let mut count = 0;
    let mut used = 0;
    let mut start = 0;
    while let Some((value, length)) = decimal(&text[start..]) {
        let end = start + length;
        start = end;
        while matches!(at(start), b' ' | b'\t') {
            start += 1;
        }
        let another = match at(start) {
            b'0'..=b'9' if start > end => true,
            b'-' | b'+' | b'.' if start > end && at(start + 1).is_ascii_digit() => true,
            b';' | b',' | b'\n' | b']' | b'%' => false,
            // An operator may follow, so this number is left to the expression parser.
            _ => break,
        };
        cells.push(value);
        count += 1;
        used = end;
        if !another {
            break;
        }
    }
    (count, used)
}
