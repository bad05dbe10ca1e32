//! `newton-flow solve`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Context, ensure};
use clap::Args;
use serde::Serialize;

use super::branches::Branches;
use super::input::{Input, Loaded};
use super::output::{Origin, RunReport, note, print, write_json, write_table};
use super::spectrum::{self, Traced};
use super::{generators, voltages};
use crate::experiment::{Experiment, LoadedCase, Source};
use crate::figure::run::naming::unusual;
use crate::files::{self, Output};
use crate::flow::BusResult;
use crate::formatting::{count, number};
use crate::solver::{LimitEvent, Solver, Status};
use crate::study::diagnosis::ending::{Ending, headline};
use crate::study::diagnosis::remedy::Remedy;
use crate::study::run::frame::Keep;
use crate::study::run::recording::{Finish, Run, RunEvent, record};
use crate::study::run::saving::save_case;
use crate::study::run::summary::Summary;

/// More buses than this are listed only on request.
const LISTED_BUSES: usize = 60;

#[derive(Args)]
pub struct Solve {
    /// Print JSON, with every step and every bus
    #[arg(long)]
    json: bool,
    /// List every bus, however many there are
    #[arg(long)]
    all_buses: bool,
    /// Add every branch's flows, and the losses
    #[arg(long)]
    branches: bool,
    /// List every generator's output. The JSON always has them
    #[arg(long)]
    generators: bool,
    /// Add V and θ after each step: of every bus in the JSON, and of the chosen ones in a table
    #[arg(long)]
    voltages: bool,
    /// A bus for that table. Repeat it for more [default: up to six]
    #[arg(long, value_name = "NUMBER", requires = "voltages")]
    bus: Vec<u32>,
    /// Estimate the Jacobian's condition number at each step
    #[arg(long)]
    condition: bool,
    /// Estimate a cautious Δq from the curvature where each step starts
    #[arg(long)]
    reach: bool,
    /// Measure the eigenvalues of ∂f/∂y, and the sign of det J, where each step starts
    #[arg(long)]
    spectrum: bool,
    /// Measure the factor z by which each step changes the distance to the operating solution
    #[arg(long)]
    measured_z: bool,
    /// Save the solved case as a MATPOWER file
    #[arg(long, value_name = "FILE.m")]
    save: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    run: RunReport<'a>,
    #[serde(flatten)]
    origin: Origin,
    ending: &'a Ending,
    at_limits: &'a [LimitEvent],
    remedy: Option<serde_json::Value>,
    trace: Vec<Traced<'a>>,
    buses: &'a [BusResult],
    generators: Vec<generators::Output>,
    #[serde(flatten)]
    branches: Option<Branches>,
}

impl Solve {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        ensure!(self.input.options.methods.len() <= 1, "solve takes one --method; compare takes several");
        ensure!(self.save.iter().all(|path| files::extension(path) == "m"), "--save must name a .m file");
        let mut loaded = self.input.load()?;
        loaded.choose_buses(&self.bus)?;
        let settings = &loaded.experiment.settings;
        let is_its_case = |path: &PathBuf| matches!(&loaded.case.source, Source::File(case) if files::real_path(case) == files::real_path(path));
        ensure!(
            !(Experiment::is_named_by(&self.input.case)
                && self.save.iter().any(is_its_case)
                && (!settings.edits.is_empty() || settings.load_scale != 1.0)),
            "--save names the case that this experiment changes, so its changes would then count twice; choose another name"
        );
        let output = self.save.as_deref().map(Output::document).transpose()?;
        let grid = &loaded.case.grid;
        let clock = Instant::now();
        let mut solver = Solver::idle(grid);
        let setup_seconds = loaded.case.setup_seconds + clock.elapsed().as_secs_f64();
        solver.estimate_conditions(self.condition);
        solver.measure_reach(self.reach);
        let keep = if self.spectrum || self.measured_z { Keep::Voltages } else { Keep::Buses(Vec::new()) };
        let mut run = Run::new(grid, &loaded.experiment.settings, keep.clone());
        record(&mut solver, &loaded.experiment.settings, &keep, |event| {
            // On a large grid the cause takes seconds, and the run's own ending need not wait for it.
            if let RunEvent::Finished(finish, _) = &event
                && finish.summary.status != Status::Converged
                && !grid.is_small()
            {
                note(format!("{} Looking for the cause…", headline(&finish.summary)));
            }
            run.apply(event);
        });

