//! Forward Euler: y ← y + h f(y). Since f = −J⁻¹ g, this is Newton's method with damping h.
//!
//! Near a solution f(y) = −(y − y*), so a step multiplies the error by z = 1 − h.

use crate::solver::rule::Feedback;
use crate::solver::settings::choices::StepRule;
use crate::solver::stepping::definition::ErrorFactor;
use crate::solver::stepping::formulas::number;
use crate::solver::stepping::integrator::{Integrator, Scheme};

pub const FEM: Integrator = Integrator { scheme: FORWARD, usual_rule: StepRule::Fixed, colours: [0xd55e00, 0xf27430] };

pub const FORWARD: Scheme = Scheme {
    step: |work, h, _, _| {
        work.advance(h);
        Ok(Feedback { h, ..Feedback::default() })
    },
    factor: &ErrorFactor {
        z: |h| 1.0 - h,
        z_of_mode: |h, rate| 1.0 + h * rate,
        at_landing: false,
        h_for_z: |z| 1.0 - z,
        newton_part: Some(|h| h),
        formula: "1 - h",
        implicit: false,
    },
    damping: Some(|h| format!("h = {}", number(h))),
    retries: false,
};
