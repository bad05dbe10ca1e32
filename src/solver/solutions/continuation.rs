//! Follows a solution as the load scale s changes, round the nose where Newton's method alone fails.
//!
//! Along the curve g(y, s) = 0, with ∂g/∂s the loads. Each step predicts along the tangent, then corrects by
//! Newton's method at right angles to it. That bordered system takes two solves with J's factors.
//! Where one generator meets a limit, the corrector holds its V instead, and so lands on the corner.

use crate::flow::{Halt, Voltage};
use crate::solver::stepping::driver::Driver;
use crate::solver::stepping::record::Regulation;
use crate::solver::stepping::vectors::{Position, Work};
use crate::sparse::{Pair, norm};

pub const MOST_POINTS: usize = 600;
const CORRECTIONS: usize = 7;
const TOLERANCE: f64 = 1e-8;
/// A turn is passed once it is this near, as a part of the load scale.
const AT_THE_TURN: f64 = 1e-7;
const SHORTEST: f64 = 1e-9;
/// Up to this many buses, limits are met one at a time. On a larger grid, those within a step switch together.
const EXACT_LIMITS_UP_TO_BUSES: usize = 500;

/// The direction of the curve, scaled so that its fastest branch angle, voltage or load scale changes by 1.
#[derive(Clone)]
struct Tangent {
    y: Vec<Pair>,
    voltages: Vec<Voltage>,
    scale: f64,
}

/// What a correction must leave alone.
enum Hold {
    Progress,
    /// The second unknown of this slot.
    Corner(usize),
    LoadScale,
}

pub struct Continuation<'a> {
    driver: &'a mut Driver,
    pub scale: f64,
    tangent: Tangent,
    stride: f64,
    longest: f64,
}

fn dot(a: &[Voltage], b: &[Voltage]) -> f64 {
    a.as_flattened().iter().zip(b.as_flattened()).map(|(a, b)| a * b).sum::<f64>() / a.len() as f64
}

impl Tangent {
    fn oriented(mut self, sign: f64) -> Self {
        for entry in self.y.iter_mut().chain(&mut self.voltages).flatten() {
            *entry *= sign.signum();
        }
        Self { scale: self.scale * sign.signum(), ..self }
    }
}

impl<'a> Continuation<'a> {
    /// From a driver that has converged, towards more load if `way` is positive. `longest` bounds a step.
    pub fn new(driver: &'a mut Driver, way: f64, longest: f64) -> Result<Self, Halt> {
        let (scale, tangent) =
            (driver.run.settings.load_scale, Tangent { y: Vec::new(), voltages: Vec::new(), scale: 0.0 });
        let mut curve = Self { driver, scale, tangent, stride: longest / 2.0, longest };
        curve.evaluate();
        curve.tangent = curve.tangent_here()?.oriented(way);
        Ok(curve)
    }

    pub fn voltages(&self) -> Vec<Voltage> {
        self.driver.voltages()
    }

    pub fn wait_while_paused(&self) {
        self.driver.work.equations.cancel.wait_while_paused();
    }

    pub fn is_rising(&self) -> bool {
        self.tangent.scale > 0.0
    }

    fn evaluate(&mut self) -> f64 {
        let Work { equations, y, .. } = &mut self.driver.work;
        equations.scale_loads(self.scale);
        equations.evaluate(y)
    }

    /// dy/ds, where the equations were last evaluated.
    fn slope(&mut self) -> Result<Vec<Pair>, Halt> {
        let equations = &mut self.driver.work.equations;
        let by_scale = equations.deficit_by_load_scale();
        let mut slope = by_scale.clone();
        equations.system.solve(&by_scale, &mut slope)?;
        Ok(slope)
    }

    fn tangent_here(&mut self) -> Result<Tangent, Halt> {
        let mut y = self.slope()?;
        let equations = &self.driver.work.equations;
        let scale = equations.fastest_branch(&y).0.max(self.scale.max(0.2).recip()).recip();
        for entry in y.iter_mut().flatten() {
            *entry *= scale;
        }
        Ok(Tangent { voltages: equations.voltage_part(&y), y, scale })
    }

    fn correct(&mut self, hold: &Hold) -> Result<(), Halt> {
        let tolerance = TOLERANCE.max(100.0 * self.driver.work.equations.grid.round_off_floor().1);
        for _ in 0..CORRECTIONS {
            if self.evaluate() < tolerance {
                return Ok(());
            }
            let Work { equations, f, .. } = &mut self.driver.work;
            equations.flow(f)?;
            let slope = self.slope()?;
            let Work { equations, y, f, .. } = &mut self.driver.work;
            let along = |change: &[Pair]| dot(&self.tangent.voltages, &equations.voltage_part(change));
            let rise = match *hold {
                Hold::Progress => -along(f) / (along(&slope) + self.tangent.scale),
                Hold::LoadScale => 0.0,
                Hold::Corner(slot) => -f[slot][1] / slope[slot][1],
            };
            for (f, slope) in f.iter_mut().flatten().zip(slope.as_flattened()) {
                *f += rise * slope;
            }
            // A long correction may end on another curve.
            if !(equations.fastest_branch(f).0 < 2.0 * self.longest && norm(f).is_finite()) {
                break;
            }
            for (y, f) in y.iter_mut().flatten().zip(f.as_flattened()) {
                *y += f;
            }
            self.scale += rise;
        }
        Err(Halt::Stalled)
    }

