//! Runs parsed statements. There are no loops, so each is consumed as it runs.

use std::ops::ControlFlow;
use std::rc::Rc;

use super::indexing::{self, Subscript};
use super::syntax::{Access, Action, Expr, Literal, Operator, Reference, Statement};
use super::value::{Budget, Evaluated, Matrix, Stop, Value, Variables, unknown};
use super::{constants, functions, operators};
use crate::files::Fault;

/// Commands that only print, and so can be skipped.
const HARMLESS: [&str; 7] = ["disp", "display", "fprintf", "warning", "format", "clc", "close"];

#[derive(Default)]
struct Machine {
    variables: Variables,
    budget: Budget,
    /// What `end` means in the innermost index.
    end: Option<usize>,
    line: usize,
}

pub fn run(program: Vec<Statement>) -> Result<Variables, Fault> {
    let mut machine = Machine::default();
    match machine.block(program) {
        Ok(_) => Ok(machine.variables),
        Err(Stop::Unknown(fault) | Stop::Fatal(fault)) => Err(machine.locate(fault)),
    }
}

impl Machine {
    fn locate(&self, fault: Fault) -> Fault {
        if fault.line == 0 { Fault { line: self.line, ..fault } } else { fault }
    }

    /// Turns a failure that may not matter into a value.
    fn defer(&self, result: Evaluated<Value>) -> Evaluated<Value> {
        match result {
            Err(Stop::Unknown(fault)) => Ok(Value::Unknown(Rc::new(self.locate(fault)))),
            other => other,
        }
    }

    fn block(&mut self, statements: Vec<Statement>) -> Evaluated<ControlFlow<()>> {
        for Statement { line, action } in statements {
            self.line = line;
            match action {
                Action::Assign(target, value) => self.assign(target, value)?,
                Action::AssignMany(names, call) => self.assign_many(names, call)?,
                Action::Command(name) => self.command(&name)?,
                Action::Clear(names) if names.is_empty() => self.variables.clear(),
                Action::Clear(names) => names.iter().for_each(|name| drop(self.variables.remove(name))),
                Action::Return => return Ok(ControlFlow::Break(())),
                Action::If(arms) => {
                    let body = self.chosen_arm(arms)?;
                    if self.block(body)?.is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn chosen_arm(&mut self, arms: Vec<(Option<Expr>, Vec<Statement>)>) -> Evaluated<Vec<Statement>> {
        for (condition, body) in arms {
            if condition.map_or(Ok(true), |condition| self.numbers(condition)?.is_true())? {
                return Ok(body);
            }
        }
        Ok(Vec::new())
    }

    fn command(&mut self, name: &str) -> Evaluated<()> {
        if name == "define_constants" {
            self.variables
                .extend(constants::all().map(|(name, number)| (name.to_owned(), Matrix::scalar(number).into())));
            return Ok(());
        }
        if HARMLESS.contains(&name) || self.variables.contains_key(name) {
            return Ok(());
        }
        Err(Stop::Fatal(functions::unsupported(name)))
    }

    fn assign_many(&mut self, names: Vec<Option<String>>, call: Expr) -> Evaluated<()> {
        let Expr::Reference(call) = call else { return unknown("only a function gives several results") };
        let name = call.name.clone();
        functions::refuse_side_effects(&name)?;
        let outputs = match name.as_str() {
            "size" if names.len() == 2 => Some(self.reference(call)?.numbers()?.cells.clone()),
            _ => constants::outputs_of(&name),
        };
        for (index, target) in names.into_iter().enumerate() {
            let number = outputs.as_ref().and_then(|outputs| outputs.get(index));
            let value = number
                .map(|&number| Matrix::scalar(number).into())
                .ok_or_else(|| Stop::Unknown(functions::unsupported(&name)));
            if let Some(target) = target {
                self.variables.insert(target, self.defer(value)?);
            }
        }
        Ok(())
    }

    fn assign(&mut self, Reference { name, path }: Reference, value: Expr) -> Evaluated<()> {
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
        indexing::assign(&mut self.budget, Rc::make_mut(&mut matrix), &subscripts, &*value.numbers()?, self.line)?;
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

    fn numbers(&mut self, expression: Expr) -> Evaluated<Rc<Matrix>> {
        self.evaluate(expression)?.numbers()
    }

    fn evaluate(&mut self, expression: Expr) -> Evaluated<Value> {
        let matrix = match expression {
            Expr::Text(text) => return Ok(Value::Text(text.into())),
            Expr::Reference(reference) => return self.reference(reference),
            Expr::Braces(literal) => return names(*literal),
            Expr::Chain(first, rest) => return self.chain(*first, rest).map(Value::Numbers),
            Expr::Number(number) => Matrix::scalar(number),
            Expr::All => return unknown("a lone `:` belongs in an index"),
            Expr::End => {
                self.end.map_or_else(|| unknown("`end` belongs in an index"), |end| Ok(Matrix::scalar(end as f64)))?
            }
            Expr::Brackets(literal) => self.literal(*literal)?,
            Expr::Negate(inner) => self.numbers(*inner).and_then(|inner| self.budget.map(&inner, |x| -x))?,
            Expr::Not(inner) => {
                self.numbers(*inner).and_then(|inner| self.budget.map(&inner, |x| (x == 0.0).into()))?.into_logical()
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
        let mut left = self.numbers(first)?;
        for (operator, right) in rest {
            left = Rc::new(if matches!(operator, Operator::OrElse | Operator::AndAlso) {
                let decided = left.is_true()?;
                Matrix::truth(if decided == (operator == Operator::OrElse) {
                    decided
                } else {
                    self.numbers(right)?.is_true()?
                })
            } else {
                let right = self.numbers(right)?;
                operators::apply(&mut self.budget, operator, &left, &right)?
            });
        }
        Ok(left)
    }

    fn reference(&mut self, Reference { name, path }: Reference) -> Evaluated<Value> {
        let mut path = path.into_iter();
        let mut value = match self.variables.get(&name) {
            Some(value) => value.clone(),
            None => {
                functions::refuse_side_effects(&name)?;
                let arguments = match path.next() {
                    Some(Access::Index(arguments)) => {
                        arguments.into_iter().map(|argument| self.evaluate(argument)).collect::<Evaluated<_>>()?
                    }
                    Some(_) => return Err(Stop::Unknown(functions::unsupported(&name))),
                    None => Vec::new(),
                };
                functions::call(&mut self.budget, &name, arguments)?
            }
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
            blocks.iter().for_each(|(position, block)| cells[*position] = block.cells[0]);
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
