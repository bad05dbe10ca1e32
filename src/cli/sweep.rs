//! `newton-flow sweep`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{anyhow, ensure};
use clap::Args;

use super::input::{Input, Loaded};
use super::output::{Runs, print, print_warnings, write_json, write_table};
use super::progress::Threads;
use crate::experiment::views::View;
use crate::experiment::{Experiment, Theme};
use crate::figure::tuning::sweep::identities;
use crate::figure::{self, Figure, export};
use crate::files::{self, Output, OutputFolder};
use crate::formatting::number;
use crate::solver::{Choice, Key};
use crate::study::batch::attempt::Patience;
use crate::study::run::summary::{Cost, Excluded, Outcome, Summary};
use crate::study::tuning::coverage::suggest;
use crate::study::tuning::range::Range;
use crate::study::tuning::suggestion::Suggestion;
use crate::study::tuning::sweep::{self, Swept, percent_solved};

#[derive(Args)]
pub struct Sweep {
    /// NAME=FROM:TO:COUNT[:log] with both ends included, NAME=A,B,C or outage=all; give it once or twice.
    /// NAME is alpha, dq, h-max, h, load-scale, noise, acceleration, start or seed
    #[arg(long, value_name = "RANGE")]
    over: Vec<Range>,
    /// Print every run as JSON
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print every run as CSV
    #[arg(long)]
    csv: bool,
    /// Also write every run to a .csv or .json file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Also write the curves or maps to this folder, as SVG, PNG and CSV
    #[arg(long, value_name = "DIR")]
    plots: Option<PathBuf>,
    /// Stop a run early if it seems not to converge, or to converge too slowly for the step limit
    #[arg(long)]
    give_up: bool,
    /// Leave out the line of a plot that names the case and the settings
    #[arg(long)]
    no_caption: bool,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    input: Input,
}

impl Sweep {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        let from_experiment = self.over.is_empty() && Experiment::is_named_by(&self.input.case);
        ensure!(from_experiment || !self.over.is_empty(), "say what to sweep, such as --over alpha=1:2:21");
        if let Some(path) = &self.out {
            ensure!(matches!(&*files::extension(path), "csv" | "json"), "--out must name a .csv or a .json file");
        }
        let mut loaded = self.input.load()?;
        let experiment = &loaded.experiment;
        let given = &self.input.options.methods[..];
        let ranges = if from_experiment { &experiment.tune.over } else { &self.over };
        let sweep = match given {
            [] if experiment.tune.methods.is_empty() => experiment.sweep_of_the_list(ranges),
            [] if from_experiment => experiment.sweep(),
            methods => sweep::Sweep::new(&experiment.settings, methods, ranges),
        };
        let sweep = sweep.map_err(|cause| anyhow!(cause))?;
        let sweep = if self.give_up { sweep.giving_up() } else { sweep };
        let output = self.out.as_deref().map(Output::named).transpose()?;
        let plots = self.plots.as_deref().map(OutputFolder::new).transpose()?;
        let (results, status) = solve(&mut loaded, sweep, &self.threads)?;

        let suggestion = suggest(&results, &loaded.experiment.settings).ok();
        let write = |out: &mut dyn Write, json: bool| match json {
            true => {
                let runs =
                    finished(&results).map(|(index, run)| loaded.report(&results.sweep.settings(index), run)).collect();
                write_json(out, &Runs { origin: loaded.origin(), runs, suggestion: suggestion.clone() })
            }
            false => write_runs(out, &results, &loaded),
        };
        // Printed first: a file that cannot be written must not lose the results.
        print(|out| {
            if self.json || self.csv {
                write(out, self.json)
            } else {
                write_overview(out, &results, suggestion.as_ref())
            }
        })?;
        if let Some(output) = output {
            output.write_with(|out| write(out, files::extension(output.path()) == "json"))?;
        }
        if let Some(mut folder) = plots {
            let mut experiment = Experiment { view: View::Tune, ..loaded.experiment.clone() };
            experiment.tune.over.clone_from(&results.sweep.ranges);
            let caption = if self.no_caption { String::new() } else { figure::run::naming::caption(&experiment) };
            let figures = figure::tuning::sweep::figures(&results, experiment.tune.cost)
                .into_iter()
                .map(|figure| Figure { caption: caption.clone(), ..figure });
            export::save_all(&figures.collect::<Vec<_>>(), export::USUAL_FORMATS, &mut folder, Theme::Light)?;
            print_warnings(&folder);
        }
        Ok(status)
    }
}

