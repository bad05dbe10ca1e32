//! A step rule as the user types it. It can only calculate: it has numbers, operators, a few functions and these names.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::ambiguity::{DECIMAL_COMMA, ambiguity, compares, raises, tight_comma};
use crate::case::matlab::{self, Access, Expr, Operator};
use crate::limits;
use crate::solver::settings::named::{Choice, choice};

choice! {
    /// A value that a formula can use, taken where the step starts.
    Name, "the name" {
        K = "k", "k", "The step's number, from 1.";
        Dq = "dq", "dq", "The setting Δq.";
        HMax = "h_max", "h_max", "The setting hₘₐₓ.";
        H = "h", "h", "The last step's size. At step 1, it is the setting h.";
        F = "f", "f", "The largest rate of change of any variable: the ∞-norm of f.";
        F2 = "f2", "f2", "The 2-norm of f.";
        G = "g", "g", "The largest mismatch: the ∞-norm of g.";
        G2 = "g2", "g2", "The 2-norm of g.";
        FAngle = "f_angle", "f_angle", "The largest rate of an angle.";
        FVoltage = "f_voltage", "f_voltage", "The largest rate of a voltage magnitude.";
        FPower = "f_power", "f_power", "The largest rate of a generated power.";
        FBranch = "f_branch", "f_branch", "The largest rate of a voltage, or of the angle across a branch.";
        FLast = "f_last", "f_last", "f where the last step started. At step 1, it is f.";
        GLast = "g_last", "g_last", "g where the last step started. At step 1, it is g.";
        Reach = "reach", "reach", "Δq from the curvature. It is measured only if it is used.";
        Inner = "inner", "inner", "The last step's inner iterations.";
    }
}

/// Each with what it is.
pub const EXAMPLES: [(&str, &str); 6] = [
    ("The paper's rule", "if(k == 1, 1, dq / f)"),
    ("The same from step 1", "dq / f"),
    ("The 2-norm", "dq / f2"),
    ("One quantum for angles, one for voltages", "min(0.5 / f_angle, 0.1 / f_voltage)"),
    ("Switched evolution relaxation", "h * g_last / g"),
    ("Start short, and double", "0.1 * 2^(k - 1)"),
];

type Function = fn(&[f64]) -> f64;

/// Each with the least and the most arguments. A value that is not a number is never dropped.
const FUNCTIONS: [(&str, [usize; 2], Function); 7] = [
    ("if", [3, 3], |all| {
        if all[0].is_nan() {
            all[0]
        } else if all[0] != 0.0 {
            all[1]
        } else {
            all[2]
        }
    }),
    ("min", [2, usize::MAX], |all| {
        all.iter().fold(f64::INFINITY, |least, &x| if x < least || x.is_nan() { x } else { least })
    }),
    ("max", [2, usize::MAX], |all| {
        all.iter().fold(f64::NEG_INFINITY, |most, &x| if x > most || x.is_nan() { x } else { most })
    }),
    ("abs", [1, 1], |all| all[0].abs()),
    ("sqrt", [1, 1], |all| all[0].sqrt()),
    ("exp", [1, 1], |all| all[0].exp()),
    ("log", [1, 1], |all| all[0].ln()),
];

pub fn function_names() -> impl Iterator<Item = &'static str> {
    FUNCTIONS.iter().map(|function| function.0)
}

