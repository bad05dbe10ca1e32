//! What the two unknowns of a bus are.
//!
//! A bus has four quantities. Two are held, and two are in y: one of θ and P, then one of V and Q.
//! So J has a 2×2 block for every bus, and its pattern stays the same when a bus changes role.

use num_complex::Complex64;
use serde::Serialize;

use crate::sparse::Pair;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    /// y holds θ and V.
    #[default]
    Pq,
    /// y holds θ and Q.
    Pv,
    /// y holds P and Q.
    Slack,
}

/// θ in radians, then V in per unit.
pub type Voltage = Pair;

impl Role {
    /// The voltage and the generated (P, Q), from the unknown and the held pair. Its own inverse.
    #[inline(always)]
    pub fn sort<T: Copy>(self, unknown: Pair<T>, held: Pair<T>) -> (Pair<T>, Pair<T>) {
        let (angle, active) = if self == Self::Slack { (held[0], unknown[0]) } else { (unknown[0], held[0]) };
        let (magnitude, reactive) = if self == Self::Pq { (unknown[1], held[1]) } else { (held[1], unknown[1]) };
        ([angle, magnitude], [active, reactive])
    }

    /// For θ and for V: 1 if it is in y, and otherwise 0.
    #[inline(always)]
    pub fn unknown_voltage(self) -> Pair {
        match self {
            Self::Pq => [1.0, 1.0],
            Self::Pv => [1.0, 0.0],
            Self::Slack => [0.0, 0.0],
        }
    }

    pub fn unknowns(self) -> [Quantity; 2] {
        match self {
            Self::Pq => [Quantity::Angle, Quantity::Magnitude],
            Self::Pv => [Quantity::Angle, Quantity::Reactive],
            Self::Slack => [Quantity::Active, Quantity::Reactive],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Quantity {
    Angle,
    Magnitude,
    Active,
    Reactive,
    /// The angle across the branch to `to_bus`.
    BranchAngle,
}

impl Quantity {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Angle => "θ",
            Self::Magnitude => "V",
            Self::Active => "P",
            Self::Reactive => "Q",
            Self::BranchAngle => "Δθ",
        }
    }

    /// In which the solver, and so Δq, measures it.
    pub(crate) fn unit(self) -> &'static str {
        if matches!(self, Self::Angle | Self::BranchAngle) { "rad" } else { "p.u." }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Variable {
    pub quantity: Quantity,
    pub bus: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to_bus: Option<u32>,
}

impl std::fmt::Display for Variable {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.to_bus {
            Some(to_bus) => write!(out, "{} of branch {}-{to_bus}", self.quantity.symbol(), self.bus),
            None => write!(out, "{} at bus {}", self.quantity.symbol(), self.bus),
        }
    }
}

/// The sign of det J without the generated powers, from that with them. Each adds a factor of −1, and a slack has two.
pub fn determinant_sign(roles: &[Role], is_negative: bool) -> i8 {
    if roles.iter().fold(is_negative, |is_negative, &role| is_negative ^ (role == Role::Pv)) { -1 } else { 1 }
}

/// How far apart two voltages are, whatever whole turns lie between their angles.
pub fn phasor_distance([angle, magnitude]: Voltage, [other_angle, other_magnitude]: Voltage) -> f64 {
    (Complex64::from_polar(magnitude, angle - other_angle) - other_magnitude).norm_sqr().sqrt()
}
