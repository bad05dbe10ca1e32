//! Runs statements: conditions, loops, commands and calls.

use super::evaluate::Machine;
use super::syntax::{Access, Action, Expr, Function, Jump, Reference, Repeated, Statement};
use super::value::{Evaluated, Matrix, Stop, Value, Variables, unknown};
use super::{constants, functions};
use crate::files::Fault;

/// Any other bare name may be a script, which could change the network. The last are the solvers of Saadat's toolbox.
const HARMLESS: &str = "disp display fprintf warning format clc close tic toc figure hold grid diary echo more pause \
                        clf legend drawnow who whos addpath save mpver runpf rundcpf runopf rundcopf \
                        lfybus lfnewton lfgauss decouple busout lineflow";
const DEEPEST_CALL: usize = 4;
/// Running a byte of a statement takes about as long as computing this many cells.
const CELLS_PER_BYTE: usize = 4;

pub fn run(body: Vec<Statement>, functions: std::collections::BTreeMap<String, Function>) -> Result<Variables, Fault> {
    let mut machine = Machine { functions, ..Machine::default() };
    match machine.block(body) {
        Ok(_) => Ok(machine.variables),
        Err(Stop::Unknown(fault) | Stop::Fatal(fault)) => Err(machine.locate(fault)),
    }
}

impl Machine {
    fn block(&mut self, statements: Vec<Statement>) -> Evaluated<Option<Jump>> {
        for Statement { line, action } in statements {
            self.line = line;
            let mut jump = None;
            match action {
                Action::Assign(target, value) => self.assign(target, value)?,
                Action::AssignMany(names, call) => self.assign_many(names, call)?,
                Action::Command { name, has_arguments } => self.command(&name, has_arguments)?,
                Action::Clear(names) if names.is_empty() => self.variables.clear(),
                Action::Clear(names) => {
                    for name in &names {
                        self.variables.remove(name);
                    }
                }
                Action::Leave(how) => jump = Some(how),
                Action::If(arms) => jump = self.conditional(arms)?,
                Action::For(name, values, body) => jump = self.for_loop(name, values, &body)?,
            }
            if jump.is_some() {
                return Ok(jump);
            }
        }
        Ok(None)
    }

    fn repeat(&mut self, Repeated(statements, bytes): &Repeated) -> Evaluated<Option<Jump>> {
        self.budget.spend(bytes + 8, CELLS_PER_BYTE)?;
        self.block(statements.clone())
    }

    fn conditional(&mut self, arms: Vec<(Option<Expr>, Vec<Statement>)>) -> Evaluated<Option<Jump>> {
        let mut arms = arms.into_iter();
        while let Some((condition, body)) = arms.next() {
            match condition.map_or(Ok(true), |condition| self.numbers(condition)?.is_true()) {
                Ok(true) => return self.block(body),
                Ok(false) => {}
                Err(stop) => return self.doubt(body.into_iter().chain(arms.flat_map(|arm| arm.1)).collect(), stop),
            }
        }
        Ok(None)
    }

    fn for_loop(&mut self, name: String, values: Expr, body: &Repeated) -> Evaluated<Option<Jump>> {
        let values = match self.numbers(values) {
            Ok(values) => values,
            Err(stop) => {
                return self.doubt(
                    vec![Statement { line: self.line, action: Action::For(name, Expr::All, body.clone()) }],
                    stop,
                );
            }
        };
        for column in 0..values.columns {
            let value = self.budget.gather(&values, values.rows, 1, |row, _| (row, column))?;
            self.variables.insert(name.clone(), value.into());
            match self.repeat(body)? {
                Some(Jump::Break) => break,
                Some(Jump::Return) => return Ok(Some(Jump::Return)),
                Some(Jump::Continue) | None => {}
            }
        }
        Ok(None)
    }

