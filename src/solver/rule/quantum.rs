//! The QSS rule: variable j moves one quantum in the time Δq / |fⱼ|, and the first to do so ends the step.

use super::interface::{Feedback, Rule, Situation};
use crate::solver::settings::choices::FirstStep;
use crate::solver::settings::fields::{Key, Settings};
use crate::solver::stepping::formulas::number;
use crate::solver::stepping::record::{SetBy, Step};

#[derive(Default)]
pub struct Qss {
    has_stepped: bool,
}

pub fn step_size(dq: f64, flow_norm: f64, h_max: f64) -> (f64, SetBy) {
    let h = dq / flow_norm;
    if h < h_max { (h, SetBy::Quantum) } else { (h_max, SetBy::HMax) }
}

pub fn written(dq: f64, step: &Step) -> Option<String> {
    Some(format!(r"\frac{{Δq}}{{‖f‖}} = \frac{{{}}}{{{}}}", number(dq), number(step.flow_norm?)))
}

impl Rule for Qss {
    fn step_size(&mut self, Situation { settings, record, .. }: Situation) -> (f64, SetBy) {
        if !self.has_stepped && settings.first_step() == FirstStep::Fixed {
            return (settings.h, SetBy::H);
        }
        step_size(settings.dq(), record.flow_norm.unwrap_or(f64::NAN), settings.h_max)
    }

    fn took(&mut self, _: Feedback) {
        self.has_stepped = true;
    }

    fn uses(&self, settings: &Settings, key: Key) -> bool {
        match key {
            Key::H => settings.first_step() == FirstStep::Fixed,
            _ => matches!(key, Key::Dq | Key::FirstStep | Key::Quantum | Key::HMax),
        }
    }

    fn formula(&self, settings: &Settings, step: &Step) -> Option<String> {
        if step.set_by == Some(SetBy::Quantum) { written(settings.dq(), step) } else { None }
    }

    fn lands_on_limits(&self) -> bool {
        true
    }
}
