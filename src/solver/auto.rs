//! The method `auto`: Newton while that goes well, and otherwise a start that needs no luck.
//!
//! Far from the solution, a large grid fails at its slack: the losses are still wrong by gigawatts,
//! and all of that is sent through a few branches. So after a DC start the slack is held at its
//! scheduled power, and the error is shared out over the island's loads. With shares w, a step solves
//! J f = −g − λ w, where each island's λ keeps its slack on schedule. Once that has settled, ordinary
//! Newton steps hand the small remainder back to the slack. Every step is capped by the branch measure.

use super::record::{Phase, SetBy, Step};
use super::scheme::Work;
use crate::flow::Halt;

/// The most that a step may change a voltage or the angle across a branch.
const CAP: f64 = 0.3;
/// Whole Newton steps are trusted up to this length, if they settle within so many steps.
const TRUSTED: f64 = 0.8;
const TRUSTED_STEPS: usize = 6;
/// A phase has settled when its steps are this short.
const SETTLED: f64 = 0.02;
const MOST_SHARED_STEPS: usize = 25;

#[derive(Default)]
pub struct Auto {
    phase: Phase,
    shared_steps: usize,
}

impl Auto {
    /// Gives up on the user's start, unless that has been done before.
    pub fn start_afresh(&mut self) -> bool {
        let first_time = self.phase == Phase::Newton;
        if first_time {
            self.phase = Phase::DcStart;
        }
        first_time
    }

    /// Whether the next step needs f at the current point.
    pub fn needs_flow(&self) -> bool {
        self.phase != Phase::DcStart
    }

    /// Whether a small step means that the true equations are solved.
    pub fn may_finish(record: &Step) -> bool {
        !matches!(record.phase, Some(Phase::DcStart | Phase::SharedSlack))
    }

    /// After buses have switched role, the step lengths so far say nothing about the next.
    pub fn continue_capped(&mut self) {
        self.phase = Phase::CappedNewton;
    }

    pub fn step(&mut self, work: &mut Work, load_scale: f64, record: &mut Step) -> Result<(), Halt> {
        if self.phase == Phase::SharedSlack {
            share_slack(work)?;
        }
        let (rate, fastest) = work.equations.fastest_branch(&work.f);
        if self.phase == Phase::Newton && rate > if record.k <= TRUSTED_STEPS { TRUSTED } else { SETTLED } {
            self.start_afresh();
        }
        record.phase = Some(self.phase);
        let mut h = (CAP / rate).min(1.0);
        match self.phase {
            Phase::DcStart => {
                (record.flow_norm, record.fastest) = (None, None);
                self.phase = Phase::SharedSlack;
                let angles = work.equations.dc_angles()?;
                work.equations.reset(&mut work.next, load_scale, |slot, _| [angles[slot], 1.0]);
                return Ok(());
            }
            Phase::Newton => h = 1.0,
            Phase::SharedSlack => {
                self.shared_steps += 1;
                if rate < SETTLED || self.shared_steps == MOST_SHARED_STEPS {
                    self.phase = Phase::CappedNewton;
                }
            }
            Phase::CappedNewton => {}
        }
        (record.h, record.flow_norm, record.fastest) = (Some(h), Some(rate), Some(fastest));
        record.set_by = Some(if h < 1.0 { SetBy::Quantum } else { SetBy::Newton });
        work.advance(h);
        Ok(())
    }
}

/// Adds to f the multiple of −J⁻¹ w that puts each island's slack on schedule. Costs no factorisation.
fn share_slack(work: &mut Work) -> Result<(), Halt> {
    let Work { equations, y, f, next: response, .. } = work;
    let extra_load: Vec<_> = equations.load_shares().into_iter().map(|share| [-share, 0.0]).collect();
    equations.system.solve(&extra_load, response)?;
    let grid = &equations.grid;
    let amount = |&slack: &usize| (grid.nodes[slack].generation[0] - y[slack][0] - f[slack][0]) / response[slack][0];
    let amounts: Vec<f64> =
        grid.slacks.iter().map(amount).map(|amount| if amount.is_finite() { amount } else { 0.0 }).collect();
    for ((f, response), node) in f.iter_mut().zip(response).zip(&grid.nodes) {
        *f = [0, 1].map(|side| f[side] + amounts[node.island as usize] * response[side]);
    }
    Ok(())
}
