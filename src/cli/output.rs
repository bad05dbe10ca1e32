//! Printing. Results go to standard output and all else to standard error; neither ever panics.

use std::io::{self, BufWriter, Write};

use serde::Serialize;

use crate::files::OutputFolder;
use crate::study::run::summary::Summary;
use crate::study::tuning::suggestion::Suggestion;

/// Prints a result. A reader that has left, as `head` does, is no error.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(anyhow::anyhow!("cannot write the result: {error}"))
        }
        _ => Ok(()),
    }
}

pub fn write_json(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    writeln!(out)
}

pub fn note(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

/// Each is printed once, when it is added.
#[derive(Default)]
pub struct Warnings(Vec<String>);

impl std::ops::Deref for Warnings {
    type Target = [String];

    fn deref(&self) -> &[String] {
        &self.0
    }
}

impl Warnings {
    pub fn add(&mut self, warning: String) {
        if !self.0.contains(&warning) {
            note(format!("warning: {warning}"));
            self.0.push(warning);
        }
    }
}

pub fn print_warnings(folder: &OutputFolder) {
    for sentence in &folder.notes {
        note(format!("warning: {sentence}"));
    }
}

/// Columns as wide as their widest cell. Those in `text_columns` align left, the others right.
pub fn write_table(
    out: &mut dyn Write,
    headings: &[&str],
    text_columns: &[usize],
    rows: impl Iterator<Item = Vec<String>> + Clone,
) -> io::Result<()> {
    let all = std::iter::once(headings.iter().map(|&heading| heading.to_owned()).collect()).chain(rows);
    let mut widths = vec![0; headings.len()];
    for row in all.clone() {
        for (width, cell) in widths.iter_mut().zip(&row) {
            *width = cell.chars().count().max(*width);
        }
    }
    for row in all {
        let pad = |(column, (cell, &width)): (usize, (&String, &usize))| match text_columns.contains(&column) {
            true => format!("{cell:<width$}"),
            false => format!("{cell:>width$}"),
        };
        writeln!(out, "{}", row.iter().zip(&widths).enumerate().map(pad).collect::<Vec<_>>().join("  ").trim_end())?;
    }
    Ok(())
}

/// The fields that the JSON of `solve`, `compare` and `sweep` share.
#[derive(Serialize)]
pub struct RunReport<'a> {
    #[serde(flatten)]
    pub summary: Summary,
    /// As in the table of the command that compares it with others.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub case: Option<&'a str>,
    /// It repeats the run.
    pub command: String,
    pub warnings: &'a [String],
    pub seconds: Seconds,
}

#[derive(Serialize)]
pub struct Seconds {
    pub read: f64,
    pub solve: f64,
}

/// What made a file of results.
#[derive(Serialize)]
pub struct Origin {
    pub case: String,
    pub version: &'static str,
}

impl Origin {
    pub fn of(case: String) -> Self {
        Self { case, version: env!("CARGO_PKG_VERSION") }
    }
}

/// The JSON of `compare` and `sweep`.
#[derive(Serialize)]
pub struct Runs<'a> {
    #[serde(flatten)]
    pub origin: Origin,
    pub runs: Vec<RunReport<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub suggestion: Option<Suggestion>,
}
