//! Parses expressions, with MATLAB's precedence.

use super::literal::{literal, plain_names};
use super::scanner::Scanner;
use super::syntax::Operator::{self, *};
use super::syntax::{Access, Expr, Reference};
use crate::files::Fault;

/// From the loosest binding to the tightest. The empty level is the range's colon.
const LEVELS: [&[(&str, Operator)]; 8] = [
    &[("||", OrElse)],
    &[("&&", AndAlso)],
    &[("|", Or)],
    &[("&", And)],
    &[("==", Equal), ("~=", Unequal), ("!=", Unequal), ("<=", AtMost), (">=", AtLeast), ("<", Less), (">", Greater)],
    &[],
    &[("+", Add), ("-", Subtract)],
    &[(".*", Times), ("./", Divide), ("*", MatrixTimes), ("/", MatrixDivide)],
];

pub fn expression(scanner: &mut Scanner) -> Result<Expr, Fault> {
    level(scanner, 0)
}

/// Takes `token` if it comes next as a binary operator. In a matrix, `1 -2` is two cells.
fn eat_operator(scanner: &mut Scanner, token: &str) -> bool {
    let mut ahead = scanner.clone();
    let blank_before = ahead.skip_blanks();
    if !ahead.eat(token) || (matches!(token, "|" | "&") && ahead.eat(token)) {
        return false;
    }
    if scanner.in_matrix && blank_before && matches!(token, "+" | "-") && !ahead.skip_blanks() {
        return false;
    }
    *scanner = ahead;
    true
}

fn chain(
    scanner: &mut Scanner,
    first: Expr,
    operators: &[(&str, Operator)],
    operand: impl Fn(&mut Scanner) -> Result<Expr, Fault>,
) -> Result<Expr, Fault> {
    let mut rest = Vec::new();
    while let Some(&(_, operator)) = operators.iter().find(|(token, _)| eat_operator(scanner, token)) {
        rest.push((operator, operand(scanner)?));
    }
    Ok(if rest.is_empty() { first } else { Expr::Chain(Box::new(first), rest) })
}

fn level(scanner: &mut Scanner, index: usize) -> Result<Expr, Fault> {
    let Some(operators) = LEVELS.get(index) else { return signed(scanner, power) };
    let first = level(scanner, index + 1)?;
    if !operators.is_empty() {
        return chain(scanner, first, operators, |scanner| level(scanner, index + 1));
    }
    let mut parts = vec![first];
    while parts.len() < 3 && eat_operator(scanner, ":") {
        parts.push(level(scanner, index + 1)?);
    }
    Ok(if parts.len() == 1 { parts.remove(0) } else { Expr::Range(parts) })
}

fn signed(scanner: &mut Scanner, operand: fn(&mut Scanner) -> Result<Expr, Fault>) -> Result<Expr, Fault> {
    scanner.skip_blanks();
    let sign = scanner.peek(0);
    if !matches!(sign, b'-' | b'+' | b'~' | b'!') {
        return operand(scanner);
    }
    scanner.advance(1);
    let inner = scanner.nested(scanner.in_matrix, |scanner| signed(scanner, operand))?;
    Ok(match sign {
        // A plus turns a mask into numbers.
        b'+' => Expr::Negate(Box::new(Expr::Negate(Box::new(inner)))),
        b'-' => Expr::Negate(Box::new(inner)),
        _ => Expr::Not(Box::new(inner)),
    })
}

fn power(scanner: &mut Scanner) -> Result<Expr, Fault> {
    let base = transposed(scanner, primary)?;
    // A transpose binds as tightly as a power, left to right: `a.^2'` is `(a.^2)'`.
    let powers = chain(scanner, base, &[(".^", Power), ("^", MatrixPower)], |scanner| signed(scanner, primary))?;
    transposed(scanner, |_| Ok(powers))
}

fn transposed(scanner: &mut Scanner, operand: impl FnOnce(&mut Scanner) -> Result<Expr, Fault>) -> Result<Expr, Fault> {
    let operand = operand(scanner)?;
    let mut flipped = false;
    while scanner.eat("'") || scanner.eat(".'") {
        flipped = !flipped;
    }
    Ok(if flipped { Expr::Transpose(Box::new(operand)) } else { operand })
}

fn primary(scanner: &mut Scanner) -> Result<Expr, Fault> {
    match scanner.peek(0) {
        b'0'..=b'9' | b'.' => scanner.number().map(Expr::Number),
        b'\'' | b'"' => scanner.string().map(Expr::Text),
        b'[' => scanner.nested(true, |scanner| literal(scanner, b']', expression)).map(Expr::Brackets),
        b'{' if let Some(names) = plain_names(scanner) => Ok(Expr::Names(names)),
        b'{' => scanner.nested(true, |scanner| literal(scanner, b'}', expression)).map(Expr::Braces),
        b'(' => scanner.nested(false, |scanner| {
            scanner.advance(1);
            let inner = expression(scanner)?;
            scanner.skip_blanks();
            if scanner.eat(")") { Ok(inner) } else { Err(scanner.unexpected("`)`")) }
        }),
        _ => match scanner.peek_word() {
            "" => Err(scanner.unexpected("a value")),
            "end" => scanner.word().map(|_| Expr::End),
            _ => reference(scanner).map(Expr::Reference),
        },
    }
}

pub fn reference(scanner: &mut Scanner) -> Result<Reference, Fault> {
    let name = scanner.word()?.to_owned();
    let mut path = Vec::new();
    loop {
        if !scanner.in_matrix {
            let mut ahead = scanner.clone();
            ahead.skip_blanks();
            if ahead.peek(0) == b'(' {
                *scanner = ahead;
            }
        }
        path.push(match scanner.peek(0) {
            b'.' if scanner.peek(1).is_ascii_alphabetic() => {
                scanner.advance(1);
                Access::Field(scanner.word()?.to_owned())
            }
            b'(' => Access::Index(scanner.nested(false, |scanner| arguments(scanner, ")"))?),
            b'{' => scanner.nested(false, |scanner| arguments(scanner, "}")).map(|_| Access::Cell)?,
            _ => return Ok(Reference { name, path }),
        });
    }
}

fn arguments(scanner: &mut Scanner, close: &str) -> Result<Vec<Expr>, Fault> {
    scanner.advance(1);
    let mut arguments = Vec::new();
    loop {
        scanner.skip_blanks();
        if scanner.eat(close) {
            return Ok(arguments);
        }
        if !arguments.is_empty() && !scanner.eat(",") {
            return Err(scanner.unexpected(&format!("`,` or `{close}`")));
        }
        scanner.skip_blanks();
        arguments.push(if scanner.eat(":") { Expr::All } else { expression(scanner)? });
    }
}
