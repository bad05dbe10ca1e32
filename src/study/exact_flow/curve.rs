//! The flow from a start as a smooth curve, for drawing.

use std::sync::Arc;

use super::destination::{self, Destination};
use crate::flow::Voltage;
use crate::solver::solutions::homotopy::Homotopy;
use crate::study::run::deviation::PathPlane;
use crate::{Grid, Settings, Solver};

/// When the knots take more bytes than this, every other one is dropped.
const KNOT_BUDGET: usize = 60 << 20;
/// The path is drawn through about this many points.
const PATH_POINTS: usize = 120;

/// A computed point. Between two of them the curve is the cubic that has their slopes.
struct Knot {
    /// e⁻ᵗ.
    level: f64,
    /// By slot.
    voltages: Vec<[f32; 2]>,
    /// Their change as the level falls.
    slopes: Vec<[f32; 2]>,
}

pub struct ExactFlow {
    pub grid: Arc<Grid>,
    pub destination: Destination,
    knots: Vec<Knot>,
    /// In the plane of the path plot. Empty where the grid has no solution, or the start is the solution.
    pub path: Vec<[f64; 2]>,
}

impl Knot {
    fn at(curve: &Homotopy) -> Self {
        let (equations, y) = curve.state();
        let rounded = |all: Vec<Voltage>| all.into_iter().map(|pair| pair.map(|value| value as f32)).collect();
        Self { level: curve.level(), voltages: rounded(equations.voltages(y)), slopes: rounded(curve.slope()) }
    }

    /// By slot, the voltages at this part of the way to the next knot.
    fn towards<'a>(&'a self, next: &'a Self, part: f64) -> impl Fn(usize) -> [f32; 2] + 'a {
        let (fall, rest) = (self.level - next.level, 1.0 - part);
        let weights = [part * part * (3.0 - 2.0 * part), fall * part * rest * rest, -fall * part * part * rest];
        let [of_next, of_slope, of_next_slope] = weights.map(|weight| weight as f32);
        move |slot| {
            [0, 1].map(|side| {
                let [here, there] = [self, next].map(|knot| knot.voltages[slot][side]);
                here + of_next * (there - here)
                    + of_slope * self.slopes[slot][side]
                    + of_next_slope * next.slopes[slot][side]
            })
        }
    }
}

impl ExactFlow {
    /// `None` where there is no flow or no start, or if it is cancelled.
    pub fn trace(solver: &mut Solver, settings: &Settings) -> Option<Self> {
        solver.begin(settings);
        if destination::why_there_is_no_flow(settings).is_some() || solver.status().is_some() {
            return None;
        }
        let most = (KNOT_BUDGET / (solver.grid().nodes.len() * size_of::<[f32; 4]>())).max(16);
        let mut knots = Vec::new();
        let destination = destination::follow(solver, &[], |curve| {
            if knots.len() == most {
                knots = std::mem::take(&mut knots).into_iter().step_by(2).collect();
            }
            knots.push(Knot::at(curve));
        });
        let path = solver.own_solution(settings).and_then(|solution| path(&knots, &solution)).unwrap_or_default();
        (!solver.is_cancelled()).then(|| Self { grid: solver.grid().clone(), destination, knots, path })
    }

    /// The voltage of a bus at the flow time t. `None` after the flow has ended at a singular J.
    pub fn voltage(&self, slot: usize, time: f64) -> Option<Voltage> {
        let level = (-time).exp();
        let [from, to] = self.knots.array_windows().find(|[_, to]| to.level <= level)?;
        Some(from.towards(to, (from.level - level) / (from.level - to.level))(slot).map(f64::from))
    }

    pub fn bytes(&self) -> usize {
        self.knots.len() * self.grid.nodes.len() * size_of::<[f32; 4]>()
    }

    /// The flow time up to which the curve is known. It is infinite for a curve that reaches a solution.
    pub fn end_time(&self) -> f64 {
        self.knots.last().map_or(0.0, |knot| knot.level.recip().ln())
    }
}

fn path(knots: &[Knot], solution: &[Voltage]) -> Option<Vec<[f64; 2]>> {
    let start = &knots.first()?.voltages;
    let plane = PathPlane::new(start, solution)?;
    let parts = (PATH_POINTS / knots.len()).max(1);
    let mut points = vec![[0.0; 2]];
    for [from, to] in knots.array_windows() {
        points.extend((1..=parts).map(|part| plane.place(from.towards(to, part as f64 / parts as f64))));
    }
    Some(points)
}
