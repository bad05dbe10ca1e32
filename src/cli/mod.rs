//! The command line.

mod input;
mod options;
mod output;
mod solve;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::case::bundled::CASES;
use crate::words::grouped;

#[derive(Parser)]
#[command(version, about)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Solve a case with one method
    Solve(solve::Solve),
    /// List the bundled cases
    Cases {
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
}

pub fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Solve(command) => command.run(),
        Command::Cases { json } => list_cases(json),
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
