//! A method made of a scheme for the Newton flow and a step rule. Any scheme works with any rule.

use super::definition::{Context, Definition, ErrorFactor, Stepper};
use super::formulas as written;
use super::formulas::Line;
use super::record::{SetBy, Step};
use super::vectors::Work;
use crate::flow::Halt;
use crate::solver::rule::{Feedback, error_estimate, inner_iterations, quantum, reach};
use crate::solver::settings::choices::{FirstStep, Quantum, StepRule, Switching};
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
    pub fn write_out(&self, step: &Step, dq: f64) -> Vec<Line> {
        let damping = self.damping.zip(step.h).map(|(formula, h)| written::damping(formula(h)));
        let prediction = step.h.map(|h| written::prediction(self.factor.formula, (self.factor.z)(h)));
        [written::fastest(step), written::reach(step), written::step_size(step, dq), damping, prediction]
            .into_iter()
            .flatten()
            .collect()
    }
}

impl Integrator {
    fn rule_in(&self, settings: &Settings) -> StepRule {
        settings.step.unwrap_or(self.usual_rule)
    }

    /// Whether its rule is Q, with Δq or with the reach.
    fn has_a_quantum(&self, settings: &Settings) -> bool {
        matches!(self.rule_in(settings), StepRule::Qss | StepRule::Reach)
    }

    fn measure(&self, settings: &Settings) -> Quantum {
        if self.has_a_quantum(settings) { settings.quantum } else { Quantum::All }
    }

    /// `record` has ‖f‖ and any reach where the step starts; `previous` is `None` for the first.
    fn step_size(&self, settings: &Settings, record: &Step, previous: Option<Feedback>) -> (f64, SetBy) {
        let [flow_norm, reach] = [record.flow_norm, record.reach].map(|measured| measured.unwrap_or(f64::NAN));
        match (self.rule_in(settings), previous) {
            (StepRule::Qss, _) if previous.is_some() || settings.first_step() == FirstStep::Quantum => {
                quantum::step_size(self.dq(settings), flow_norm, settings.h_max)
            }
            (StepRule::Reach, _) => reach::step_size(reach, flow_norm, settings.h_max, self.scheme.factor.implicit),
            (StepRule::Adaptive, Some(previous)) if self.scheme.factor.implicit => {
                inner_iterations::step_size(previous, settings.h_max)
            }
            (StepRule::Adaptive, Some(previous)) => error_estimate::step_size(previous),
            _ => (settings.h, SetBy::H),
        }
    }
}

impl Definition for Integrator {
    fn colours(&self) -> [u32; 2] {
        self.colours
    }

    fn stepper(&self) -> Box<dyn Stepper> {
        Box::new(Integration { method: *self, feedback: None })
    }

    fn write_out(&self, settings: &Settings, step: &Step) -> Vec<Line> {
        self.scheme.write_out(step, self.dq(settings))
    }

    fn uses(&self, settings: &Settings, key: Key) -> bool {
        let rule = self.rule_in(settings);
        match key {
            Key::Step | Key::SetH => true,
            Key::Dq | Key::FirstStep => rule == StepRule::Qss,
            Key::Quantum => self.has_a_quantum(settings),
            Key::H => {
                !self.has_a_quantum(settings) || rule == StepRule::Qss && settings.first_step() == FirstStep::Fixed
            }
            Key::HMax => self.has_a_quantum(settings) || (rule == StepRule::Adaptive && self.scheme.factor.implicit),
            Key::Retries => self.scheme.retries,
            Key::Switching => settings.q_limits,
            _ => false,
        }
    }

    fn error_factor(&self) -> Option<&'static ErrorFactor> {
        Some(self.scheme.factor)
    }

    fn needs_only_the_flow(&self, settings: &Settings) -> bool {
        self.scheme.damping.is_some() && self.rule_in(settings) != StepRule::Reach
    }

    fn rule(&self, settings: &Settings) -> Option<StepRule> {
        Some(self.rule_in(settings))
    }

    fn switching(&self, settings: &Settings) -> Switching {
        let usual = if self.has_a_quantum(settings) { Switching::Events } else { Switching::Rounds };
        settings.switching.unwrap_or(usual)
    }
}

struct Integration {
    method: Integrator,
    feedback: Option<Feedback>,
}

impl Stepper for Integration {
    fn step(
        &mut self,
        work: &mut Work,
        Context { settings, limits, switching }: Context,
        record: &mut Step,
    ) -> Result<(), Halt> {
        let (method, factor) = (&self.method, self.method.scheme.factor);
        work.newton_flow(record)?;
        let (flow_norm, fastest) = match method.measure(settings) {
            Quantum::Branch => work.equations.fastest_branch(&work.f),
            Quantum::All => work.equations.fastest_variable(&work.f),
        };
        record.flow_norm = Some(flow_norm);
        record.fastest = Some(fastest);
        if work.wants_reach || method.rule_in(settings) == StepRule::Reach {
            record.reach = Some(reach::measure(work, method.measure(settings)));
        }
        let (planned, set_by) = method.step_size(settings, record, self.feedback);
        record.set_by = Some(set_by);
        let mut h = planned;
        if let Some(by_hand) = settings.set_h.h(record.k) {
            h = by_hand;
            record.set_by = Some(SetBy::Hand);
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
        self.feedback = Some(feedback);
        Ok(())
    }
}
