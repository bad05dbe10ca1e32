//! The built-in functions that give positions.

use std::collections::HashMap;

use super::value::{Budget, Evaluated, Matrix, unknown};

/// A row if `like` is one, and otherwise a column.
fn vector(like: &Matrix, cells: Vec<f64>) -> Matrix {
    let row = Matrix::row_vector(cells);
    match like.cells.len() {
        0 | 1 if row.cells.is_empty() && like.rows == like.columns => Matrix::default(),
        _ if like.rows == 1 => row,
        _ => Matrix { rows: row.columns, columns: 1, ..row },
    }
}

/// The indices, or the rows and the columns where two results are wanted.
pub fn find(budget: &mut Budget, matrix: &Matrix, most: usize, last: bool, wanted: usize) -> Evaluated<Vec<Matrix>> {
    budget.spend(matrix.rows, matrix.columns)?;
    let all: Vec<usize> =
        matrix.by_columns().enumerate().filter(|(_, cell)| *cell != 0.0).map(|found| found.0).collect();
    let found = &all[if last { all.len().saturating_sub(most)..all.len() } else { 0..most.min(all.len()) }];
    let listed =
        |part: &dyn Fn(usize) -> usize| vector(matrix, found.iter().map(|&index| (part(index) + 1) as f64).collect());
    Ok(if wanted == 2 {
        vec![listed(&|at| at % matrix.rows), listed(&|at| at / matrix.rows)]
    } else {
        vec![listed(&|at| at)]
    })
}

pub fn sort(budget: &mut Budget, matrix: &Matrix, descending: bool) -> Evaluated<Vec<Matrix>> {
    budget.spend(matrix.cells.len(), 16)?;
    if matrix.rows.min(matrix.columns) > 1 || matrix.cells.iter().any(|cell| cell.is_nan()) {
        return unknown("only a vector of numbers can be sorted");
    }
    let mut order: Vec<usize> = (0..matrix.cells.len()).collect();
    let key = |index: usize| if descending { -matrix.cells[index] } else { matrix.cells[index] } + 0.0;
    order.sort_by(|&a, &b| key(a).total_cmp(&key(b)));
    let shaped = |cells| Matrix { cells, rows: matrix.rows, columns: matrix.columns, ..Matrix::default() };
    let (sorted, places) = order.into_iter().map(|index| (matrix.cells[index], (index + 1) as f64)).unzip();
    Ok(vec![shaped(sorted), shaped(places)])
}

/// Whether each cell is in the set, and where it first is.
pub fn members(budget: &mut Budget, matrix: &Matrix, set: &Matrix) -> Evaluated<Vec<Matrix>> {
    budget.spend(set.rows, set.columns)?;
    // Adding zero turns −0 into 0.
    let key = |value: f64| (value + 0.0).to_bits();
    let mut places = HashMap::new();
    for (value, place) in set.by_columns().zip(1u32..).filter(|(value, _)| !value.is_nan()) {
        places.entry(key(value)).or_insert(place);
    }
    let found = budget.map(matrix, |value| places.get(&key(value)).copied().unwrap_or(0).into())?;
    Ok(vec![budget.map(&found, |place| place.min(1.0))?, found])
}

/// Where each of `best` first stands in its row or column of `matrix`.
pub fn places_of(budget: &mut Budget, best: &Matrix, matrix: &Matrix, along_rows: bool) -> Evaluated<Matrix> {
    budget.matrix(best.rows, best.columns, |row, column| {
        let is_best =
            |k: &usize| best.at(row, column) == if along_rows { matrix.at(row, *k) } else { matrix.at(*k, column) };
        (1 + (0..if along_rows { matrix.columns } else { matrix.rows }).find(is_best).unwrap_or(0)) as f64
    })
}
