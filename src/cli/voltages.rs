//! What `solve --voltages` adds to each step.

use std::io::{self, Write};

use serde::Serialize;

use super::output::write_table;
use crate::flow::BusResult;
use crate::formatting::number;
use crate::solver::Solver;
use crate::study::run::recording::Run;

/// In the order of the buses that are kept.
#[derive(Clone, Serialize)]
pub struct Voltages {
    vm: Vec<f64>,
    va_deg: Vec<f64>,
}

/// At the start, and after each step. The run is repeated, since it has kept only single precision.
/// `kept` has positions among the buses.
pub fn of_each_step(solver: &mut Solver, run: &Run, kept: &[usize]) -> Vec<Voltages> {
    let take = |solver: &Solver| {
        let buses = solver.buses();
        let (vm, va_deg) = kept.iter().map(|&at| (buses[at].vm, buses[at].va_deg)).unzip();
        Voltages { vm, va_deg }
    };
    solver.begin(&run.settings);
    let mut all = vec![take(solver)];
    while all.len() <= run.steps.len() && solver.step().is_some() {
        all.push(take(solver));
    }
    all
}

/// `shown` has the positions of the buses that were kept.
pub fn write(out: &mut dyn Write, run: &Run, all: &[Voltages], buses: &[BusResult], shown: &[usize]) -> io::Result<()> {
    let of_buses =
        shown.iter().flat_map(|&at| [format!("V{} (p.u.)", buses[at].bus), format!("θ{} (deg)", buses[at].bus)]);
    let headings: Vec<String> = ["k", "h", "mismatch"].map(String::from).into_iter().chain(of_buses).collect();
    let rows = all.iter().enumerate().map(|(k, voltages)| {
        let h = k.checked_sub(1).and_then(|last| run.steps[last].h).map_or("-".into(), number);
        let values =
            (0..shown.len()).flat_map(|at| [format!("{:.6}", voltages.vm[at]), format!("{:.5}", voltages.va_deg[at])]);
        [k.to_string(), h, format!("{:.3e}", run.mismatch(k))].into_iter().chain(values).collect()
    });
    writeln!(out)?;
    write_table(out, &headings.iter().map(String::as_str).collect::<Vec<_>>(), &[], rows)
}
