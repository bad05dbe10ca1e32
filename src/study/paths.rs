//! Runs as they look when projected on a plane.

use super::basin::Plane;
use crate::solver::{Method, Quantum, Settings, Solver, Status, StepRule};

#[derive(Clone, Debug)]
pub struct Path {
    /// `None` for the flow itself.
    pub settings: Option<Settings>,
    pub points: Vec<[f64; 2]>,
    pub status: Status,
}

/// Each run from `start`, or from where its settings say, and then the flow from the first's start.
pub fn trace_all(
    solver: &mut Solver,
    runs: &[Settings],
    plane: Plane,
    start: Option<[f64; 2]>,
    mut emit: impl FnMut(Path),
) {
    runs.iter().for_each(|settings| emit(steps(solver, settings, plane, start)));
    runs.first().into_iter().for_each(|settings| emit(exact_flow(solver, settings, plane, start)));
}

fn steps(solver: &mut Solver, settings: &Settings, plane: Plane, start: Option<[f64; 2]>) -> Path {
    plane.begin(solver, settings, start);
    let mut points = vec![plane.position(solver)];
    while solver.step().is_some() {
        points.push(plane.position(solver));
    }
    Path { settings: Some(settings.clone()), points, status: solver.run() }
}

/// The flow itself, to drawing accuracy, by short Runge-Kutta steps.
fn exact_flow(solver: &mut Solver, settings: &Settings, plane: Plane, start: Option<[f64; 2]>) -> Path {
    let fine = Settings {
        step: Some(StepRule::Qss),
        quantum: Quantum::Branch,
        dq: Some(0.04),
        h_max: 0.4,
        tol: 1e-3,
        max_iter: 300,
        q_limits: false,
        ..settings.with_method(Method::Rk4)
    };
    plane.begin(solver, &fine, start);
    let (mut points, mut mismatch) = (vec![plane.position(solver)], solver.totals().mismatch);
    // Along the flow g falls as exp(−t). A step that breaks this has met a singular J, where the flow ends.
    while let Some(step) = solver.step() {
        let expected = step.h.unwrap_or_default();
        if ((mismatch / step.mismatch).ln() - expected).abs() > 0.2 * expected {
            break;
        }
        mismatch = step.mismatch;
        points.push(plane.position(solver));
    }
    Path { settings: None, points, status: solver.status().unwrap_or(Status::Singular) }
}
