//! g and J at a point, and f from them.

use std::sync::Arc;

use num_complex::Complex64;

use super::balance::{Point, balance};
use super::cancel::Cancel;
use super::grid::Grid;
use super::node::Node;
use super::phasor::{self, Phasor};
use super::state::{Quantity, Role, Variable, Voltage, determinant_sign};
use crate::sparse::{Pair, Singular, System, join, largest, largest_entry, norm, sum_by_halves};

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

pub struct Equations {
    pub grid: Arc<Grid>,
    pub roles: Vec<Role>,
    pub held: Vec<Pair>,
    pub(super) load_scale: f64,
    /// If the generation follows the load: its scale over the load's.
    pub generation_per_load: Option<f64>,
    /// Whether plants that share a voltage keep to their own reactive limits.
    pub keeps_limits: bool,
    /// −g at the last point evaluated: the right-hand side of the flow.
    pub deficit: Vec<Pair>,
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
            load_scale: 1.0,
            generation_per_load: None,
            keeps_limits: false,
            deficit: vec![[0.0; 2]; size],
            system: System::new(&grid.analysis),
            cancel: Cancel::default(),
            phasors: vec![Phasor::default(); size],
        }
    }

    /// Puts every bus back in its own role, with the file's generation and the given voltage.
    /// What a bus holds, it holds at the file's value.
    pub fn reset(&mut self, y: &mut [Pair], load_scale: f64, voltage: impl Fn(usize, &Node) -> Voltage) {
        for (slot, node) in self.grid.nodes.iter().enumerate() {
            self.roles[slot] = node.role;
            let generation = self.grid.supply(slot).generation;
            y[slot] = node.role.sort(voltage(slot, node), generation).0;
            self.held[slot] = node.role.sort(node.voltage, generation).1;
        }
        self.scale_loads(load_scale);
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

    /// Puts −g at another point in `deficit`, and keeps that of the last point evaluated, with its factors.
    pub fn deficit_at(&mut self, y: &[Pair], deficit: &mut Vec<Pair>) {
        std::mem::swap(&mut self.deficit, deficit);
        self.evaluate_mismatch(y);
        std::mem::swap(&mut self.deficit, deficit);
    }

    fn evaluate_with<const JACOBIAN: bool>(&mut self, y: &[Pair]) -> f64 {
        let Self { grid, roles, held, load_scale, phasors, system, .. } = self;
        let halves = grid.analysis.halves();
        let parallel = system.parallel && halves.is_some();
        let borders @ [middle, _] = grid.analysis.borders();
        let (first, second) = phasors.split_at_mut(middle);
        join(
            parallel,
            || phasor::fill(first, roles, y, held),
            || phasor::fill(second, &roles[middle..], &y[middle..], &held[middle..]),
        );
        let point = Point { grid, roles, y, held, load_scale: *load_scale, phasors };
        let parts = if JACOBIAN { system.matrix_mut().split(grid.pattern(), borders) } else { Default::default() };
        sum_by_halves(halves, parallel, &mut self.deficit, parts, |slots, mut sums, jacobian| {
            balance::<JACOBIAN>(&point, slots, &mut sums, jacobian);
        });
        self.evaluate_injections(y, JACOBIAN);
        norm(&self.deficit)
    }

    /// The Newton flow at the last point evaluated. Costs one factorisation.
    pub fn flow(&mut self, f: &mut [Pair]) -> Result<(), Halt> {
        self.check_cancel()?;
        Ok(self.system.solve(&self.deficit, f)?)
    }

    /// The sign of det J without the generated powers, from the factors of the last flow.
    pub fn determinant_sign(&self) -> Option<i8> {
        self.system.is_negative().map(|is_negative| determinant_sign(&self.roles, is_negative))
    }

    /// The part of a change of y that is angles and magnitudes.
    pub fn voltage_part(&self, change: &[Pair]) -> Vec<Voltage> {
        self.roles.iter().zip(change).map(|(role, &change)| role.sort(change, [0.0; 2]).0).collect()
    }

    /// The largest of them.
    pub fn largest_voltage_change(&self, change: &[Pair]) -> f64 {
        largest(self.roles.iter().zip(change).flat_map(|(role, &change)| role.sort(change, [0.0; 2]).0))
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
        let (rate, index) = largest_entry(f);
        let quantity = self.roles[index / 2].unknowns()[index % 2];
        (rate, Variable { quantity, bus: self.grid.number(index / 2), to_bus: None })
    }

    /// The largest of |θ′ᵢ − θ′ⱼ| over branches and |V′| over buses, and where it is.
    pub fn fastest_branch(&self, f: &[Pair]) -> (f64, Variable) {
        let rates = |slot: usize| self.roles[slot].sort(f[slot], [0.0; 2]).0;
        let mut rate = 0.0;
        let mut place = (0, None);
        for j in 0..f.len() {
            let [angle, magnitude] = rates(j);
            if magnitude.abs() > rate {
                rate = magnitude.abs();
                place = (j, None);
            }
            for &i in self.grid.pattern().of(j) {
                let across = (rates(i as usize)[0] - angle).abs();
                if across > rate {
                    rate = across;
                    place = (j, Some(i as usize));
                }
            }
        }
        let bus = self.grid.number(place.0);
        let other = place.1.map(|slot| self.grid.number(slot));
        let variable = match other {
            Some(other) => {
                Variable { quantity: Quantity::BranchAngle, bus: bus.min(other), to_bus: Some(bus.max(other)) }
            }
            None => Variable { quantity: Quantity::Magnitude, bus, to_bus: None },
        };
        (rate, variable)
    }
}
