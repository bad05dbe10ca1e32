//! Reading, assigning and deleting parts of a matrix.

use std::rc::Rc;

use super::value::{Budget, Evaluated, Matrix, unknown};

/// One subscript; `None` is a lone colon.
pub type Subscript = Option<Rc<Matrix>>;

/// The positions, from 0, that a subscript names along a side of length `length`.
fn positions(budget: &mut Budget, subscript: &Subscript, length: usize) -> Evaluated<Vec<usize>> {
    budget.spend(1, subscript.as_ref().map_or(length, |index| index.cells.len()))?;
    let Some(index) = subscript else { return Ok((0..length).collect()) };
    if index.logical {
        return Ok(index.by_columns().enumerate().filter(|(_, on)| *on != 0.0).map(|(position, _)| position).collect());
    }
    let position = |value: f64| match value >= 1.0 && value.fract() == 0.0 {
        true => Ok(value as usize - 1),
        false => unknown(format!("{value} is not an index; indices are whole numbers from 1")),
    };
    index.by_columns().map(position).collect()
}

fn existing(budget: &mut Budget, subscript: &Subscript, length: usize) -> Evaluated<Vec<usize>> {
    let positions = positions(budget, subscript, length)?;
    match positions.iter().find(|&&position| position >= length) {
        Some(position) => unknown(format!("index {} is past the end, which is {length}", position + 1)),
        None => Ok(positions),
    }
}

fn too_many<T>() -> Evaluated<T> {
    unknown("a matrix takes one or two indices")
}

fn select(budget: &mut Budget, matrix: &Matrix, rows: &[usize], columns: &[usize]) -> Evaluated<Matrix> {
    let part = budget.gather(matrix, rows.len(), columns.len(), |row, column| (rows[row], columns[column]))?;
    let lines = rows.iter().map_while(|&row| matrix.lines.get(row).copied()).collect();
    Ok(Matrix { lines, ..part })
}

pub fn read(budget: &mut Budget, matrix: &Matrix, subscripts: &[Subscript]) -> Evaluated<Matrix> {
    match subscripts {
        [index] => {
            let chosen = existing(budget, index, matrix.cells.len())?;
            let is_vector = |m: &Matrix| m.rows == 1 || m.columns == 1;
            let (rows, columns) =
                match index {
                    Some(index) if is_vector(matrix) && is_vector(index) && matrix.cells.len() > 1 => {
                        if matrix.rows == 1 { (1, chosen.len()) } else { (chosen.len(), 1) }
                    }
                    Some(index) if !index.logical => (index.rows, index.columns),
                    Some(index) if index.rows == 1 => (1, chosen.len()),
                    _ => (chosen.len(), 1),
                };
            budget.gather(matrix, rows, columns, |row, column| {
                let position = chosen[column * rows + row];
                (position % matrix.rows, position / matrix.rows)
            })
        }
        [rows, columns] => {
            let rows = existing(budget, rows, matrix.rows)?;
            let columns = existing(budget, columns, matrix.columns)?;
            select(budget, matrix, &rows, &columns)
        }
        _ => too_many(),
    }
}

/// Makes room, filling with zeros. New rows are credited to `line`.
fn grow(budget: &mut Budget, matrix: &mut Matrix, rows: usize, columns: usize, line: usize) -> Evaluated<()> {
    let rows = rows.max(matrix.rows);
    let columns = columns.max(matrix.columns);
    if columns > matrix.columns {
        let old = |row, column| if row < matrix.rows && column < matrix.columns { matrix.at(row, column) } else { 0.0 };
        matrix.cells = budget.matrix(rows, columns, old)?.cells;
    } else {
        budget.spend(rows - matrix.rows, columns)?;
        matrix.cells.resize(rows * columns, 0.0);
    }
    matrix.rows = rows;
    matrix.columns = columns;
    matrix.lines.resize(rows, line);
    Ok(())
}

pub fn assign(
    budget: &mut Budget,
    matrix: &mut Matrix,
    subscripts: &[Subscript],
    value: &Matrix,
    line: usize,
) -> Evaluated<()> {
    let reach = |positions: &[usize]| positions.iter().max().map_or(0, |last| last.saturating_add(1));
    let misfit = |place: String| unknown(format!("a {} matrix does not fit into {place}", value.shape()));
    // A mask stays one, whatever is put into it.
    let is_mask = matrix.logical;
    if is_mask {
        value.check_truths()?;
    }
    let source = |index: usize| match value.cells[value.offset(index % value.cells.len())] {
        cell if is_mask => (cell != 0.0).into(),
        cell => cell,
    };
    match subscripts {
        [index] => {
            let chosen = positions(budget, index, matrix.cells.len())?;
            if value.cells.len() != 1 && value.cells.len() != chosen.len() {
                return misfit(format!("{} cells", chosen.len()));
            }
            match reach(&chosen) {
                length if length <= matrix.cells.len() => {}
                length if matrix.rows <= 1 => grow(budget, matrix, 1, length, line)?,
                length if matrix.columns == 1 => grow(budget, matrix, length, 1, line)?,
                length => return unknown(format!("index {length} is past the end of a {} matrix", matrix.shape())),
            }
            for (index, &position) in chosen.iter().enumerate() {
                let offset = matrix.offset(position);
                matrix.cells[offset] = source(index);
            }
        }
        [rows, columns] => {
            let blank = matrix.rows == 0 && matrix.columns == 0;
            let rows = positions(budget, rows, if blank { value.rows } else { matrix.rows })?;
            let columns = positions(budget, columns, if blank { value.columns } else { matrix.columns })?;
            budget.spend(rows.len(), columns.len())?;
            let long_sides = |sides: [usize; 2]| sides.into_iter().filter(|&side| side != 1);
            let nothing = value.cells.is_empty() && rows.len() * columns.len() == 0;
            if value.cells.len() != 1
                && !nothing
                && !long_sides([rows.len(), columns.len()]).eq(long_sides([value.rows, value.columns]))
            {
                return misfit(format!("{}×{} cells", rows.len(), columns.len()));
            }
            grow(budget, matrix, reach(&rows), reach(&columns), line)?;
            for (j, &column) in columns.iter().enumerate() {
                for (i, &row) in rows.iter().enumerate() {
                    matrix.cells[row * matrix.columns + column] = source(j * rows.len() + i);
                }
            }
        }
        _ => return too_many(),
    }
    Ok(())
}

pub fn delete(budget: &mut Budget, matrix: &Matrix, subscripts: &[Subscript]) -> Evaluated<Matrix> {
    let mut kept = |subscript: &Subscript, length: usize| -> Evaluated<Vec<usize>> {
        let mut keep = vec![true; length];
        for position in existing(budget, subscript, length)? {
            keep[position] = false;
        }
        Ok((0..length).filter(|&position| keep[position]).collect())
    };
    let all = |length: usize| (0..length).collect::<Vec<_>>();
    let (rows, columns) = match subscripts {
        [rows, None] => (kept(rows, matrix.rows)?, all(matrix.columns)),
        [None, columns] => (all(matrix.rows), kept(columns, matrix.columns)?),
        [index] if matrix.rows == 1 => (all(1), kept(index, matrix.columns)?),
        [index] if matrix.columns == 1 => (kept(index, matrix.rows)?, all(1)),
        _ => return unknown("only whole rows or whole columns can be deleted"),
    };
    select(budget, matrix, &rows, &columns)
}
