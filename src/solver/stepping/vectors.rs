//! The vectors of a run, and the moves that several methods share.

use super::record::{LimitEvent, Step};
use crate::flow::{Equations, Halt, Role};
use crate::solver::limits::reactive_limits::ReactiveLimits;
use crate::sparse::Pair;

/// The vectors of a run. They are allocated once and reused by later runs.
pub struct Work {
    pub equations: Equations,
    pub y: Vec<Pair>,
    /// f(y), where the method uses it.
    pub f: Vec<Pair>,
    /// Where a step leaves its result.
    pub next: Vec<Pair>,
    pub spare: Spare,
    /// Whether each step is to estimate the condition of J.
    pub wants_condition: bool,
    /// Whether each step is to measure its reach.
    pub wants_reach: bool,
    /// The sign of det J, if `f` already holds the flow that the next step will ask for.
    supplied_sign: Option<i8>,
}

/// Two more vectors, made at their first use: Newton's method needs none.
pub struct Spare {
    size: usize,
    vectors: Option<[Vec<Pair>; 2]>,
}

impl Spare {
    pub fn vectors(&mut self) -> &mut [Vec<Pair>; 2] {
        self.vectors.get_or_insert_with(|| std::array::from_fn(|_| vec![[0.0; 2]; self.size]))
    }
}

/// A point of a run, with the roles that its buses had there.
#[derive(Clone)]
pub struct Position {
    y: Vec<Pair>,
    roles: Vec<Role>,
    held: Vec<Pair>,
    limits: ReactiveLimits,
}

impl Work {
    pub fn position(&self, limits: &ReactiveLimits) -> Position {
        let Equations { roles, held, .. } = &self.equations;
        Position { y: self.y.clone(), roles: roles.clone(), held: held.clone(), limits: limits.clone() }
    }

    /// Makes it the next point. Returns the buses that this switches.
    pub fn go_back_to(&mut self, position: &Position, limits: &mut ReactiveLimits) -> Vec<LimitEvent> {
        self.next.clone_from(&position.y);
        self.equations.roles.clone_from(&position.roles);
        self.equations.held.clone_from(&position.held);
        limits.go_back_to(position.limits.clone(), &self.equations.grid)
    }

    /// Sets the generated powers of y that balance a bus of their own, where g has been evaluated.
    pub fn balance_local_generation(&mut self) {
        let Equations { grid, roles, deficit, .. } = &mut self.equations;
        let remote: foldhash::HashSet<usize> = grid.remotely_held().collect();
        for (slot, &role) in roles.iter().enumerate().filter(|(_, role)| **role != Role::Pq) {
            if role == Role::Slack {
                self.y[slot][0] -= std::mem::take(&mut deficit[slot][0]);
            }
            if !remote.contains(&slot) {
                self.y[slot][1] -= std::mem::take(&mut deficit[slot][1]);
            }
        }
    }

    pub fn new(equations: Equations) -> Self {
        let vector = || vec![[0.0; 2]; equations.roles.len()];
        Self {
            y: vector(),
            f: vector(),
            next: vector(),
            spare: Spare { size: equations.roles.len(), vectors: None },
            equations,
            wants_condition: false,
            wants_reach: false,
            supplied_sign: None,
        }
    }

    /// Takes a flow that was found elsewhere, in exchange for the old one. The next step then factorises nothing.
    pub fn supply_flow(&mut self, f: &mut Vec<Pair>, determinant_sign: i8) {
        std::mem::swap(&mut self.f, f);
        self.supplied_sign = Some(determinant_sign);
    }

    pub fn forget_supplied_flow(&mut self) {
        self.supplied_sign = None;
    }

    /// Puts the Newton flow at y in `f`. Costs one factorisation.
    pub fn newton_flow(&mut self, record: &mut Step) -> Result<(), Halt> {
        if let Some(sign) = self.supplied_sign.take() {
            record.determinant_sign = Some(sign);
            record.factorizations += 1;
            return Ok(());
        }
        self.equations.flow(&mut self.f)?;
        record.determinant_sign = self.equations.determinant_sign();
        record.condition = self.wants_condition.then(|| self.equations.system.condition()).flatten();
        Ok(())
    }

    /// Sets the generated powers of `next`, where g has been evaluated, to whatever balances their bus.
    /// Where the Q comes from afar, only `remote_part` of what is lacking is added.
    pub fn balance_generation(&mut self, remote_part: f64) {
        for slot in self.equations.grid.remotely_held() {
            self.equations.deficit[slot][1] *= remote_part;
        }
        for ((next, &role), deficit) in self.next.iter_mut().zip(&self.equations.roles).zip(&self.equations.deficit) {
            if role == Role::Slack {
                next[0] -= deficit[0];
            }
            if role != Role::Pq {
                next[1] -= deficit[1];
            }
        }
    }

    /// next = y + fraction · f.
    pub fn advance(&mut self, fraction: f64) {
        add_scaled(&mut self.next, &self.y, fraction, &self.f);
    }
}

pub fn add_scaled(sum: &mut [Pair], base: &[Pair], scale: f64, direction: &[Pair]) {
    for ((sum, base), direction) in
        sum.as_flattened_mut().iter_mut().zip(base.as_flattened()).zip(direction.as_flattened())
    {
        *sum = base + scale * direction;
    }
}

pub fn two_norm(vector: &[Pair]) -> f64 {
    vector.as_flattened().iter().map(|entry| entry * entry).sum::<f64>().sqrt()
}
