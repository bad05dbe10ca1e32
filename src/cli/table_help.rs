//! What is printed when tables are refused: the columns that were seen, and a whole command to correct and run.

use std::fmt::Write;
use std::path::Path;

use crate::case::Case;
use crate::case::table::{Answers, Block, Reading, Table, Topic};
use crate::files::FileError;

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
        let _ = write!(help, "\nThese answers are guesses. Correct them, and run:\n  {}{flags}\n", typed_command());
    }
    for question in questions.iter().filter(|question| question.is_open) {
        let _ = writeln!(help, "  {}: {}", question.topic.key(), question.topic.help());
    }
    anyhow::anyhow!("{error}\n{}", help.trim_end())
}
