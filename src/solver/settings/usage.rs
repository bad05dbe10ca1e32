//! The settings as their method reads them: which of them it uses, and what it takes where none is given.

use serde::{Deserialize, Deserializer};

use super::choices::{FirstStep, Quantum, StepRule, Switching};
use super::declaration::Span;
use super::fields::{Given, Key, Settings};
use super::method_list::Method;
use super::named::Choice;

impl Settings {
    /// The defaults, with this method.
    pub fn new(method: Method) -> Self {
        Self::default().with_method(method)
    }

    /// A step limit that was the old method's own becomes the new one's.
    pub(crate) fn with_method(&self, method: Method) -> Self {
        let [old, new] = [self.method, method].map(|method| method.definition().step_limit());
        Self { method, max_iter: if self.max_iter == old { new } else { self.max_iter }, ..self.clone() }
    }

    /// Sets one setting from its text. `None` if the text is not of its type.
    pub(crate) fn set(&mut self, key: Key, text: Option<&str>) -> Option<()> {
        let mut changed = self.clone();
        key.assign(&mut changed, text)?;
        *self = if key == Key::Method { self.with_method(changed.method) } else { changed };
        Some(())
    }

    pub(crate) fn set_number(&mut self, key: Key, value: f64) {
        key.assign(self, Some(&value.to_string()));
    }

    /// The value that the run takes. NaN for a setting that is no number.
    pub(crate) fn number(&self, key: Key) -> f64 {
        key.text(&self.resolved()).and_then(|text| text.parse().ok()).unwrap_or(f64::NAN)
    }

    /// With Δq, the first step and the switching as the run takes them.
    pub(crate) fn resolved(&self) -> Self {
        Self { dq: Some(self.dq()), first_step: Some(self.first_step()), switching: self.switching(), ..self.clone() }
    }

    /// Whether this setting can change the run.
    pub(crate) fn uses(&self, key: Key) -> bool {
        match key {
            Key::Start => self.start_from.is_none(),
            _ if key.is_shared() => true,
            Key::Seed => self.noise > 0.0,
            _ => self.method.definition().uses(self, key),
        }
    }

    /// The method's name for people. Forward Euler with every step at h = 1 is Newton's method.
    pub(crate) fn label(&self) -> &'static str {
        if self.is_newton() { "Newton" } else { self.method.label() }
    }

    pub(crate) fn is_newton(&self) -> bool {
        self.method == Method::Fem
            && self.h == 1.0
            && self.step_rule() == Some(StepRule::Fixed)
            && self.rule.is_none()
            && self.set_h.all().is_empty()
    }

    pub(crate) fn dq(&self) -> f64 {
        self.method.definition().dq(self)
    }

    /// Backward Euler is stable at any step, so its slider for h reaches further.
    pub(crate) fn slider(&self, key: Key) -> Option<Span> {
        let is_implicit = self.method.definition().error_factor().is_some_and(|factor| factor.implicit);
        if key == Key::H && is_implicit { Some(Span::log(0.05, 1000.0)) } else { key.declaration().slider }
    }

    /// The default method on the same equations, from the file's voltages.
    pub(crate) fn same_problem(&self) -> Self {
        let Self { load_scale, scale_generation, q_limits, dc_lines, .. } = *self;
        Self { load_scale, scale_generation, q_limits, dc_lines, edits: self.edits.clone(), ..Self::default() }
    }

    /// The default method on the same equations, from the same start.
    pub(crate) fn same_start(&self) -> Self {
        let Self { start, alpha, noise, seed, .. } = *self;
        Self { start, start_from: self.start_from.clone(), alpha, noise, seed, ..self.same_problem() }
    }

    /// This method and its parameters, with the equations, the start and the tolerance of another run.
    pub(crate) fn on_the_problem_of(&self, other: &Self) -> Self {
        let Self { start, alpha, noise, seed, load_scale, scale_generation, q_limits, dc_lines, tol, .. } = *other;
        Self {
            start,
            alpha,
            noise,
            seed,
            load_scale,
            scale_generation,
            q_limits,
            dc_lines,
            tol,
            edits: other.edits.clone(),
            start_from: other.start_from.clone(),
            ..self.clone()
        }
    }

    /// Whether its steps would follow the Newton flow, if they were short.
    pub(crate) fn follows_the_flow(&self) -> bool {
        !self.q_limits && self.method.definition().follows_the_flow(self)
    }

    pub(crate) fn first_step(&self) -> FirstStep {
        self.first_step.unwrap_or(if self.quantum == Quantum::Branch { FirstStep::Quantum } else { FirstStep::Fixed })
    }

    /// Whether Δq sets every step but the first, as in the paper.
    pub(crate) fn first_step_ignores_dq(&self) -> bool {
        self.uses(Key::FirstStep) && self.first_step() == FirstStep::Fixed && self.set_h.h(1).is_none()
    }

    /// `None` for a method that sizes its own steps.
    pub(crate) fn step_rule(&self) -> Option<StepRule> {
        self.method.definition().rule(self)
    }

    /// `None` when limits are off.
    pub(crate) fn switching(&self) -> Option<Switching> {
        self.q_limits.then(|| self.method.definition().switching(self))
    }
}

/// A key that is left out takes its default for the method that is given.
impl<'a> Deserialize<'a> for Settings {
    fn deserialize<D: Deserializer<'a>>(from: D) -> Result<Self, D::Error> {
        let given = Given::deserialize(from)?;
        let usual = given.method.map_or_else(Self::default, Self::new);
        Ok(given.over(usual))
    }
}
