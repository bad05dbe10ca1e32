//! The command line.

mod animate;
mod branches;
mod compare;
mod export;
mod flow;
mod generators;
mod input;
mod nose;
mod options;
mod output;
mod paper;
mod plan;
mod progress;
mod slides;
mod solve;
mod spectrum;
mod suggest;
mod sweep;
mod sweep_report;
mod table_help;
mod voltages;
mod window;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

#[cfg(all(test, feature = "gui"))]
pub use options::settings_from;

use crate::case::bundled::CASES;
use crate::case::table::TEMPLATE;
use crate::formatting::grouped;

const EXAMPLES: &str = "\
Examples:
  newton-flow                                     open the window
  newton-flow --lesson newton-is-euler            start the lecture
  newton-flow solve grid.raw --method auto        solve a file
  newton-flow compare case300 --alpha 2           all seven methods from a bad start
  newton-flow sweep case300 --over dq=0.1:1000:33:log --over alpha=1:2:17
  newton-flow export case300 --alpha 2 --out plots
  newton-flow suggest case300                     a cheap and safe quantum
  newton-flow paper --out results                 the paper's tables and figures

Exit status: 0 done, 1 not converged or interrupted, 2 bad input or usage.";

#[derive(Parser)]
#[command(name = "newton-flow", version, about, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    window: window::Window,
}

#[derive(Subcommand)]
enum Command {
    /// Solve a case with one method
    Solve(solve::Solve),
    /// Solve a case with each of the paper's seven methods
    Compare(compare::Compare),
    /// Compare runs over many problems: values of a setting, starts, outages and grids
    Sweep(sweep::Sweep),
    /// Find the cheapest Δq that converges from the most starts
    Suggest(suggest::Suggest),
    /// Follow the continuous Newton flow from the start, and say where it ends
    Flow(flow::Flow),
    /// Trace the voltages against the load, through the nose
    Nose(nose::Nose),
    /// Compute the paper's tables and figures
    Paper(paper::Paper),
    /// Write a view's plots as SVG, PNG, PDF or CSV, with no display
    Export(export::Export),
    /// Write a run's playback, or a sweep of one setting, as a GIF
    Animate(animate::Animate),
    /// Write a lesson, or the whole lecture, as slides in a PDF
    Slides(slides::Slides),
    /// List the bundled cases
    Cases {
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Print a grid as bus and branch tables in CSV, to fill in
    Template,
    /// Print a completion script for a shell
    Completions {
        #[arg(ignore_case = true)]
        shell: clap_complete::Shell,
    },
}

/// Does what the arguments ask, and returns the exit status.
pub fn main() -> ExitCode {
    let Arguments { command, window } = Arguments::parse();
    let outcome = match command {
        None => window
            .check_for_a_mistyped_command(Arguments::command().get_subcommands().map(clap::Command::get_name))
            .and_then(|()| window.run()),
        Some(Command::Solve(command)) => command.run(),
        Some(Command::Compare(command)) => command.run(),
        Some(Command::Sweep(command)) => command.run(),
        Some(Command::Suggest(command)) => command.run(),
        Some(Command::Flow(command)) => command.run(),
        Some(Command::Slides(command)) => command.run(),
        Some(Command::Nose(command)) => command.run(),
        Some(Command::Paper(command)) => command.run(),
        Some(Command::Export(command)) => command.run(),
        Some(Command::Animate(command)) => command.run(),
        Some(Command::Cases { json }) => list_cases(json),
        Some(Command::Template) => output::print(|out| out.write_all(TEMPLATE.as_bytes())).map(|()| ExitCode::SUCCESS),
        Some(Command::Completions { shell }) => print_completions(shell),
    };
    outcome.unwrap_or_else(|error| {
        output::note(format!("error: {error:#}"));
        ExitCode::from(2)
    })
}

fn list_cases(json: bool) -> anyhow::Result<ExitCode> {
    let rows = CASES.iter().map(|case| vec![case.name.into(), grouped(case.buses), case.description.into()]);
    output::print(|out| match json {
        true => output::write_json(out, &serde_json::json!({ "cases": CASES })),
        false => output::write_table(out, &["name", "buses", "description"], &[0, 2], rows),
    })?;
    Ok(ExitCode::SUCCESS)
}

fn print_completions(shell: clap_complete::Shell) -> anyhow::Result<ExitCode> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "newton-flow", &mut script);
    output::print(|out| out.write_all(&script))?;
    Ok(ExitCode::SUCCESS)
}
