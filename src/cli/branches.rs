//! What `solve --branches` adds.

use std::io::{self, Write};

use serde::Serialize;

use super::output::write_table;
use crate::flow::{Grid, losses, reactive_losses, solved_case};
use crate::study::run::recording::Finish;

#[derive(Serialize)]
pub struct Branches {
    losses_mw: f64,
    losses_mvar: f64,
    branches: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    from: u32,
    to: u32,
    p_from_mw: f64,
    q_from_mvar: f64,
    p_to_mw: f64,
    q_to_mvar: f64,
    loading_percent: Option<f64>,
}

impl Branches {
    pub fn of(grid: &Grid, finish: &Finish) -> Self {
        let (case, flows) = solved_case(grid, &finish.buses, finish.loading, &[]);
        let rows = case.branches.iter().zip(&flows).map(|(branch, &flow)| {
            let [from, to] = case.ends(branch);
            let [p_from_mw, q_from_mvar, p_to_mw, q_to_mvar] = flow;
            Row { from, to, p_from_mw, q_from_mvar, p_to_mw, q_to_mvar, loading_percent: branch.loading(flow) }
        });
        Self { losses_mw: losses(&flows), losses_mvar: reactive_losses(&flows), branches: rows.collect() }
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        const HEADINGS: [&str; 7] =
            ["from", "to", "P from (MW)", "Q from (Mvar)", "P to (MW)", "Q to (Mvar)", "loading (%)"];
        let rows = self.branches.iter().map(|row| {
            let powers =
                [row.p_from_mw, row.q_from_mvar, row.p_to_mw, row.q_to_mvar].map(|power| format!("{power:.2}"));
            let loading = row.loading_percent.map_or("-".into(), |percent| format!("{percent:.1}"));
            [row.from.to_string(), row.to.to_string()].into_iter().chain(powers).chain([loading]).collect()
        });
        writeln!(out)?;
        write_table(out, &HEADINGS, &[], rows)?;
        writeln!(out, "Losses: {:.3} MW, {:.3} Mvar", self.losses_mw, self.losses_mvar)
    }
}
