//! Each generator's output, for `solve`.

use std::io::{self, Write};

use serde::Serialize;

use super::output::write_table;
use crate::flow::{Grid, dispatched};
use crate::study::run::recording::Finish;

#[derive(Serialize)]
pub struct Output {
    bus: u32,
    running: bool,
    p_mw: f64,
    q_mvar: f64,
}

/// In the file's order. One that is off, or left out with its bus, gives nothing.
pub fn outputs(grid: &Grid, finish: &Finish) -> Vec<Output> {
    let mut generation = vec![[0.0; 2]; grid.nodes.len()];
    let mut magnitudes = vec![1.0; grid.case.buses.len()];
    let solved = (0..grid.case.buses.len()).filter_map(|bus| Some((bus, grid.slot(bus)?)));
    for ((bus, slot), result) in solved.zip(&finish.buses) {
        generation[slot] = [generation[slot][0] + result.p_gen_mw, generation[slot][1] + result.q_gen_mvar];
        magnitudes[bus] = result.vm;
    }
    let generators = dispatched(grid, finish.loading, |slot| generation[slot], |bus| magnitudes[bus]);
    let output = |generator: &crate::case::Generator| {
        let running = generator.running && grid.slot(generator.bus).is_some();
        let [p_mw, q_mvar] = if running { [generator.p_mw, generator.q_mvar] } else { [0.0; 2] };
        Output { bus: grid.case.buses[generator.bus].number, running, p_mw, q_mvar }
    };
    generators.iter().map(output).collect()
}

pub fn write(out: &mut dyn Write, outputs: &[Output]) -> io::Result<()> {
    let row = |output: &Output| {
        let powers =
            [output.p_mw, output.q_mvar].map(|power| if output.running { format!("{power:.2}") } else { "off".into() });
        [output.bus.to_string()].into_iter().chain(powers).collect()
    };
    writeln!(out)?;
    write_table(out, &["generator at bus", "P (MW)", "Q (Mvar)"], &[], outputs.iter().map(row))
}
