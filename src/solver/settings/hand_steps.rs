//! Steps whose size is set by hand, whatever the rule says.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::limits;

/// Written `K=H`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct HandStep {
    /// Counted from 1.
    pub k: usize,
    pub h: f64,
}

/// In the order of their steps, each step once.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "Vec<HandStep>")]
pub struct HandSteps(Vec<HandStep>);

impl HandSteps {
    pub fn all(&self) -> &[HandStep] {
        &self.0
    }

    pub fn h(&self, k: usize) -> Option<f64> {
        self.0.iter().find(|step| step.k == k).map(|step| step.h)
    }

    pub fn set(&mut self, k: usize, h: f64) {
        self.remove(k);
        self.0.insert(self.0.partition_point(|step| step.k < k), HandStep { k, h });
    }

    pub fn remove(&mut self, k: usize) {
        self.0.retain(|step| step.k != k);
    }
}

/// Of two for the same step, the later holds.
impl From<Vec<HandStep>> for HandSteps {
    fn from(given: Vec<HandStep>) -> Self {
        let mut steps = Self::default();
        for HandStep { k, h } in given {
            steps.set(k, h);
        }
        steps
    }
}

impl FromStr for HandStep {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parsed = text.split_once('=').and_then(|(k, h)| k.trim().parse().ok().zip(h.trim().parse::<f64>().ok()));
        match parsed {
            Some((k @ 1..=limits::STEPS, h)) if h > 0.0 && h.is_finite() => Ok(Self { k, h }),
            _ => Err(format!("`{text}` is not K=H, with a step K from 1 and a size H greater than 0, such as 1=0.2")),
        }
    }
}

impl fmt::Display for HandStep {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}={}", self.k, self.h)
    }
}

impl TryFrom<String> for HandStep {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<HandStep> for String {
    fn from(step: HandStep) -> Self {
        step.to_string()
    }
}
