//! Reactive limits: a PV bus whose Q reaches a limit holds that Q, until its V crosses the set-point.
//!
//! Q is a state, so along a step y + τ f each bus has a τ at which it reaches its threshold, just as
//! it has one for its quantum. Landing on each of thousands would cost a factorisation apiece, so
//! where there are many, a step lands on the last, and the buses that came before switch with it.

use crate::flow::{Equations, Grid, Role};
use crate::solver::stepping::record::{LimitEvent, Regulation};
use crate::sparse::Pair;

/// A bus must be past its threshold by this part of the tolerance, or noise would switch it.
const MARGIN: f64 = 0.01;
/// Up to this many events ahead, each gets a step of its own.
const FEW: usize = 3;
/// Events in this first part of a step are grouped with the next, so that every step gets somewhere.
const SHORTEST: f64 = 0.05;
/// After this many returns to its set-point, a bus is limited again only at a converged point.
/// It waits at its set-point, not at its limit, where its voltage could collapse meanwhile.
const FREE_RETURNS: u8 = 2;
/// After this many, it is cycling, and the run stops.
const MOST_RETURNS: u8 = 12;

#[derive(Clone)]
struct Regulator {
    slot: usize,
    range: Pair,
    setpoint: f64,
    state: Regulation,
    returns: u8,
    is_remote: bool,
}

#[derive(Clone, Default)]
pub struct ReactiveLimits {
    regulators: Vec<Regulator>,
    /// The regulators that the step being taken lands on or passes.
    due: Vec<(usize, Regulation)>,
    margin: f64,
    /// Whether a bus that keeps leaving one limit is to try the other. Behind a negative reactance more Q lowers V,
    /// and then only that one is consistent.
    pub tries_the_other_limit: bool,
}

impl Regulator {
    /// The threshold that `value`, its Q or its V, is beyond by more than `margin`, and the state past it.
    fn passed(&self, value: f64, margin: f64) -> Option<(f64, Regulation)> {
        let [low, high] = self.range;
        match self.state {
            Regulation::Setpoint if value > high + margin => Some((high, Regulation::QMax)),
            Regulation::Setpoint if value < low - margin => Some((low, Regulation::QMin)),
            // With no range, it is at both limits, and either side of the set-point is right.
            _ if high <= low => None,
            Regulation::QMax if value > self.setpoint + margin => Some((self.setpoint, Regulation::Setpoint)),
            Regulation::QMin if value < self.setpoint - margin => Some((self.setpoint, Regulation::Setpoint)),
            _ => None,
        }
    }

    fn switch(&mut self, to: Regulation, equations: &mut Equations, y: &mut [Pair]) -> LimitEvent {
        let slot = self.slot;
        // What was held becomes the unknown, and starts from there.
        y[slot][1] = equations.held[slot][1];
        (equations.roles[slot], equations.held[slot][1]) = match to {
            Regulation::Setpoint => (Role::Pv, self.setpoint),
            Regulation::QMin => (Role::Pq, self.range[0]),
            Regulation::QMax => (Role::Pq, self.range[1]),
        };
        self.returns = self.returns.saturating_add(u8::from(to == Regulation::Setpoint));
        self.state = to;
        LimitEvent { bus: equations.grid.number(slot), to }
    }
}

impl ReactiveLimits {
    /// Every PV bus starts at its set-point.
    pub fn new(grid: &Grid, tolerance: f64) -> Self {
        let regulated =
            grid.slots_in_file_order().map(|slot| (slot, &grid.nodes[slot])).filter(|(_, node)| node.role == Role::Pv);
        let remote: foldhash::HashSet<usize> = grid.remotely_held().collect();
        let regulators = regulated.map(|(slot, node)| Regulator {
            slot,
            range: grid.supply(slot).q_range,
            setpoint: node.voltage[1],
            state: Regulation::Setpoint,
            returns: 0,
            is_remote: remote.contains(&slot),
        });
        Self {
            regulators: regulators.collect(),
            due: Vec::new(),
            margin: MARGIN * tolerance,
            tries_the_other_limit: false,
        }
    }

    /// Looks along y + τ f up to `reach`. Returns a smaller τ if the step should land there.
    pub fn look_ahead(&mut self, y: &[Pair], f: &[Pair], reach: f64) -> Option<f64> {
        let margin = self.margin;
        let crossing = |(index, regulator): (usize, &Regulator)| {
            let value = y[regulator.slot][1];
            let rate = f[regulator.slot][1];
            let (threshold, to) = regulator.passed(value + reach * rate, margin)?;
            // One that is past its threshold but on its way back is left to arrive.
            regulator.passed(value + reach.max(1.0) * rate, margin).filter(|&(_, later)| later == to)?;
            let already = regulator.passed(value, 0.0).is_some_and(|(_, now)| now == to);
            let free = to == Regulation::Setpoint || regulator.returns < FREE_RETURNS;
            free.then_some((if already { 0.0 } else { (threshold - value) / rate }, index, to))
        };
        let mut crossings: Vec<_> = self.regulators.iter().enumerate().filter_map(crossing).collect();
        crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
        let ahead = &crossings[crossings.partition_point(|crossing| crossing.0 < SHORTEST * reach)..];
        let landing = if ahead.len() <= FEW { ahead.first() } else { ahead.last() }.map(|crossing| crossing.0);
        self.due = crossings
            .iter()
            .filter(|crossing| crossing.0 <= landing.unwrap_or(reach))
            .map(|&(_, index, to)| (index, to))
            .collect();
        landing
    }

