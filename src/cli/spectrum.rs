//! What `solve --spectrum` adds to each step.

use num_complex::Complex64;
use serde::Serialize;

use super::voltages::Voltages;
use crate::formatting::complex;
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
    pub voltages: Option<&'a Voltages>,
}

#[derive(Default, Serialize)]
pub struct Measured {
    side: Option<i8>,
    eigenvalues: Vec<[f64; 2]>,
}

pub fn trace<'a>(solver: &mut Solver, run: &'a Run, with_spectrum: bool, voltages: &'a [Voltages]) -> Vec<Traced<'a>> {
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
