//! Whether a solution of the equations is one at which a grid could operate.

use std::f64::consts::{PI, TAU};

use crate::case::Branch;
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

/// No grid is run above this, though it may be the solution of a poor model.
const FAR_TOO_HIGH_PU: f64 = 1.3;
/// Within these, a solution with det J > 0 is taken to be on the upper branch. Two noses in a row would hide each other.
const EASY_PU: f64 = 0.8;
const EASY_ACROSS: f64 = std::f64::consts::FRAC_PI_3;

/// Whether no choice of whole turns for the buses brings every branch within half a turn.
fn is_wound(grid: &Grid, voltages: &[Voltage]) -> bool {
    let turns = |([from, to], branch): ([usize; 2], &Branch)| {
        ((voltages[from][0] - voltages[to][0] - branch.shift_deg.to_radians()) / TAU).round()
    };
    if grid.branches().all(|branch| turns(branch) == 0.0) {
        return false;
    }
    // Shifts of 330° and −30° are the same, so only the turns beyond those of the grid at no load count.
    let unloaded = grid.angles_along_a_tree();
    let shifted = |([from, to], branch): ([usize; 2], &Branch)| {
        ((unloaded[from] - unloaded[to] - branch.shift_deg.to_radians()) / TAU).round()
    };
    let of_buses = grid.sums_along_a_tree(|_| 0.0, |branch| turns(branch) - shifted(branch));
    grid.branches().any(|branch @ ([from, to], _)| of_buses[from] - of_buses[to] != turns(branch) - shifted(branch))
}

/// What a solution looks like, at a glance that costs no factorisation.
#[derive(Clone, Copy, Debug)]
pub struct Look {
    lowest_pu: f64,
    highest_pu: f64,
    /// The largest angle across the impedance of a branch.
    widest: f64,
    /// At light load det J is positive, unless a reactance is negative, and it changes sign at a nose.
    is_past_a_nose: bool,
    /// The angles round some loop add up to a whole turn, so power circles there.
    is_wound: bool,
}

impl Look {
    pub fn of(grid: &Grid, voltages: &[Voltage], determinant_sign: Option<i8>) -> Self {
        let magnitudes = || voltages.iter().map(|voltage| voltage[1].abs());
        let across = |([from, to], branch): ([usize; 2], &Branch)| {
            let flip = if voltages[from][1] * voltages[to][1] < 0.0 { PI } else { 0.0 };
            let angle = (voltages[from][0] - voltages[to][0] - branch.shift_deg.to_radians() + flip).abs();
            if angle < PI { angle } else { (angle - TAU * (angle / TAU).round()).abs() }
        };
        Self {
            lowest_pu: magnitudes().fold(f64::INFINITY, f64::min),
            highest_pu: magnitudes().fold(0.0, f64::max),
            widest: grid.branches().map(across).fold(0.0, f64::max),
            is_past_a_nose: determinant_sign == Some(-1),
            is_wound: is_wound(grid, voltages),
        }
    }

    pub fn is_plausible(&self) -> bool {
        self.lowest_pu >= LOWEST_PU && self.highest_pu <= HIGHEST_PU && self.widest <= PI / 2.0
    }

    pub fn is_far_too_high(&self) -> bool {
        self.highest_pu > FAR_TOO_HIGH_PU
    }

    pub fn is_an_operating_point(&self) -> bool {
        self.is_plausible() && !self.is_far_too_high() && !self.is_past_a_nose && !self.is_wound
    }

    /// Whether nothing about it suggests a lower branch. Only light load can confirm that.
    pub fn is_plainly_the_upper_branch(&self) -> bool {
        self.is_an_operating_point() && self.lowest_pu >= EASY_PU && self.widest <= EASY_ACROSS
    }

    /// Whether a branch is so heavily loaded that it may be past its nose, though the voltages look right.
    pub fn is_stressed(&self) -> bool {
        self.widest > 40f64.to_radians() || self.lowest_pu < 0.85
    }

    /// Of two solutions, the one with less is the likelier operating point.
    pub fn oddness(&self) -> f64 {
        let off_nominal = (1.0 - self.lowest_pu).max(self.highest_pu - 1.0);
        off_nominal
            + 0.2 * self.widest
            + 0.1 * f64::from(self.is_past_a_nose)
            + f64::from(!self.is_plausible())
            + f64::from(self.is_wound)
    }
}
