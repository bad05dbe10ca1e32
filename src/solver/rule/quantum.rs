//! Rule Q: variable j moves one quantum in the time Δq / |fⱼ|, and the first to do so ends the step.

use crate::solver::stepping::record::SetBy;

pub fn step_size(dq: f64, flow_norm: f64, h_max: f64) -> (f64, SetBy) {
    let h = dq / flow_norm;
    if h < h_max { (h, SetBy::Quantum) } else { (h_max, SetBy::HMax) }
}
