//! Normal noise that follows from a seed and a bus's number alone.
//!
//! Saved experiments rely on these exact values. A crate's generators and distributions may change
//! between its versions, and a platform's own logarithm may differ in the last bit.

use std::f64::consts::TAU;

/// The output function of Steele, Lea and Flood's SplitMix64.
fn scramble(state: u64) -> u64 {
    let z = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

/// With mean 0 and standard deviation 1, by Box and Muller's transform.
pub fn standard_normal(seed: u64, bus: u32) -> f64 {
    let uniform = |draw: u64| {
        let bits = scramble(scramble(seed) ^ (u64::from(bus) << 1 | draw)) >> 11;
        (bits + 1) as f64 / (1u64 << 53) as f64
    };
    (-2.0 * libm::log(uniform(0))).sqrt() * libm::cos(TAU * uniform(1))
}