#[derive(Debug)]
enum Node {
    Number(f64),
    Name(Name),
    Call(Function, Vec<Node>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Formula {
    text: Arc<str>,
    tree: Arc<Node>,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("at character {}: {cause}", place + 1)]
pub struct TypingError {
    /// How many characters come before it.
    pub place: usize,
    pub cause: String,
}

impl Formula {
    /// `inputs` goes by [`Name`].
    pub fn value(&self, inputs: &[Option<f64>]) -> f64 {
        self.tree.value(inputs)
    }

    pub fn mentions(&self, name: Name) -> bool {
        self.tree.mentions(name)
    }
}

impl Node {
    fn value(&self, inputs: &[Option<f64>]) -> f64 {
        match self {
            Self::Number(number) => *number,
            Self::Name(name) => inputs[*name as usize].unwrap_or(f64::NAN),
            Self::Call(function, arguments) => {
                function(&arguments.iter().map(|node| node.value(inputs)).collect::<Vec<_>>())
            }
        }
    }

    fn mentions(&self, wanted: Name) -> bool {
        match self {
            Self::Number(_) => false,
            Self::Name(name) => *name == wanted,
            Self::Call(_, arguments) => arguments.iter().any(|node| node.mentions(wanted)),
        }
    }

    /// An error comes with the word that it is about.
    fn of(expression: &Expr) -> Result<Self, (String, String)> {
        match expression {
            Expr::Number(number) => Ok(Self::Number(*number)),
            Expr::Negate(inner) => Ok(Self::Call(|all| -all[0], vec![Self::of(inner)?])),
            Expr::Not(inner) => Ok(Self::Call(|all| f64::from(all[0] == 0.0), vec![Self::of(inner)?])),
            // As in a textbook, and unlike in MATLAB: `1 < k < 5` is two comparisons, and `2^3^2` is 2⁹.
            Expr::Chain(first, rest) if rest.len() > 1 && compares(rest[0].0) => {
                let lefts = std::iter::once(&**first).chain(rest.iter().map(|(_, right)| right));
                let pair = |(left, (operator, right)): (&Expr, &(Operator, Expr))| {
                    Ok(Self::Call(operation(*operator), vec![Self::of(left)?, Self::of(right)?]))
                };
                let pairs = lefts.zip(rest).map(pair).collect::<Result<_, (String, String)>>()?;
                Ok(Self::Call(|all| f64::from(all.iter().all(|&holds| holds != 0.0)), pairs))
            }
            Expr::Chain(first, rest) if raises(rest[0].0) => {
                let all = std::iter::once(&**first).chain(rest.iter().map(|(_, right)| right));
                let tower: Function = |all| all.iter().rev().fold(1.0, |exponent, base| base.powf(exponent));
                Ok(Self::Call(tower, all.map(Self::of).collect::<Result<_, _>>()?))
            }
            Expr::Chain(first, rest) => rest.iter().try_fold(Self::of(first)?, |left, (operator, right)| {
                Ok(Self::Call(operation(*operator), vec![left, Self::of(right)?]))
            }),
            Expr::Reference(reference) => Self::named(&reference.name, &reference.path)
                .map_err(|(word, cause)| (word.unwrap_or(reference.name.clone()), cause)),
            _ => Err(("end".into(), "this is not a number, a name or a function".into())),
        }
    }

    fn named(word: &str, path: &[Access]) -> Result<Self, (Option<String>, String)> {
        let name = Name::ALL.iter().find(|name| name.name() == word);
        let function = FUNCTIONS.iter().find(|function| function.0 == word);
        let cause = match (name, function, path) {
            (Some(&name), _, []) => return Ok(Self::Name(name)),
            (Some(_), _, _) => format!("`{word}` is a number, so an operator such as `*` must follow it"),
            (_, Some(&(_, [least, most], function)), [Access::Index(arguments)])
                if (least..=most).contains(&arguments.len()) =>
            {
                let arguments = arguments.iter().map(Self::of).collect::<Result<_, _>>();
                return Ok(Self::Call(function, arguments.map_err(|(word, cause)| (Some(word), cause))?));
            }
            (_, Some(&(_, [least, most], _)), _) => {
                format!(
                    "`{word}` takes {}{} in brackets",
                    if least < most { "at least " } else { "" },
                    crate::formatting::count(least, "value")
                )
            }
            (None, None, _) => {
                let known = Name::ALL.iter().map(|name| name.name()).chain(function_names());
                format!("`{word}` is not known; the names and functions are {}", known.collect::<Vec<_>>().join(", "))
            }
        };
        Err((None, cause))
    }
}

fn operation(operator: Operator) -> Function {
    match operator {
        Operator::Add => |all| all[0] + all[1],
        Operator::Subtract => |all| all[0] - all[1],
        Operator::Times | Operator::MatrixTimes => |all| all[0] * all[1],
        Operator::Divide | Operator::MatrixDivide => |all| all[0] / all[1],
        Operator::Power | Operator::MatrixPower => |all| all[0].powf(all[1]),
        Operator::Equal => |all| f64::from(all[0] == all[1]),
        Operator::Unequal => |all| f64::from(all[0] != all[1]),
        Operator::Less => |all| f64::from(all[0] < all[1]),
        Operator::AtMost => |all| f64::from(all[0] <= all[1]),
        Operator::Greater => |all| f64::from(all[0] > all[1]),
        Operator::AtLeast => |all| f64::from(all[0] >= all[1]),
        Operator::And | Operator::AndAlso => |all| f64::from(all[0] != 0.0 && all[1] != 0.0),
        Operator::Or | Operator::OrElse => |all| f64::from(all[0] != 0.0 || all[1] != 0.0),
    }
}

fn place_of_word(text: &str, word: &str) -> usize {
    let is_inside = |letter: Option<char>| letter.is_some_and(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    let mut places = text.match_indices(word).map(|(place, _)| place);
    places
        .find(|&place| {
            !is_inside(text[..place].chars().next_back()) && !is_inside(text[place + word.len()..].chars().next())
        })
        .unwrap_or(0)
}

impl FromStr for Formula {
    type Err = TypingError;

    fn from_str(text: &str) -> Result<Self, TypingError> {
        let (formula, expression) = Self::read(text).map_err(|error| match tight_comma(text) {
            Some(_) if !error.cause.contains(';') => {
                TypingError { cause: format!("{}; {DECIMAL_COMMA}", error.cause), ..error }
            }
            _ => error,
        })?;
        match ambiguity(&expression, text) {
            Some((place, cause)) => Err(TypingError { place: place.unwrap_or(0), cause: cause.into() }),
            None => Ok(formula),
        }
    }
}

impl Formula {
    fn read(text: &str) -> Result<(Self, Expr), TypingError> {
        let is_allowed = |letter: char| letter.is_ascii_alphanumeric() || " _.,+-*/^()<>=!~&|".contains(letter);
        if let Some((place, letter)) = text.chars().enumerate().find(|(_, letter)| !is_allowed(*letter)) {
            let hint = if letter == 'Δ' { "; write Δq as `dq`" } else { "" };
            return Err(TypingError {
                place,
                cause: format!("a formula cannot have `{}`{hint}", letter.escape_debug()),
            });
        }
        if text.len() > limits::FORMULA_LETTERS {
            let cause = format!("a formula may have at most {} characters", limits::FORMULA_LETTERS);
            return Err(TypingError { place: limits::FORMULA_LETTERS, cause });
        }
        if let Some(place) = text.find("...") {
            return Err(TypingError { place, cause: "a formula cannot have `...`".into() });
        }
        let expression = matlab::lone_expression(text).map_err(|(place, cause)| TypingError { place, cause })?;
        let tree =
            Node::of(&expression).map_err(|(word, cause)| TypingError { place: place_of_word(text, &word), cause })?;
        Ok((Self { text: text.trim().into(), tree: Arc::new(tree) }, expression))
    }
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.text)
    }
}

impl TryFrom<String> for Formula {
    type Error = TypingError;

