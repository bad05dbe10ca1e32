//! Everything that decides a run.

use serde::{Deserialize, Serialize};

use super::choices::{InvalidSetting, Method, Quantum, Start, StepRule, Switching};
use super::scheme::Scheme;
use crate::limits;

/// The method, its parameters and the start. The defaults are the paper's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Settings {
    /// The scheme and its usual step rule.
    pub method: Method,
    /// Overrides the method's step rule.
    pub step: Option<StepRule>,
    /// Scales the angles of the start about the slack's.
    pub alpha: f64,
    /// The quantum Δq. Without one it is 20, or 0.3 with [`Quantum::Branch`].
    pub dq: Option<f64>,
    /// The fixed step size, or the first one.
    pub h: f64,
    /// The largest step size under rules Q and H.
    pub h_max: f64,
    /// The tolerance on the step and on the mismatch, in radians and per unit.
    pub tol: f64,
    /// The step limit. With [`Switching::Rounds`] it applies to each round.
    pub max_iter: usize,
    /// How often a failed inner loop is retried at half the step. Zero accepts the failed step.
    pub retries: usize,
    /// Where the run starts.
    pub start: Start,
    /// Multiplies every load, active and reactive. The slack makes up the difference.
    pub load_scale: f64,
    /// What Δq measures.
    pub quantum: Quantum,
    /// Whether generators keep to their reactive limits.
    pub q_limits: bool,
    /// Overrides how limits are enforced: events under rule Q, rounds otherwise.
    pub switching: Option<Switching>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::BemJ1Qss,
            step: None,
            alpha: 1.0,
            dq: None,
            h: 1.0,
            h_max: 8000.0,
            tol: 1e-5,
            max_iter: 100,
            retries: 10,
            start: Start::Case,
            load_scale: 1.0,
            quantum: Quantum::All,
            q_limits: false,
            switching: None,
        }
    }
}

impl Settings {
    /// The defaults, with this method.
    pub fn new(method: Method) -> Self {
        Self { method, ..Self::default() }
    }

    pub(crate) fn with_method(&self, method: Method) -> Self {
        Self { method, ..self.clone() }
    }

    pub(crate) fn validate(&self) -> Result<(), InvalidSetting> {
        let require = |holds: bool, name, value: &dyn ToString, allowed: &str| match holds {
            true => Ok(()),
            false => Err(InvalidSetting { name, value: value.to_string(), allowed: allowed.to_owned() }),
        };
        for (name, value) in [("dq", self.dq()), ("h", self.h), ("h_max", self.h_max), ("tol", self.tol)] {
            require(value.is_finite() && value > 0.0, name, &value, "a finite number greater than 0")?;
        }
        require(self.alpha.is_finite(), "alpha", &self.alpha, "a finite number")?;
        require(
            self.load_scale.is_finite() && self.load_scale >= 0.0,
            "load_scale",
            &self.load_scale,
            "a finite number, 0 or more",
        )?;
        require(
            (1..=limits::STEPS).contains(&self.max_iter),
            "max_iter",
            &self.max_iter,
            &format!("from 1 to {}", limits::STEPS),
        )?;
        require(self.retries <= limits::RETRIES, "retries", &self.retries, &format!("from 0 to {}", limits::RETRIES))
    }

    pub(crate) fn dq(&self) -> f64 {
        self.dq.unwrap_or(if self.quantum == Quantum::Branch { 0.3 } else { 20.0 })
    }

    /// `None` for a method that is not a scheme with a step rule.
    pub(crate) fn scheme(&self) -> Option<Scheme> {
        match self.method {
            Method::Fem => Some(Scheme::Forward),
            Method::Rk4 => Some(Scheme::RungeKutta),
            Method::BemJ1 | Method::BemJ1Qss => Some(Scheme::BackwardOnce),
            Method::BemJ | Method::BemJQss => Some(Scheme::Backward),
            Method::Fdpf | Method::Iwamoto | Method::Auto => None,
        }
    }

    pub(crate) fn rule(&self) -> Option<StepRule> {
        let usual = match self.method {
            Method::Rk4 | Method::BemJ => StepRule::Adaptive,
            Method::BemJ1Qss | Method::BemJQss => StepRule::Qss,
            _ => StepRule::Fixed,
        };
        self.scheme().map(|_| self.step.unwrap_or(usual))
    }

    /// `None` when limits are off.
    pub(crate) fn switching(&self) -> Option<Switching> {
        let usual = if self.uses_dq() { Switching::Events } else { Switching::Rounds };
        self.q_limits.then(|| self.scheme().and(self.switching).unwrap_or(usual))
    }

    pub(crate) fn uses_dq(&self) -> bool {
        self.rule() == Some(StepRule::Qss)
    }

    pub(crate) fn uses_h(&self) -> bool {
        self.rule().is_some() && !(self.uses_dq() && self.quantum == Quantum::Branch)
    }

    pub(crate) fn uses_h_max(&self) -> bool {
        self.uses_dq() || (self.rule() == Some(StepRule::Adaptive) && self.scheme().is_some_and(Scheme::is_implicit))
    }
}
