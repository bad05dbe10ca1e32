//! The case's own solution: the one that Newton's method reaches from the file's voltages.

use std::sync::Arc;

use super::choices::Status;
use super::driver::Driver;
use super::method_list::Method;
use super::plausibility::Implausibilities;
use super::settings::Settings;
use super::work::Work;
use crate::flow::{Voltage, phasor_distance};

/// It stands for its voltages, by slot.
#[derive(Clone, Debug)]
pub struct Solution {
    voltages: Arc<[Voltage]>,
    /// Points where det J has another sign are on the other side of the singular surface.
    pub determinant_sign: Option<i8>,
}

impl std::ops::Deref for Solution {
    type Target = [Voltage];

    fn deref(&self) -> &[Voltage] {
        &self.voltages
    }
}

impl Solution {
    /// Of a run that has converged.
    fn reached_by(driver: &mut Driver) -> Self {
        let (voltages, Work { equations, f, .. }) = (driver.voltages().into(), &mut driver.work);
        let determinant_sign =
            driver.run.determinant_sign.or_else(|| equations.flow(f).ok().and_then(|()| equations.determinant_sign()));
        Self { voltages, determinant_sign }
    }

    /// 1 for a point on the solution's side, and −1 for one on the other.
    pub fn side_of(&self, determinant_sign: Option<i8>) -> Option<i8> {
        Some(self.determinant_sign? * determinant_sign?)
    }
}

/// Newton converges quadratically, so its answer is far more accurate than this.
const TOLERANCE: f64 = 1e-5;
const NEWTON_STEPS: usize = 30;

/// The last answer, with the load scale and the limits that it holds for.
#[derive(Default)]
pub struct OwnSolutionCache(Option<((f64, bool), Option<Solution>)>);

impl OwnSolutionCache {
    /// Where Newton fails from the file's voltages or ends somewhere implausible, `auto` stands in.
    /// `None` if that fails too.
    pub fn get(&mut self, driver: &mut Driver, settings: &Settings) -> Option<Solution> {
        if let Some(known) = self.known(settings) {
            return known;
        }
        let (grid, load_scale, q_limits) = (driver.work.equations.grid.clone(), settings.load_scale, settings.q_limits);
        let tol = TOLERANCE.max(100.0 * grid.round_off_floor().1);
        let newton = Settings { load_scale, q_limits, tol, max_iter: NEWTON_STEPS, ..Settings::new(Method::Fem) };
        let auto = Settings { max_iter: 2 * NEWTON_STEPS, ..newton.with_method(Method::Auto) };
        let wants_condition = std::mem::take(&mut driver.work.wants_condition);
        let wants_reach = std::mem::take(&mut driver.work.wants_reach);
        let mut solution = None;
        for attempt in [newton, auto] {
            driver.begin(&attempt, None, |_| {});
            let reached = (driver.finish() == Status::Converged).then(|| Solution::reached_by(driver));
            if reached.as_ref().is_some_and(|reached| Implausibilities::of(&grid, reached).is_empty()) {
                solution = reached;
                break;
            }
            solution = solution.or(reached);
        }
        driver.work.wants_condition = wants_condition;
        driver.work.wants_reach = wants_reach;
        if driver.run.status != Some(Status::Cancelled) {
            self.0 = Some(((load_scale, q_limits), solution.clone()));
        }
        solution
    }

    pub fn known(&self, settings: &Settings) -> Option<Option<Solution>> {
        let (key, solution) = self.0.as_ref()?;
        (*key == (settings.load_scale, settings.q_limits)).then(|| solution.clone())
    }
}

/// Whether two converged points are one solution, as phasors.
pub fn same_solution(a: &[Voltage], b: &[Voltage], tolerance: f64) -> bool {
    let near = (10.0 * tolerance).clamp(1e-3, 0.1);
    a.iter()
        .zip(b)
        .all(|(&a, &b)| (a[0] - b[0]).abs().max((a[1] - b[1]).abs()) < near / 4.0 || phasor_distance(a, b) < near)
}