    /// Switches the buses that the step was meant to reach.
    pub fn switch_due(&mut self, equations: &mut Equations, y: &mut [Pair]) -> Vec<LimitEvent> {
        self.due.drain(..).map(|(index, to)| self.regulators[index].switch(to, equations, y)).collect()
    }

    /// A step that was retried at a smaller size has not reached them.
    pub fn forget_due(&mut self) {
        self.due.clear();
    }

    /// At a converged point, switches every bus that is on the wrong side of its threshold.
    pub fn switch_violators(&mut self, equations: &mut Equations, y: &mut [Pair]) -> Vec<LimitEvent> {
        let (margin, tries_the_other) = (self.margin, self.tries_the_other_limit);
        let switch = |regulator: &mut Regulator| {
            let from = regulator.state;
            let (_, to) = regulator.passed(y[regulator.slot][1], margin)?;
            let event = regulator.switch(to, equations, y);
            if tries_the_other && to == Regulation::Setpoint && regulator.returns == FREE_RETURNS + 1 {
                let other = if from == Regulation::QMax { Regulation::QMin } else { Regulation::QMax };
                return Some(regulator.switch(other, equations, y));
            }
            Some(event)
        };
        self.regulators.iter_mut().filter_map(switch).collect()
    }

    /// Switches the remote regulators that are past a threshold, at any point. Unlimited, one may need so much Q
    /// that the first round has no solution, or sends its neighbours to the wrong limit.
    pub fn switch_remote(&mut self, equations: &mut Equations, y: &mut [Pair]) -> Vec<LimitEvent> {
        let margin = self.margin;
        let switch = |regulator: &mut Regulator| {
            let (_, to) = regulator.passed(y[regulator.slot][1], margin)?;
            (to == Regulation::Setpoint || regulator.returns < MOST_RETURNS / 2)
                .then(|| regulator.switch(to, equations, y))
        };
        self.regulators.iter_mut().filter(|regulator| regulator.is_remote).filter_map(switch).collect()
    }

    /// For a run that starts afresh, with every bus in its own role.
    pub fn release(&mut self, grid: &Grid) -> Vec<LimitEvent> {
        let mut fresh = self.clone();
        for regulator in &mut fresh.regulators {
            regulator.state = Regulation::Setpoint;
        }
        self.go_back_to(fresh, grid)
    }

    /// For a run that returns to an earlier point. It forgets how often each bus has switched.
    pub fn go_back_to(&mut self, earlier: Self, grid: &Grid) -> Vec<LimitEvent> {
        let changed = earlier.regulators.iter().zip(&self.regulators).filter(|(then, now)| then.state != now.state);
        let events = changed.map(|(then, _)| LimitEvent { bus: grid.number(then.slot), to: then.state }).collect();
        *self = earlier;
        self.due.clear();
        for regulator in &mut self.regulators {
            regulator.returns = 0;
        }
        events
    }

    /// By slot, the Q beyond its limit of each bus that holds its set-point. `None` if a bus should leave its limit.
    pub fn excesses(&self, y: &[Pair]) -> Option<Vec<(usize, f64)>> {
        let passed =
            self.regulators.iter().filter_map(|one| Some((one.slot, one.passed(y[one.slot][1], self.margin)?)));
        passed.map(|(slot, (limit, to))| (to != Regulation::Setpoint).then(|| (slot, y[slot][1] - limit))).collect()
    }

    pub fn count_violators(&self, y: &[Pair]) -> usize {
        self.regulators.iter().filter(|regulator| regulator.passed(y[regulator.slot][1], self.margin).is_some()).count()
    }

    pub fn cycling(&self) -> impl Iterator<Item = usize> {
        self.regulators.iter().filter(|regulator| regulator.returns >= MOST_RETURNS).map(|regulator| regulator.slot)
    }

    /// The buses that sit at a limit.
    pub fn held(&self, grid: &Grid, y: &[Pair]) -> Vec<LimitEvent> {
        let held = self.regulators.iter().filter(|regulator| regulator.state != Regulation::Setpoint);
        let limit = |regulator: &Regulator| match regulator.range {
            [low, high] if high > low => regulator.state,
            _ if y[regulator.slot][1] > regulator.setpoint => Regulation::QMin,
            _ => Regulation::QMax,
        };
        held.map(|regulator| LimitEvent { bus: grid.number(regulator.slot), to: limit(regulator) }).collect()
    }
}
