//! The numbers of Huang, Milano and Tzounas, and the choices that their paper leaves open.

use crate::solver::{Key, Method};

#[derive(Clone, Copy)]
pub struct Counts {
    pub steps: usize,
    pub inner: Option<usize>,
    pub seconds: f64,
}

/// In the order of [`Method::PAPER`]. `None` is "diverges".
pub type Column = [Option<Counts>; 7];

const fn counts(steps: usize, inner: Option<usize>, seconds: f64) -> Option<Counts> {
    Some(Counts { steps, inner, seconds })
}

pub const TABLE_II: Column = [
    counts(25, None, 5.89),
    counts(12, None, 6.93),
    counts(19, None, 10.24),
    counts(25, None, 4.61),
    counts(24, Some(139), 18.69),
    counts(11, None, 2.82),
    counts(7, Some(126), 17.39),
];
pub const TABLE_III: Column = [
    None,
    None,
    None,
    counts(25, None, 4.56),
    counts(23, Some(135), 18.02),
    counts(12, None, 3.67),
    counts(7, Some(102), 16.54),
];
/// The percentage of [`STARTS`] values of α in (1, 2] that converge.
pub const TABLE_IV: [f64; 7] = [39.80, 32.78, 33.40, 65.93, 82.25, 68.32, 82.28];
pub const STARTS: usize = 500;

/// A method's entry in one of those tables.
pub fn of<T: Copy>(table: &[T; 7], method: Method) -> Option<T> {
    Method::PAPER.iter().position(|&own| own == method).map(|index| table[index])
}

/// Another way to read the paper. None is known to be the authors'.
pub struct Reading {
    pub method: Method,
    /// They follow "with".
    pub words: &'static str,
    pub setting: (Key, &'static str),
}

const TIGHTER: &str = "a tolerance of 10⁻⁸";
pub const READINGS: [Reading; 6] = [
    Reading { method: Method::Fem, words: "damping, h = 0.5", setting: (Key::H, "0.5") },
    Reading { method: Method::BemJ, words: TIGHTER, setting: (Key::Tol, "1e-8") },
    Reading { method: Method::BemJ1Qss, words: TIGHTER, setting: (Key::Tol, "1e-8") },
    Reading {
        method: Method::BemJ1Qss,
        words: "h from the last step's f",
        setting: (Key::Rule, "if(k == 1, 1, dq / f_last)"),
    },
    Reading { method: Method::BemJ1Qss, words: "h from the mismatch", setting: (Key::Rule, "if(k == 1, 1, dq / g)") },
    Reading { method: Method::BemJQss, words: TIGHTER, setting: (Key::Tol, "1e-8") },
];
