//! The eigenvalues λ of ∂f/∂y at a point of a run. At a solution they are all −1, which gives z(h).
//!
//! Since J f = −g, ∂f/∂y = −I − J⁻¹ J′, where J′ is the derivative of J along f. J′ has J's pattern, so a
//! product with it costs one solve with J's factors. The generated powers only add eigenvalues of −1.

use std::sync::Arc;

use num_complex::Complex64;

use super::eigenvalues::{self, Eigenpair, WANTED};
use crate::flow::{Equations, Role};
use crate::solver::Step;
use crate::sparse::{Pair, norm};
use crate::study::run::frame::Snapshot;
use crate::study::run::recording::Run;

/// Up to this many buses, every eigenvalue is found.
pub const ALL_UP_TO_BUSES: usize = 300;
/// The move along f for the central difference, in radians and per unit.
const NUDGE: f64 = 1e-5;

#[derive(Clone, Debug)]
pub struct Mode {
    pub eigenvalue: Complex64,
    /// By slot: how far the eigenvector moves the bus's θ or V, from 0 to 1.
    pub shape: Arc<[f32]>,
}

#[derive(Clone, Debug)]
pub struct Spectrum {
    /// The furthest from −1 first.
    pub modes: Vec<Mode>,
    /// Whether those are all that there are.
    pub is_whole: bool,
    pub determinant_sign: Option<i8>,
}

/// With `whole`, a small grid gets all its eigenvalues. `None` where J is singular, or if it is cancelled.
pub fn measure(equations: &mut Equations, snapshot: &Snapshot, whole: bool) -> Option<Spectrum> {
    let y = snapshot.restore(equations);
    let mut f = y.clone();
    equations.flow(&mut f).ok()?;
    let stride = NUDGE / norm(&equations.voltage_part(&f)).max(1e-100);
    let mut jacobian_at = |part: f64| {
        equations
            .evaluate(&y.iter().zip(&f).map(|(y, f)| [y[0] + part * f[0], y[1] + part * f[1]]).collect::<Vec<_>>());
        equations.system.matrix().clone()
    };
    let mut change = jacobian_at(stride);
    change.add_scaled(-1.0, &jacobian_at(-stride));
    equations.flow_at(&y, &mut f).ok()?;

    let is_voltage = |&index: &usize| {
        if index % 2 == 0 { equations.roles[index / 2] != Role::Slack } else { equations.roles[index / 2] == Role::Pq }
    };
    let unknowns: Vec<usize> = (0..2 * y.len()).filter(is_voltage).collect();
    let (mut spread, mut product): (Vec<Pair>, _) = (vec![[0.0; 2]; y.len()], f);
    let apply = |vector: &[f64]| {
        equations.cancel.wait_while_paused();
        equations.check_cancel().ok()?;
        for (&index, &entry) in unknowns.iter().zip(vector) {
            spread.as_flattened_mut()[index] = entry;
        }
        change.multiply(equations.grid.pattern(), &spread, &mut product);
        equations.system.substitute(&mut product, false);
        Some(unknowns.iter().map(|&index| -product.as_flattened()[index] / (2.0 * stride)).collect())
    };
    let is_whole = y.len() <= if whole { ALL_UP_TO_BUSES } else { 30 };
    let pairs =
        if is_whole { eigenvalues::all(unknowns.len(), apply) } else { eigenvalues::largest(unknowns.len(), apply) }?;
    let mode = |Eigenpair { value, sizes }| {
        let mut shape = vec![0.0f32; y.len()];
        let largest = sizes.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
        for (index, size) in unknowns.iter().zip(sizes) {
            shape[index / 2] = shape[index / 2].max(size / largest);
        }
        Mode { eigenvalue: value - 1.0, shape: shape.into() }
    };
    let of_powers = if is_whole { WANTED.min(2 * y.len()).saturating_sub(pairs.len()) } else { 0 };
    let padding = (0..of_powers).map(|_| Eigenpair { value: Complex64::ZERO, sizes: Vec::new() });
    Some(Spectrum {
        modes: pairs.into_iter().chain(padding).map(mode).collect(),
        is_whole,
        determinant_sign: equations.determinant_sign(),
    })
}

impl Run {
    /// The step that the timeline's k stands for, if z(h) describes it, and the point whose spectrum gives its z.
    pub fn mapped_step(&self, k: usize) -> Option<(&Step, Snapshot)> {
        let step = self.steps.get(k.min(self.steps.len()).max(1) - 1)?;
        let method = self.settings.method.definition();
        if !method.obeys_error_factor(step) {
            return None;
        }
        let factor = method.error_factor()?;
        Some((step, self.snapshot(step.k - usize::from(!factor.at_landing))?))
    }

    /// What a step multiplies the error by, along a mode.
    pub fn z_of(&self, step: &Step, mode: &Mode) -> Option<Complex64> {
        Some((self.settings.method.definition().error_factor()?.z_of_mode)(step.h?, mode.eigenvalue))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{data, grid, run, settings};

    #[test]
    fn eigenvalues_and_sides_match_an_independent_implementation() {
        let mut table = csv::Reader::from_path(data("spectra.csv")).unwrap();
        for row in table.records().map(Result::unwrap) {
            let grid = grid(&row[0]);
            let k = row[3].parse::<usize>().unwrap();
            let run = run(&grid, &settings(&format!("alpha = {}, method = '{}', max_iter = {k}", &row[1], &row[2])));
            let spectrum =
                measure(&mut Equations::new(&grid), &run.snapshot(k - 1).unwrap(), row[2] == *"fem" && k == 1).unwrap();
            assert_eq!(
                run.solution.unwrap().side_of(run.steps[k - 1].determinant_sign),
                row[4].parse().ok(),
                "{row:?}"
            );
            for (mode, column) in spectrum.modes.iter().zip([5, 7, 9]) {
                let expected = Complex64::new(row[column].parse().unwrap(), row[column + 1].parse().unwrap());
                let found = Complex64::new(mode.eigenvalue.re, mode.eigenvalue.im.abs());
                assert!((found - expected).norm() < 0.01 * (expected + 1.0).norm(), "{found} in {row:?}");
            }
        }
    }
}
