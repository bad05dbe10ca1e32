//! The buses at one step of a recorded run.

use std::sync::Arc;

use num_complex::Complex64;

use crate::case::Generator;
use crate::case::writer::BranchFlow;
use crate::flow::{Equations, Grid, Loading, Role, dispatched};
use crate::solver::{LimitEvent, Regulation, Solver};
use crate::sparse::Pair;

/// Which buses a recording keeps at each step.
#[derive(Clone, Debug, PartialEq)]
pub enum Keep {
    /// The voltages at these slots.
    Buses(Vec<usize>),
    Voltages,
    /// Voltages, mismatches and generation.
    Everything,
}

/// The buses at one step. Single precision is plenty for the eye, and halves the memory.
#[derive(Clone, Debug)]
pub struct Frame {
    pub voltages: Arc<[[f32; 2]]>,
    pub loading: Loading,
    powers: Option<Arc<Powers>>,
    /// Without those, the upper half of the bits of each bus's mismatch: enough for a colour.
    rough_mismatches: Option<Arc<[u16]>>,
}

/// P and Q, in per unit.
#[derive(Debug)]
struct Powers {
    mismatches: Vec<[f32; 2]>,
    /// By slot, for the few buses that have any.
    generation: Box<[(usize, [f32; 2])]>,
}

impl Frame {
    /// The mismatch in P and Q, then the generated P and Q, in per unit.
    pub fn powers(&self, slot: usize) -> Option<[f32; 4]> {
        let Powers { mismatches, generation } = &**self.powers.as_ref()?;
        let [p, q] = generation.binary_search_by_key(&slot, |entry| entry.0).map_or([0.0; 2], |at| generation[at].1);
        Some([mismatches[slot][0], mismatches[slot][1], p, q])
    }

    /// The larger of a bus's two mismatches. Infinite where it is not a number.
    pub fn mismatch(&self, slot: usize) -> f32 {
        let size = |part: f32| part.abs().min(f32::INFINITY);
        match (&self.powers, &self.rough_mismatches) {
            (Some(powers), _) => size(powers.mismatches[slot][0]).max(size(powers.mismatches[slot][1])),
            (None, rough) => rough.as_ref().map_or(0.0, |rough| f32::from_bits(u32::from(rough[slot]) << 16)),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let powers =
            self.powers.as_ref().map_or(0, |all| size_of_val(&*all.mismatches) + size_of_val(&*all.generation));
        size_of_val(&*self.voltages) + powers + self.rough_mismatches.as_deref().map_or(0, size_of_val)
    }

    fn without_powers(&self) -> Self {
        let rough = (0..self.voltages.len()).map(|slot| (self.mismatch(slot).to_bits() >> 16) as u16);
        Self {
            voltages: self.voltages.clone(),
            loading: self.loading,
            powers: None,
            rough_mismatches: Some(rough.collect()),
        }
    }

    pub fn phasor(&self, slot: usize) -> Complex64 {
        let [_, magnitude] = self.voltages[slot];
        let (sine, cosine) = self.voltages[slot][0].sin_cos();
        Complex64::new((magnitude * cosine).into(), (magnitude * sine).into())
    }

    /// For each branch of the case.
    pub fn flows(&self, grid: &Grid) -> Vec<BranchFlow> {
        grid.flows(&(0..self.voltages.len()).map(|slot| self.phasor(slot)).collect::<Vec<_>>(), self.loading)
    }

    /// The generators of the case with their outputs here. A frame without its powers has none to share out.
    pub fn generators(&self, grid: &Grid) -> Vec<Generator> {
        let generated = |slot| {
            [2, 3].map(|part| self.powers(slot).map_or(f64::NAN, |powers| f64::from(powers[part]) * grid.case.base_mva))
        };
        let magnitude = |bus| grid.slot(bus).map_or(1.0, |slot| f64::from(self.voltages[slot][1].abs()));
        dispatched(grid, self.loading, generated, magnitude)
    }

    pub fn capture(solver: &Solver, keep: &Keep) -> Self {
        let (equations, y) = solver.state();
        let voltage = |slot: usize| equations.bus(y, slot).0.map(|value| value as f32);
        let powers = || {
            let generation = (0..y.len()).map(equations.generation(y)).map(|[p, q]| [p as f32, q as f32]).enumerate();
            Arc::new(Powers {
                mismatches: equations.deficit.iter().map(|&[p, q]| [-p as f32, -q as f32]).collect(),
                generation: generation.filter(|entry| entry.1 != [0.0; 2]).collect::<Vec<_>>().as_slice().into(),
            })
        };
        let voltages = match keep {
            Keep::Buses(slots) => slots.iter().copied().map(voltage).collect(),
            Keep::Voltages | Keep::Everything => (0..y.len()).map(voltage).collect(),
        };
        let powers = (!matches!(keep, Keep::Buses(_))).then(powers);
        let frame = Self { voltages, loading: equations.loading(), powers, rough_mismatches: None };
        if *keep == Keep::Voltages { frame.without_powers() } else { frame }
    }
}

/// All that is needed to stand at a recorded point again.
#[derive(Clone)]
pub struct Snapshot {
    pub grid: Arc<Grid>,
    pub(super) frame: Frame,
    pub(super) at_limits: Vec<LimitEvent>,
}

impl PartialEq for Snapshot {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.frame.voltages, &other.frame.voltages)
    }
}

impl Snapshot {
    /// Evaluates the equations there, to single precision, and returns the point. A frame without its
    /// powers gets the file's generation, which changes neither J nor the angles and magnitudes of f.
    pub fn restore(&self, equations: &mut Equations) -> Vec<Pair> {
        let mut y = vec![[0.0; 2]; self.grid.nodes.len()];
        let Loading { load, generation } = self.frame.loading;
        equations.generation_per_load = (generation != 1.0).then(|| if load > 0.0 { generation / load } else { 0.0 });
        equations.reset(&mut y, load, |_, node| node.voltage);
        let limited: foldhash::HashMap<u32, Regulation> =
            self.at_limits.iter().map(|event| (event.bus, event.to)).collect();
        for (slot, voltage) in (0..y.len()).zip(self.frame.voltages.iter()) {
            if let Some(&limit) = limited.get(&self.grid.number(slot)) {
                equations.roles[slot] = Role::Pq;
                equations.held[slot][1] = self.grid.supply(slot).q_range[usize::from(limit == Regulation::QMax)];
            }
            y[slot] = equations.roles[slot].sort(voltage.map(f64::from), self.grid.supply(slot).generation).0;
        }
        if let Some(powers) = &self.frame.powers {
            // g is linear in the generated powers, so the recorded mismatches give them.
            equations.evaluate_mismatch(&y);
            for (slot, role) in equations
                .roles
                .iter()
                .enumerate()
                .filter(|(slot, _)| self.grid.remotely_held().all(|held| held != *slot))
            {
                for side in (0..2).filter(|&side| role.unknown_voltage()[side] == 0.0) {
                    y[slot][side] -= equations.deficit[slot][side] + f64::from(powers.mismatches[slot][side]);
                }
            }
        }
        equations.evaluate(&y);
        y
    }
}
