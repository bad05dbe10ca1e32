//! `newton-flow suggest`.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{anyhow, ensure};
use clap::Args;
use serde::Serialize;

use super::output::{Origin, Runs, note, print, write_json};
use super::plan::{Plan, SweptInput, names, reports};
use super::progress::Threads;
use crate::experiment::Grids;
use crate::limits;
use crate::solver::{Choice, FirstStep, Key, Settings, Solver};
use crate::study::exact_flow::destination;
use crate::study::tuning::comparison::Comparison;
use crate::study::tuning::range::{Over, Range, that_matter};
use crate::study::tuning::suggestion::{NoSuggestion, Suggestion, suggest};
use crate::study::tuning::sweep::Sweep;

/// With noise, so many seeds are tried.
const DRAWS: u64 = 5;

#[derive(Args)]
pub struct Suggest {
    /// The values of dq to choose from, or the values, starts, outages or grids that it must solve
    /// [default: dq=0.1:1000:33:log and alpha=1:2:17, with the given alpha; fewer on a large grid]
    #[arg(long, value_name = "RANGE")]
    over: Vec<Range>,
    /// Print JSON, with every run that was tried
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    input: SweptInput,
}

impl Suggest {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        ensure!(self.input.options.methods.len() <= 1, "suggest takes one --method");
        let names_problems = self.over.iter().any(|range| range.parameter != Key::Dq && range.parameter != Over::Grids);
        let usual = [(Key::Dq, self.over.iter().any(|range| range.parameter == Key::Dq)), (Key::Alpha, names_problems)];
        let usual =
            usual.into_iter().filter(|(_, is_given)| !is_given).map(|(key, _)| Range::usual(Over::Setting(key)));
        let mut plan = self.input.plan(&usual.chain(self.over.clone()).collect::<Vec<_>>())?;
        let present = plan.experiment.settings.clone();
        ensure!(present.uses(Key::Dq), "{} does not use dq with these settings", present.method);
        let ranges = self.ranges(&plan, names_problems).map_err(|cause| anyhow!(cause))?;
        let sweep_of = |settings: &Settings| Sweep::new(settings, &[], &ranges).map_err(|cause| anyhow!(cause));

        let mut comparison = plan.prepare(&sweep_of(&present)?)?;
        let work = self.threads.begin(comparison.progress()[1])?;
        plan.solve(&mut comparison, &work)?;
        let mut found = suggest(&comparison, &present);
        if let (Ok(found), Grids::Open(case)) = (&mut found, &plan.grids) {
            explain_by_the_flow(found, &comparison, Solver::idle(&case.grid));
        }
        let mut instead = None;
        if found.as_ref().map_or_else(
            |why| *why != NoSuggestion::Unfinished && present.first_step_ignores_dq(),
            |found| found.lost_by_first_step.is_some(),
        ) {
            let ours = Settings { first_step: Some(FirstStep::Quantum), ..present.clone() };
            let mut again = plan.prepare(&sweep_of(&ours)?)?;
            work.bar.inc_length(again.progress()[1] as u64);
            plan.solve(&mut again, &work)?;
            instead = suggest(&again, &ours).ok();
        }
        let status = work.end();
        let status = found.as_ref().inspect_err(|why| note(why)).map_or(ExitCode::from(1), |_| status);
        let names = names(comparison.sweep());
        let runs = Runs { origin: Origin::of(plan.case()), runs: reports(&comparison, &names), suggestion: found.ok() };
        let report = Report { runs, with_first_step_quantum: instead };
        print(|out| if self.json { write_json(out, &report) } else { report.write(out) })?;
        Ok(status)
    }

    /// Those that were given stay as they are. The usual ones are those of Tune, with the present α and several seeds.
    fn ranges(&self, plan: &Plan, names_problems: bool) -> Result<Vec<Range>, String> {
        let (present, mut ranges) = (&plan.experiment.settings, plan.experiment.tune.over.clone());
        let is_usual = |range: &Range| self.over.iter().all(|given| given.parameter != range.parameter);
        if let Grids::Open(case) = &plan.grids {
            if !names_problems {
                ranges = that_matter(&ranges, &case.grid, present);
            }
            ranges = Sweep::new(present, &[], &ranges)?.affordable(&case.grid, 0, is_usual).ranges;
        }
        for range in ranges.iter_mut().filter(|range| is_usual(range) && range.parameter != Key::Dq) {
            let mut values: Vec<f64> = (0..range.count).map(|index| range.value(index)).collect();
            values.extend(range.place_of(present).filter(|own| !values.contains(own)));
            values.sort_by(f64::total_cmp);
            *range = Range::listing(range.parameter, values.iter().map(f64::to_string).collect());
        }
        let has = |key: Key| ranges.iter().any(|range| range.parameter == key);
        if ranges.iter().any(is_usual) && (present.noise > 0.0 || has(Key::Noise)) && !has(Key::Seed) {
            let seeds = (0..DRAWS).map(|draw| ((present.seed + draw) % (limits::SEED + 1)).to_string());
            ranges.push(Range::listing(Over::Setting(Key::Seed), seeds.collect()));
        }
        Ok(ranges)
    }
}

/// Follows the continuous flow where the suggestion first fails: from the start, and from where the first step lands.
fn explain_by_the_flow(found: &mut Suggestion, comparison: &Comparison, mut solver: Solver) {
    let Some((value, problem)) = found.first_failure else { return };
    let settings = comparison.settings(problem, found.rival);
    if !settings.follows_the_flow() || settings.changes() != *solver.grid().changes() {
        return;
    }
    if destination::from_the_start(&mut solver, &settings).misses() {
        (found.flow_misses, found.lost_by_first_step) = (Some(value), None);
    } else if settings.first_step_ignores_dq() {
        solver.begin(&settings);
        solver.step();
        found.lost_by_first_step = destination::from_here(&mut solver).misses().then_some(value);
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
