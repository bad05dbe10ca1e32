//! What is printed when tables are refused: the columns that were seen, and a whole command to correct and run.

use std::fmt::Write;
use std::path::Path;

use crate::Grid;
use crate::case::Case;
use crate::case::table::{Answers, Block, Draft, Reading, Table, Topic};
use crate::files::FileError;
use crate::solver::{Method, Settings, Solver, Status};

const ROWS_SHOWN: usize = 3;
const WIDEST_CELL: usize = 18;

fn picture(block: &Block, table: Option<&Table>) -> String {
    let mut lines: Vec<Vec<String>> = Vec::new();
    lines.extend(table.map(|table| table.columns.iter().map(|column| column.word()).collect()));
    lines.push(block.headings.iter().map(|heading| heading.whole.clone()).collect());
    lines.extend(
        block
            .rows()
            .take(ROWS_SHOWN)
            .map(|row| block.headings.iter().map(|heading| row.cell(heading.index).into()).collect()),
    );
    lines.retain(|cells| cells.iter().any(|cell| !cell.is_empty()));
    let width = |at: usize| lines.iter().map(|cells| cells[at].chars().count()).max().unwrap_or(0).min(WIDEST_CELL);
    let line = |cells: &Vec<String>| {
        let padded: String = cells.iter().enumerate().map(|(at, cell)| format!("  {cell:>0$.0$}", width(at))).collect();
        padded.replace(char::is_control, " ") + "\n"
    };
    lines.iter().map(line).collect()
}

/// The command as it was typed, without its `--table` flags.
fn typed_command() -> String {
    let mut words = vec!["newton-flow".to_owned()];
    let mut arguments = std::env::args_os().skip(1);
    while let Some(argument) = arguments.next().map(|argument| argument.to_string_lossy().into_owned()) {
        if argument == "--table" {
            arguments.next();
        } else if !argument.starts_with("--table=") {
            words.push(shlex::try_quote(&argument).map_or(argument.clone(), Into::into));
        }
    }
    words.join(" ")
}

/// What the grid comes to with these answers, unless another is still open.
fn outcome(draft: &Draft, answers: &Answers) -> Option<String> {
    let answers = Answers::try_from(Vec::from(answers.clone())).ok()?;
    let grid = Grid::new(draft.build(&answers).ok()?).ok().filter(|grid| grid.is_small())?;
    let mut solver = Solver::new(&grid, &Settings::new(Method::Auto)).ok()?;
    if solver.run() != Status::Converged {
        return Some("no solution is found".into());
    }
    let voltages: Vec<f64> = solver.buses().iter().map(|bus| bus.vm).collect();
    let [lowest, highest] = [f64::min, f64::max].map(|pick| voltages.iter().copied().reduce(pick).unwrap_or(1.0));
    Some(format!("the voltages lie from {lowest:.4} to {highest:.4} p.u."))
}

pub fn explain(error: FileError, path: &Path, answers: &Answers) -> anyhow::Error {
    let answers = answers.beside(path);
    let none = Answers::default();
    let Some(draft) = Case::tables_in(path, &answers) else { return error.into() };
    let Ok(reading) = Reading::new(&draft, &answers).or_else(|_| Reading::new(&draft, &none)) else {
        return error.into();
    };
    let mut help = String::new();
    for table in &reading.tables {
        let label = table.block.label.replace(char::is_control, " ");
        let _ = write!(help, "\n{}, from {label}:\n{}", table.role.label(), picture(table.block, Some(table)));
    }
    let questions = reading.questions();
    if questions.iter().any(|question| matches!(question.topic, Topic::Tables(_))) {
        for block in draft.blocks.iter().filter(|block| reading.table_of(block).is_none()).take(8) {
            let _ =
                write!(help, "\nNot used, {}:\n{}", block.label.replace(char::is_control, " "), picture(block, None));
        }
    }
    let mut proposals = reading.proposals();
    if error.cause.contains("(--table types)") {
        // The coding that was given may be the fault, so one is proposed afresh.
        proposals.forget(Topic::Type1);
        proposals.forget(Topic::Types);
        proposals = Reading::new(&draft, &proposals).map_or(proposals.clone(), |reading| reading.proposals());
    }
    if proposals != answers {
        let flags = proposals.flags().replace(char::is_control, " ");
        let _ = write!(
            help,
            "\nThese answers are guesses. Correct them, fill in each `?`, and run:\n  {}{flags}\n",
            typed_command()
        );
    }
    for question in questions.iter().filter(|question| question.is_open) {
        let _ = writeln!(help, "  {}: {}", question.topic.key(), question.topic.help());
        if question.proposal == "?" {
            for (choice, _) in question.topic.choices() {
                let mut tried = proposals.clone();
                tried.set(question.topic, *choice);
                if let Some(outcome) = outcome(&draft, &tried) {
                    let _ = writeln!(help, "    with {choice}, {outcome}");
                }
            }
        }
    }
    anyhow::anyhow!("{error}\n{}", help.trim_end())
}
