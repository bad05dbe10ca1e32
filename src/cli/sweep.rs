//! `newton-flow sweep`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{anyhow, ensure};
use clap::Args;

use super::export::Layout;
use super::options::choices;
use super::output::{print, print_warnings};
use super::plan::{Plan, SweptInput};
use super::progress::Threads;
use super::sweep_report::{Report, write_runs};
use crate::experiment::views::View;
use crate::experiment::{Experiment, Theme};
use crate::figure::export::Markup;
use crate::figure::run::naming::caption;
use crate::figure::tuning::{self, names, tables};
use crate::files::{self, Output, OutputFolder};
use crate::solver::Choice;
use crate::study::run::summary::Cost;
use crate::study::tuning::range::Range;
use crate::study::tuning::rival::Rival;
use crate::study::tuning::scores::Scores;
use crate::study::tuning::suggestion::suggest;
use crate::study::tuning::sweep;

#[derive(Args)]
pub struct Sweep {
    /// NAME=FROM:TO:COUNT[:log] with both ends included, NAME=A,B,C or outage=all; repeat it to cross them.
    /// NAME is alpha, dq, h-max, h, load-scale, noise, acceleration, start, seed or case
    #[arg(long, value_name = "RANGE")]
    over: Vec<Range>,
    /// A run to compare, such as "name=Mine; method=bem-j1; rule=dq / f2"; repeat it for each
    #[arg(long = "run", value_name = "SETTINGS", conflicts_with = "method")]
    rivals: Vec<Rival>,
    /// What the summary and the plots charge a run for [default: factorizations]
    #[arg(long, value_name = "NAME", value_parser = choices::<Cost>())]
    cost: Option<Cost>,
    /// Print the summary and every run as JSON
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print every run as CSV
    #[arg(long)]
    csv: bool,
    /// Also write every run to a .csv or .json file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Also write the plots and the summary to this folder
    #[arg(long, value_name = "DIR")]
    plots: Option<PathBuf>,
    /// Stop a run early if it seems not to converge, or to converge too slowly for the step limit
    #[arg(long)]
    give_up: bool,
    #[command(flatten)]
    layout: Layout,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    input: SweptInput,
}

impl Sweep {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        ensure!(
            self.input.is_an_experiment() || !self.over.is_empty(),
            "say what to sweep, such as --over alpha=1:2:21"
        );
        if let Some(path) = &self.out {
            ensure!(matches!(&*files::extension(path), "csv" | "json"), "--out must name a .csv or a .json file");
        }
        let mut plan = self.input.plan(&self.over)?;
        let sweep = self.sweep(&mut plan).map_err(|cause| anyhow!(cause))?;
        let mut comparison = plan.prepare(&if self.give_up { sweep.giving_up() } else { sweep })?;
        let output = self.out.as_deref().map(Output::named).transpose()?;
        let folder = self.plots.as_deref().map(OutputFolder::new).transpose()?;
        let work = self.threads.begin(comparison.progress()[1])?;
        plan.solve(&mut comparison, &work)?;
        let status = work.end();

        let cost = self.cost.unwrap_or(plan.experiment.tune.cost);
        let suggestion = suggest(&comparison, &plan.experiment.settings);
        let report = Report { comparison: &comparison, scores: Scores::of(&comparison, cost), cost, suggestion };
        let write = |out: &mut dyn Write, json: bool| -> io::Result<()> {
            if json { report.write_json(out, plan.case()) } else { write_runs(out, &comparison.parts) }
        };
        // Printed first: a file that cannot be written must not lose the results.
        print(|out| if self.json || self.csv { write(out, self.json) } else { report.write_overview(out) })?;
        if let Some(output) = output {
            output.write_with(|out| write(out, files::extension(output.path()) == "json"))?;
        }
        if let Some(mut folder) = folder {
            self.save_plots(&report, plan.experiment, &mut folder)?;
            print_warnings(&folder);
        }
        Ok(status)
    }

    /// Of the runs that the flags give, or else of the experiment's.
    fn sweep(&self, Plan { experiment, warnings, .. }: &mut Plan) -> Result<sweep::Sweep, String> {
        let ranges = &experiment.tune.over;
        match &self.input.options.methods[..] {
            [] if !self.rivals.is_empty() => {
                let runs: Result<_, _> = self.rivals.iter().map(|rival| rival.over(&experiment.settings)).collect();
                let sweep = sweep::Sweep::of(runs?, ranges)?;
                if sweep.configurations.len() < self.rivals.len() {
                    warnings.add(
                        "Some of the runs are the same in this sweep, so only the first of those is listed.".into(),
                    );
                }
                Ok(sweep)
            }
            [] if experiment.tune.methods.is_empty() => {
                let sweep = experiment.sweep()?;
                for note in names::notes(experiment, &sweep) {
                    warnings.add(note);
                }
                Ok(sweep)
            }
            [] if self.over.is_empty() => experiment.sweep(),
            methods => sweep::Sweep::new(&experiment.settings, methods, ranges),
        }
    }

    fn save_plots(&self, report: &Report, experiment: Experiment, folder: &mut OutputFolder) -> anyhow::Result<()> {
        let Report { comparison, scores, cost, .. } = report;
        // The caption is of the runs that were swept, wherever they came from.
        let mut runs = comparison.sweep().configurations.iter().map(|run| run.settings.clone());
        let settings = runs.next().unwrap_or_default();
        let swept = Experiment { view: View::Tune, settings, pinned: runs.collect(), ..experiment };
        self.layout.save(tuning::sweep::figures(comparison, *cost), caption(&swept), folder, Theme::Light)?;
        tables::problems(comparison, scores, *cost).save(Markup::Csv, &folder.file("problems.csv")?)?;
        let summary = tables::summary(comparison, scores, *cost);
        for &markup in Markup::ALL {
            summary.save(markup, &folder.file(&format!("summary.{markup}"))?)?;
        }
        Ok(())
    }
}
