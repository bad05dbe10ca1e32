//! `newton-flow compare`.

use std::process::ExitCode;

use clap::Args;

use super::input::Input;
use super::output::{RunReport, Runs, print, write_json, write_table};
use crate::figure::run::naming::names_in;
use crate::solver::Solver;
use crate::study::batch::attempt::summarise;
use crate::study::run::summary::{COLUMNS, Summary};

#[derive(Args)]
pub struct Compare {
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

impl Compare {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        let loaded = self.input.load()?;
        let all = match &self.input.options.methods[..] {
            [] => loaded.experiment.compared(),
            methods => methods.iter().map(|&method| loaded.experiment.settings.with_method(method)).collect(),
        };
        let mut solver = Solver::idle(&loaded.case.grid);
        let mut runs: Vec<Summary> = Vec::new();
        for settings in &all {
            if settings.changes() != *solver.grid().changes() {
                solver = Solver::idle(&loaded.case.grid.with_changes(&settings.changes())?);
            }
            runs.push(summarise(&mut solver, settings));
        }
        let names = names_in(&loaded.experiment, &all);
        let report = |index: usize| RunReport { name: Some(&names[index]), ..loaded.report(&all[index], runs[index]) };
        print(|out| match self.json {
            true => write_json(
                out,
                &Runs { origin: loaded.origin(), runs: (0..runs.len()).map(report).collect(), suggestion: None },
            ),
            false => write_table(out, &COLUMNS, &[0, 1], runs.iter().zip(&names).map(|(run, name)| run.row(name))),
        })?;
        Ok(ExitCode::SUCCESS)
    }
}