    /// Switches the generators that have passed a threshold. If that is one, returns its slot and the way that its
    /// new unknown must go.
    fn meet_limits(&mut self) -> Result<Option<(usize, f64)>, Halt> {
        let mut corner = None;
        for _ in 0..4 * CORRECTIONS {
            let Driver { work: Work { equations, y, .. }, run } = &mut *self.driver;
            corner = match run.limits.switch_violators(equations, y)[..] {
                [] => return Ok(corner),
                [event] if corner.is_none() && y.len() <= EXACT_LIMITS_UP_TO_BUSES => {
                    equations.grid.slot_of_number(event.bus).map(|slot| {
                        let from_above = event.to == Regulation::QMax
                            || event.to == Regulation::Setpoint && y[slot][1] == equations.grid.supply(slot).q_range[1];
                        (slot, if from_above { -1.0 } else { 1.0 })
                    })
                }
                _ => None,
            };
            self.correct(&corner.map_or(Hold::Progress, |(slot, _)| Hold::Corner(slot)))?;
        }
        Err(Halt::Stalled)
    }

    /// Goes `stride` along the curve, or returns the part of it to try instead.
    fn attempt(&mut self) -> Result<Option<f64>, Halt> {
        let y = &mut self.driver.work.y;
        for (y, slope) in y.iter_mut().flatten().zip(self.tangent.y.as_flattened()) {
            *y += self.stride * slope;
        }
        self.scale += self.stride * self.tangent.scale;
        self.correct(&Hold::Progress)?;
        let y = &self.driver.work.y;
        let violators = self.driver.run.limits.count_violators(y);
        if violators > 1 && y.len() <= EXACT_LIMITS_UP_TO_BUSES && self.stride > 1e-5 {
            return Ok(Some(0.5));
        }
        let corner = self.meet_limits()?;
        let (new, old) = (self.tangent_here()?, &self.tangent);
        let way = corner
            .map_or(dot(&new.voltages, &old.voltages) + new.scale * old.scale, |(slot, way)| way * new.y[slot][1]);
        let new = new.oriented(way);
        let ahead = self.stride * old.scale.abs();
        if corner.is_none()
            && new.scale * old.scale < 0.0
            && ahead > AT_THE_TURN * self.scale.abs() * if violators > 0 { 1e3 } else { 1.0 }
        {
            return Ok(Some(0.95 * old.scale / (old.scale - new.scale)));
        }
        self.tangent = new;
        Ok(None)
    }

    /// Follows the curve up to this load scale, and stops exactly there. It fails if the curve turns first.
    pub fn rise_to(&mut self, target: f64) -> Result<(), Halt> {
        for _ in 0..MOST_POINTS {
            self.wait_while_paused();
            if !self.is_rising() {
                break;
            }
            let distance = (target - self.scale) / self.tangent.scale;
            if distance <= self.stride {
                let before = (self.driver.work.position(&self.driver.run.limits), self.scale);
                match self.land(distance, target) {
                    Err(Halt::Stalled | Halt::Singular) if distance > SHORTEST => self.stride = distance / 2.0,
                    outcome => return outcome,
                }
                self.go_back_to(&before);
            }
            self.advance()?;
        }
        Err(Halt::Stalled)
    }

    fn land(&mut self, distance: f64, target: f64) -> Result<(), Halt> {
        let y = &mut self.driver.work.y;
        for (y, slope) in y.iter_mut().flatten().zip(self.tangent.y.as_flattened()) {
            *y += distance * slope;
        }
        self.scale = target;
        for _ in 0..CORRECTIONS {
            self.correct(&Hold::LoadScale)?;
            let Driver { work: Work { equations, y, .. }, run } = &mut *self.driver;
            if run.limits.switch_violators(equations, y).is_empty() {
                return Ok(());
            }
        }
        Err(Halt::Stalled)
    }

    fn go_back_to(&mut self, (position, scale): &(Position, f64)) {
        let Driver { work, run } = &mut *self.driver;
        work.go_back_to(position, &mut run.limits);
        std::mem::swap(&mut work.y, &mut work.next);
        self.scale = *scale;
    }

    /// The slacks' P, in per unit.
    pub fn slack_outputs(&self) -> Vec<f64> {
        self.driver.work.equations.grid.slacks.iter().map(|&slot| self.driver.work.y[slot][0]).collect()
    }

    /// Moves to the next point. Near a turn, the points close in on it.
    pub fn advance(&mut self) -> Result<(), Halt> {
        let before = (self.driver.work.position(&self.driver.run.limits), self.scale);
        let was_rising = self.is_rising();
        while self.stride > SHORTEST {
            match self.attempt() {
                Ok(None) => {
                    self.stride = (2.0 * self.stride)
                        .clamp(if self.is_rising() == was_rising { 0.0 } else { self.longest / 4.0 }, self.longest);
                    return Ok(());
                }
                Ok(Some(part)) => self.stride *= part.max(0.01),
                Err(Halt::Cancelled) => return Err(Halt::Cancelled),
                Err(_) => self.stride /= 2.0,
            }
            self.go_back_to(&before);
        }
        Err(Halt::Stalled)
    }
}
