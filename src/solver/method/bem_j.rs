//! Backward Euler: solve φ(x) = J(x) (x − y) + h g(x) = 0 for the next point x.
//!
//! Without the Hessian, ∂φ/∂x = (1 + h) J, so a Newton iteration on φ is
//! d = (h f(x) − (x − y)) / (1 + h). The first, from x = y, is the step of BEM-J₁.
//! A loop that fails is tried again at half the step.

use super::bem_j1::{FACTOR, ONCE, step_once};
use crate::flow::Halt;
use crate::solver::rule::Feedback;
use crate::solver::settings::choices::StepRule;
use crate::solver::settings::fields::Settings;
use crate::solver::stepping::definition::ErrorFactor;
use crate::solver::stepping::integrator::{Integrator, Scheme};
use crate::solver::stepping::record::{SetBy, Step};
use crate::solver::stepping::vectors::Work;
use crate::sparse::{largest, norm};

pub const BEM_J: Integrator =
    Integrator { scheme: LOOPED, usual_rule: StepRule::Adaptive, colours: [0xcc79a7, 0xe08fbd] };
pub const BEM_J_QSS: Integrator =
    Integrator { scheme: LOOPED, usual_rule: StepRule::Qss, colours: [0x009e73, 0x1fbf8f] };

const LOOPED: Scheme = Scheme {
    step,
    factor: &ErrorFactor { newton_part: None, z_of_mode: |h, rate| 1.0 / (1.0 - h * rate), at_landing: true, ..FACTOR },
    retries: true,
    ..ONCE
};
const MOST_INNER_ITERATIONS: usize = 20;

fn step(work: &mut Work, mut h: f64, settings: &Settings, record: &mut Step) -> Result<Feedback, Halt> {
    loop {
        let before = record.inner_iterations;
        let settled = match inner_loop(work, h, settings.tol, record) {
            Err(Halt::Singular) if settings.retries > 0 => false,
            outcome => outcome?,
        };
        if settled || settings.retries == 0 {
            return Ok(Feedback { h, inner_iterations: record.inner_iterations - before, error_estimate: 0.0 });
        }
        record.rejected.push(h);
        if record.rejected.len() > settings.retries {
            return Err(Halt::Stalled);
        }
        record.set_by = Some(SetBy::Retry);
        h /= 2.0;
    }
}

/// Whether the iteration settled. Its last point is in `work.next` either way.
fn inner_loop(work: &mut Work, h: f64, tolerance: f64, record: &mut Step) -> Result<bool, Halt> {
    step_once(work, h, record);
    let first = h / (1.0 + h) * norm(&work.f);
    let Work { equations, y, next: x, spare, .. } = work;
    let [f, _] = spare.vectors();
    let mut size = first;
    for _ in 1..MOST_INNER_ITERATIONS {
        if !(tolerance..2.0 * first).contains(&size) {
            break;
        }
        record.inner_iterations += 1;
        equations.flow_at(x, f)?;
        let entries = x.as_flattened_mut().iter_mut().zip(y.as_flattened()).zip(f.as_flattened());
        size = largest(entries.map(|((x, y), f)| {
            let d = (h * f - (*x - y)) / (1.0 + h);
            *x += d;
            d
        }));
    }
    Ok(size < tolerance)
}
