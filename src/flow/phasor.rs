//! The phasors of many voltages at once.
//!
//! The system's sine costs as much as the rest of g, and its last bit differs between platforms. This one
//! takes away the nearest multiple of π/2 and sums Taylor's series, in operations that vectorise.

use std::f64::consts::FRAC_2_PI;

use num_complex::{Complex, Complex32, Complex64};

use super::state::Role;
use crate::sparse::{LANES, Lanes, Pair};

/// π/2 in three parts. The first two are so short that their multiples are exact.
const QUARTER_TURN: [f64; 3] = [1.570_796_326_734_125_6, 6.077_100_506_303_966e-11, 2.022_266_248_795_950_6e-21];
const EXACT_UP_TO: f64 = 1e6;
/// Adding this rounds to a whole number, and leaves that in the lowest bits.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
/// The series' coefficients: ±1/n!.
const TERMS: [f64; 18] = {
    let mut terms = [1.0; 18];
    let mut n = 2;
    while n < terms.len() {
        terms[n] = -terms[n - 2] / (n * (n - 1)) as f64;
        n += 1;
    }
    terms
};

#[derive(Clone, Copy, Default)]
pub struct Phasor<T = f64> {
    pub direction: Complex<T>,
    pub magnitude: T,
}

#[inline(always)]
fn cosine_and_sine(angle: f64) -> Pair {
    let rounded = angle * FRAC_2_PI + ROUNDER;
    let (quarters, quadrant) = (rounded - ROUNDER, rounded.to_bits());
    let rest = angle - quarters * QUARTER_TURN[0] - quarters * QUARTER_TURN[1] - quarters * QUARTER_TURN[2];
    let square = rest * rest;
    let mut even = TERMS[16];
    let mut odd = TERMS[17];
    for n in (1..8).rev() {
        even = even * square + TERMS[2 * n];
        odd = odd * square + TERMS[2 * n + 1];
    }
    let cosine = (1.0 + square * even).to_bits();
    let sine = (rest + rest * square * odd).to_bits();
    let swap = (cosine ^ sine) & (quadrant & 1).wrapping_neg();
    [
        f64::from_bits(cosine ^ swap ^ (quadrant.wrapping_add(1) & 2) << 62),
        f64::from_bits(sine ^ swap ^ (quadrant & 2) << 62),
    ]
}

#[inline(always)]
pub fn in_lanes([Lanes(angles), magnitude]: Pair<Lanes>) -> Phasor<Lanes> {
    let [mut cosines, mut sines] = [[0.0; LANES]; 2];
    let mut are_small = true;
    for lane in 0..LANES {
        [cosines[lane], sines[lane]] = cosine_and_sine(angles[lane]);
        are_small &= angles[lane].abs() < EXACT_UP_TO;
    }
    if !are_small {
        [cosines, sines] = mended(angles, [cosines, sines]);
    }
    Phasor { direction: Complex::new(Lanes(cosines), Lanes(sines)), magnitude }
}

#[cold]
fn mended(angles: [f64; LANES], [mut cosines, mut sines]: [[f64; LANES]; 2]) -> [[f64; LANES]; 2] {
    for lane in (0..LANES).filter(|&lane| angles[lane].abs() >= EXACT_UP_TO) {
        cosines[lane] = libm::cos(angles[lane]);
        sines[lane] = libm::sin(angles[lane]);
    }
    [cosines, sines]
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
pub fn fill(phasors: &mut [Phasor], roles: &[Role], y: &[Pair], held: &[Pair]) {
    for (first, phasors) in (0..).step_by(LANES).zip(phasors.chunks_mut(LANES)) {
        let mut voltage = [Lanes::default(); 2];
        for (lane, slot) in (first..first + phasors.len()).enumerate() {
            [voltage[0].0[lane], voltage[1].0[lane]] = roles[slot].sort(y[slot], held[slot]).0;
        }
        let Phasor { direction, magnitude } = in_lanes(voltage);
        for (lane, phasor) in phasors.iter_mut().enumerate() {
            let direction = Complex64::new(direction.re.0[lane], direction.im.0[lane]);
            *phasor = Phasor { direction, magnitude: magnitude.0[lane] };
        }
    }
}

/// From θ and V, in single precision.
#[multiversion::multiversion(targets("x86_64+avx2"))]
pub fn rough_phasors(voltages: &[[f32; 2]]) -> Vec<Complex32> {
    let mut phasors = vec![Complex32::ZERO; voltages.len()];
    for (phasor, &[angle, magnitude]) in phasors.iter_mut().zip(voltages) {
        let [cosine, sine] = cosine_and_sine(angle.into());
        *phasor = Complex32::new(cosine as f32, sine as f32) * magnitude;
    }
    phasors
}
