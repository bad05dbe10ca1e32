//! Rule Q: variable j moves one quantum in the time Δq / |fⱼ|, and the first to do so ends the step.

use crate::solver::record::SetBy;
use crate::solver::settings::Settings;

pub fn step_size(settings: &Settings, flow_norm: f64) -> (f64, SetBy) {
    let h = settings.dq() / flow_norm;
    if h < settings.h_max { (h, SetBy::Quantum) } else { (settings.h_max, SetBy::HMax) }
}
