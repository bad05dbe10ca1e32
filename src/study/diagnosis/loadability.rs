//! Estimates how far the load can be scaled, by following the solution from a scale that solves.

use crate::solver::{Method, Settings, Solver, Status};

const NEWTON_STEPS: usize = 12;
/// The search ends when its step is this part of the scale.
const RESOLUTION: f64 = 1e-4;
const MOST_ATTEMPTS: usize = 80;

/// The load scale nearest to that of `settings` at which a solution was found.
/// Newton's method fails slightly short of the nose of the curve, so it errs on the safe side.
pub fn estimate(solver: &mut Solver, settings: &Settings) -> Option<f64> {
    let (grid, target) = (solver.grid().clone(), settings.load_scale);
    let newton = |load_scale| Settings {
        load_scale,
        q_limits: settings.q_limits,
        max_iter: NEWTON_STEPS,
        ..Settings::new(Method::Fem)
    };
    let mut anchors = [1.0, 0.97, 0.9, 0.7, 0.4, 0.1, 0.01, 0.001].into_iter().filter(|&scale| scale != target);
    let (mut reached, solution) = anchors.find_map(|scale| Some((scale, solver.own_solution(&newton(scale))?)))?;
    let mut voltages = solution.to_vec();
    let mut stride = (target - reached).clamp(-reached, reached) / 2.0;
    let mut failed = false;
    for _ in 0..MOST_ATTEMPTS {
        if stride.abs() < RESOLUTION * reached || reached == target {
            break;
        }
        let trial = if stride.abs() >= (target - reached).abs() { target } else { reached + stride };
        solver.begin_moved(&newton(trial), |y| {
            for ((y, node), &voltage) in y.iter_mut().zip(&grid.nodes).zip(&voltages) {
                *y = node.role.sort(voltage, node.generation).0;
            }
        });
        match solver.run() {
            Status::Cancelled => return None,
            Status::Converged => {
                (reached, voltages) = (trial, solver.voltages());
                stride *= if failed { 1.0 } else { 2.0 };
            }
            _ => (stride, failed) = (stride / 2.0, true),
        }
    }
    Some(reached)
}
