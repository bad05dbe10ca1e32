//! What a variable can hold.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::files::Fault;
use crate::{formatting, limits};

pub type Variables = BTreeMap<String, Value>;

#[derive(Clone, Debug)]
pub enum Value {
    Numbers(Rc<Matrix>),
    Text(Rc<str>),
    /// A cell array of strings.
    Names(Rc<Vec<String>>),
    /// Structs do not nest: no table of a case is that deep.
    Struct(Rc<Variables>),
    /// The result of something that could not be evaluated.
    Unknown(Rc<Fault>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Matrix {
    pub rows: usize,
    pub columns: usize,
    /// Row by row, as in the file.
    pub cells: Vec<f64>,
    /// Whether it indexes as a mask.
    pub logical: bool,
    /// The line on which each row was typed, where known.
    pub lines: Vec<usize>,
}

/// Why an evaluation stopped.
#[derive(Debug)]
pub enum Stop {
    /// Harmless unless the network needs the result.
    Unknown(Fault),
    Fatal(Fault),
}

pub type Evaluated<T> = Result<T, Stop>;

pub fn unknown<T>(cause: impl Into<String>) -> Evaluated<T> {
    Err(Stop::Unknown(Fault::at(0, cause)))
}

/// The cells that a file may still compute, which bounds its time and memory.
pub struct Budget(usize);

impl Default for Budget {
    fn default() -> Self {
        Self(limits::EVALUATED_CELLS)
    }
}

impl Budget {
    pub fn spend(&mut self, rows: usize, columns: usize) -> Evaluated<()> {
        let refuse = |what, limit| {
            Stop::Fatal(Fault::new(format!("{what} more than the limit of {}", formatting::count(limit, "cell"))))
        };
        // An empty matrix still costs a loop over its other side.
        let cells = rows.max(1).saturating_mul(columns.max(1));
        if cells > limits::MATRIX_CELLS {
            return Err(refuse("this matrix would have", limits::MATRIX_CELLS));
        }
        self.0 = self.0.checked_sub(cells).ok_or_else(|| refuse("the file computes", limits::EVALUATED_CELLS))?;
        Ok(())
    }

    /// Computed numbers. Cells that only change their place go through [`Self::gather`].
    pub fn matrix(
        &mut self,
        rows: usize,
        columns: usize,
        mut cell: impl FnMut(usize, usize) -> f64,
    ) -> Evaluated<Matrix> {
        self.spend(rows, columns)?;
        let mut cells = Vec::with_capacity(rows * columns);
        for row in 0..rows {
            cells.extend((0..columns).map(|column| cell(row, column)));
        }
        Ok(Matrix { rows, columns, cells, ..Matrix::default() })
    }

    /// Cells of `source`, which keep their class. `place` gives the row and the column that each comes from.
    pub fn gather(
        &mut self,
        source: &Matrix,
        rows: usize,
        columns: usize,
        place: impl Fn(usize, usize) -> (usize, usize),
    ) -> Evaluated<Matrix> {
        let moved = self.matrix(rows, columns, |row, column| {
            let (row, column) = place(row, column);
            source.at(row, column)
        })?;
        Ok(Matrix { logical: source.logical, ..moved })
    }

    pub fn map(&mut self, matrix: &Matrix, function: impl Fn(f64) -> f64) -> Evaluated<Matrix> {
        self.matrix(matrix.rows, matrix.columns, |row, column| function(matrix.at(row, column)))
    }
}

impl Matrix {
    pub fn row_vector(cells: Vec<f64>) -> Self {
        Self { rows: 1, columns: cells.len(), cells, ..Self::default() }
    }

    pub fn scalar(value: f64) -> Self {
        Self::row_vector(vec![value])
    }

    pub fn truth(value: bool) -> Self {
        Self::scalar(value.into()).into_logical()
    }

    pub fn into_logical(self) -> Self {
        Self { logical: true, ..self }
    }

    pub fn at(&self, row: usize, column: usize) -> f64 {
        self.cells[row * self.columns + column]
    }

    /// Where MATLAB's column-by-column `index` is in `cells`.
    pub fn offset(&self, index: usize) -> usize {
        (index % self.rows) * self.columns + index / self.rows
    }

    pub fn by_columns(&self) -> impl Iterator<Item = f64> {
        (0..self.cells.len()).map(|index| self.cells[self.offset(index)])
    }

    pub fn line(&self, row: usize) -> usize {
        self.lines.get(row).copied().unwrap_or(0)
    }

    pub fn as_scalar(&self) -> Evaluated<f64> {
        match self.cells[..] {
            [value] => Ok(value),
            _ => unknown(format!("one number is needed here, not a {} matrix", self.shape())),
        }
    }

    /// Refuses what cannot become a mask.
    pub fn check_truths(&self) -> Evaluated<()> {
        if self.cells.iter().any(|cell| cell.is_nan()) { unknown("NaN is neither true nor false") } else { Ok(()) }
    }

    /// What `if` makes of it.
    pub fn is_true(&self) -> Evaluated<bool> {
        self.check_truths()?;
        Ok(!self.cells.is_empty() && self.cells.iter().all(|&cell| cell != 0.0))
    }

    pub fn shape(&self) -> String {
        format!("{}×{}", self.rows, self.columns)
    }
}

impl From<Matrix> for Value {
    fn from(matrix: Matrix) -> Self {
        Self::Numbers(Rc::new(matrix))
    }
}

impl Value {
    pub fn known(self) -> Result<Self, Fault> {
        match self {
            Self::Unknown(fault) => Err(Rc::unwrap_or_clone(fault)),
            value => Ok(value),
        }
    }

    pub fn numbers(self) -> Evaluated<Rc<Matrix>> {
        match self.known().map_err(Stop::Unknown)? {
            Self::Numbers(matrix) => Ok(matrix),
            _ => unknown("numbers are needed here, not text or a struct"),
        }
    }
}
