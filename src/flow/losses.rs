//! Leaves out the losses of currents that are mere error.
//!
//! A small error in the angle across a tiny impedance drives a huge current. That current is easy to
//! correct, since it leaves one bus and enters the next. Its losses are not: they are drawn from the
//! whole grid, and pull every voltage through zero. So a branch's losses are left out while its current
//! is doubtful: no larger than a few times ‖g‖, and about to fall by a large part. Near a solution no
//! current that matters is either, so the solutions stay as they are.
//!
//! With a = V_from / tap, b = V_to and δ across the impedance, they are conj(y) (a² + b² − 2 a b cos δ),
//! and each end supplies half.

use super::admittance::{series, shift};
use super::equations::Equations;
use super::terms::block;
use crate::sparse::{Pair, norm};

/// A current below this many times ‖g‖ may be mere error. One of twice as much is not.
const DOUBTFUL: f64 = 3.0;
/// The parts by which a current must be set to fall, for its losses to begin to go and to go in full.
const FALL: [f64; 2] = [0.3, 0.5];

impl Equations {
    /// Puts −g without the doubtful losses in `deficit`. Expects g and J evaluated.
    ///
    /// Without a `heading`, a current is doubted for its size alone. With one, it must also fall
    /// along that change of y, and its losses leave J too.
    pub fn discount_losses(&mut self, deficit: &mut [Pair], heading: Option<&[Pair]>) {
        deficit.copy_from_slice(&self.deficit);
        let doubtful = DOUBTFUL * norm(&self.deficit);

        let jacobian = self.system.matrix_mut();
        for (ends, branch) in self.grid.branches() {
            let [from, to] = ends.map(|slot| self.phasors[slot]);
            let admittance = series(branch);
            let tap = branch.tap();
            let a = from.magnitude / tap;
            let b = to.magnitude;
            let turn = from.direction * (to.direction * shift(branch)).conj();
            let drop = a * turn - b;
            let drop_squared = drop.norm_sqr();
            let mut doubt = (2.0 - (drop_squared * admittance.norm_sqr()).sqrt() / doubtful).clamp(0.0, 1.0);
            if let Some(heading) = heading {
                let [from, to] = ends.map(|slot| self.roles[slot].sort(heading[slot], [0.0; 2]).0);
                let fall = -(drop.re * (from[1] - to[1]) + drop.im * (from[0] - to[0])) / drop_squared;
                doubt *= ((fall - FALL[0]) / (FALL[1] - FALL[0])).clamp(0.0, 1.0);
            }
            if !(doubtful > 0.0 && doubt > 0.0) {
                continue;
            }
            let half = doubt * admittance.conj() / 2.0;
            let by_angle = 2.0 * a * b * turn.im;
            let slopes = [[by_angle, 2.0 * (a - b * turn.re) / tap], [-by_angle, 2.0 * (b - a * turn.re)]];
            for row in ends {
                deficit[row] = [deficit[row][0] + half.re * drop_squared, deficit[row][1] + half.im * drop_squared];
                if heading.is_some() {
                    for (column, [by_angle, by_magnitude]) in ends.into_iter().zip(slopes) {
                        let entry = block(-half * by_angle, -half * by_magnitude, self.roles[column], 0.0);
                        jacobian.add(self.grid.pattern(), [row, column], entry);
                    }
                }
            }
        }
    }
}
