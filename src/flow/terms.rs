//! What a branch and a bus add to g and J.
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

use num_complex::{Complex, Complex64};

use super::phasor::Phasor;
use super::state::Role;
use crate::sparse::{Block, Pair, Real};

#[inline(always)]
fn widened<T: Real>(value: Complex64) -> Complex<T> {
    Complex::new(value.re.into(), value.im.into())
}

/// Between the buses i and j, as seen from each.
pub struct LinkTerms<T> {
    w: [Complex<T>; 2],
    magnitudes: [T; 2],
}

impl<T: Real> LinkTerms<T> {
    #[inline(always)]
    pub fn new(i: Phasor<T>, j: Phasor<T>, [y_ij, y_ji]: [Complex64; 2]) -> Self {
        let turn = i.direction * j.direction.conj();
        Self {
            w: [turn * widened::<T>(y_ij.conj()), (turn * widened::<T>(y_ji)).conj()],
            magnitudes: [i.magnitude, j.magnitude],
        }
    }

    /// Adds to cᵢ (`side` 0) or cⱼ (1).
    #[inline(always)]
    pub fn add_to(&self, side: usize, sum: &mut Pair<T>) {
        let term = self.w[side] * self.magnitudes[1 - side];
        *sum = [sum[0] + term.re, sum[1] + term.im];
    }

    /// How the g of one side depends on the other, which has this role.
    #[inline(always)]
    pub fn coupling(&self, side: usize, role: Role) -> Block<T> {
        // Factors take the place of branches, since a neighbour's role cannot be predicted.
        let [has_angle, has_magnitude] = role.unknown_voltage();
        let power = self.w[side] * self.magnitudes[side];
        let by_angle = Complex::new(power.im, -power.re) * (self.magnitudes[1 - side] * has_angle.into());
        let by_magnitude = power * T::from(has_magnitude);
        [[by_angle.re, by_magnitude.re], [by_angle.im, by_magnitude.im]]
    }
}

pub struct BusTerms<T> {
    sum: Complex<T>,
    own: Complex<T>,
    magnitude: T,
}

impl<T: Real> BusTerms<T> {
    /// From Vᵢ, cᵢ and Yᵢᵢ.
    #[inline(always)]
    pub fn new(magnitude: T, [re, im]: Pair<T>, admittance: Complex64) -> Self {
        Self { sum: Complex::new(re, im), own: widened::<T>(admittance.conj()) * magnitude, magnitude }
    }

    /// −g, from generation less load.
    #[inline(always)]
    pub fn deficit(&self, [p, q]: Pair<T>) -> Pair<T> {
        let power = (self.sum + self.own) * self.magnitude;
        [p - power.re, q - power.im]
    }

    #[inline(always)]
    pub fn diagonal(&self, role: Role) -> Block<T> {
        let by_angle = Complex::new(-self.sum.im, self.sum.re) * self.magnitude;
        block(by_angle, self.sum + self.own * T::from(2.0), role, -1.0)
    }
}

/// The columns for a bus's two unknowns. `by_power` is ∂g/∂P and ∂g/∂Q, where those are unknown.
#[inline(always)]
pub fn block<T: Real>(by_angle: Complex<T>, by_magnitude: Complex<T>, role: Role, by_power: f64) -> Block<T> {
    let first = if role == Role::Slack { widened(Complex64::new(by_power, 0.0)) } else { by_angle };
    let second = if role == Role::Pq { by_magnitude } else { widened(Complex64::new(0.0, by_power)) };
    [[first.re, second.re], [first.im, second.im]]
}
