//! The measured z of a step: the factor by which it changes the error, on this grid and from this point.
//!
//! Let e be the θ and V where the step starts, less those of the operating solution, and e′ the same where it lands.
//! Re z = e·e′ / e·e is what is left along the error, and Im z is the move across it, so |z| = ‖e′‖ / ‖e‖.
//!
//! A step that takes the part p of Newton's step has z = 1 + p μ. So one such step gives μ, and with it the z of
//! every other h. Near the solution μ tends to −1, which is the paper's theory.

use num_complex::Complex64;

use crate::solver::{Settings, Solution, Solver, Step};

/// A smaller root mean square of the error could be the solution's own.
const LEAST_ERROR: f64 = 1e-6;
/// A shorter part of Newton's step moves too little to tell its direction.
const LEAST_PART: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MeasuredZ {
    pub z: Complex64,
    /// μ, for a step along Newton's direction.
    pub slope: Option<Slope>,
}

/// How z moves from 1 as a step takes more of Newton's step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slope(pub Complex64);

impl Slope {
    pub fn z(self, part: f64) -> Complex64 {
        1.0 + part * self.0
    }

    /// The part of Newton's step whose z is nearest to this one.
    pub fn part_for(self, z: Complex64) -> f64 {
        ((z - 1.0) / self.0).re
    }

    /// The error shrinks for a smaller part of Newton's step, and so for a smaller h of forward Euler.
    pub fn euler_h_limit(self) -> f64 {
        (-2.0 * self.0.re / self.0.norm_sqr()).max(0.0)
    }

    /// The same for BEM-J₁, whose step takes the part h / (1 + h).
    pub fn backward_h_limit(self) -> f64 {
        let limit = self.euler_h_limit();
        if limit < 1.0 { limit / (1.0 - limit) } else { f64::INFINITY }
    }
}

/// Follows one run.
pub struct Meter {
    solution: Solution,
    /// e, by slot, and e·e.
    errors: Vec<[f64; 2]>,
    square: f64,
}

impl Meter {
    /// For a solver at the start of its run.
    pub fn new(solver: &Solver, solution: Solution) -> Self {
        let mut meter = Self { errors: vec![[0.0; 2]; solution.len()], solution, square: 0.0 };
        meter.move_to(solver);
        meter
    }

    /// For a solver at the start of its run. `None` if the grid has no solution.
    #[cfg(feature = "internals")]
    pub fn of(solver: &mut Solver) -> Option<Self> {
        let settings = solver.settings().clone();
        let solution = solver.own_solution(&settings)?;
        solver.begin(&settings);
        Some(Self::new(solver, solution))
    }

    /// Returns e·e′.
    fn move_to(&mut self, solver: &Solver) -> f64 {
        let (equations, y) = solver.state();
        let (mut overlap, mut square) = (0.0, 0.0);
        for (slot, (error, solved)) in self.errors.iter_mut().zip(self.solution.iter()).enumerate() {
            let [angle, magnitude] = equations.bus(y, slot).0;
            let next = [angle - solved[0], magnitude - solved[1]];
            overlap += error[0] * next[0] + error[1] * next[1];
            square += next[0] * next[0] + next[1] * next[1];
            *error = next;
        }
        self.square = square;
        overlap
    }

    /// Of the step that the solver has just taken. `None` where the error is too small to measure, or is no number.
    pub fn measure(&mut self, solver: &Solver, step: &Step) -> Option<MeasuredZ> {
        let before = self.square;
        let along = self.move_to(solver) / before;
        let left = self.square / before;
        if before < LEAST_ERROR.powi(2) * self.errors.len() as f64 || !(along.is_finite() && left.is_finite()) {
            return None;
        }
        let z = Complex64::new(along, (left - along * along).max(0.0).sqrt());
        // A bus that changes its role may jump to its set-point.
        let part =
            part_of_newtons_step(solver.settings(), step).filter(|&part| part >= LEAST_PART && step.events.is_empty());
        Some(MeasuredZ { z, slope: part.filter(|_| z != Complex64::ONE).map(|part| Slope((z - 1.0) / part)) })
    }
}

/// `None` for a step that does not go along Newton's direction.
pub fn part_of_newtons_step(settings: &Settings, step: &Step) -> Option<f64> {
    let method = settings.method.definition();
    let part = method.error_factor().filter(|_| method.obeys_error_factor(step))?.newton_part?;
    Some(part(step.h?))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::solver::{Choice, Method};
    use crate::testing::{assert_near, data, grid, run, seeded, settings};

    #[test]
    fn z_and_its_limit_match_an_independent_implementation() {
        let rows: Vec<_> = csv::Reader::from_path(data("factors.csv")).unwrap().records().map(Result::unwrap).collect();
        for rows in rows.chunk_by(|a, b| a[0] == b[0] && a[1] == b[1]) {
            let grid = grid(&rows[0][0]);
            // The first run has to find the solution, and the second knows it from its start.
            let [first, second] = [0, 1].map(|_| run(&grid, &crate::cli::settings_from(&rows[0][1])));
            for row in rows {
                let [k, re, im, limit] = [2, 3, 4, 5].map(|column| row[column].parse::<f64>().unwrap());
                let measured = first.measured_z(k as usize).unwrap();
                assert_near((measured.z - Complex64::new(re, im)).norm(), 0.0, 1e-3);
                assert_near(measured.slope.unwrap().euler_h_limit(), limit, 2e-3);
                assert_eq!(second.measured_z(k as usize), Some(measured));
            }
        }
    }

    #[test]
    fn z_is_undefined_without_a_solution_and_at_the_solution() {
        for keys in ["load_scale = 20", "start = 'solution'"] {
            let run = run(&grid("case14"), &settings(keys));
            assert!(!run.steps.is_empty() && (1..=run.steps.len()).all(|k| run.measured_z(k).is_none()), "{keys}");
        }
    }

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn the_slope_of_one_step_foretells_the_z_of_any_other_size(
            method in prop::sample::select(Method::ALL),
            alpha in 1.1..2.5f64,
            h in 0.05..3.0f64,
        ) {
            let grid = grid("case57");
            let first = run(&grid, &Settings { alpha, max_iter: 2, ..Settings::new(method) }).measured_z(1).unwrap();
            if let Some(slope) = first.slope {
                let euler = run(&grid, &Settings { alpha, h, max_iter: 1, ..Settings::new(Method::Fem) });
                let z = euler.measured_z(1).unwrap().z;
                prop_assert!((z - slope.z(h)).norm() < 1e-6, "{z} against {}", slope.z(h));
                prop_assert_eq!(z.norm() < 1.0, h < slope.euler_h_limit());
            }
        }
    }
}