    /// From a file, which earlier releases may have saved with a formula that is now refused as unclear.
    fn try_from(text: String) -> Result<Self, TypingError> {
        Self::read(&text).map(|(formula, _)| formula)
    }
}

impl From<Formula> for String {
    fn from(formula: Formula) -> Self {
        formula.to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_calculates_as_a_textbook_would() {
        let value = |text: &str| text.parse::<Formula>().unwrap().value(&[Some(3.0); 16]);
        for (text, expected) in [
            ("2^-k", 0.125),
            ("-k^2", -9.0),
            ("1 + 2 * k", 7.0),
            ("12 / k / 2", 2.0),
            ("if(k < 3, 1, 1e2)", 100.0),
            ("min(5, k, 4) - abs(-1)", 2.0),
            ("(k >= 3) * .5", 0.5),
            ("1 < k < 5", 1.0),
            ("4 < k < 5", 0.0),
            ("5 > k >= 3 > 1", 1.0),
            ("(4 < k) < 5", 1.0),
            ("2^3^2", 512.0),
            ("(2^3)^2", 64.0),
            ("min(1,2*k)", 1.0),
            ("max(f2,1.5,2)", 3.0),
        ] {
            assert_eq!(value(text), expected, "{text}");
        }
        assert!(value("min(1, sqrt(-1))").is_nan());
        assert!(EXAMPLES.iter().all(|example| value(example.1) > 0.0));
    }

    #[test]
    fn a_mistake_is_shown_at_its_place() {
        for (text, place, words) in [
            ("dq / ff", 5, "`ff` is not known"),
            ("dq /", 4, "a value"),
            ("dq f", 3, "an operator"),
            ("min(1, x)", 7, "`x`"),
            ("1 + sqrt(1, 2)", 4, "1 value"),
            ("dq % 2", 3, "`%`"),
            ("(dq", 3, "`)`"),
            ("Δq / f", 0, "`dq`"),
            ("max(0,5, dq/f)", 5, "decimal comma"),
            ("0,5 * dq", 1, "decimal comma"),
            ("if(k == 1 | 2, 1, h)", 10, "its own comparison"),
            ("2^-3^2", 1, "brackets"),
            ("!k < 3", 0, "brackets"),
        ] {
            let error = text.parse::<Formula>().unwrap_err();
            assert!(error.place == place && error.cause.contains(words), "{text}: {error}");
        }
        assert!(
            format!("{}1{}", "(".repeat(60), ")".repeat(60)).parse::<Formula>().unwrap_err().cause.contains("nested")
        );
    }

    #[test]
    fn a_saved_formula_that_is_now_refused_still_opens() {
        assert_eq!(Formula::try_from("max(0,5, 1)".to_owned()).unwrap().value(&[]), 5.0);
    }

    proptest::proptest! {
        #![proptest_config(crate::testing::seeded(2000))]
        #[test]
        fn no_text_makes_it_panic(text in "(if|min|k|dq|end|[0-9.e]|[-+*/^(),<=&~ é]){0,14}") {
            match text.parse::<Formula>() {
                Ok(formula) => assert_eq!(formula.to_string().parse(), Ok(formula)),
                Err(error) => assert!(error.place <= text.chars().count()),
            }
        }
    }
}
