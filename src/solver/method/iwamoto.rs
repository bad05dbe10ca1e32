//! Iwamoto and Tamura's optimal multiplier.
//!
//! Along Newton's direction, g(y + μ f) ≈ (1 − μ) a + μ² c, with a = g(y) and c = g(y + f). This is
//! exact in rectangular coordinates and second-order accurate in polar ones. Its squared length is
//! least where 2 (c·c) μ³ − 3 (a·c) μ² + (a·a + 2 a·c) μ − a·a = 0.

use super::fem::FORWARD;
use crate::flow::Halt;
use crate::solver::rule::reach;
use crate::solver::settings::choices::Quantum;
use crate::solver::settings::fields::Settings;
use crate::solver::stepping::definition::{Context, Definition, ErrorFactor, Stepper};
use crate::solver::stepping::formulas::Line;
use crate::solver::stepping::record::{SetBy, Step};
use crate::solver::stepping::vectors::Work;
use crate::sparse::Pair;

/// A multiplier this small means that the mismatch has a minimum above zero here.
const STUCK: f64 = 1e-6;

pub struct Iwamoto;

impl Definition for Iwamoto {
    fn colours(&self) -> [u32; 2] {
        [0x882255, 0xa98bf5]
    }

    fn stepper(&self) -> Box<dyn Stepper> {
        Box::new(Self)
    }

    fn write_out(&self, _: &Settings, step: &Step) -> Vec<Line> {
        FORWARD.write_out(step, None)
    }

    /// A step is forward Euler's, with h = μ.
    fn error_factor(&self) -> Option<&'static ErrorFactor> {
        Some(FORWARD.factor)
    }
}

impl Stepper for Iwamoto {
    fn step(&mut self, work: &mut Work, _: Context, record: &mut Step) -> Result<(), Halt> {
        work.newton_flow(record)?;
        let (rate, fastest) = work.equations.fastest_variable(&work.f);
        record.flow_norm = Some(rate);
        record.fastest = Some(fastest);
        record.set_by = Some(SetBy::Multiplier);
        record.reach = work.wants_reach.then(|| reach::measure(work, Quantum::All));
        record.h = Some(advance(work)?);
        Ok(())
    }
}

/// Expects g and f at `work.y`. Returns the multiplier.
fn advance(work: &mut Work) -> Result<f64, Halt> {
    work.advance(1.0);
    let Work { equations, next, spare, .. } = work;
    let [a, _] = spare.vectors();
    a.copy_from_slice(&equations.deficit);
    equations.evaluate_mismatch(next);
    let c = &equations.deficit;
    let dot = |u: &[Pair], v: &[Pair]| u.as_flattened().iter().zip(v.as_flattened()).map(|(u, v)| u * v).sum::<f64>();
    let multiplier = first_minimum(dot(a, a), dot(a, c), dot(c, c));
    if multiplier < STUCK {
        return Err(Halt::Stalled);
    }
    work.advance(multiplier);
    Ok(multiplier)
}

/// The smallest positive root of the cubic. It is negative at 0 and never negative at 2.
fn first_minimum(aa: f64, ac: f64, cc: f64) -> f64 {
    const SCAN: u32 = 64;
    if aa == 0.0 {
        return 1.0;
    }
    let falling = |mu: f64| ((2.0 * cc * mu - 3.0 * ac) * mu + aa + 2.0 * ac) * mu < aa;
    let width = 2.0 / f64::from(SCAN);
    let high = (1..SCAN).map(|cell| f64::from(cell) * width).find(|&mu| !falling(mu)).unwrap_or(2.0);
    let halve = |(low, high): (f64, f64), _| {
        let middle = low.midpoint(high);
        if falling(middle) { (middle, high) } else { (low, middle) }
    };
    (0..50).fold((high - width, high), halve).1
}
