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
    match text.split_once('e') {
        Some((mantissa, exponent)) if value.is_finite() => format!(r"\text{{{mantissa}×10}}^{{{exponent}}}"),
        _ => format!(r"\text{{{text}}}"),
    }
}

pub fn fastest(step: &Step) -> Option<Line> {
    let (rate, variable) = step.flow_norm.zip(step.fastest)?;
    Some(Line::new(
        format!("Fastest: {}", variable),
        format!(r"‖f‖ = {}", number(rate)),
        "The largest rate of change along the flow, where this step began.",
    ))
}

/// `sizing` is the formula that gave the step its size.
pub fn step_size(step: &Step, sizing: Option<String>) -> Option<Line> {
    let sizing = if step.set_by? == SetBy::HMax { Some(r"h_\text{max}".into()) } else { sizing };
    let formula = format!("h = {}{}", sizing.map_or(String::new(), |sizing| sizing + " = "), number(step.h?));
    Some(Line::new(format!("Set by {}", step.set_by?.cause()), formula, "The size of this step, in flow time."))
}

pub fn reach(step: &Step) -> Option<Line> {
    let formula =
        format!(r"\frac{{‖f‖^2}}{{‖J^{{-1}} g″‖}} = {}", number(step.reach.filter(|reach| reach.is_finite())?));
    let help = "Over a move this long, the term that a straight step neglects is half the move. \
                This estimate is cautious: much larger steps often converge too.";
    Some(Line::new("Δq from the curvature", formula, help))
}

pub fn damping(formula: String) -> Line {
    Line::new("Damping", formula, "The part of a whole Newton step that is taken, before any inner loop corrects it.")
}

pub fn prediction(formula: &str, z: f64) -> Line {
    let help = "The factor by which such a step multiplies the error, near the solution.";
    Line::new("Predicted", format!("z = {formula} = {}", number(z)), help)
}
