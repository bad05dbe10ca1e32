//! The lines in which a step is written out, and those that several methods share.

use super::record::{SetBy, Step};
use crate::formatting;

pub struct Line {
    pub caption: String,
    /// In the notation of lessons.
    pub formula: String,
    pub help: &'static str,
}

impl Line {
    pub fn new(caption: impl Into<String>, formula: impl Into<String>, help: &'static str) -> Self {
        Self { caption: caption.into(), formula: formula.into(), help }
    }
}

/// With a true exponent, which is larger and clearer than the font's raised digits.
pub fn number(value: f64) -> String {
    let text = formatting::number(value).replace('-', "−");
    match text.split_once('e').filter(|_| value.is_finite()) {
        Some((mantissa, exponent)) => format!(r"\text{{{mantissa}×10}}^{{{exponent}}}"),
        None => format!(r"\text{{{text}}}"),
    }
}

pub fn fastest(step: &Step) -> Option<Line> {
    let (rate, variable) = step.flow_norm.zip(step.fastest)?;
    Some(Line::new(
        format!("Fastest: {}", variable.brief()),
        format!(r"‖f‖ = {}", number(rate)),
        "The largest rate of change along the flow, where this step began.",
    ))
}

/// `dq` is the quantum, should that have set the step.
pub fn step_size(step: &Step, dq: f64) -> Option<Line> {
    let (cause, rule) = match step.set_by? {
        SetBy::Quantum => {
            let rate = number(step.flow_norm?);
            ("the quantum", format!(r"\frac{{Δq}}{{‖f‖}} = \frac{{{}}}{{{rate}}} = ", number(dq)))
        }
        SetBy::HMax => ("hₘₐₓ", r"h_\text{max} = ".into()),
        SetBy::InnerIterations => ("the inner loop", String::new()),
        SetBy::ErrorEstimate => ("the error", String::new()),
        SetBy::Retry => ("a retry", String::new()),
        SetBy::ReactiveLimit => ("a Q limit", String::new()),
        SetBy::Multiplier => ("the multiplier", String::new()),
        SetBy::Newton => ("Newton", String::new()),
        SetBy::H => ("h", String::new()),
        SetBy::Hand => ("hand", String::new()),
        SetBy::Reach => ("the reach", r"\frac{\text{reach}}{‖f‖} = ".into()),
    };
    let formula = format!("h = {rule}{}", number(step.h?));
    Some(Line::new(format!("Set by {cause}"), formula, "The size of this step, in flow time."))
}

pub fn reach(step: &Step) -> Option<Line> {
    let formula =
        format!(r"\frac{{‖f‖^2}}{{‖J^{{-1}} g″‖}} = {}", number(step.reach.filter(|reach| reach.is_finite())?));
    let help = "How far the straight line can be trusted: over a move this long, what it neglects is half the move. \
                A Δq up to this is on the safe side. The edge of failure is often several times further.";
    Some(Line::new("The reach", formula, help))
}

pub fn damping(formula: String) -> Line {
    Line::new("Damping", formula, "The part of a whole Newton step that is taken, before any inner loop corrects it.")
}

pub fn prediction(formula: &str, z: f64) -> Line {
    let help = "The factor by which such a step multiplies the error, near the solution.";
    Line::new("Predicted", format!("z = {formula} = {}", number(z)), help)
}
