//! Fast decoupled power flow, XB: B′ Δθ = ΔP/V, then B″ ΔV = ΔQ/V at the new angles.
//!
//! B′ and B″ are factorised once. The generated powers are then set to whatever balances their bus.

use super::Work;
use crate::flow::{Halt, Role};

/// Expects g at `work.y`, and B′ and B″ in the system.
pub fn step(work: &mut Work) -> Result<(), Halt> {
    let Work { equations, y, next, spare: [scaled, change], .. } = work;
    equations.check_cancel()?;
    next.copy_from_slice(y);
    let moves = |role: Role, half: usize| if half == 0 { role != Role::Slack } else { role == Role::Pq };
    for half in 0..2 {
        for (slot, scaled) in scaled.iter_mut().enumerate() {
            *scaled = [0.0; 2];
            scaled[half] = equations.shortfall[slot][half] / equations.bus(next, slot).0[1];
        }
        equations.system.solve(scaled, change)?;
        for slot in (0..y.len()).filter(|&slot| moves(equations.roles[slot], half)) {
            next[slot][half] += change[slot][half];
        }
        if !equations.evaluate_mismatch(next).is_finite() {
            return Ok(());
        }
    }
    for (slot, next) in next.iter_mut().enumerate() {
        for half in (0..2).filter(|&half| !moves(equations.roles[slot], half)) {
            next[half] -= equations.shortfall[slot][half];
        }
    }
    Ok(())
}
