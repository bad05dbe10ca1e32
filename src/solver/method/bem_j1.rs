//! Backward Euler with one inner iteration, on φ(x) = J(x) (x − y) + h g(x) = 0 for the next point x.
//!
//! Without the Hessian, ∂φ/∂x = (1 + h) J, so a Newton iteration on φ from x = y is h/(1+h) · f(y):
//! forward Euler with a step that never reaches 1. It multiplies a small error by z = 1 / (1 + h).

use crate::formatting::typeset_to;
use crate::solver::rule::Feedback;
use crate::solver::settings::choices::StepRule;
use crate::solver::stepping::definition::ErrorFactor;
use crate::solver::stepping::integrator::{Integrator, Scheme};
use crate::solver::stepping::record::Step;
use crate::solver::stepping::vectors::Work;

pub const BEM_J1: Integrator = Integrator { scheme: ONCE, usual_rule: StepRule::Fixed, colours: [0x46a8e0, 0x9fdcf7] };
pub const BEM_J1_QSS: Integrator =
    Integrator { scheme: ONCE, usual_rule: StepRule::Qss, colours: [0x0062a8, 0x4592f0] };

pub const FACTOR: ErrorFactor = ErrorFactor {
    z: |h| 1.0 / (1.0 + h),
    z_of_mode: |h, rate| 1.0 + h * rate / (1.0 + h),
    at_landing: false,
    h_for_z: |z| 1.0 / z.max(f64::EPSILON) - 1.0,
    newton_part: Some(|h| h / (1.0 + h)),
    formula: r"\frac{1}{1 + h}",
    implicit: true,
};

pub const ONCE: Scheme = Scheme {
    step: |work, h, _, record| Ok(step_once(work, h, record)),
    factor: &FACTOR,
    damping: Some(|h| format!(r"\frac{{h}}{{1 + h}} = \text{{{}}}", typeset_to(h / (1.0 + h), 4))),
    retries: false,
};

pub fn step_once(work: &mut Work, h: f64, record: &mut Step) -> Feedback {
    work.advance(h / (1.0 + h));
    record.inner_iterations += 1;
    Feedback { h, inner_iterations: 1, error_estimate: 0.0 }
}
