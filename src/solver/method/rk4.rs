//! Classical Runge-Kutta: y ← y + (k₁ + 2k₂ + 2k₃ + k₄)/6, with k₁ = h f(y), k₂ = h f(y + k₁/2),
//! k₃ = h f(y + k₂/2) and k₄ = h f(y + k₃).
//!
//! Its z(h) is the series of exp(−h), up to h⁴.

use num_complex::Complex64;

use crate::flow::Halt;
use crate::solver::rule::Feedback;
use crate::solver::settings::choices::StepRule;
use crate::solver::stepping::definition::ErrorFactor;
use crate::solver::stepping::integrator::{Integrator, Scheme};
use crate::solver::stepping::vectors::{Work, add_scaled};
use crate::sparse::{Pair, largest};

pub const RK4: Integrator = Integrator {
    scheme: Scheme {
        step: |work, h, _, _| step(work, h),
        factor: &ErrorFactor {
            newton_part: None,
            z,
            z_of_mode,
            at_landing: false,
            h_for_z,
            formula: r"1 - h + … + \frac{h^4}{24}",
            implicit: false,
        },
        damping: None,
        retries: false,
    },
    usual_rule: StepRule::Adaptive,
    colours: [0xe69f00, 0xf0d042],
};

fn z(h: f64) -> f64 {
    1.0 - h * (1.0 - h / 2.0 * (1.0 - h / 3.0 * (1.0 - h / 4.0)))
}

/// As if λ were the same at all four stages.
fn z_of_mode(h: f64, rate: Complex64) -> Complex64 {
    [4.0, 3.0, 2.0, 1.0].into_iter().fold(Complex64::ONE, |rest, order| 1.0 + h * rate / order * rest)
}

fn h_for_z(wanted: f64) -> f64 {
    /// Where z is lowest.
    const TURNING_POINT: f64 = 1.596_071_637_983_321;
    let halve = |(low, high): (f64, f64), _| {
        let middle = low.midpoint(high);
        if z(middle) > wanted { (middle, high) } else { (low, middle) }
    };
    (0..50).fold((0.0, TURNING_POINT), halve).1
}

fn step(work: &mut Work, h: f64) -> Result<Feedback, Halt> {
    let Work { equations, y, f: sum, next, spare, .. } = work;
    let [second, later] = spare.vectors();
    let gather = |sum: &mut [Pair], weight: f64, stage: &[Pair]| {
        for (sum, stage) in sum.as_flattened_mut().iter_mut().zip(stage.as_flattened()) {
            *sum += weight * stage;
        }
    };
    add_scaled(next, y, h / 2.0, sum);
    equations.flow_at(next, second)?;
    gather(sum, 2.0, second);
    add_scaled(next, y, h / 2.0, second);
    equations.flow_at(next, later)?;
    gather(sum, 2.0, later);
    add_scaled(next, y, h, later);
    equations.flow_at(next, later)?;
    gather(sum, 1.0, later);
    add_scaled(next, y, h / 6.0, sum);

    // ξ = max | |k₂| − |Δ| |
    let gaps = second.as_flattened().iter().zip(sum.as_flattened()).map(|(second, sum)| second.abs() - sum.abs() / 6.0);
    Ok(Feedback { h, inner_iterations: 0, error_estimate: h * largest(gaps) })
}
