//! Classical Runge-Kutta: y ← y + (k₁ + 2k₂ + 2k₃ + k₄)/6, with k₁ = h f(y), k₂ = h f(y + k₁/2),
//! k₃ = h f(y + k₂/2) and k₄ = h f(y + k₃).

use super::{Feedback, Work, add_scaled};
use crate::flow::Halt;
use crate::sparse::{Pair, largest};

pub fn step(work: &mut Work, h: f64) -> Result<Feedback, Halt> {
    let Work { equations, y, f: sum, next, spare: [second, later] } = work;
    let gather = |sum: &mut [Pair], weight: f64, stage: &[Pair]| {
        sum.as_flattened_mut().iter_mut().zip(stage.as_flattened()).for_each(|(sum, stage)| *sum += weight * stage);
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
