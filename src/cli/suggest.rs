//! `newton-flow suggest`.

use std::process::ExitCode;

use anyhow::{anyhow, ensure};
use clap::Args;
use indicatif::ProgressBar;

use super::input::Input;
use super::output::{Runs, note, print, write_json};
use crate::formatting::{count, number};
use crate::solver::{Choice, Key, Solver};
use crate::study::tuning::range::Range;
use crate::study::tuning::search::search;
use crate::study::tuning::sweep::{Results, Sweep};

const USUAL: [&str; 2] = ["dq=0.1:1000:33:log", "alpha=1:2:17"];

#[derive(Args)]
pub struct Suggest {
    /// The values of dq to choose from, or those of another setting to hold for
    /// [default: dq=0.1:1000:33:log and alpha=1:2:17]
    #[arg(long, value_name = "RANGE")]
    over: Vec<Range>,
    /// Print JSON, with every run that was tried
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

impl Suggest {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        ensure!(self.input.options.methods.len() <= 1, "suggest takes one --method");
        let mut ranges = self.over;
        for (index, usual) in USUAL.into_iter().enumerate() {
            if ranges.iter().all(|range| (range.parameter == Key::Dq) != (index == 0)) {
                ranges.push(usual.parse().map_err(|cause| anyhow!("{cause}"))?);
            }
        }
        let mut loaded = self.input.load()?;
        let sweep = Sweep::new(&loaded.experiment.settings, &[], &ranges).map_err(|cause| anyhow!(cause))?;
        ensure!(sweep.settings(0).uses(Key::Dq), "{} does not use dq with these settings", sweep.methods[0]);
        if ranges.iter().any(|range| range.parameter == Key::Alpha) {
            loaded.check_that_alpha_acts();
        }
        let (spinner, mut runs) = (ProgressBar::new_spinner(), Vec::new());
        let found = search(&mut Solver::idle(&loaded.case.grid), &Results::new(sweep), |run| {
            runs.push(loaded.report(run));
            spinner.set_message(format!("{}; the last at Δq = {}", count(runs.len(), "run"), number(run.dq)));
        });
        spinner.finish_and_clear();
        let status = ExitCode::from(u8::from(found.is_err()));
        match found {
            found if self.json => print(|out| write_json(out, &Runs { runs, suggestion: found.ok() }))?,
            Ok(found) => print(|out| writeln!(out, "{}: {}", found.method.label(), found.sentence()))?,
            Err(why) => note(why.to_owned()),
        }
        Ok(status)
    }
}