    /// It is not known whether these run, so all that they assign becomes unknown.
    fn doubt(&mut self, statements: Vec<Statement>, stop: Stop) -> Evaluated<Option<Jump>> {
        let Stop::Unknown(fault) = stop else { return Err(stop) };
        let fault = self.locate(fault);
        let mut left = statements;
        let unreadable = || Expr::Unreadable(Box::new(fault.clone()));
        while let Some(Statement { line, action }) = left.pop() {
            self.line = line;
            match action {
                Action::Assign(target, _) => self.assign(target, unreadable())?,
                Action::AssignMany(names, _) => self.assign_many(names, unreadable())?,
                Action::Command { name, has_arguments } if name != "error" => self.command(&name, has_arguments)?,
                Action::Command { .. } => {}
                Action::If(arms) => left.extend(arms.into_iter().flat_map(|arm| arm.1)),
                Action::For(name, _, body) => {
                    self.assign(Reference { name, path: Vec::new() }, unreadable())?;
                    left.extend(body.0);
                }
                Action::Clear(_) | Action::Leave(_) => return Err(Stop::Unknown(fault)),
            }
        }
        Ok(None)
    }

    /// A function cannot change its caller's variables, so a call whose result is not kept can be skipped.
    fn command(&mut self, name: &str, has_arguments: bool) -> Evaluated<()> {
        if name == "define_constants" {
            self.variables
                .extend(constants::all().map(|(name, number)| (name.to_owned(), Matrix::scalar(number).into())));
            return Ok(());
        }
        functions::refuse_side_effects(name)?;
        let is_harmless = match self.functions.get(name) {
            Some(function) => !function.is_nested,
            None => {
                has_arguments && !matches!(name, "error" | "clear")
                    || HARMLESS.split_whitespace().any(|known| known == name)
            }
        };
        if is_harmless || self.variables.contains_key(name) {
            Ok(())
        } else {
            Err(Stop::Fatal(functions::unsupported(name)))
        }
    }

    fn assign_many(&mut self, names: Vec<Option<String>>, call: Expr) -> Evaluated<()> {
        let outputs = match call {
            Expr::Reference(Reference { name, path }) if path.len() <= 1 && !self.variables.contains_key(&name) => {
                self.call(&name, path.into_iter().next(), names.len())
            }
            other if names.len() == 1 || matches!(other, Expr::Unreadable(_)) => {
                self.evaluate(other).map(|value| vec![value])
            }
            _ => unknown("only a function gives several results"),
        };
        let outputs = outputs.or_else(|stop| self.defer(Err(stop)).map(|unknown| vec![unknown; names.len()]))?;
        self.variables.extend(names.into_iter().zip(outputs).filter_map(|(name, value)| Some((name?, value))));
        Ok(())
    }

    /// At least one result, and at least `wanted`.
    pub fn call(&mut self, name: &str, arguments: Option<Access>, wanted: usize) -> Evaluated<Vec<Value>> {
        functions::refuse_side_effects(name)?;
        if self.functions.get(name).is_some_and(|function| function.is_nested) {
            return Err(Stop::Fatal(Fault::new(format!(
                "`{name}` is a nested function; move it after the last `end`"
            ))));
        }
        let arguments = match arguments {
            Some(Access::Index(arguments)) => {
                arguments.into_iter().map(|argument| self.evaluate(argument)).collect::<Evaluated<_>>()?
            }
            Some(_) => return Err(Stop::Unknown(functions::unsupported(name))),
            None => Vec::new(),
        };
        let outputs = match self.functions.get(name).cloned() {
            Some(function) => self.call_local(function, arguments)?,
            None => functions::call(&mut self.budget, name, arguments, wanted)?,
        };
        if outputs.len() < wanted.max(1) { Err(Stop::Unknown(functions::unsupported(name))) } else { Ok(outputs) }
    }

    fn call_local(&mut self, function: Function, arguments: Vec<Value>) -> Evaluated<Vec<Value>> {
        if self.depth == DEEPEST_CALL {
            return unknown(format!("functions call one another deeper than the limit of {DEEPEST_CALL}"));
        }
        let body = function.body.map_err(Stop::Unknown)?;
        let given = Matrix::scalar(arguments.len() as f64).into();
        let own = function.inputs.into_iter().zip(arguments).chain([("nargin".to_owned(), given)]).collect();
        let callers = std::mem::replace(&mut self.variables, own);
        let line = self.line;
        let end = self.end.take();
        self.depth += 1;
        let outcome =
            self.repeat(&body).map_err(|(Stop::Unknown(fault) | Stop::Fatal(fault))| Stop::Unknown(self.locate(fault)));
        self.depth -= 1;
        let mut own = std::mem::replace(&mut self.variables, callers);
        self.line = line;
        self.end = end;
        outcome.map(|_| function.outputs.iter().map_while(|output| own.remove(output)).collect())
    }
}
