//! Arithmetic, comparison, ranges and concatenation.

use std::rc::Rc;

use super::syntax::Operator::{self, *};
use super::value::{Budget, Evaluated, Matrix, Stop, unknown};
use crate::files::Fault;

pub fn apply(budget: &mut Budget, operator: Operator, a: &Matrix, b: &Matrix) -> Evaluated<Matrix> {
    let scalar = |matrix: &Matrix| matrix.cells.len() == 1;
    if matches!(operator, Or | OrElse | And | AndAlso) {
        a.check_truths()?;
        b.check_truths()?;
    }
    let mut test =
        |test: fn(f64, f64) -> bool| broadcast(budget, a, b, |x, y| test(x, y).into()).map(Matrix::into_logical);
    match operator {
        Or | OrElse => test(|x, y| x != 0.0 || y != 0.0),
        And | AndAlso => test(|x, y| x != 0.0 && y != 0.0),
        Equal => test(|x, y| x == y),
        Unequal => test(|x, y| x != y),
        Less => test(|x, y| x < y),
        AtMost => test(|x, y| x <= y),
        Greater => test(|x, y| x > y),
        AtLeast => test(|x, y| x >= y),
        Add => broadcast(budget, a, b, |x, y| x + y),
        Subtract => broadcast(budget, a, b, |x, y| x - y),
        MatrixTimes if !scalar(a) && !scalar(b) => product(budget, a, b),
        Times | MatrixTimes => broadcast(budget, a, b, |x, y| x * y),
        MatrixDivide if !scalar(b) => unknown("dividing by a matrix is not supported; `./` divides cell by cell"),
        Divide | MatrixDivide => broadcast(budget, a, b, |x, y| x / y),
        MatrixPower if !(scalar(a) && scalar(b)) => {
            unknown("the power of a matrix is not supported; `.^` works cell by cell")
        }
        Power | MatrixPower => real(broadcast(budget, a, b, f64::powf)?, &[a, b]),
    }
}

/// A root or a logarithm gives NaN here where MATLAB gives a complex number, and `max` would hide it.
pub fn real(result: Matrix, arguments: &[&Matrix]) -> Evaluated<Matrix> {
    let has_nan = |matrix: &Matrix| matrix.cells.iter().any(|cell| cell.is_nan());
    if has_nan(&result) && !arguments.iter().any(|matrix| has_nan(matrix)) {
        return unknown("the result is not a real number");
    }
    Ok(result)
}

/// Cell by cell; a side of length 1 is repeated to match the other matrix.
pub fn broadcast(budget: &mut Budget, a: &Matrix, b: &Matrix, function: impl Fn(f64, f64) -> f64) -> Evaluated<Matrix> {
    let common = |x, y| if x == 1 { Some(y) } else { (y == 1 || x == y).then_some(x) };
    let (Some(rows), Some(columns)) = (common(a.rows, b.rows), common(a.columns, b.columns)) else {
        return misfit(a, b);
    };
    let cell = |matrix: &Matrix, row: usize, column: usize| matrix.at(row % matrix.rows, column % matrix.columns);
    budget.matrix(rows, columns, |row, column| function(cell(a, row, column), cell(b, row, column)))
}

fn misfit<T>(a: &Matrix, b: &Matrix) -> Evaluated<T> {
    unknown(format!("a {} matrix and a {} matrix do not fit together here", a.shape(), b.shape()))
}

fn product(budget: &mut Budget, a: &Matrix, b: &Matrix) -> Evaluated<Matrix> {
    if a.columns != b.rows {
        return misfit(a, b);
    }
    budget.spend(a.cells.len(), b.columns)?;
    budget.matrix(a.rows, b.columns, |row, column| (0..a.columns).map(|k| a.at(row, k) * b.at(k, column)).sum())
}

pub fn transpose(budget: &mut Budget, matrix: &Matrix) -> Evaluated<Matrix> {
    budget.gather(matrix, matrix.columns, matrix.rows, |row, column| (column, row))
}

pub fn range(budget: &mut Budget, start: f64, step: f64, end: f64) -> Evaluated<Matrix> {
    // The margin keeps 0.3 in 0:0.1:0.3.
    let count = if step == 0.0 { 0.0 } else { ((end - start) / step + 1e-10).floor() + 1.0 };
    if count.is_nan() {
        return unknown("a range cannot be made of NaN");
    }
    budget.matrix(1, count as usize, |_, index| match start + step * index as f64 {
        past if (past - end) * step > 0.0 => end,
        value => value,
    })
}

/// Joins blocks side by side, and the rows of blocks, each with its line, one below the other.
pub fn concatenate(budget: &mut Budget, rows: Vec<(usize, Vec<Rc<Matrix>>)>) -> Evaluated<Matrix> {
    let mut joined = Matrix { logical: true, ..Matrix::default() };
    for (line, mut blocks) in rows {
        joined.logical &= blocks.iter().all(|block| block.logical);
        blocks.retain(|block| !block.cells.is_empty());
        let Some(first) = blocks.first() else { continue };
        if let Some(other) = blocks.iter().find(|block| block.rows != first.rows) {
            return misfit(first, other);
        }
        let columns = blocks.iter().map(|block| block.columns).sum();
        if joined.rows > 0 && columns != joined.columns {
            return Err(ragged(line, columns, joined.columns));
        }
        budget.spend(first.rows, columns)?;
        for row in 0..first.rows {
            for block in &blocks {
                joined.cells.extend(&block.cells[row * block.columns..][..block.columns]);
            }
            joined.lines.push(first.lines.get(row).copied().unwrap_or(line));
        }
        joined.rows += first.rows;
        joined.columns = columns;
    }
    Ok(joined)
}

pub fn ragged(line: usize, found: usize, expected: usize) -> Stop {
    Stop::Unknown(Fault::at(line, format!("this row has {found} cells, but the other rows have {expected}")))
}
