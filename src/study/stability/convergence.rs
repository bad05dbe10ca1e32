//! Local convergence: the factor z by which a step multiplies the error, and s = log(z) / h.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use crate::solver::{ErrorFactor, Method, Settings};

/// The paper's model of what ill-conditioning does to forward Euler: z = (1 − h + ε)(1 + η).
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Distortion {
    /// The error of the factorisation.
    pub eta: f64,
    /// The residual error that builds up over the steps.
    pub epsilon: f64,
}

impl Distortion {
    pub const PAPER: Self = Self { eta: 2.33, epsilon: -0.7 };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Regime {
    Monotonic,
    Oscillating,
    Diverging,
}

impl Regime {
    pub fn of(z: f64) -> Self {
        match z {
            0.0..1.0 => Self::Monotonic,
            _ if z.abs() < 1.0 => Self::Oscillating,
            _ => Self::Diverging,
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Monotonic => "converges",
            Self::Oscillating => "oscillates",
            Self::Diverging => "diverges",
        }
    }
}

/// A scheme near a solution.
#[derive(Clone, Copy, Debug)]
pub struct Local {
    factor: &'static ErrorFactor,
    distortion: Distortion,
}

impl Local {
    /// `None` for a method with no z(h). The distortion applies to FEM alone.
    pub fn of(settings: &Settings, distortion: Distortion) -> Option<Self> {
        Some(Self {
            factor: settings.method.definition().error_factor()?,
            distortion: if settings.method == Method::Fem { distortion } else { Distortion::default() },
        })
    }

    pub fn formula(self) -> &'static str {
        self.factor.formula
    }

    pub fn is_distorted(self) -> bool {
        self.distortion != Distortion::default()
    }

    pub fn z(self, h: f64) -> f64 {
        ((self.factor.z)(h) + self.distortion.epsilon) * (1.0 + self.distortion.eta)
    }

    pub fn h_for_z(self, z: f64) -> f64 {
        (self.factor.h_for_z)(z / (1.0 + self.distortion.eta) - self.distortion.epsilon)
    }

    /// σ and ω. At z = 0, σ is −∞.
    pub fn s(self, h: f64) -> [f64; 2] {
        let z = self.z(h);
        [z.abs().ln() / h, if z < 0.0 { PI / h } else { 0.0 }]
    }

    /// The stretches of h from 0 to `largest`, each with its regime.
    pub fn regimes(self, largest: f64) -> Vec<([f64; 2], Regime)> {
        const SAMPLES: usize = 400;
        let at = |h: f64| Regime::of(self.z(h));
        let mut stretches = vec![([0.0, largest], at(1e-9))];
        for sample in 1..=SAMPLES {
            let h = largest * sample as f64 / SAMPLES as f64;
            let last = stretches.len() - 1;
            let regime = stretches[last].1;
            if at(h) != regime {
                let halve = |(low, high): (f64, f64), _| match low.midpoint(high) {
                    middle if at(middle) == regime => (middle, high),
                    middle => (low, middle),
                };
                let edge = (0..40).fold((h - largest / SAMPLES as f64, h), halve).1;
                stretches[last].0[1] = edge;
                stretches.push(([edge, largest], at(h)));
            }
        }
        stretches
    }
}
