//! Reads the rows of a large matrix on two threads, for as long as each is one line of plain numbers.

use super::decimal::decimal;
use super::syntax::Literal;
use crate::{limits, sparse};

/// A shorter matrix is read before another thread has woken.
const LARGE: usize = 200_000;

/// Adds rows as long as the literal's first. `text` starts at the beginning of line `line`.
/// Returns how many lines and bytes it has read.
pub fn add_plain_rows(literal: &mut Literal, text: &[u8], line: usize) -> (usize, usize) {
    let columns = literal.cells.len();
    let text = &text[..memchr::memchr(b']', text).unwrap_or(0)];
    if text.len() < LARGE {
        return (0, 0);
    }
    let middle = memchr::memrchr(b'\n', &text[..text.len() / 2]).map_or(0, |newline| newline + 1);
    let (upper, lower) = text.split_at(middle);
    let [upper_lines, lower_lines] = [upper, lower].map(|half| memchr::memchr_iter(b'\n', half).count());
    let room = columns.saturating_mul(1 + upper_lines + lower_lines);
    // Blank lines must not claim memory that no number fills.
    if room > limits::MATRIX_CELLS.min(text.len()) {
        return (0, 0);
    }
    let mut cells = Vec::with_capacity(room);
    cells.extend(&literal.cells);
    let (above, (below, lower_bytes)) = sparse::join(
        true,
        || read_rows(upper, columns, &mut cells),
        || {
            let mut cells = Vec::with_capacity(columns * lower_lines);
            let bytes = read_rows(lower, columns, &mut cells);
            (cells, bytes)
        },
    );
    let mut bytes = above;
    if above == upper.len() {
        cells.extend(below);
        bytes += lower_bytes;
    }
    let rows = cells.len() / columns - 1;
    literal.cells = cells;
    literal.row_ends.extend((2..rows + 2).map(|row| row * columns));
    literal.lines.extend(line..line + rows);
    (rows, bytes)
}

/// Returns the bytes of the rows that it has read.
fn read_rows(text: &[u8], columns: usize, cells: &mut Vec<f64>) -> usize {
    let mut used = 0;
    while let Some(length) = read_row(&text[used..], columns, cells) {
        used += length;
    }
    cells.truncate(cells.len() / columns * columns);
    used
}

/// A row that is not plain leaves fewer cells than `columns`.
fn read_row(text: &[u8], columns: usize, cells: &mut Vec<f64>) -> Option<usize> {
    let after_blanks = |mut at: usize| {
        while matches!(text.get(at), Some(b' ' | b'\t')) {
            at += 1;
        }
        at
    };
    let mut at = after_blanks(0);
    for _ in 1..columns {
        let (value, length) = decimal(&text[at..])?;
        if !matches!(text.get(at + length), Some(b' ' | b'\t')) {
            return None;
        }
        cells.push(value);
        at = after_blanks(at + length + 1);
    }
    let (last, length) = decimal(&text[at..])?;
    at = after_blanks(at + length);
    at = after_blanks(at + usize::from(text.get(at) == Some(&b';')));
    if text.get(at) != Some(&b'\n') {
        return None;
    }
    cells.push(last);
    Some(at + 1)
}
