//! Whether a solution of the equations is one at which a grid could operate.

use crate::flow::{Grid, Voltage};

pub const LOWEST_PU: f64 = 0.5;
pub const HIGHEST_PU: f64 = 1.6;

/// Slots, the worst first in each list.
#[derive(Debug, Default)]
pub struct Implausibilities {
    pub low: Vec<usize>,
    pub high: Vec<usize>,
    /// The ends of branches with more than 90° across their impedance.
    pub twisted: Vec<[usize; 2]>,
}

impl Implausibilities {
    pub fn of(grid: &Grid, voltages: &[Voltage]) -> Self {
        let magnitude = |slot: usize| voltages[slot][1].abs();
        let sorted = |odd: &dyn Fn(f64) -> bool, sign: f64| {
            let mut slots: Vec<usize> = (0..voltages.len()).filter(|&slot| odd(magnitude(slot))).collect();
            slots.sort_by(|&a, &b| (sign * magnitude(a)).total_cmp(&(sign * magnitude(b))));
            slots
        };
        let twisted = grid.branches().filter(|&([from, to], branch)| {
            let across = voltages[from][0] - voltages[to][0] - branch.shift_deg.to_radians();
            (if across.abs() < 1.5 { 1.0 } else { across.cos() }) * voltages[from][1] * voltages[to][1] < 0.0
        });
        Self {
            low: sorted(&|v| v < LOWEST_PU, 1.0),
            high: sorted(&|v| v > HIGHEST_PU, -1.0),
            twisted: twisted.map(|(ends, _)| ends).collect(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.low.is_empty() && self.high.is_empty() && self.twisted.is_empty()
    }
}
