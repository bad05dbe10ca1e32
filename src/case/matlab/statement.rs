//! Parses statements and the `function` line.

use super::expression::{expression, reference};
use super::scanner::Scanner;
use super::syntax::{Action, Program, Statement};
use crate::files::Fault;

const BLOCK_ENDS: [&str; 6] = ["end", "endif", "endfunction", "else", "elseif", "function"];
const UNSUPPORTED: [&str; 9] =
    ["for", "parfor", "while", "do", "switch", "try", "global", "persistent", "unwind_protect"];

pub fn parse(text: &str) -> Result<Program, Fault> {
    let scanner = &mut Scanner::new(text);
    skip_separators(scanner);
    let outputs = if scanner.peek_word() == "function" { function_line(scanner) } else { Vec::new() };
    let body = block(scanner)?;
    if matches!(scanner.peek_word(), "end" | "endfunction") {
        scanner.word()?;
        skip_separators(scanner);
    }
    // Local functions may follow. They run only if called, and such a call is refused.
    if !scanner.at_end() && scanner.peek_word() != "function" {
        return Err(scanner.unexpected("the end of the file"));
    }
    Ok(Program { outputs, body })
}

/// Reads the outputs only: other programs write function names that MATLAB itself would refuse.
fn function_line(scanner: &mut Scanner) -> Vec<String> {
    let mut header = String::new();
    loop {
        let code = scanner.rest_of_line().split(['%', ';']).next().unwrap_or_default();
        scanner.advance(code.len());
        header.push_str(code);
        if !(code.contains("...") && scanner.eat_newline()) {
            break;
        }
    }
    let outputs = header.split_once('=').map_or("", |(left, _)| left);
    let names = outputs.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|name| !name.is_empty());
    names.skip(1).map(str::to_owned).collect()
}

fn skip_separators(scanner: &mut Scanner) {
    while scanner.skip_blanks() || scanner.eat_newline() || scanner.eat(";") || scanner.eat(",") {}
}

fn block(scanner: &mut Scanner) -> Result<Vec<Statement>, Fault> {
    let mut statements = Vec::new();
    loop {
        skip_separators(scanner);
        if scanner.at_end() || BLOCK_ENDS.contains(&scanner.peek_word()) {
            return Ok(statements);
        }
        statements.push(Statement { line: scanner.line, action: action(scanner)? });
        scanner.skip_blanks();
        if !(scanner.at_end() || matches!(scanner.peek(0), b';' | b',' | b'\n') || scanner.peek_word() == "end") {
            return Err(scanner.unexpected("the end of the statement"));
        }
    }
}

fn action(scanner: &mut Scanner) -> Result<Action, Fault> {
    match scanner.peek_word() {
        "if" => scanner.nested(false, conditional),
        "clear" => clear(scanner),
        "return" => scanner.word().map(|_| Action::Return),
        word if UNSUPPORTED.contains(&word) => {
            Err(scanner.fault(format!("`{word}` is not supported in a case file; run the file in MATLAB or Octave and save the result with savecase")))
        }
        "" if scanner.eat("[") => assign_many(scanner),
        "" => Err(scanner.unexpected("a MATLAB statement")),
        _ => {
            let target = reference(scanner)?;
            scanner.skip_blanks();
            if scanner.eat("=") {
                return Ok(Action::Assign(target, expression(scanner)?));
            }
            if !target.path.is_empty() || scanner.peek_word().is_empty() {
                return Ok(Action::Command(target.name));
            }
            // Command syntax, as in `format long`.
            let words = scanner.rest_of_line().split([';', ',', '%']).next().unwrap_or_default();
            scanner.advance(words.len());
            Ok(Action::Command(target.name))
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
    Ok(Action::AssignMany(names, expression(scanner)?))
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
