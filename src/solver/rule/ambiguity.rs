//! Formulas that a person may mean otherwise than they would be calculated.

use crate::case::matlab::{Access, Expr, Operator};

pub fn compares(operator: Operator) -> bool {
    use Operator::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
    matches!(operator, Equal | Unequal | Less | AtMost | Greater | AtLeast)
}

pub fn raises(operator: Operator) -> bool {
    matches!(operator, Operator::Power | Operator::MatrixPower)
}

/// The first comma between two digits.
pub fn tight_comma(text: &str) -> Option<usize> {
    text.as_bytes()
        .windows(3)
        .position(|three| three[1] == b',' && three[0].is_ascii_digit() && three[2].is_ascii_digit())
        .map(|at| at + 1)
}

pub const DECIMAL_COMMA: &str = "write a decimal comma as a point, and put a space after a comma that parts two values";

/// What a person may mean otherwise than it would be calculated, with a sign to point at.
pub fn ambiguity(expression: &Expr, text: &str) -> Option<(Option<usize>, &'static str)> {
    let (own, parts): (_, Vec<&Expr>) = match expression {
        Expr::Negate(inner) | Expr::Not(inner) => (None, vec![inner]),
        Expr::Chain(first, rest) => {
            let parts: Vec<&Expr> = std::iter::once(&**first).chain(rest.iter().map(|(_, right)| right)).collect();
            let joins = matches!(rest[0].0, Operator::And | Operator::AndAlso | Operator::Or | Operator::OrElse);
            let own = if joins && parts.iter().any(|part| matches!(part, Expr::Number(_))) {
                Some((
                    text.find(['&', '|']),
                    "each side of `&` or `|` needs its own comparison, as in `k == 1 | k == 2`",
                ))
            } else if compares(rest[0].0) && matches!(**first, Expr::Not(_)) {
                Some((text.find(['!', '~']), "it is not clear what is denied; use brackets, as in `!(k < 3)`"))
            } else if raises(rest[0].0) && parts[1..parts.len() - 1].iter().any(|part| matches!(part, Expr::Negate(_)))
            {
                Some((text.find('^'), "the order of these powers is not clear; use brackets"))
            } else {
                None
            };
            (own, parts)
        }
        Expr::Reference(reference) if let [Access::Index(arguments)] = &reference.path[..] => {
            let may_have_one_less = matches!(&*reference.name, "min" | "max") && arguments.len() > 2;
            (
                comma_in_a_number(text, &reference.name)
                    .filter(|_| may_have_one_less)
                    .map(|at| (Some(at), DECIMAL_COMMA)),
                arguments.iter().collect(),
            )
        }
        _ => (None, Vec::new()),
    };
    own.or_else(|| parts.into_iter().find_map(|part| ambiguity(part, text)))
}

/// Directly inside a call of this function with three values or more: a comma between a whole number and a digit.
fn comma_in_a_number(text: &str, function: &str) -> Option<usize> {
    // For each bracket that is open: whether it is such a call, its commas so far, and the first doubtful one.
    let mut open: Vec<(bool, usize, Option<usize>)> = Vec::new();
    for (at, sign) in text.char_indices() {
        match (sign, open.last_mut()) {
            ('(', _) => open.push((text[..at].trim_end().ends_with(function), 0, None)),
            (',', Some((_, commas, doubtful))) => {
                let before = text[..at].trim_end_matches(|letter: char| letter.is_ascii_digit());
                let is_whole = !before.ends_with(|letter: char| letter.is_ascii_alphabetic() || "._".contains(letter));
                *commas += 1;
                *doubtful = doubtful.or(Some(at).filter(|_| is_whole && tight_comma(&text[at - 1..]) == Some(1)));
            }
            (')', Some(&mut (true, 2.., Some(at)))) => return Some(at),
            (')', _) => drop(open.pop()),
            _ => {}
        }
    }
    None
}
