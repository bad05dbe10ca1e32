//! g and J in one pass over the branches, and f from them.
//!
//! With eᵢ = exp(jθᵢ), wᵢⱼ = eᵢ conj(Yᵢⱼ eⱼ) and cᵢ = Σ Vⱼ wᵢⱼ over j ≠ i, the power into the network is
//! Sᵢ = Vᵢ (cᵢ + Vᵢ conj Yᵢᵢ), and gᵢ = Sᵢ + load − generation. So
//!
//! ```text
//! ∂Sᵢ/∂θⱼ = −j Vᵢ Vⱼ wᵢⱼ    ∂Sᵢ/∂Vⱼ = Vᵢ wᵢⱼ
//! ∂Sᵢ/∂θᵢ =  j Vᵢ cᵢ        ∂Sᵢ/∂Vᵢ = cᵢ + 2 Vᵢ conj Yᵢᵢ
//! ```
//!
//! Nothing is divided by V, which may pass through zero on a wild run.

use std::sync::Arc;

use num_complex::Complex64;

use super::cancel::Cancel;
use super::grid::{Grid, Node};
use super::state::{Quantity, Role, Variable, Voltage};
use crate::sparse::{Block, Link, Matrix, Pair, Singular, System, join, norm};

const BUSES_WORTH_SHARING: usize = 20_000;

/// Why a step could not be taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    Singular,
    Stalled,
    Cancelled,
}

