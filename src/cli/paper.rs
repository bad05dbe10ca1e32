//! `newton-flow paper`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::anyhow;
use clap::Args;

use super::input::Loaded;
use super::options::Options;
use super::output::{print, print_warnings, write_table};
use super::progress::Threads;
use super::sweep_report::write_runs;
use crate::experiment::views::View;
use crate::experiment::{Experiment, Grids, Theme};
use crate::figure::{self, export};
use crate::files::OutputFolder;
use crate::limits;
use crate::study::tuning::paper::{self, Reproduction};
use crate::study::tuning::paper_tables::tables;

#[derive(Args)]
pub struct Paper {
    /// A case to use in place of the paper's
    #[arg(default_value = paper::CASE)]
    case: PathBuf,
    /// Evenly spaced values of α for Table IV and Figure 7; the paper has 500. --method limits those two
    /// [default: find each limit of α by bisection]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=limits::PAPER_SAMPLES as u64))]
    samples: Option<u64>,
    /// Write the tables as CSV, and the figures as SVG, PNG and CSV, to this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Leave out the line of a figure that names the case and the settings
    #[arg(long)]
    no_caption: bool,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    options: Options,
}

impl Paper {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        let mut loaded = Loaded::new(&self.case, &self.options)?;
        let folder = self.out.as_deref().map(OutputFolder::new).transpose()?;
        let (grid, settings) = (&loaded.case.grid, &loaded.experiment.settings);
        let mut paper =
            Reproduction::new(grid, settings, &self.options.methods, self.samples.map(|samples| samples as usize))
                .map_err(|cause| anyhow!(cause))?;
        for caveat in paper.caveats(settings) {
            loaded.warn(caveat.into());
        }
        let work = self.threads.begin(paper.progress()[1])?;
        paper.clone().solve(&work.pool, |progress| {
            paper.apply(progress);
            let [done, all] = paper.progress();
            work.bar.set_length(all as u64);
            work.bar.set_position(done as u64);
        });
        let status = work.end();
        let caption = if self.no_caption {
            String::new()
        } else {
            figure::run::naming::caption(&Experiment { view: View::Compare, ..loaded.experiment.clone() })
        };
        print(|out| {
            tables(Some(&paper)).into_iter().try_for_each(|table| {
                writeln!(out, "{}", table.title)?;
                let of_words = |&column: &usize| matches!(table.headings[column], "method" | "with" | "verdict");
                let of_words: Vec<usize> = (0..table.headings.len()).filter(of_words).collect();
                write_table(out, table.headings, &of_words, table.rows.iter().cloned())?;
                writeln!(out, "{}\n", table.note())
            })
        })?;
        if let Some(mut folder) = folder {
            save(&paper, &loaded, &mut folder, &caption)?;
            print_warnings(&folder);
        }
        Ok(status)
    }
}

fn save(paper: &Reproduction, loaded: &Loaded, folder: &mut OutputFolder, caption: &str) -> anyhow::Result<()> {
    let plain = |row: Vec<String>| row.iter().map(|cell| export::plain(cell)).collect();
    for table in tables(Some(paper)) {
        let output = folder.file(&format!("{}.csv", table.name))?;
        output.write_with(|out| {
            out.write_all(export::UTF8_MARK.as_bytes())
                .and_then(|()| export::write_csv(out, table.headings, table.rows.into_iter().map(plain)))
        })?;
    }
    let mut runs =
        Grids::Open(loaded.case.clone()).prepare(&paper.robustness.sweep, false).map_err(|cause| anyhow!(cause))?.parts;
    runs[0].swept.clone_from(&paper.robustness);
    folder
        .file("runs.csv")?
        .write_with(|out| out.write_all(export::UTF8_MARK.as_bytes()).and_then(|()| write_runs(out, &runs)))?;
    let figures = figure::tuning::paper::figures(paper)
        .into_iter()
        .map(|figure| figure::Figure { caption: caption.into(), ..figure });
    export::save_all(&figures.collect::<Vec<_>>(), export::USUAL_FORMATS, folder, Theme::Light)?;
    Ok(())
}
