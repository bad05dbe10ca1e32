//! How far a point of a run is from the solution, in a few numbers that can be drawn for any number of buses.

use std::sync::Arc;

use crate::flow::Voltage;

/// A start nearer to the solution than this is lost in the single precision of the frames.
const LEAST_DISTANCE: f64 = 1e-6;

/// The plane of the path plot. Let e be a point's θ and V less the solution's, and e₀ the start's.
///
/// Across is 1 − e·e₀ / e₀·e₀, so the start is at 0 and the solution at 1. Up is the distance of e from that line,
/// over ‖e₀‖₂. Unlike a projection, it puts no other point at the solution.
pub struct PathPlane<'a> {
    start: &'a [[f32; 2]],
    solution: &'a [Voltage],
    /// e₀·e₀.
    square: f64,
}

fn error(point: [f32; 2], solution: Voltage) -> [f64; 2] {
    [f64::from(point[0]) - solution[0], f64::from(point[1]) - solution[1]]
}

impl<'a> PathPlane<'a> {
    /// `None` if the start is the solution.
    pub fn new(start: &'a [[f32; 2]], solution: &'a [Voltage]) -> Option<Self> {
        let square: f64 = start
            .iter()
            .zip(solution)
            .flat_map(|(&start, &solution)| error(start, solution))
            .map(|part| part * part)
            .sum();
        (square > LEAST_DISTANCE.powi(2) * start.len() as f64).then_some(Self { start, solution, square })
    }

    /// Of the point with these voltages, by slot.
    pub fn place(&self, voltage: impl Fn(usize) -> [f32; 2]) -> [f64; 2] {
        let (mut overlap, mut square) = (0.0, 0.0);
        for (slot, (&start, &solution)) in self.start.iter().zip(self.solution).enumerate() {
            let (here, first) = (error(voltage(slot), solution), error(start, solution));
            overlap += here[0] * first[0] + here[1] * first[1];
            square += here[0] * here[0] + here[1] * here[1];
        }
        let along = overlap / self.square;
        [1.0 - along, (square / self.square - along * along).clamp(0.0, f64::INFINITY).sqrt()]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Deviation {
    pub k: usize,
    /// Its place in the [`PathPlane`].
    pub place: Option<[f64; 2]>,
    /// For θ and for V, the slots that lie furthest below and furthest above the solution.
    pub extremes: [[usize; 2]; 2],
}

impl Deviation {
    pub fn of(k: usize, voltages: &[[f32; 2]], plane: Option<&PathPlane>, solution: &[Voltage]) -> Self {
        let mut extremes = [[0; 2]; 2];
        let mut bounds = [[f64::INFINITY, f64::NEG_INFINITY]; 2];
        for (slot, (&voltage, &solved)) in voltages.iter().zip(solution).enumerate() {
            for (side, error) in error(voltage, solved).into_iter().enumerate() {
                if error < bounds[side][0] {
                    (bounds[side][0], extremes[side][0]) = (error, slot);
                }
                if error > bounds[side][1] {
                    (bounds[side][1], extremes[side][1]) = (error, slot);
                }
            }
        }
        Self { k, place: plane.map(|plane| plane.place(|slot| voltages[slot])), extremes }
    }
}

/// Measures a run's points on the solver's thread. They wait until the solution is known.
#[derive(Default)]
pub struct Surveyor {
    start: Option<Arc<[[f32; 2]]>>,
    waiting: Vec<(usize, Arc<[[f32; 2]]>)>,
}

impl Surveyor {
    pub fn add(&mut self, k: usize, voltages: &Arc<[[f32; 2]]>) {
        self.start.get_or_insert_with(|| voltages.clone());
        self.waiting.push((k, voltages.clone()));
    }

    /// Lets go of the points whose frames are no longer kept.
    pub fn thin(&mut self, stride: usize) {
        self.waiting.retain(|(k, _)| k.is_multiple_of(stride));
    }

    /// Of the points that have been added since the last call.
    pub fn measure(&mut self, solution: &[Voltage]) -> Vec<Deviation> {
        let plane = self.start.as_ref().and_then(|start| PathPlane::new(start, solution));
        self.waiting.drain(..).map(|(k, voltages)| Deviation::of(k, &voltages, plane.as_ref(), solution)).collect()
    }
}
