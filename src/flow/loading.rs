//! How far the loads and the generation are scaled from the file's.

use super::equations::Equations;
use super::grid::Grid;
use super::state::Role;
use crate::sparse::Pair;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Loading {
    /// Multiplies every load, active and reactive.
    pub load: f64,
    /// Multiplies every machine's MW. DC links keep to their schedules.
    pub generation: f64,
}

impl Grid {
    /// By slot: the scheduled P that is not a converter's, in per unit. The slack's is not scheduled.
    pub(crate) fn machine_outputs(&self) -> Vec<f64> {
        let mut outputs: Vec<f64> = (0..self.nodes.len()).map(|slot| self.supply(slot).generation[0]).collect();
        for converter in self.case.generators.iter().filter(|generator| generator.is_converter && generator.running) {
            if let Some(slot) = self.slot(converter.bus) {
                outputs[slot] -= converter.p_mw / self.case.base_mva;
            }
        }
        for (output, _) in outputs.iter_mut().zip(&self.nodes).filter(|(_, node)| node.role == Role::Slack) {
            *output = 0.0;
        }
        outputs
    }

    /// The most MW of the machines that run at a slot, if the file gives each a real figure.
    pub(crate) fn rating_mw(&self, slot: usize) -> Option<f64> {
        let here =
            self.case.generators.iter().filter(|generator| generator.running && self.slot(generator.bus) == Some(slot));
        // Files write 9999 for no limit.
        Some(here.map(|generator| generator.p_max_mw).sum()).filter(|&rating| rating > 0.0 && rating < 9999.0)
    }
}

impl Equations {
    pub fn loading(&self) -> Loading {
        Loading {
            load: self.load_scale,
            generation: self.generation_per_load.map_or(1.0, |part| part * self.load_scale),
        }
    }

    /// At 1 p.u., and scaled.
    pub fn load(&self, slot: usize) -> Pair {
        self.grid.loads[slot].map(|load| load * self.load_scale)
    }

    /// The generation follows, if it is tied to the load.
    pub fn scale_loads(&mut self, load_scale: f64) {
        self.load_scale = load_scale;
        if self.generation_per_load.is_some() {
            let rise = self.loading().generation - 1.0;
            for (slot, output) in self.grid.machine_outputs().into_iter().enumerate() {
                if self.grid.nodes[slot].role != Role::Slack {
                    self.held[slot][0] = self.grid.supply(slot).generation[0] + rise * output;
                }
            }
        }
    }

    /// The derivative of −g by the load scale, at the last point evaluated.
    pub fn deficit_by_load_scale(&self) -> Vec<Pair> {
        let mut slopes: Vec<Pair> = self.grid.loads.iter().map(|load| load.map(|load| -load)).collect();
        for (slot, excess) in self.load_excesses(|slot| self.phasors[slot].magnitude) {
            slopes[slot] = [0, 1].map(|side| slopes[slot][side] - excess[side]);
        }
        if let Some(part) = self.generation_per_load {
            for (slope, output) in slopes.iter_mut().zip(self.grid.machine_outputs()) {
                slope[0] += part * output;
            }
        }
        slopes
    }
}
