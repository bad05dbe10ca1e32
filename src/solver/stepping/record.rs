//! What a step reports.

use serde::Serialize;

use crate::flow::Variable;
use crate::formatting;

/// One outer step, from y(k−1) to y(k).
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// Counted from 1.
    pub k: usize,
    /// The step size that was used. Not every method has one.
    pub h: Option<f64>,
    /// ‖y(k) − y(k−1)‖∞.
    pub step: f64,
    /// ‖g(y(k))‖∞ in per unit.
    pub mismatch: f64,
    /// Backward Euler's inner iterations, rejected attempts included.
    pub inner_iterations: usize,
    /// Factorisations in this step.
    pub factorizations: usize,
    /// How many of them had to be repeated with pivoting.
    pub fallbacks: usize,
    /// ‖f(y(k−1))‖ as the quantum measures it, and the variable that sets it.
    pub(crate) flow_norm: Option<f64>,
    pub(crate) fastest: Option<Variable>,
    pub(crate) set_by: Option<SetBy>,
    /// How far the straight line of this step can be trusted, as the quantum measures a move.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) reach: Option<f64>,
    /// The part of the computed step that was taken, where it had to be cut short.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) cut_to: Option<f64>,
    /// Step sizes whose inner loop failed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) rejected: Vec<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) events: Vec<LimitEvent>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) phase: Option<Phase>,
    /// What a typed rule could use, in the order of its names.
    #[serde(skip)]
    pub(crate) rule_inputs: Vec<Option<f64>>,
    /// Of J(y(k−1)), where the method factorises that.
    #[serde(skip)]
    pub(crate) determinant_sign: Option<i8>,
    /// Of J(y(k−1)), in the 1-norm.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) condition: Option<f64>,
}

/// What decided the size of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum SetBy {
    /// The setting h.
    H,
    /// One of the steps that are set by hand.
    Hand,
    Reach,
    HMax,
    Quantum,
    InnerIterations,
    ErrorEstimate,
    Retry,
    ReactiveLimit,
    Multiplier,
    /// A typed rule.
    Formula,
    LineSearch,
    /// A whole Newton step.
    Newton,
}

/// A generator bus that changed role at the end of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct LimitEvent {
    pub bus: u32,
    pub to: Regulation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Regulation {
    Setpoint,
    QMin,
    QMax,
}

/// A stage of a method that has several.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(transparent)]
pub struct Phase {
    pub name: &'static str,
    #[serde(skip)]
    pub label: &'static str,
}

impl SetBy {
    /// Completes "set by".
    pub fn cause(self) -> &'static str {
        match self {
            Self::H => "the setting h",
            Self::Hand => "hand",
            Self::Reach => "the curvature",
            Self::HMax => "hₘₐₓ",
            Self::Quantum => "Δq",
            Self::InnerIterations => "the inner loop",
            Self::ErrorEstimate => "the error",
            Self::Retry => "a retry",
            Self::ReactiveLimit => "a Q limit",
            Self::Multiplier => "the multiplier",
            Self::Formula => "your rule",
            Self::LineSearch => "the line search",
            Self::Newton => "Newton",
        }
    }
}

impl Step {
    /// The h that rule Q would take with the reach for Δq.
    pub(crate) fn h_within_reach(&self) -> Option<f64> {
        Some(self.reach? / self.flow_norm?).filter(|h| h.is_finite())
    }

    /// What is worth saying about this step beyond its numbers.
    pub(crate) fn remarks(&self) -> Vec<String> {
        let cause = match (self.set_by, self.fastest) {
            (Some(SetBy::Quantum), Some(variable)) => Some(format!("h set by {variable}")),
            (Some(SetBy::Hand), _) => Some("h set by hand".into()),
            (Some(SetBy::Reach), _) => Some("h set by the curvature".into()),
            (Some(SetBy::HMax), _) => Some("h at its largest".into()),
            (Some(SetBy::ReactiveLimit), _) => Some("h lands on a limit".into()),
            _ => None,
        };
        let counted = |number: usize, noun| (number > 0).then(|| formatting::count(number, noun));
        let remarks = [
            self.phase.map(|phase| phase.label.to_owned()),
            cause,
            self.cut_to.map(|part| format!("cut to {} of its length", formatting::number(part))),
            counted(self.rejected.len(), "rejected attempt"),
            counted(self.events.len(), "limit event"),
            counted(self.fallbacks, "pivoting fallback"),
            self.reach.map(|reach| format!("Δq from the curvature {}", formatting::number(reach))),
            self.condition.map(|condition| format!("condition {}", formatting::number(condition))),
        ];
        remarks.into_iter().flatten().collect()
    }
}