        let ((finish, ending), summary) =
            run.finish.as_ref().zip(run.ending.clone()).zip(run.summary()).context("the run did not end")?;
        let position = |slot: usize| finish.buses.iter().position(|bus| bus.bus == grid.number(slot));
        let shown: Vec<usize> = match (self.voltages, self.json) {
            (false, _) => Vec::new(),
            (true, true) => (0..finish.buses.len()).collect(),
            (true, false) => loaded.experiment.slots_to_list(grid).into_iter().filter_map(position).collect(),
        };
        let voltages = if self.voltages { voltages::of_each_step(&mut solver, &run, &shown) } else { Vec::new() };
        let trace = spectrum::trace(&mut solver, &run, [self.spectrum, self.measured_z], &voltages);
        let summary = Summary { seconds: setup_seconds + summary.seconds, ..summary };
        let ending = Ending { headline: headline(&summary), ..ending };
        let converged = summary.status == Status::Converged;
        if self.json {
            let offer = |remedy: &Remedy| serde_json::json!({ "label": remedy.label, "steps": remedy.steps, "command": loaded.command(&remedy.settings) });
            let report = Report {
                run: loaded.report(&run.settings, summary),
                origin: loaded.origin(),
                ending: &ending,
                at_limits: &finish.at_limits,
                remedy: ending.remedy.as_ref().map(offer),
                trace,
                buses: &finish.buses,
                generators: generators::outputs(grid, finish),
                branches: self.branches.then(|| Branches::of(grid, finish)),
            };
            print(|out| write_json(out, &report))?;
        } else {
            print(|out| {
                Self::write_steps(out, &loaded.case, &run, &trace, finish)?;
                if self.voltages {
                    voltages::write(out, &run, &voltages, &finish.buses, &shown)?;
                }
                self.write_result(out, &loaded, finish, &ending)
            })?;
        }
        match &output {
            Some(output) if converged => {
                let saved = save_case(output, grid, Some(finish), None)?;
                for warning in saved.warnings {
                    note(format!("warning: {warning}"));
                }
                if let Some(old_copy) = saved.old_copy {
                    note(format!("The file that was read is kept as {}.", old_copy.display()));
                }
            }
            Some(output) => {
                note(format!("warning: {} was not written, since the run did not converge.", output.path().display()));
            }
            None => {}
        }
        // The process is about to end, which frees a large grid far sooner than dropping it would.
        std::mem::forget((solver, loaded));
        Ok(ExitCode::from(u8::from(!converged)))
    }

    fn write_steps(
        out: &mut dyn Write,
        case: &LoadedCase,
        run: &Run,
        trace: &[Traced],
        finish: &Finish,
    ) -> io::Result<()> {
        writeln!(
            out,
            "{}, {}, by {}{}\n",
            case.grid.case.name(),
            count(finish.buses.len(), "bus"),
            run.settings.label(),
            unusual(&run.settings).iter().flat_map(|setting| [", ", setting]).collect::<String>()
        )?;
        let rows = trace.iter().map(|Traced { step, measured, factor, .. }| {
            let h = step.h.map_or("-".into(), number);
            vec![
                step.k.to_string(),
                h,
                format!("{:.3e}", step.step),
                format!("{:.3e}", step.mismatch),
                step.factorizations.to_string(),
                step.remarks()
                    .into_iter()
                    .chain(factor.iter().map(spectrum::Factor::remark))
                    .chain(measured.iter().map(spectrum::Measured::remark))
                    .collect::<Vec<_>>()
                    .join("; "),
            ]
        });
        write_table(out, &["k", "h", "step", "mismatch", "factorisations", "remarks"], &[5], rows)
    }

    fn write_result(&self, out: &mut dyn Write, loaded: &Loaded, finish: &Finish, ending: &Ending) -> io::Result<()> {
        let case = &loaded.case;
        if finish.summary.status == Status::Converged {
            writeln!(out)?;
            self.write_buses(out, &finish.buses)?;
            if self.generators {
                generators::write(out, &generators::outputs(&case.grid, finish))?;
            }
            if self.branches {
                Branches::of(&case.grid, finish).write(out)?;
            }
        }
        writeln!(out, "\n{}", ending.headline)?;
        ending.details.iter().try_for_each(|detail| writeln!(out, "{detail}"))?;

        ending
            .remedy
            .iter()
            .try_for_each(|remedy| writeln!(out, "{}: {}", remedy.offer(), loaded.command(&remedy.settings)))
    }

    fn write_buses(&self, out: &mut dyn Write, buses: &[BusResult]) -> io::Result<()> {
        let by_voltage = |a: &&BusResult, b: &&BusResult| a.vm.total_cmp(&b.vm);
        let listed: Vec<&BusResult> = if self.all_buses || buses.len() <= LISTED_BUSES {
            buses.iter().collect()
        } else {
            writeln!(out, "The lowest and the highest voltage; --all-buses lists them all.")?;
            buses.iter().min_by(by_voltage).into_iter().chain(buses.iter().max_by(by_voltage)).collect()
        };
        let rows = listed.iter().map(|b| {
            vec![
                b.bus.to_string(),
                format!("{:.5}", b.vm),
                format!("{:.4}", b.va_deg),
                format!("{:.2}", b.p_gen_mw),
                format!("{:.2}", b.q_gen_mvar),
            ]
        });
        write_table(out, &["bus", "V (p.u.)", "θ (deg)", "P gen (MW)", "Q gen (Mvar)"], &[], rows)
    }
}
