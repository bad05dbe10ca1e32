//! Limits as events can switch hundreds of buses on the word of a first step that is far off, and never recover.
//! Such a run goes back to its start and takes the limits in rounds, so it solves whatever rounds solve.

use super::reactive_limits::ReactiveLimits;
use crate::flow::Halt;
use crate::solver::settings::choices::{Status, Switching};
use crate::solver::settings::fields::Settings;
use crate::solver::stepping::definition::{Context, Stepper};
use crate::solver::stepping::last_gain::LastGain;
use crate::solver::stepping::record::{Phase, Step};
use crate::solver::stepping::vectors::Work;
use crate::sparse::{Pair, norm};

const AGAIN: Phase = Phase { name: "again-in-rounds", label: "again, in rounds" };
/// Events are given up when more than so many steps have not brought the mismatch to a new low.
const PATIENCE: usize = 15;

pub struct EventsThenRounds {
    events: Box<dyn Stepper>,
    /// A fresh stepper, for the rounds.
    rounds: Box<dyn Stepper>,
    start: Vec<Pair>,
    stage: Stage,
    /// Since buses last switched at a converged point.
    lowest: LastGain,
    steps: usize,
    has_switched: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Events,
    Returning,
    Rounds,
}

impl EventsThenRounds {
    pub fn new(stepper: impl Fn() -> Box<dyn Stepper>) -> Self {
        let events = stepper();
        let rounds = stepper();
        let lowest = LastGain::ANY;
        Self { events, rounds, start: Vec::new(), stage: Stage::Events, lowest, steps: 0, has_switched: false }
    }

    fn in_charge(&mut self) -> &mut dyn Stepper {
        if self.stage == Stage::Events { &mut *self.events } else { &mut *self.rounds }
    }
}

impl Stepper for EventsThenRounds {
    fn step(&mut self, work: &mut Work, run: Context, record: &mut Step) -> Result<(), Halt> {
        match self.stage {
            Stage::Events => {
                if record.k == 1 {
                    self.start.clone_from(&work.y);
                }
                self.steps = record.k;
                self.has_switched |= !run.limits.held(&work.equations.grid, &work.y).is_empty();
                let mismatch = norm(&work.equations.deficit);
                self.lowest.note(record.k, mismatch);
                if self.has_switched
                    && self.lowest.has_stalled(record.k, PATIENCE + 1)
                    && mismatch > 2.0 * self.lowest.mismatch
                {
                    return Err(Halt::Stalled);
                }
                self.events.step(work, run, record)
            }
            Stage::Returning => {
                self.stage = Stage::Rounds;
                *run.switching = Some(Switching::Rounds);
                *record = Step {
                    k: record.k,
                    phase: Some(AGAIN),
                    inner_iterations: record.inner_iterations,
                    ..Step::default()
                };
                record.events = run.limits.release(&work.equations.grid);
                work.equations.reset(&mut work.next, run.settings.load_scale, |_, node| node.voltage);
                work.next.copy_from_slice(&self.start);
                Ok(())
            }
            Stage::Rounds => self.rounds.step(work, run, record),
        }
    }

    fn needs_jacobian(&self) -> bool {
        self.events.needs_jacobian()
    }

    fn accepts(&mut self, work: &Work, limits: &ReactiveLimits, settings: &Settings, record: &Step) -> bool {
        self.in_charge().accepts(work, limits, settings, record)
    }

    fn roles_changed(&mut self) {
        self.lowest.forget();
        self.in_charge().roles_changed();
    }

    fn has_settled(&mut self) {
        self.in_charge().has_settled();
    }

    fn tries_another_way(&mut self, failure: Status) -> bool {
        // A short step limit is meant to stop the run, and rounds would have gone the same way as no events.
        let is_meant = failure == Status::MaxIterations && self.steps < PATIENCE;
        let returns = self.stage == Stage::Events && self.has_switched && !is_meant;
        if returns {
            self.stage = Stage::Returning;
        }
        returns || self.in_charge().tries_another_way(failure)
    }
}