/// With this grid's outages. It warns of a setting that will do nothing.
pub fn checked(loaded: &mut Loaded, sweep: sweep::Sweep) -> anyhow::Result<sweep::Sweep> {
    let sweep = sweep.on(&loaded.case.grid).map_err(|cause| anyhow!(cause))?;
    if let Some(parameter) = sweep.idle_parameter() {
        loaded.warn(format!("No method of this sweep uses {}.", parameter.name()));
    }
    if sweep.ranges.iter().any(|range| range.parameter == Key::Alpha) {
        loaded.check_that_alpha_acts();
    }
    Ok(sweep)
}

fn solve(loaded: &mut Loaded, sweep: sweep::Sweep, threads: &Threads) -> anyhow::Result<(Swept, ExitCode)> {
    let sweep = checked(loaded, sweep)?;
    let work = threads.begin(sweep.runs())?;
    let mut results = Swept::new(sweep.clone());
    sweep.solve(&loaded.case.grid, &work.pool, |batch| {
        work.bar.inc(batch.len() as u64);
        results.add(batch);
    });
    Ok((results, work.end()))
}

/// Each with its number.
fn finished(results: &Swept) -> impl Iterator<Item = (usize, Summary)> {
    results.runs.iter().enumerate().filter_map(|(index, run)| Some((index, (*run)?)))
}

pub fn write_runs(out: &mut dyn Write, results: &Swept, loaded: &Loaded) -> io::Result<()> {
    let headings = "method alpha dq h_max h load_scale outcome iterations inner_iterations factorizations mismatch seconds noise seed acceleration \
                    name start outage excluded command case version";
    let (sweep, origin) = (&results.sweep, loaded.origin());
    let names = identities(sweep);
    let row = |(index, run): (usize, Summary)| {
        let mut row = vec![run.method.to_string()];
        row.extend([run.alpha, run.dq, run.h_max, run.h, run.load_scale].map(|value| value.to_string()));
        row.push(if run.given_up { "given up" } else { run.outcome().label() }.into());
        row.extend([run.iterations, run.inner_iterations, run.factorizations].map(|count| count.to_string()));
        row.extend(
            [run.mismatch, run.seconds]
                .map(|value| if value.is_finite() { format!("{value:.3e}") } else { String::new() }),
        );
        row.extend([run.noise.to_string(), run.seed.to_string(), run.acceleration.to_string()]);
        let (settings, lattice) = (sweep.settings(index), sweep.lattice());
        let outage =
            sweep.outage_axis().map(|axis| sweep.ranges[axis].label(lattice.place(index % lattice.cells())[axis]));
        row.extend([
            names[index / lattice.cells()].0.clone(),
            Key::StartFrom.text(&settings).unwrap_or(settings.start.to_string()),
            outage.unwrap_or_default(),
        ]);
        row.extend([
            run.excluded.map_or("", Excluded::label).into(),
            loaded.command(&settings),
            origin.case.clone(),
            origin.version.into(),
        ]);
        row
    };
    export::write_csv(out, &headings.split(' ').collect::<Vec<_>>(), finished(results).map(row))
}

fn write_overview(out: &mut dyn Write, results: &Swept, suggestion: Option<&Suggestion>) -> io::Result<()> {
    let mut headings = vec!["method", "runs", "converged", "mean factorisations", "most"];
    headings.extend(Outcome::FAILURES.map(Outcome::label));
    let gives_up = results.sweep.patience == Patience::GiveUp;
    headings.extend(gives_up.then_some("given up"));
    let rows: Vec<_> = results
        .by_configuration()
        .zip(identities(&results.sweep))
        .map(|((_, cells), (name, _))| {
            let runs = || cells.iter().flatten().filter(|run| run.excluded.is_none());
            let costs: Vec<f64> = runs().filter(|run| run.solved()).map(|run| run.cost(Cost::Factorizations)).collect();
            let cost = |value: f64| if costs.is_empty() { "-".into() } else { number(value) };
            let mut row = vec![
                name,
                runs().count().to_string(),
                format!("{:.1} %", percent_solved(cells).unwrap_or(0.0)),
                cost(costs.iter().sum::<f64>() / costs.len() as f64),
                cost(costs.iter().copied().fold(0.0, f64::max)),
            ];
            row.extend(
                Outcome::FAILURES.map(|failure| runs().filter(|run| run.outcome() == failure).count().to_string()),
            );
            row.extend(gives_up.then(|| runs().filter(|run| run.given_up).count().to_string()));
            row
        })
        .collect();
    write_table(out, &headings, &[0], rows.into_iter())?;
    for reason in [Excluded::SplitsTheGrid, Excluded::NoSolution] {
        let count = results.runs.iter().flatten().filter(|run| run.excluded == Some(reason)).count()
            / results.sweep.configurations.len();
        if count > 0 {
            writeln!(out, "Not counted ({}): {count}", reason.label())?;
        }
    }
    suggestion.map_or(Ok(()), |suggestion| writeln!(out, "\n{}: {}", suggestion.method.label(), suggestion.sentence()))
}
