//! A method made of a scheme for the Newton flow and a step rule. Any scheme works with any rule.

use super::definition::{Context, Definition, ErrorFactor, Stepper};
use super::formulas as written;
use super::formulas::Line;
use super::record::{SetBy, Step};
use super::vectors::Work;
use crate::flow::Halt;
use crate::solver::rule::{self, Feedback, Rule, Situation, reach};
use crate::solver::settings::choices::{Quantum, StepRule, Switching};
use crate::solver::settings::fields::{Key, Settings};

/// Steps from `work.y` to `work.next` by h, given `work.f`.
type Advance = fn(&mut Work, f64, &Settings, &mut Step) -> Result<Feedback, Halt>;

/// A discretisation of the Newton flow.
#[derive(Clone, Copy)]
pub struct Scheme {
    pub step: Advance,
    pub factor: &'static ErrorFactor,
    /// For a scheme that is a damped Newton step: the part of one that a step of size h takes, as a formula.
    pub damping: Option<fn(f64) -> String>,
    pub retries: bool,
}

#[derive(Clone, Copy)]
pub struct Integrator {
    pub scheme: Scheme,
    pub usual_rule: StepRule,
    pub colours: [u32; 2],
}

impl Scheme {
    /// `sizing` is the formula that gave the step its size.
    pub fn write_out(&self, step: &Step, sizing: Option<String>) -> Vec<Line> {
        let damping = self.damping.zip(step.h).map(|(formula, h)| written::damping(formula(h)));
        let prediction = step.h.map(|h| written::prediction(self.factor.formula, (self.factor.z)(h)));
        [written::fastest(step), written::reach(step), written::step_size(step, sizing), damping, prediction]
            .into_iter()
            .flatten()
            .collect()
    }
}

impl Integrator {
    fn rule_in(&self, settings: &Settings) -> Box<dyn Rule> {
        rule::in_force(settings, self.usual_rule, self.scheme.factor.implicit)
    }
}

impl Definition for Integrator {
    fn colours(&self) -> [u32; 2] {
        self.colours
    }

    fn stepper(&self) -> Box<dyn Stepper> {
        Box::new(Integration { method: *self, rule: None })
    }

    fn write_out(&self, settings: &Settings, step: &Step) -> Vec<Line> {
        self.scheme.write_out(step, self.rule_in(settings).formula(settings, step))
    }

    fn uses(&self, settings: &Settings, key: Key) -> bool {
        match key {
            Key::Rule | Key::SetH => true,
            Key::Step => settings.rule.is_none(),
            Key::Retries => self.scheme.retries,
            Key::Switching => settings.q_limits,
            _ => self.rule_in(settings).uses(settings, key),
        }
    }

    fn error_factor(&self) -> Option<&'static ErrorFactor> {
        Some(self.scheme.factor)
    }

    fn needs_only_the_flow(&self, settings: &Settings) -> bool {
        self.scheme.damping.is_some() && self.rule_in(settings).needs_only_the_flow()
    }

    fn rule(&self, settings: &Settings) -> Option<StepRule> {
        Some(settings.step.unwrap_or(self.usual_rule))
    }

    fn switching(&self, settings: &Settings) -> Switching {
        let usual = if self.rule_in(settings).lands_on_limits() { Switching::Events } else { Switching::Rounds };
        settings.switching.unwrap_or(usual)
    }
}

struct Integration {
    method: Integrator,
    /// It is made at the first step, which brings the settings.
    rule: Option<Box<dyn Rule>>,
}

impl Stepper for Integration {
    fn step(
        &mut self,
        work: &mut Work,
        Context { settings, limits, switching }: Context,
        record: &mut Step,
    ) -> Result<(), Halt> {
        let (method, factor) = (&self.method, self.method.scheme.factor);
        let rule = self.rule.get_or_insert_with(|| method.rule_in(settings));
        let measure = rule.measure(settings);
        work.newton_flow(record)?;
        let (flow_norm, fastest) = match measure {
            Quantum::Branch => work.equations.fastest_branch(&work.f),
            Quantum::All => work.equations.fastest_variable(&work.f),
        };
        record.flow_norm = Some(flow_norm);
        record.fastest = Some(fastest);
        if work.wants_reach || rule.needs_reach() {
            record.reach = Some(reach::measure(work, measure));
        }
        let (planned, set_by) = rule.step_size(Situation { settings, work, record });
        record.set_by = Some(set_by);
        let mut h = planned;
        if let Some(by_hand) = settings.set_h.h(record.k) {
            h = by_hand;
            record.set_by = Some(SetBy::Hand);
        } else if h.is_nan() || h <= 0.0 {
            record.h = Some(h);
            return Err(Halt::Stalled);
        } else if *switching == Some(Switching::Events) {
            // To first order a step covers the part 1 − z(h) of f.
            if let Some(landing) = limits.look_ahead(&work.y, &work.f, 1.0 - (factor.z)(h)) {
                h = (factor.h_for_z)(1.0 - landing);
                record.set_by = Some(SetBy::ReactiveLimit);
            }
        }
        let mut feedback = (method.scheme.step)(work, h, settings, record)?;
        record.h = Some(feedback.h);
        if record.rejected.is_empty() {
            // An event or a step by hand is no reason for an adaptive rule to keep its steps short.
            feedback.h = planned;
        } else {
            limits.forget_due();
        }
        rule.took(feedback);
        Ok(())
    }
}
