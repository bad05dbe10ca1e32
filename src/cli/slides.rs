//! `newton-flow slides`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::ensure;
use clap::Args;

use super::options::choices;
use super::output::{note, print};
use crate::experiment::{Experiment, course};
use crate::figure::slides::{self, layout::Shape};
use crate::files::{self, Output};
use crate::worker::{Pool, Results};

#[derive(Args)]
pub struct Slides {
    /// A lesson of your own [default: the whole lecture]
    #[arg(value_name = "LESSON.toml")]
    file: Option<PathBuf>,
    /// A bundled lesson, by its name or its number; repeat it for more
    #[arg(long = "lesson", value_name = "NAME", value_parser = course::find, conflicts_with = "file")]
    lessons: Vec<usize>,
    /// The file to write
    #[arg(long, value_name = "FILE.pdf")]
    out: PathBuf,
    /// The shape of a page
    #[arg(long, value_parser = choices::<Shape>(), default_value = "16:9")]
    shape: Shape,
}

impl Slides {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        ensure!(files::extension(&self.out) == "pdf", "--out must name a .pdf file");
        let (lessons, mut warnings) = match &self.file {
            Some(path) => {
                let (experiment, warnings) = Experiment::read(path)?;
                ensure!(experiment.lesson.is_some(), "{} is an experiment with no lesson", path.display());
                (vec![experiment], warnings)
            }
            None if self.lessons.is_empty() => (course::lecture()?, Vec::new()),
            None => {
                let bundled = course::bundled()?;
                (self.lessons.iter().map(|&index| bundled[index].clone()).collect(), Vec::new())
            }
        };
        warnings.extend(slides::save(
            &lessons,
            self.shape,
            &Output::named(&self.out)?,
            &mut Results::new(&Pool::new(|| {})),
            &Default::default(),
        )?);
        for warning in warnings {
            note(format!("warning: {warning}"));
        }
        print(|out| writeln!(out, "{}", self.out.display()))?;
        Ok(ExitCode::SUCCESS)
    }
}
