//! Evaluates expressions and assignments. Each is consumed as it runs, so a large table is never copied.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::indexing::{self, Subscript};
use super::operators;
use super::syntax::{Access, Expr, Function, Literal, Operator, Reference};
use super::value::{Budget, Evaluated, Matrix, Stop, Value, Variables, unknown};
use crate::files::Fault;

#[derive(Default)]
pub struct Machine {
    pub variables: Variables,
    pub functions: BTreeMap<String, Function>,
    /// How many local functions are running.
    pub depth: usize,
    pub budget: Budget,
    /// What `end` means in the innermost index.
    pub end: Option<usize>,
    pub line: usize,
}

impl Machine {
    pub fn locate(&self, fault: Fault) -> Fault {
        if fault.line == 0 { Fault { line: self.line, ..fault } } else { fault }
    }

    /// Turns a failure that may not matter into a value.
    pub fn defer(&self, result: Evaluated<Value>) -> Evaluated<Value> {
        match result {
            Err(Stop::Unknown(fault)) => Ok(Value::Unknown(Rc::new(self.locate(fault)))),
            other => other,
        }
    }

    pub fn assign(&mut self, Reference { name, path }: Reference, value: Expr) -> Evaluated<()> {
        let deletes = matches!(&value, Expr::Brackets(literal) if literal.cells.is_empty());
        let value = self.evaluate(value);
        let mut path = path.into_iter().peekable();
        let field = match path.next_if(|access| matches!(access, Access::Field(_))) {
            Some(Access::Field(field)) => Some(field),
            _ => None,
        };
        let value = value.and_then(|value| match (path.next(), path.next()) {
            (None, _) if field.is_none() || !matches!(value, Value::Struct(_)) => Ok(value),
            (Some(Access::Index(arguments)), None) => {
                self.changed(&name, field.as_deref(), arguments, (!deletes).then_some(value))
            }
            _ => unknown("nested structs and cell arrays are not supported"),
        });
        let value = self.defer(value)?;
        if let Some(slot) = self.slot(&name, field.as_deref())? {
            *slot = value;
        }
        Ok(())
    }

    /// Where a variable or its field is stored, made if new. A field of an unknown value has no place.
    fn slot(&mut self, name: &str, field: Option<&str>) -> Evaluated<Option<&mut Value>> {
        let empty = || Value::from(Matrix::default());
        let variable = self.variables.entry(name.to_owned()).or_insert_with(empty);
        let Some(field) = field else { return Ok(Some(variable)) };
        if matches!(variable, Value::Numbers(matrix) if matrix.cells.is_empty()) {
            *variable = Value::Struct(Rc::default());
        }
        match variable {
            Value::Struct(fields) => {
                if Rc::strong_count(fields) > 1 {
                    self.budget.spend(fields.len(), 16)?;
                }
                Ok(Some(Rc::make_mut(fields).entry(field.to_owned()).or_insert_with(empty)))
            }
            Value::Unknown(_) => Ok(None),
            _ => Err(Stop::Fatal(Fault::new(format!("`{name}` is not a struct, so it has no field `{field}`")))),
        }
    }

    /// The matrix with a part assigned or, given no value, deleted.
    fn changed(
        &mut self,
        name: &str,
        field: Option<&str>,
        arguments: Vec<Expr>,
        value: Option<Value>,
    ) -> Evaluated<Value> {
        let is_new = match (self.variables.get(name), field) {
            (Some(Value::Struct(fields)), Some(field)) => !fields.contains_key(field),
            (_, Some(_)) => true,
            (variable, None) => variable.is_none(),
        };
        let Some(current) = self.slot(name, field)?.cloned() else { return unknown("the struct is unknown") };
        let mut matrix = current.numbers()?;
        let subscripts = self.subscripts(&matrix, arguments)?;
        let Some(value) = value else {
            return indexing::delete(&mut self.budget, &matrix, &subscripts).map(Value::from);
        };
        // Release the variable's hold, so that the matrix changes in place.
        if let Some(slot) = self.slot(name, field)? {
            *slot = Matrix::default().into();
        }
        if Rc::strong_count(&matrix) > 1 {
            self.budget.spend(matrix.rows, matrix.columns)?;
        }
        let value = value.numbers()?;
        Rc::make_mut(&mut matrix).logical |= is_new && value.logical;
        indexing::assign(&mut self.budget, Rc::make_mut(&mut matrix), &subscripts, &value, self.line)?;
        Ok(Value::Numbers(matrix))
    }

    fn subscripts(&mut self, matrix: &Matrix, arguments: Vec<Expr>) -> Evaluated<Vec<Subscript>> {
        let sides = if arguments.len() == 1 { [matrix.cells.len(), 1] } else { [matrix.rows, matrix.columns] };
        let outer = self.end;
        let subscripts = arguments.into_iter().enumerate().map(|(index, argument)| {
            self.end = sides.get(index).copied();
            if matches!(argument, Expr::All) { Ok(None) } else { self.numbers(argument).map(Some) }
        });
        let subscripts = subscripts.collect();
        self.end = outer;
        subscripts
    }

    pub fn numbers(&mut self, expression: Expr) -> Evaluated<Rc<Matrix>> {
        self.evaluate(expression)?.numbers()
    }

