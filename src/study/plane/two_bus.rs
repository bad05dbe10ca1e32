//! A slack and one load bus, where the whole Newton flow fits in the (θ, V) plane.
//!
//! The load bus's mismatch is −g = a − V c − V² w, with c = c₀ exp(jθ). All else follows by hand.

use std::f64::consts::TAU;
use std::sync::Arc;

use num_complex::Complex64;

use super::streamlines::{self, Bounds};
use crate::flow::{Equations, Grid, Role, Voltage};

#[derive(Clone, Copy, Debug)]
pub struct TwoBus {
    /// The load bus.
    pub slot: usize,
    a: Complex64,
    c0: Complex64,
    w: Complex64,
}

impl TwoBus {
    pub fn of(grid: &Arc<Grid>, load_scale: f64) -> Option<Self> {
        if grid.nodes.len() != 2 || !grid.case.dependent_loads.is_empty() {
            return None;
        }
        let slot = grid.nodes.iter().position(|node| node.role == Role::Pq)?;
        let mut equations = Equations::new(grid);
        let mut y = [[0.0; 2]; 2];
        // Three values fix a quadratic.
        let [below, a, above] = [-1.0, 0.0, 1.0].map(|magnitude| {
            equations.reset(&mut y, load_scale, |_, _| [0.0, magnitude]);
            equations.evaluate_mismatch(&y);
            Complex64::new(equations.deficit[slot][0], equations.deficit[slot][1])
        });
        Some(Self { slot, a, c0: (below - above) / 2.0, w: a - (below + above) / 2.0 })
    }

    /// f, and the determinant of J.
    pub fn flow(&self, [angle, magnitude]: Voltage) -> ([f64; 2], f64) {
        let c = self.c0 * Complex64::cis(angle);
        let deficit = self.a - magnitude * (c + magnitude * self.w);
        let by_angle = Complex64::I * magnitude * c;
        let by_magnitude = c + 2.0 * magnitude * self.w;
        let cross = |a: Complex64, b: Complex64| (a.conj() * b).im;
        let determinant = cross(by_angle, by_magnitude);
        ([cross(deficit, by_magnitude), cross(by_angle, deficit)].map(|part| part / determinant), determinant)
    }

    /// The P and Q that arrive, less those that the load takes.
    pub fn surplus(&self, [angle, magnitude]: Voltage) -> Complex64 {
        self.a - magnitude * (self.c0 * Complex64::cis(angle) + magnitude * self.w)
    }

    /// The two values of V at which P (`side` 0) or Q (1) balances for this θ. NaN where there is none.
    pub fn balancing_magnitudes(&self, side: usize, angle: f64) -> [f64; 2] {
        let [a, c, w] = [self.a, self.c0 * Complex64::cis(angle), self.w].map(|term| [term.re, term.im][side]);
        // In this form the root stays finite on a line with no resistance.
        let root = (c * c + 4.0 * w * a).sqrt();
        [c + root, c - root].map(|below| Some(2.0 * a / below).filter(|&v| v > 0.0).unwrap_or(f64::NAN))
    }

    /// The V at which J is singular for this θ, besides V = 0.
    pub fn singular_magnitude(&self, angle: f64) -> f64 {
        let c = self.c0 * Complex64::cis(angle);
        -c.norm_sqr() / (2.0 * (c.conj() * self.w).re)
    }

    /// The high-voltage solution and the low-voltage one, unless the load is too great.
    pub fn solutions(&self) -> Option<[Voltage; 2]> {
        // |a − u w|² = u |c|² is a quadratic in u = V².
        let half_sum = ((self.a * self.w.conj()).re + self.c0.norm_sqr() / 2.0) / self.w.norm_sqr();
        let spread = (half_sum * half_sum - self.a.norm_sqr() / self.w.norm_sqr()).sqrt();
        let solution = |u: f64| [((self.a - u * self.w) / self.c0).arg(), u.max(0.0).sqrt()];
        (half_sum + spread > 0.0).then(|| [half_sum + spread, half_sum - spread].map(solution))
    }

    /// A solution's copies, whole turns apart, within a range of θ.
    pub fn copies([angle, magnitude]: Voltage, [from, to]: [f64; 2]) -> impl Iterator<Item = Voltage> {
        let first = angle + TAU * ((from - angle) / TAU).ceil();
        (0..50).map(move |turn| [first + TAU * f64::from(turn), magnitude]).take_while(move |copy| copy[0] <= to)
    }

    /// Points of the flow from `start`, `stride` apart on each axis, until it rests or meets the
    /// singular curve. A negative `sense` goes back in time.
    pub fn follow(&self, start: Voltage, stride: [f64; 2], sense: f64) -> impl Iterator<Item = Voltage> {
        let side = self.flow(start).1.signum();
        let advance = move |from: Voltage, slope_at: Voltage, part: f64| {
            let (f, determinant) = self.flow(slope_at);
            let strides_per_time = (f[0] / stride[0]).hypot(f[1] / stride[1]);
            let dt = sense * part * strides_per_time.recip().min(0.2);
            (determinant.signum() == side && strides_per_time > 0.02).then(|| [0, 1].map(|i| from[i] + dt * f[i]))
        };
        std::iter::successors(Some(start), move |&y| advance(y, advance(y, y, 0.5)?, 1.0)).take(5000)
    }

    /// Evenly spread streamlines, each in the direction of the flow.
    pub fn streamlines(&self, bounds: Bounds) -> Vec<Vec<Voltage>> {
        let stride = streamlines::cell_size(bounds).map(|side| side / 4.0);
        streamlines::spread(bounds, |start| [-1.0, 1.0].map(|sense| self.follow(start, stride, sense)))
    }
}
