//! What belongs to a branch beyond MATPOWER's model, and so comes, goes and changes with it.

use std::sync::Arc;

use num_complex::Complex64;

/// Admittances are in per unit.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fittings {
    /// At its two buses: a line's reactors, or a transformer's magnetising branch.
    pub shunts: [Complex64; 2],
    /// Beside the charging: half at each end, behind the tap.
    pub conductance: f64,
    /// Whether the charging of the from end stands at the bus.
    pub charges_before_tap: bool,
    pub correction: Option<Correction>,
}

/// A factor on a transformer's impedance. The branch's own impedance includes it.
#[derive(Clone, Debug, PartialEq)]
pub struct Correction {
    /// At least one, in ascending order.
    pub points: Arc<[(f64, Complex64)]>,
    pub argument: Argument,
}

/// What a table is looked up by. A winding's ratio and angle may differ from those of its branch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Argument {
    TapTimes(f64),
    ShiftPlus(f64),
}

impl Correction {
    /// Beyond its ends, a table keeps its last factor.
    pub fn factor(&self, tap: f64, shift_deg: f64) -> Complex64 {
        let at = match self.argument {
            Argument::TapTimes(scale) => tap * scale,
            Argument::ShiftPlus(offset) => shift_deg + offset,
        };
        match self.points.partition_point(|point| point.0 < at) {
            0 => self.points[0].1,
            next if next == self.points.len() => self.points[next - 1].1,
            next => {
                let ((left, low), (right, high)) = (self.points[next - 1], self.points[next]);
                low + (high - low) * (at - left) / (right - left)
            }
        }
    }
}
