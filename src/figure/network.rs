//! Thousands of buses and branches as one layer of a figure.

use std::sync::{Arc, OnceLock};

use num_complex::Complex32;

use super::colour::{Colour, Ramp};
use crate::case::Case;
use crate::layout::Layout;

/// With fewer buses, a second thread costs more than it saves.
const WORTH_A_THREAD: usize = 10_000;

/// What stays the same from step to step. Buses and branches are in the case's order.
#[derive(Debug)]
pub struct Wiring {
    pub layout: Layout,
    pub numbers: Vec<u32>,
    pub branches: Vec<[u32; 2]>,
    pub in_service: Vec<bool>,
    /// Each branch's admittances over its rating, made when loadings are first asked for.
    pub rated_ports: OnceLock<Vec<[[Complex32; 2]; 2]>>,
}

/// `None` has no value to show.
#[derive(Debug)]
pub struct Network {
    pub wiring: Arc<Wiring>,
    pub ramp: Ramp,
    pub buses: Vec<Option<u8>>,
    pub branches: Vec<Option<u8>>,
}

impl Wiring {
    pub fn new(case: &Case, layout: Layout) -> Self {
        Self {
            layout,
            rated_ports: OnceLock::new(),
            numbers: case.buses.iter().map(|bus| bus.number).collect(),
            branches: case.branches.iter().map(|branch| [branch.from as u32, branch.to as u32]).collect(),
            in_service: case.branches.iter().map(|branch| branch.in_service).collect(),
        }
    }

    /// Two passes over the network. The second gets a thread of its own, since the pool's may be busy solving.
    pub fn do_both(&self, first: impl FnOnce(), second: impl FnOnce() + Send) {
        std::thread::scope(|scope| {
            match self.numbers.len() < WORTH_A_THREAD {
                true => second(),
                false => {
                    scope.spawn(second);
                }
            }
            first();
        });
    }
}

impl Network {
    pub fn bus_colour(&self, level: Option<u8>) -> Colour {
        level.map_or(Colour::Rule, |level| Colour::Level(self.ramp, level))
    }

    /// Where marks crowd, the one with the highest rank shows. No two levels share one.
    pub fn rank(&self, level: u8) -> u8 {
        match (self.ramp, level) {
            (Ramp::Signed, 128..) => 2 * (level - 128),
            (Ramp::Signed, _) => 2 * (127 - level) + 1,
            _ => level,
        }
    }
}

/// A colour and an opacity.
pub fn branch_colour(level: Option<u8>) -> (Colour, f32) {
    level.map_or((Colour::Muted, 0.4), |level| (Colour::Level(Ramp::Strain, level), 1.0))
}
