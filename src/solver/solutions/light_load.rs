//! Finds the solution that is joined to light load, by turning the loads and the generation up together.

use super::continuation::Continuation;
use super::plausibility::Look;
use crate::flow::{Voltage, phasor_distance};
use crate::solver::settings::choices::{Start, Status};
use crate::solver::settings::fields::Settings;
use crate::solver::settings::method_list::Method;
use crate::solver::stepping::driver::Driver;

/// Parts of the whole load to start from. At the lightest, line charging may lift the voltages past all sense.
const LIGHT: [f64; 3] = [0.1, 0.3, 0.5];
const LONGEST_STEP: f64 = 0.15;
const NEWTON_STEPS: usize = 12;

/// Leaves the driver at that solution, and tells whether it got there. It does not if the curve turns back first,
/// or if no light load has a solution that looks like an operating point.
pub fn follow(driver: &mut Driver, settings: &Settings) -> bool {
    let target = settings.load_scale;
    if target <= 0.0 {
        return false;
    }
    let has_a_start = LIGHT.into_iter().any(|part| {
        driver.work.equations.generation_per_load = Some(if settings.scale_generation { 1.0 } else { target.recip() });
        let light = Settings {
            load_scale: part * target,
            start: Start::NoLoad,
            max_iter: NEWTON_STEPS,
            ..settings.with_method(Method::Fem)
        };
        driver.begin_as_loaded(&light, None, |_| {});
        // With a negative reactance det J may have either sign here, so the sign is no test.
        driver.finish() == Status::Converged
            && Look::of(&driver.work.equations.grid, &driver.voltages(), None).is_plausible()
    });
    has_a_start && Continuation::new(driver, 1.0, LONGEST_STEP).and_then(|mut curve| curve.rise_to(target)).is_ok()
}

/// Whether a solution is on the branch of the `joined` one. With reactive limits, another order of switching may leave a
/// few generators in other roles, which is no other branch.
pub fn agrees_with(joined: &[Voltage], other: &[Voltage], settings: &Settings) -> bool {
    let near = if settings.q_limits { 0.1 } else { (10.0 * settings.tol).clamp(5e-3, 0.1) };
    joined.iter().zip(other).all(|(&a, &b)| phasor_distance(a, b) < near)
}
