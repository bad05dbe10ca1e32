//! The subset of MATLAB that case files use.
//!
//! An assignment that cannot be evaluated leaves [`Value::Unknown`] behind, which is an error only
//! if the network depends on it. Any other statement that could change a variable unseen is refused at once.

mod classes;
mod constants;
mod control;
mod decimal;
mod evaluate;
mod expression;
mod functions;
mod indexing;
mod literal;
mod operators;
mod plain_rows;
mod scanner;
mod searches;
mod statement;
mod syntax;
#[cfg(test)]
mod tests;
mod value;

pub use syntax::{Access, Expr, Operator};
pub use value::{Matrix, Value, Variables};

use crate::files::Fault;

/// Runs a case file and returns the fields of the case that it defines.
pub fn run(text: &str, watcher: statement::Watcher) -> Result<Variables, Fault> {
    let program = statement::parse(text, watcher)?;
    let mut variables = control::run(program.body, program.functions)?;
    match &program.outputs[..] {
        [output] if variables.contains_key(output) => fields_of(variables.remove(output), output),
        // Format 1 returns its tables by position, under any names.
        outputs @ [_, _, _, _, ..] => {
            let fields = ["baseMVA", "bus", "gen", "branch"].into_iter().zip(outputs);
            Ok(fields.filter_map(|(field, name)| Some((field.to_owned(), variables.remove(name)?))).collect())
        }
        _ => find_case(variables),
    }
}

/// The case among the variables of a script or a MAT file: a struct under any name, or loose tables.
pub fn find_case(mut variables: Variables) -> Result<Variables, Fault> {
    if variables.contains_key("mpc") {
        return fields_of(variables.remove("mpc"), "mpc");
    }
    // PSAT has a struct for each kind of device.
    if matches!(variables.get("Bus"), Some(Value::Struct(fields)) if fields.contains_key("con")) {
        return Ok(variables);
    }
    let is_case = |value: &Value| matches!(value, Value::Struct(fields) if fields.contains_key("bus"));
    let names: Vec<String> =
        variables.iter().filter(|(_, value)| is_case(value)).map(|(name, _)| name.clone()).collect();
    match &names[..] {
        [] if variables.contains_key("bus") || variables.contains_key("busdata") => Ok(variables),
        [] => {
            let unknown = variables.into_values().find_map(|value| value.known().err());
            Err(unknown.unwrap_or_else(|| {
                Fault::new("no case was found; a MATPOWER case defines baseMVA, bus, gen and branch")
            }))
        }
        [name] if ["baseMVA", "bus", "gen", "branch"].iter().all(|table| variables.contains_key(*table)) => Err(
            Fault::new(format!("there is a case `{name}`, and another in loose tables; name the one to solve `mpc`")),
        ),
        [name] => fields_of(variables.remove(name), name),
        _ => Err(Fault::new(format!("there are several cases ({}); name the one to solve `mpc`", names.join(", ")))),
    }
}

fn fields_of(value: Option<Value>, name: &str) -> Result<Variables, Fault> {
    match value.map(Value::known).transpose()? {
        Some(Value::Struct(fields)) => Ok(std::rc::Rc::unwrap_or_clone(fields)),
        _ => Err(Fault::new(format!("`{name}` is not a struct with the fields baseMVA, bus, gen and branch"))),
    }
}

/// Parses a text that is one expression. An error comes with the number of bytes before it.
pub fn lone_expression(text: &str) -> Result<Expr, (usize, String)> {
    let mut scanner = scanner::Scanner::new(text);
    let parsed = expression::expression(&mut scanner).and_then(|parsed| {
        scanner.skip_blanks();
        if scanner.at_end() { Ok(parsed) } else { Err(scanner.unexpected("an operator")) }
    });
    parsed.map_err(|fault| {
        (text.len() - scanner.rest().len(), fault.cause.replace("the file ends; it may be cut off", "the formula ends"))
    })
}
