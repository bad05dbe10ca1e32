//! `newton-flow suggest`.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{anyhow, ensure};
use clap::Args;
use indicatif::ProgressBar;
use serde::Serialize;

use super::input::Input;
use super::output::{Runs, note, print, write_json};
use crate::formatting::{count, number};
use crate::solver::{Choice, FirstStep, Key, Settings, Solver};
use crate::study::tuning::range::{Range, that_matter};
use crate::study::tuning::search::search;
use crate::study::tuning::suggestion::{NoSuggestion, Suggestion};
use crate::study::tuning::sweep::Sweep;

const USUAL: [&str; 2] = ["dq=0.1:1000:33:log", "alpha=1:2:17"];

#[derive(Args)]
pub struct Suggest {
    /// The values of dq to choose from, or the values, starts or outages that it must solve
    /// [default: dq=0.1:1000:33:log and alpha=1:2:17, with the given alpha]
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
        let mut ranges = self.over.clone();
        for (index, usual) in USUAL.into_iter().enumerate() {
            if ranges.iter().all(|range| (range.parameter == Key::Dq) != (index == 0)) {
                ranges.push(usual.parse().map_err(|cause| anyhow!("{cause}"))?);
            }
        }
        let mut loaded = self.input.load()?;
        if self.over.iter().all(|range| range.parameter == Key::Dq) {
            ranges = that_matter(&ranges, &loaded.case.grid, &loaded.experiment.settings);
        }
        let sweep = Sweep::new(&loaded.experiment.settings, &[], &ranges)
            .and_then(|sweep| sweep.on(&loaded.case.grid))
            .map_err(|cause| anyhow!(cause))?;
        ensure!(
            sweep.settings(0).uses(Key::Dq),
            "{} does not use dq with these settings",
            loaded.experiment.settings.method
        );
        if ranges.iter().any(|range| range.parameter == Key::Alpha) {
            loaded.check_that_alpha_acts();
        }
        let spinner = ProgressBar::new_spinner();
        let mut runs = Vec::new();
        let mut solver = Solver::idle(&loaded.case.grid);
        let present = &loaded.experiment.settings;
        let found = search(&mut solver, &sweep, present, None, |settings, run| {
            runs.push(loaded.report(settings, run));
            spinner.set_message(format!("{}; the last at Δq = {}", count(runs.len(), "run"), number(run.dq)));
        });
        let blames_first_step = match &found {
            Ok(found) => found.lost_by_first_step.is_some(),
            Err(why) => *why == NoSuggestion::LostByFirstStep,
        };
        let instead = match blames_first_step {
            true => {
                let ours = Settings { first_step: Some(FirstStep::Quantum), ..present.clone() };
                let sweep = Sweep::new(&ours, &[], &ranges).map_err(|cause| anyhow!(cause))?;
                search(&mut solver, &sweep, &ours, None, |_, _| spinner.tick()).ok()
            }
            false => None,
        };
        spinner.finish_and_clear();
        if let Err(why) = found {
            note(why);
        }
        let status = ExitCode::from(u8::from(found.is_err()));
        let report = Report {
            runs: Runs { origin: loaded.origin(), runs, suggestion: found.ok() },
            with_first_step_quantum: instead,
        };
        print(|out| if self.json { write_json(out, &report) } else { report.write(out) })?;
        Ok(status)
    }
}

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    runs: Runs<'a>,
    /// Where the first step is what loses runs.
    #[serde(skip_serializing_if = "Option::is_none")]
    with_first_step_quantum: Option<Suggestion>,
}

impl Report<'_> {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        if let Some(found) = &self.runs.suggestion {
            writeln!(out, "{}: {}", found.method.label(), found.sentence())?;
        }
        if let Some(found) = &self.with_first_step_quantum {
            writeln!(out, "With --first-step quantum, which lets Δq set the first step too: {}", found.sentence())?;
        }
        Ok(())
    }
}
