//! `newton-flow export`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, anyhow, bail, ensure};
use clap::Args;

use super::input::{Input, Loaded};
use super::options::choices;
use super::output::{print, print_warnings};
use super::plan::Plan;
use super::progress::Threads;
use crate::case::Positions;
use crate::experiment::Theme;
use crate::experiment::views::View;
use crate::figure::export::{self, Format};
use crate::figure::grid::LayOut;
use crate::figure::request::{Request, Viewing};
use crate::figure::run::naming::caption;
use crate::figure::run::timeline::Position;
use crate::figure::tuning::names;
use crate::figure::{Figure, view};
use crate::files::{self, OutputFolder};
use crate::solver::{ALIASES, Choice};
use crate::worker::{Pool, Results};

/// How figures are written to a folder.
#[derive(Args)]
pub struct Layout {
    /// Leave out the line of a figure that names the case and the settings
    #[arg(long)]
    no_caption: bool,
    /// A format of the figures; repeat it for more [default: svg, png and csv]
    #[arg(long = "format", value_name = "NAME", value_parser = choices::<Format>())]
    formats: Vec<Format>,
    /// Make the figures this wide, with type of at least 7 points
    #[arg(long, value_name = "MM", value_parser = width_mm)]
    width_mm: Option<f64>,
}

fn width_mm(text: &str) -> Result<f64, String> {
    let [narrowest, widest] = export::WIDTHS_MM;
    let width = text.parse().ok().filter(|width| (narrowest..=widest).contains(width));
    width.ok_or(format!("--width-mm must be from {narrowest} to {widest}"))
}

impl Layout {
    /// Returns each figure's files.
    pub fn save(
        &self,
        mut figures: Vec<Figure>,
        caption: String,
        folder: &mut OutputFolder,
        theme: Theme,
    ) -> anyhow::Result<Vec<Vec<PathBuf>>> {
        for figure in &mut figures {
            figure.caption = if self.no_caption { String::new() } else { caption.clone() };
            figure.width_mm = self.width_mm;
        }
        let formats = if self.formats.is_empty() { export::USUAL_FORMATS } else { &self.formats };
        Ok(export::save_all(&figures, formats, folder, theme)?)
    }
}

#[derive(Args)]
pub struct Export {
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Whose plots to write [default: the experiment's, or explore]
    #[arg(long, value_parser = choices::<View>())]
    view: Option<View>,
    /// A bus to plot; repeat it for more [default: 2]
    #[arg(long = "bus", value_name = "NUMBER")]
    buses: Vec<u32>,
    /// For the Grid view: a CSV file of bus, x, y or bus, latitude, longitude
    #[arg(long, value_name = "FILE")]
    positions: Option<PathBuf>,
    /// For Explore and Grid: the step to show [default: the one that went wrong, or the last]
    #[arg(long, value_name = "K")]
    at_step: Option<usize>,
    #[command(flatten)]
    layout: Layout,
    /// The colours
    #[arg(long, value_parser = choices::<Theme>(), default_value = "light")]
    theme: Theme,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    input: Input,
}

impl Export {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        ensure!(self.input.options.methods.len() <= 1, "export takes one --method; --view compare plots all seven");
        let mut loaded = self.input.load()?;
        loaded.choose_buses(&self.buses)?;
        loaded.experiment.grid.positions = self.positions.clone().or(loaded.experiment.grid.positions);
        if let Some(path) = &self.positions {
            files::protect(path);
        }
        let mut folder = OutputFolder::new(&self.out)?;
        loaded.experiment.view = self.view.unwrap_or(loaded.experiment.view);
        let (mut figures, status) = match loaded.experiment.view {
            View::Paper => bail!("`newton-flow paper --out DIR` writes the paper's figures"),
            View::Tune => self.swept_figures(&mut loaded)?,
            _ => (self.figures(&loaded, &mut folder)?, ExitCode::SUCCESS),
        };
        // Scripts still find the files of the plots that have been merged.
        for [former, name] in ALIASES {
            let successor = figures.iter().find(|figure| figure.name == name).cloned();
            figures.extend(successor.map(|figure| Figure { name: former.into(), ..figure }));
        }
        let written = self.layout.save(figures, caption(&loaded.experiment), &mut folder, self.theme)?;
        print_warnings(&folder);
        print(|out| written.iter().try_for_each(|paths| writeln!(out, "{}", listed(paths))))?;
        Ok(status)
    }

    /// For the Grid view, it also writes the positions.
    fn figures(&self, loaded: &Loaded, folder: &mut OutputFolder) -> anyhow::Result<Vec<Figure>> {
        let (grid, experiment) = (&loaded.case.grid, &loaded.experiment);
        let viewing =
            Viewing { position: self.at_step.map_or(Position::Resting, Position::Upto), ..Viewing::default() };
        let results = &mut Results::new(&Pool::new(|| {}));
        let figures =
            view::all_figures(experiment, grid, viewing, results, |_| true).map_err(|cause| anyhow!(cause))?;
        if experiment.view == View::Grid {
            let layout = LayOut::ask(&Request { experiment, grid, viewing, results }).value;
            let layout = layout.context("the grid was not laid out")?.adjusted(&grid.case, experiment.grid.moves());
            let Positions { places, .. } = layout.positions(&grid.case);
            let rows = places.iter().map(|(bus, [x, y])| vec![bus.to_string(), x.to_string(), y.to_string()]);
            folder.file("positions.csv")?.write_with(|out| export::write_csv(out, &["bus", "x", "y"], rows))?;
        }
        Ok(figures)
    }

    /// With a progress bar, and a Ctrl-C that keeps the runs that have finished.
    fn swept_figures(&self, loaded: &mut Loaded) -> anyhow::Result<(Vec<Figure>, ExitCode)> {
        let sweep = view::tune::whole_sweep(&loaded.experiment, &loaded.case.grid).map_err(|cause| anyhow!(cause))?;
        let (experiment, warnings) = (loaded.experiment.clone(), std::mem::take(&mut loaded.warnings));
        let mut plan = Plan { grids: experiment.grids(&loaded.case.grid), experiment, warnings };
        for note in
            names::notes(&plan.experiment, &sweep).into_iter().filter(|_| plan.experiment.tune.methods.is_empty())
        {
            plan.warnings.add(note);
        }
        let runs = plan.prepare(&sweep)?.progress()[1];
        let work = self.threads.begin(runs)?;
        let (grid, experiment, viewing) = (&loaded.case.grid, &loaded.experiment, Viewing::default());
        let results = &mut Results::new(&Pool::on_cores(work.pool.threads));
        let goes_on = |results: &Results| {
            work.bar.set_position(results.progress(View::Tune.label()).map_or(runs, |[done, _]| done) as u64);
            !work.pool.cancel.requested()
        };
        let figures = view::all_figures(experiment, grid, viewing, results, goes_on).map_err(|cause| anyhow!(cause))?;
        goes_on(results);
        Ok((figures, work.end()))
    }
}

/// `plots/mismatch.svg, .png, .csv`. A file whose name was changed is named in full.
fn listed(paths: &[PathBuf]) -> String {
    let name = |(index, path): (usize, &PathBuf)| match index > 0 && path.file_stem() == paths[0].file_stem() {
        true => format!(".{}", files::extension(path)),
        false => path.display().to_string(),
    };
    paths.iter().enumerate().map(name).collect::<Vec<_>>().join(", ")
}
