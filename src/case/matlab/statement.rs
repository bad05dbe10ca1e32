//! Parses statements and the `function` line.

use std::collections::BTreeMap;

use super::expression::{expression, reference};
use super::scanner::Scanner;
use super::syntax::{Access, Action, Expr, Function, Jump, Program, Repeated, SIDE_EFFECTS, Statement};
use crate::files::Fault;

const ENDS: [&str; 7] = ["end", "endif", "endfor", "endwhile", "endswitch", "end_try_catch", "endfunction"];
const UNSUPPORTED: [&str; 8] = ["parfor", "while", "do", "switch", "try", "global", "persistent", "unwind_protect"];

/// Gets the name, the cells and the number of columns of each `x.name = […]` as soon as it is parsed.
/// They are only a guess: a cell may be a formula, and later statements may change the field.
pub type Watcher<'a> = &'a mut dyn FnMut(&str, &[f64], usize);

pub fn parse(text: &str, watcher: Watcher) -> Result<Program, Fault> {
    let scanner = &mut Scanner::new(text);
    skip_separators(scanner);
    let is_function = scanner.peek_word() == "function";
    let outputs = if is_function { function_line(scanner).0 } else { Vec::new() };
    let mut body = watched_block(scanner, watcher)?;
    let mut functions = BTreeMap::<_, Function>::new();
    let mut is_closed = false;
    while !scanner.at_end() {
        match scanner.peek_word() {
            "function" => functions.extend(local_function(scanner)),
            "end" | "endfunction" if !is_closed => {
                is_closed = scanner.word().is_ok();
                for function in functions.values_mut() {
                    function.is_nested = is_function;
                }
            }
            word if !is_closed && !ends_block(word) => body.extend(block(scanner)?),
            _ => return Err(scanner.unexpected("the end of the file")),
        }
        skip_separators(scanner);
    }
    Ok(Program { outputs, body, functions })
}

/// The outputs, then the name and the inputs. Other programs write names that MATLAB itself would refuse.
fn function_line(scanner: &mut Scanner) -> (Vec<String>, Vec<String>) {
    let mut header = String::new();
    scanner.advance("function".len());
    loop {
        let code = scanner.rest_of_line().split(['%', ';']).next().unwrap_or_default();
        // Statements may follow the inputs on the same line.
        let code = code.find("),").map_or(code, |at| &code[..=at]);
        scanner.advance(code.len());
        header.push_str(code);
        if !(code.contains("...") && scanner.eat_newline()) {
            break;
        }
    }
    let names = |text: &str| {
        let is_separator = |c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '~';
        text.split(is_separator).filter(|name| !name.is_empty()).map(str::to_owned).collect()
    };
    let (outputs, call) = header.split_once('=').unwrap_or(("", &header));
    (names(outputs), names(call))
}

fn local_function(scanner: &mut Scanner) -> Option<(String, Function)> {
    let (outputs, call) = function_line(scanner);
    let start = scanner.clone();
    let body = repeated(scanner);
    if body.is_err() {
        *scanner = start;
        skip_block(scanner);
    }
    if ENDS.contains(&scanner.peek_word()) {
        scanner.advance(scanner.peek_word().len());
    }
    let (name, inputs) = call.split_first()?;
    Some((name.clone(), Function { inputs: inputs.to_vec(), outputs, body, is_nested: false }))
}

fn repeated(scanner: &mut Scanner) -> Result<Repeated, Fault> {
    let before = scanner.rest().len();
    Ok(Repeated(block(scanner)?, before - scanner.rest().len()))
}

fn ends_block(word: &str) -> bool {
    ENDS.contains(&word) || matches!(word, "else" | "elseif" | "function")
}

/// Goes to the `end` of statements that are not understood.
fn skip_block(scanner: &mut Scanner) {
    let mut depth = 0;
    loop {
        skip_separators(scanner);
        match scanner.peek_word() {
            word if scanner.at_end() || word == "function" || depth == 0 && ENDS.contains(&word) => return,
            word if ENDS.contains(&word) => depth -= 1,
            "if" | "for" | "parfor" | "while" | "switch" | "try" => depth += 1,
            _ => {}
        }
        skip_statement(scanner);
    }
}

/// Returns whether its brackets closed, and it holds nothing that could change a variable.
fn skip_statement(scanner: &mut Scanner) -> bool {
    let mut depth = 0usize;
    let mut is_inert = true;
    let mut last = b' ';
    loop {
        last = if scanner.skip_blanks() { b' ' } else { last };
        let (byte, word) = (scanner.peek(0), scanner.peek_word());
        let follows_value = last.is_ascii_alphanumeric() || b")]}.'_".contains(&last);
        match byte {
            _ if scanner.at_end() => return is_inert && depth == 0,
            b';' | b',' | b'\n' if depth == 0 => return is_inert,
            b'\n' => {
                scanner.eat_newline();
            }
            b'\'' | b'"' if byte == b'"' || !follows_value => is_inert &= scanner.string().is_ok(),
            _ => {
                let assigns = byte == b'=' && depth == 0 && scanner.peek(1) != b'=' && !b"=~!<>".contains(&last);
                is_inert &= !assigns && !SIDE_EFFECTS.contains(&word);
                depth =
                    (depth + usize::from(b"([{".contains(&byte))).saturating_sub(usize::from(b")]}".contains(&byte)));
                scanner.advance(word.len().max((byte.leading_ones() as usize).max(1)));
            }
        }
        last = byte;
    }
}

fn ends_statement(scanner: &mut Scanner) -> Result<(), Fault> {
    scanner.skip_blanks();
    match scanner.at_end() || matches!(scanner.peek(0), b';' | b',' | b'\n') || scanner.peek_word() == "end" {
        true => Ok(()),
        false => Err(scanner.unexpected("the end of the statement")),
    }
}

