//! `newton-flow export`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, anyhow, bail, ensure};
use clap::Args;

use super::input::{Input, Loaded};
use super::options::choices;
use super::output::{note_renamed, print};
use super::progress::Threads;
use crate::case::Positions;
use crate::experiment::views::{Along, Plot, View};
use crate::experiment::{Experiment, Theme};
use crate::figure;
use crate::figure::export::Format;
use crate::figure::grid::Moment;
use crate::figure::run::naming::caption;
use crate::figure::run::solved::SolvedExperiment;
use crate::figure::{Figure, explore, export};
use crate::files::{self, OutputFolder};
use crate::layout::Layout;
use crate::solver::{Choice, Settings, Solver};
use crate::study::run::frame::Keep;
use crate::study::run::recording::Run;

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
    /// Leave out the line that names the case and the settings
    #[arg(long)]
    no_caption: bool,
    /// A format to write; repeat it for more [default: svg, png and csv]
    #[arg(long = "format", value_name = "NAME", value_parser = choices::<Format>())]
    formats: Vec<Format>,
    /// Lay the figures out for this width, with type of 7 to 9 points
    #[arg(long, value_name = "MM")]
    width_mm: Option<f64>,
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
        let [narrowest, widest] = export::WIDTHS_MM;
        ensure!(
            self.width_mm.is_none_or(|width| (narrowest..=widest).contains(&width)),
            "--width-mm must be from {narrowest} to {widest}"
        );
        let mut loaded = self.input.load()?;
        loaded.choose_buses(&self.buses)?;
        loaded.experiment.grid.positions = self.positions.clone().or(loaded.experiment.grid.positions);
        if let Some(path) = &self.positions {
            files::protect(path);
        }
        let mut folder = OutputFolder::new(&self.out)?;
        let experiment = loaded.experiment.clone();
        let mut status = ExitCode::SUCCESS;
        let (view, k) = (self.view.unwrap_or(experiment.view), self.at_step);
        let mut figures = match view {
            View::Explore => {
                let is_wanted = |plot: &Plot| *plot != Plot::Nose || experiment.explore.plots.contains(plot);
                let plots: Vec<Plot> = Plot::ALL.iter().copied().filter(is_wanted).collect();
                SolvedExperiment::new(
                    &experiment,
                    &loaded.case.grid,
                    Some(&experiment.settings),
                    &experiment.configurations()[1..],
                    &plots,
                )?
                .figures(k, Along::Steps, None)
            }
            View::Compare => {
                SolvedExperiment::new(&experiment, &loaded.case.grid, None, &experiment.compared(), &explore::COMPARED)?
                    .figures(k, experiment.compare.along, None)
            }
            View::Tune => {
                let sweep = experiment.sweep();
                let results;
                (results, status) =
                    super::sweep::solve(&mut loaded, sweep.map_err(|cause| anyhow!(cause))?, &self.threads)?;
                figure::tuning::sweep::figures(&results, experiment.tune.cost)
            }
            View::Grid => self.grid(&loaded, &mut folder)?,
            View::Flow => figure::view::flow(&experiment, &loaded.case.grid).map_err(|cause| anyhow!(cause))?,
            View::Paper => bail!("`newton-flow paper --out DIR` writes the paper's figures"),
        };
        let caption = if self.no_caption { String::new() } else { caption(&Experiment { view, ..experiment }) };
        for figure in &mut figures {
            figure.caption.clone_from(&caption);
            figure.width_mm = self.width_mm;
        }
        let written = export::save_all(
            &figures,
            if self.formats.is_empty() { export::USUAL_FORMATS } else { &self.formats },
            &mut folder,
            self.theme,
        )?;
        note_renamed(&folder);
        print(|out| written.iter().try_for_each(|paths| writeln!(out, "{}", listed(paths))))?;
        Ok(status)
    }

    /// Also writes the positions.
    fn grid(&self, loaded: &Loaded, folder: &mut OutputFolder) -> anyhow::Result<Vec<Figure>> {
        let (grid, experiment) = (&loaded.case.grid, &loaded.experiment);
        let layout = Layout::new(&grid.original().case, &experiment.positions(grid)?, |_| true);
        let Positions { places, .. } = layout.adjusted(&grid.case, experiment.grid.moves()).positions(&grid.case);
        let rows = places.iter().map(|(bus, [x, y])| vec![bus.to_string(), x.to_string(), y.to_string()]);
        folder.file("positions.csv")?.write_with(|out| export::write_csv(out, &["bus", "x", "y"], rows))?;
        let figure = |(settings, name): (&Settings, &str)| {
            let run = Run::solve(&mut Solver::idle(&grid.with_changes(&settings.changes())?), settings, Keep::Voltages);
            let moment = Moment::chosen(&run, self.at_step).context("the run did not start")?;
            let figure = figure::grid::still(moment, &layout, experiment);
            Ok(Figure { name: name.into(), ..figure })
        };
        [&experiment.settings]
            .into_iter()
            .chain(experiment.beside_on_the_grid())
            .zip(["grid", "grid-beside"])
            .map(figure)
            .collect()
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
