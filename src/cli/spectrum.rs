//! What `solve --spectrum` and `--measured-z` add to each step.

use num_complex::Complex64;
use serde::Serialize;

use super::voltages::Voltages;
use crate::formatting::{complex, typeset};
use crate::solver::{Solver, Step};
use crate::study::run::recording::Run;
use crate::study::stability::spectrum::measure;

const PRINTED: usize = 8;

#[derive(Serialize)]
pub struct Traced<'a> {
    #[serde(flatten)]
    pub step: &'a Step,
    #[serde(flatten)]
    pub measured: Option<Measured>,
    #[serde(flatten)]
    pub factor: Option<Factor>,
    #[serde(flatten)]
    pub voltages: Option<&'a Voltages>,
}

#[derive(Default, Serialize)]
pub struct Measured {
    side: Option<i8>,
    eigenvalues: Vec<[f64; 2]>,
}

#[derive(Serialize)]
pub struct Factor {
    z: Option<[f64; 2]>,
    euler_h_limit: Option<f64>,
}

impl Factor {
    fn of(run: &Run, k: usize) -> Self {
        let measured = run.measured_z(k);
        let euler_h_limit = measured.and_then(|measured| Some(measured.slope?.euler_h_limit()));
        Self { z: measured.map(|measured| [measured.z.re, measured.z.im]), euler_h_limit }
    }

    pub fn remark(&self) -> String {
        let Some([re, im]) = self.z else { return "z is undefined".into() };
        let limit = match self.euler_h_limit {
            Some(0.0) => ", and no h shrinks the error".into(),
            Some(limit) => format!(", and forward Euler shrinks the error for h < {}", typeset(limit)),
            None => String::new(),
        };
        format!("|z| = {}{limit}", typeset(re.hypot(im)))
    }
}

pub fn trace<'a>(
    solver: &mut Solver,
    run: &'a Run,
    [with_spectrum, with_z]: [bool; 2],
    voltages: &'a [Voltages],
) -> Vec<Traced<'a>> {
    let mut measure = |step: &Step| {
        let spectrum = measure(solver.equations_mut(), &run.snapshot(step.k - 1)?, false)?;
        let side =
            run.solution.as_ref().and_then(|own| own.side_of(step.determinant_sign.or(spectrum.determinant_sign)));
        Some(Measured {
            side,
            eigenvalues: spectrum
                .modes
                .iter()
                .take(PRINTED)
                .map(|mode| [mode.eigenvalue.re, mode.eigenvalue.im])
                .collect(),
        })
    };
    run.steps
        .iter()
        .map(|step| Traced {
            step,
            factor: with_z.then(|| Factor::of(run, step.k)),
            voltages: voltages.get(step.k),
            measured: with_spectrum.then(|| measure(step).unwrap_or_default()),
        })
        .collect()
}

impl Measured {
    pub fn remark(&self) -> String {
        let side = self.side.map_or("", |side| {
            if side > 0 { "det J has the solution's sign; " } else { "det J has the opposite sign; " }
        });
        let values: Vec<String> =
            self.eigenvalues.iter().take(4).map(|&[re, im]| complex(Complex64::new(re, im))).collect();
        if values.is_empty() { "no spectrum".into() } else { format!("{side}λ = {}", values.join(", ")) }
    }
}
