//! Runs as they look when projected on a plane.

use super::basin::Plane;
use super::streamlines::{self, Bounds};
use crate::solver::{Method, Quantum, Settings, Solver, Status, StepRule};

#[derive(Clone, Debug, PartialEq)]
pub enum Subject {
    Run(Box<Settings>),
    /// The flow that this method follows, from the start.
    Flow(Method),
    /// The same from elsewhere, for a method with a flow of its own.
    Streamline(Method),
}

#[derive(Clone, Debug)]
pub struct Path {
    pub subject: Subject,
    pub points: Vec<[f64; 2]>,
    pub status: Status,
}

impl Path {
    pub fn settings(&self) -> Option<&Settings> {
        if let Subject::Run(settings) = &self.subject { Some(settings) } else { None }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Tracing {
    pub runs: Vec<Settings>,
    /// The runs whose flow is wanted too.
    pub flows: Vec<Settings>,
    pub plane: Plane,
    /// Without one, each run starts where its settings say.
    pub start: Option<[f64; 2]>,
    /// Where to draw streamlines of a flow that is not Newton's.
    pub streamlines: Option<Bounds>,
}

impl Tracing {
    pub fn trace(&self, solver: &mut Solver, mut emit: impl FnMut(Path)) {
        for settings in &self.runs {
            emit(steps(solver, settings, self.plane, self.start));
        }
        for settings in &self.flows {
            let subject = Subject::Flow(settings.method);
            let Some(own) = settings.method.definition().own_flow(settings) else {
                emit(newton_flow(solver, settings, self.plane, self.start));
                continue;
            };
            emit(Path { subject, ..steps(solver, &own.tracing, self.plane, self.start) });
            let follow = |start| [Vec::new(), steps(solver, &own.tracing, self.plane, Some(start)).points];
            for points in self.streamlines.map(|bounds| streamlines::spread(bounds, follow)).unwrap_or_default() {
                emit(Path { subject: Subject::Streamline(settings.method), points, status: Status::Converged });
            }
        }
    }
}

fn steps(solver: &mut Solver, settings: &Settings, plane: Plane, start: Option<[f64; 2]>) -> Path {
    plane.begin(solver, settings, start);
    let mut points = vec![plane.position(solver)];
    while solver.step().is_some() {
        points.push(plane.position(solver));
    }
    Path { subject: Subject::Run(Box::new(settings.clone())), points, status: solver.run() }
}

/// The Newton flow, to drawing accuracy, by short Runge-Kutta steps.
fn newton_flow(solver: &mut Solver, settings: &Settings, plane: Plane, start: Option<[f64; 2]>) -> Path {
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
    let mut points = vec![plane.position(solver)];
    let mut mismatch = solver.totals().mismatch;
    // Along the flow g falls as exp(−t). A step that breaks this has met a singular J, where the flow ends.
    while let Some(step) = solver.step() {
        let expected = step.h.unwrap_or_default();
        if ((mismatch / step.mismatch).ln() - expected).abs() > 0.2 * expected {
            break;
        }
        mismatch = step.mismatch;
        points.push(plane.position(solver));
    }
    Path { subject: Subject::Flow(settings.method), points, status: solver.status().unwrap_or(Status::Singular) }
}