    pub fn evaluate(&mut self, expression: Expr) -> Evaluated<Value> {
        let matrix = match expression {
            Expr::Unreadable(fault) => return Err(Stop::Unknown(*fault)),
            Expr::Text(text) => return Ok(Value::Text(text.into())),
            Expr::Reference(reference) => return self.reference(reference),
            Expr::Braces(literal) => return names(*literal),
            Expr::Names(names) => return Ok(Value::Names(Rc::new(names))),
            Expr::Chain(first, rest) => return self.chain(*first, rest).map(Value::Numbers),
            Expr::Number(number) => Matrix::scalar(number),
            Expr::All => return unknown("a lone `:` belongs in an index"),
            Expr::End => {
                self.end.map_or_else(|| unknown("`end` belongs in an index"), |end| Ok(Matrix::scalar(end as f64)))?
            }
            Expr::Brackets(literal) => self.literal(*literal)?,
            Expr::Negate(inner) => self.numbers(*inner).and_then(|inner| self.budget.map(&inner, |x| -x))?,
            Expr::Not(inner) => {
                let inner = self.numbers(*inner)?;
                inner.check_truths()?;
                self.budget.map(&inner, |x| (x == 0.0).into())?.into_logical()
            }
            Expr::Transpose(inner) => {
                self.numbers(*inner).and_then(|inner| operators::transpose(&mut self.budget, &inner))?
            }
            Expr::Range(parts) => {
                let parts: Vec<f64> =
                    parts.into_iter().map(|part| self.numbers(part)?.as_scalar()).collect::<Evaluated<_>>()?;
                let step = if parts.len() == 3 { parts[1] } else { 1.0 };
                operators::range(&mut self.budget, parts[0], step, parts[parts.len() - 1])?
            }
        };
        Ok(matrix.into())
    }

    fn chain(&mut self, first: Expr, rest: Vec<(Operator, Expr)>) -> Evaluated<Rc<Matrix>> {
        let compares = matches!(rest[..], [(Operator::Equal | Operator::Unequal, _)]);
        let operand = |machine: &mut Self, expression| match machine.evaluate(expression)? {
            Value::Text(text) if compares => {
                Ok(Rc::new(Matrix::row_vector(text.encode_utf16().map(f64::from).collect())))
            }
            value => value.numbers(),
        };
        let mut left = operand(self, first)?;
        for (operator, right) in rest {
            left = Rc::new(if matches!(operator, Operator::OrElse | Operator::AndAlso) {
                let decided = left.is_true()?;
                Matrix::truth(if decided == (operator == Operator::OrElse) {
                    decided
                } else {
                    self.numbers(right)?.is_true()?
                })
            } else {
                let right = operand(self, right)?;
                operators::apply(&mut self.budget, operator, &left, &right)?
            });
        }
        Ok(left)
    }

    fn reference(&mut self, Reference { name, path }: Reference) -> Evaluated<Value> {
        let mut path = path.into_iter();
        let mut value = match self.variables.get(&name) {
            Some(value) => value.clone(),
            None => self.call(&name, path.next(), 1)?.swap_remove(0),
        };
        for access in path {
            value = match (value.known().map_err(Stop::Unknown)?, access) {
                (Value::Struct(fields), Access::Field(field)) => fields
                    .get(&field)
                    .cloned()
                    .map_or_else(|| unknown(format!("`{name}` has no field `{field}`")), Ok)?,
                (Value::Numbers(matrix), Access::Index(arguments)) => {
                    let subscripts = self.subscripts(&matrix, arguments)?;
                    indexing::read(&mut self.budget, &matrix, &subscripts)?.into()
                }
                _ => return unknown(format!("`{name}` cannot be indexed like this")),
            };
        }
        value.known().map_err(Stop::Unknown)
    }

    fn literal(&mut self, Literal { mut cells, expressions, row_ends, lines }: Literal) -> Evaluated<Matrix> {
        let mut blocks = Vec::with_capacity(expressions.len());
        for (position, expression) in expressions {
            let line = lines[row_ends.partition_point(|&end| end <= position)];
            let block = self.numbers(expression).map_err(|stop| match stop {
                Stop::Unknown(fault) if fault.line == 0 => Stop::Unknown(Fault { line, ..fault }),
                other => other,
            })?;
            blocks.push((position, block));
        }
        let spans: Vec<_> = row_ends.iter().scan(0, |start, &end| Some(std::mem::replace(start, end)..end)).collect();
        if blocks.iter().all(|(_, block)| block.cells.len() == 1 && !block.logical) {
            for (position, block) in &blocks {
                cells[*position] = block.cells[0];
            }
            // The first row may be the one at fault, so the median length counts as right.
            let mut lengths: Vec<usize> = spans.iter().map(|span| span.len()).collect();
            lengths.sort_unstable();
            let columns = lengths.get(lengths.len() / 2).copied().unwrap_or(0);
            return match spans.iter().position(|span| span.len() != columns) {
                Some(row) => Err(operators::ragged(lines[row], spans[row].len(), columns)),
                None => Ok(Matrix { rows: spans.len(), columns, cells, logical: false, lines }),
            };
        }
        self.budget.spend(cells.len(), 16)?;
        let mut blocks = blocks.into_iter().peekable();
        let mut block = |at: usize| {
            blocks
                .next_if(|(position, _)| *position == at)
                .map_or_else(|| Rc::new(Matrix::scalar(cells[at])), |(_, block)| block)
        };
        let rows = lines.into_iter().zip(spans).map(|(line, span)| (line, span.map(&mut block).collect())).collect();
        operators::concatenate(&mut self.budget, rows)
    }
}

fn names(literal: Literal) -> Evaluated<Value> {
    let text = |(_, cell)| if let Expr::Text(text) = cell { Some(text) } else { None };
    let names: Vec<String> = literal.expressions.into_iter().filter_map(text).collect();
    if names.len() == literal.cells.len() {
        Ok(Value::Names(Rc::new(names)))
    } else {
        unknown("a cell array may hold only text")
    }
}