impl From<Singular> for Halt {
    fn from(_: Singular) -> Self {
        Self::Singular
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Phasor {
    pub direction: Complex64,
    pub magnitude: f64,
}

pub struct Equations {
    pub grid: Arc<Grid>,
    pub roles: Vec<Role>,
    pub held: Vec<Pair>,
    /// At 1 p.u., and scaled.
    pub loads: Vec<Pair>,
    pub(super) load_scale: f64,
    /// Whether plants that share a voltage keep to their own reactive limits.
    pub keeps_limits: bool,
    /// −g at the last point evaluated: the right-hand side of the flow.
    pub shortfall: Vec<Pair>,
    pub system: System,
    pub cancel: Cancel,
    pub(super) phasors: Vec<Phasor>,
}

impl Equations {
    pub fn new(grid: &Arc<Grid>) -> Self {
        let size = grid.nodes.len();
        Self {
            grid: grid.clone(),
            roles: vec![Role::Pq; size],
            held: vec![[0.0; 2]; size],
            loads: vec![[0.0; 2]; size],
            load_scale: 1.0,
            keeps_limits: false,
            shortfall: vec![[0.0; 2]; size],
            system: System::new(&grid.analysis),
            cancel: Cancel::default(),
            phasors: vec![Phasor::default(); size],
        }
    }

    /// Puts every bus back in its own role, with the file's generation and the given voltage.
    /// What a bus holds, it holds at the file's value.
    pub fn reset(&mut self, y: &mut [Pair], load_scale: f64, voltage: impl Fn(usize, &Node) -> Voltage) {
        self.scale_loads(load_scale);
        for (slot, node) in self.grid.nodes.iter().enumerate() {
            self.roles[slot] = node.role;

            y[slot] = node.role.sort(voltage(slot, node), node.generation).0;
            self.held[slot] = node.role.sort(node.voltage, node.generation).1;
        }
    }

    pub fn scale_loads(&mut self, load_scale: f64) {
        self.load_scale = load_scale;
        self.loads
            .iter_mut()
            .zip(&self.grid.nodes)
            .for_each(|(load, node)| *load = node.load.map(|load| load * load_scale));
    }

    /// The derivative of −g by the load scale, at the last point evaluated.
    pub fn shortfall_by_load_scale(&self) -> Vec<Pair> {
        let mut slopes: Vec<Pair> = self.grid.nodes.iter().map(|node| node.load.map(|load| -load)).collect();
        for (slot, excess) in self.load_excesses(|slot| self.phasors[slot].magnitude) {
            slopes[slot] = [0, 1].map(|side| slopes[slot][side] - excess[side]);
        }
        slopes
    }

    /// The voltage and the generated (P, Q) of a bus. A regulator's Q counts at the bus that it regulates.
    #[inline(always)]
    pub fn bus(&self, y: &[Pair], slot: usize) -> (Voltage, Pair) {
        self.roles[slot].sort(y[slot], self.held[slot])
    }

    pub fn voltages(&self, y: &[Pair]) -> Vec<Voltage> {
        (0..y.len()).map(|slot| self.bus(y, slot).0).collect()
    }

    /// The voltages at the last point evaluated.
    pub fn phasors(&self) -> impl Iterator<Item = Complex64> {
        self.phasors.iter().map(|phasor| phasor.magnitude * phasor.direction)
    }

    /// Evaluates g and J at `y`, and returns ‖g‖.
    pub fn evaluate(&mut self, y: &[Pair]) -> f64 {
        self.evaluate_with::<true>(y)
    }

    /// Evaluates g alone, and leaves the system's matrix and factors as they are.
    pub fn evaluate_mismatch(&mut self, y: &[Pair]) -> f64 {
        self.evaluate_with::<false>(y)
    }

    fn evaluate_with<const JACOBIAN: bool>(&mut self, y: &[Pair]) -> f64 {
        let (roles, held) = (&self.roles, &self.held);
        let update = |first: usize, phasors: &mut [Phasor]| {
            for (slot, phasor) in (first..).zip(phasors) {
                let [angle, magnitude] = roles[slot].sort(y[slot], held[slot]).0;
                *phasor = Phasor { direction: Complex64::cis(angle), magnitude };
            }
        };
        if self.system.parallel && y.len() > BUSES_WORTH_SHARING {
            let (first, second) = self.phasors.split_at_mut(y.len() / 2);
            join(|| update(0, first), || update(y.len() / 2, second));
        } else {
            update(0, &mut self.phasors);
        }
        self.shortfall.fill([0.0; 2]);
        let mut unused = Matrix { diagonal: Vec::new(), links: Vec::new() };
        let jacobian = if JACOBIAN { self.system.matrix_mut() } else { &mut unused };
        let (pattern, admittance) = (self.grid.pattern(), &self.grid.admittance);
        // Until a bus's turn comes, its entry of `shortfall` gathers cᵢ.
        let (sums, roles) = (&mut self.shortfall[..], &self.roles[..]);
        for (j, &here) in self.phasors.iter().enumerate() {
            let mut sum = Complex64::new(sums[j][0], sums[j][1]);
            for (link, &i) in pattern.span(j).zip(pattern.of(j)) {
                let (i, [y_ij, y_ji]) = (i as usize, admittance.links[link]);
                let there = self.phasors[i];
                let turn = there.direction * here.direction.conj();
                let (w_ij, w_ji) = (turn * y_ij.conj(), (turn * y_ji).conj());
                sums[i] = [sums[i][0] + here.magnitude * w_ij.re, sums[i][1] + here.magnitude * w_ij.im];
                sum += there.magnitude * w_ji;
                if JACOBIAN {
                    let lower = coupling(there.magnitude * w_ij, here.magnitude, roles[j]);
                    jacobian.links[link] = Link::new(lower, coupling(here.magnitude * w_ji, there.magnitude, roles[i]));
                }
            }
            let own = here.magnitude * admittance.diagonal[j].conj();
            let power = here.magnitude * (sum + own);
            let (generation, load) = (roles[j].sort(y[j], self.held[j]).1, self.loads[j]);
            sums[j] = [generation[0] - load[0] - power.re, generation[1] - load[1] - power.im];
            if JACOBIAN {
                let by_angle = Complex64::new(-sum.im, sum.re) * here.magnitude;
                jacobian.diagonal[j] = block(by_angle, sum + 2.0 * own, roles[j], -1.0);
            }
        }
        self.evaluate_injections(y, JACOBIAN);
        norm(&self.shortfall)
    }

    /// The Newton flow at the last point evaluated. Costs one factorisation.
    pub fn flow(&mut self, f: &mut [Pair]) -> Result<(), Halt> {
        self.check_cancel()?;
        Ok(self.system.solve(&self.shortfall, f)?)
    }

    /// The sign of det J without the generated powers, from the factors of the last flow.
    pub fn determinant_sign(&self) -> Option<i8> {
        // Each generated power adds a factor of −1, and a slack has two.
        let is_odd = self.roles.iter().filter(|&&role| role == Role::Pv).count() % 2 == 1;
        self.system.is_negative().map(|negative| if negative == is_odd { 1 } else { -1 })
    }

    /// The part of a change of y that is angles and magnitudes.
    pub fn voltage_part(&self, change: &[Pair]) -> Vec<Voltage> {
        self.roles.iter().zip(change).map(|(role, &change)| role.sort(change, [0.0; 2]).0).collect()
    }

    pub fn flow_at(&mut self, y: &[Pair], f: &mut [Pair]) -> Result<(), Halt> {
        self.evaluate(y);
        self.flow(f)
    }

    pub fn check_cancel(&self) -> Result<(), Halt> {
        if self.cancel.requested() { Err(Halt::Cancelled) } else { Ok(()) }
    }

    /// ‖f‖, and the variable that sets it.
    pub fn fastest_variable(&self, f: &[Pair]) -> (f64, Variable) {
        let rate = norm(f);
        let index = f.as_flattened().iter().position(|value| value.abs() == rate).unwrap_or(0);
        let quantity = self.roles[index / 2].unknowns()[index % 2];
        (rate, Variable { quantity, bus: self.grid.number(index / 2), to_bus: None })
    }

    /// The largest of |θ′ᵢ − θ′ⱼ| over branches and |V′| over buses, and where it is.
    pub fn fastest_branch(&self, f: &[Pair]) -> (f64, Variable) {
        let rates = |slot: usize| self.roles[slot].sort(f[slot], [0.0; 2]).0;
        let (mut rate, mut place) = (0.0, (0, None));
        for j in 0..f.len() {
            let [angle, magnitude] = rates(j);
            if magnitude.abs() > rate {
                (rate, place) = (magnitude.abs(), (j, None));
            }
            for &i in self.grid.pattern().of(j) {
                let across = (rates(i as usize)[0] - angle).abs();
                if across > rate {
                    (rate, place) = (across, (j, Some(i as usize)));
                }
            }
        }
        let (bus, other) = (self.grid.number(place.0), place.1.map(|slot| self.grid.number(slot)));
        let variable = match other {
            Some(other) => {
                Variable { quantity: Quantity::BranchAngle, bus: bus.min(other), to_bus: Some(bus.max(other)) }
            }
            None => Variable { quantity: Quantity::Magnitude, bus, to_bus: None },
        };
        (rate, variable)
    }
}

/// How a bus's g depends on a neighbour, given ∂S/∂V and the neighbour's V and role.
#[inline(always)]
fn coupling(by_magnitude: Complex64, magnitude: f64, role: Role) -> Block {
    block(Complex64::new(by_magnitude.im, -by_magnitude.re) * magnitude, by_magnitude, role, 0.0)
}

/// The columns for a bus's two unknowns. `by_power` is ∂g/∂P and ∂g/∂Q, where those are unknown.
#[inline(always)]
pub(super) fn block(by_angle: Complex64, by_magnitude: Complex64, role: Role, by_power: f64) -> Block {
    let first = if role == Role::Slack { Complex64::new(by_power, 0.0) } else { by_angle };
    let second = if role == Role::Pq { by_magnitude } else { Complex64::new(0.0, by_power) };
    [[first.re, second.re], [first.im, second.im]]
}
