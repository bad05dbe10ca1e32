//! The commands of TeX that a lesson's formula may use, besides `\frac` and `\text`, which the compositor sets.

use crate::formatting::GREEK;
use crate::limits;

#[rustfmt::skip]
const SIGNS: [(&str, &str); 38] = [
    ("cdot", "·"), ("times", "×"), ("pm", "±"), ("le", "≤"), ("leq", "≤"), ("ge", "≥"), ("geq", "≥"), ("ne", "≠"),
    ("neq", "≠"), ("approx", "≈"), ("to", "→"), ("rightarrow", "→"), ("leftarrow", "←"), ("infty", "∞"),
    ("partial", "∂"), ("sum", "Σ"), ("ldots", "…"), ("cdots", "…"), ("prime", "′"), ("circ", "°"), ("angle", "∠"),
    ("|", "‖"), ("lVert", "‖"), ("rVert", "‖"), ("%", "%"), ("varepsilon", "ε"), ("varphi", "φ"),
    (",", " "), (";", " "), (" ", " "), ("quad", "  "), ("!", ""), ("left", ""), ("right", ""), ("mathbf", ""),
    ("boldsymbol", ""), ("mathrm", r"\text"), ("operatorname", r"\text"),
];
const FUNCTIONS: [&str; 9] = ["min", "max", "log", "ln", "exp", "sin", "cos", "tan", "det"];

/// The formula with each command written as its sign, and the commands that are not known.
pub fn expand(source: &str) -> (String, Vec<String>) {
    let (mut text, mut unknown) = (String::new(), Vec::new());
    // What each open brace ends with.
    let mut closers: Vec<&str> = Vec::new();
    let mut rest = source;
    while let Some(first) = rest.chars().next() {
        rest = &rest[first.len_utf8()..];
        match first {
            '{' => closers.push("}"),
            '}' => {
                text += closers.pop().unwrap_or("}");
                continue;
            }
            '\\' => {
                let letters = rest.chars().take_while(char::is_ascii_alphabetic).count();
                let (name, after) = rest.split_at(letters.max(rest.chars().next().map_or(0, char::len_utf8)));
                rest = after;
                let group = if closers.len() < limits::NESTING { rest.strip_prefix('{') } else { None };
                match (name, group) {
                    ("sqrt" | "dot", Some(inside)) => {
                        text += if name == "sqrt" { "{√(" } else { "{" };
                        closers.push(if name == "sqrt" { ")}" } else { "′}" });
                        rest = inside;
                    }
                    _ => {
                        text += &sign_of(name).unwrap_or_else(|| {
                            unknown.push(format!(r"\{name}"));
                            format!(r"\{name}")
                        })
                    }
                }
                continue;
            }
            _ => {}
        }
        text.push(first);
    }
    (text, unknown)
}

fn sign_of(name: &str) -> Option<String> {
    match name {
        "frac" | "text" => Some(format!(r"\{name}")),
        _ if FUNCTIONS.contains(&name) => Some(format!(r"\text{{{name}}}")),
        _ => GREEK
            .iter()
            .find(|letter| letter.1 == name)
            .map(|letter| letter.0.into())
            .or(SIGNS.iter().find(|sign| sign.0 == name).map(|sign| sign.1.into())),
    }
}

#[test]
fn known_commands_become_signs_and_the_others_are_named() {
    assert_eq!(
        expand(r"\Delta q \le \sqrt{\frac{a}{b}} \cdot \min(h)"),
        (r"Δ q ≤ {√(\frac{a}{b})} · \text{min}(h)".into(), vec![])
    );
    assert_eq!(expand(r"\overbrace{x} \é \").1, [r"\overbrace", r"\é", r"\"]);
}