/// What cannot be parsed is an error only if the network turns out to need it.
fn rest_of_statement(scanner: &mut Scanner) -> Result<Expr, Fault> {
    let start = scanner.clone();
    expression(scanner).and_then(|value| ends_statement(scanner).map(|()| value)).or_else(|fault| {
        *scanner = start;
        if skip_statement(scanner) { Ok(Expr::Unreadable(Box::new(fault))) } else { Err(fault) }
    })
}

fn skip_separators(scanner: &mut Scanner) {
    while scanner.skip_blanks() || scanner.eat_newline() || scanner.eat(";") || scanner.eat(",") {}
}

fn block(scanner: &mut Scanner) -> Result<Vec<Statement>, Fault> {
    watched_block(scanner, &mut |_, _, _| {})
}

fn watched_block(scanner: &mut Scanner, watcher: Watcher) -> Result<Vec<Statement>, Fault> {
    let mut statements = Vec::new();
    loop {
        skip_separators(scanner);
        if scanner.at_end() || ends_block(scanner.peek_word()) {
            return Ok(statements);
        }
        let statement = Statement { line: scanner.line, action: action(scanner)? };
        if let Action::Assign(target, Expr::Brackets(matrix)) = &statement.action
            && let [Access::Field(name)] = &target.path[..]
            && let Some(&columns) = matrix.row_ends.first()
        {
            watcher(name, &matrix.cells, columns);
        }
        statements.push(statement);
        ends_statement(scanner)?;
    }
}

fn action(scanner: &mut Scanner) -> Result<Action, Fault> {
    match scanner.peek_word() {
        "if" => scanner.nested(false, conditional),
        "clear" => clear(scanner),
        "for" => scanner.nested(false, for_loop),
        "return" => scanner.word().map(|_| Action::Leave(Jump::Return)),
        "break" => scanner.word().map(|_| Action::Leave(Jump::Break)),
        "continue" => scanner.word().map(|_| Action::Leave(Jump::Continue)),
        word if UNSUPPORTED.contains(&word) => {
            Err(scanner.fault(format!("`{word}` is not supported in a case file; run the file in MATLAB or Octave and save the result with savecase")))
        }
        "" if scanner.eat("[") => assign_many(scanner),
        "" => Err(scanner.unexpected("a MATLAB statement")),
        _ => {
            let (start, name) = (scanner.clone(), scanner.peek_word().to_owned());
            let target = match reference(scanner) {
                Ok(target) => target,
                Err(fault) => {
                    *scanner = start;
                    return if skip_statement(scanner) { Ok(Action::Command { name, has_arguments: true }) } else { Err(fault) };
                }
            };
            scanner.skip_blanks();
            if scanner.eat("=") {
                return Ok(Action::Assign(target, rest_of_statement(scanner)?));
            }
            if !target.path.is_empty() || scanner.peek_word().is_empty() {
                let has_arguments = matches!(target.path.first(), Some(Access::Index(arguments)) if !arguments.is_empty());
                return Ok(Action::Command { name, has_arguments });
            }
            // Command syntax, as in `format long`.
            let words = scanner.rest_of_line().split([';', ',', '%']).next().unwrap_or_default();
            scanner.advance(words.len());
            Ok(Action::Command { name, has_arguments: false })
        }
    }
}

fn clear(scanner: &mut Scanner) -> Result<Action, Fault> {
    let mut names = Vec::new();
    scanner.word()?;
    while scanner.skip_blanks() && !scanner.peek_word().is_empty() {
        names.push(scanner.word()?.to_owned());
    }
    Ok(Action::Clear(if names == ["all"] || names == ["variables"] { Vec::new() } else { names }))
}

fn assign_many(scanner: &mut Scanner) -> Result<Action, Fault> {
    let mut names = Vec::new();
    loop {
        while scanner.skip_blanks() || scanner.eat(",") {}
        if scanner.eat("]") {
            break;
        }
        names.push(if scanner.eat("~") { None } else { Some(scanner.word()?.to_owned()) });
    }
    scanner.skip_blanks();
    if !scanner.eat("=") {
        return Err(scanner.unexpected("`=`"));
    }
    Ok(Action::AssignMany(names, rest_of_statement(scanner)?))
}

fn for_loop(scanner: &mut Scanner) -> Result<Action, Fault> {
    let line = scanner.line;
    let take =
        |scanner: &mut Scanner, token: &str| [scanner.skip_blanks(), scanner.eat(token), scanner.skip_blanks()][1];
    scanner.word()?;
    let bracketed = take(scanner, "(");
    let name = scanner.word()?.to_owned();
    if !take(scanner, "=") {
        return Err(scanner.unexpected("`=`"));
    }
    let values = expression(scanner)?;
    if bracketed && !take(scanner, ")") {
        return Err(scanner.unexpected("`)`"));
    }
    let body = repeated(scanner)?;
    match scanner.word() {
        Ok("end" | "endfor") => Ok(Action::For(name, values, body)),
        _ => Err(Fault::at(line, "this `for` has no `end`")),
    }
}

fn conditional(scanner: &mut Scanner) -> Result<Action, Fault> {
    let line = scanner.line;
    let mut arms = Vec::new();
    loop {
        let keyword = scanner.peek_word();
        scanner.advance(keyword.len());
        let condition = match keyword {
            "if" | "elseif" => Some(expression(scanner)?),
            "else" => None,
            "end" | "endif" => return Ok(Action::If(arms)),
            _ => return Err(Fault::at(line, "this `if` has no `end`")),
        };
        arms.push((condition, block(scanner)?));
    }
}
