//! `newton-flow compare`.

use std::process::ExitCode;

use clap::Args;

use super::input::Input;
use super::output::{Runs, print, write_json, write_table};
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
        let runs: Vec<Summary> = all.iter().map(|settings| summarise(&mut solver, settings)).collect();
        print(|out| match self.json {
            true => {
                write_json(out, &Runs { runs: runs.iter().map(|&run| loaded.report(run)).collect(), suggestion: None })
            }
            false => write_table(out, &COLUMNS, &[0, 1], runs.iter().map(Summary::row)),
        })?;
        Ok(ExitCode::SUCCESS)
    }
}
