//! Forward Euler: y ← y + h f(y). Since f = −J⁻¹ g, this is Newton's method with damping h.

use super::{Feedback, Work};

pub fn step(work: &mut Work, h: f64) -> Feedback {
    work.advance(h);
    Feedback { h, ..Feedback::default() }
}
