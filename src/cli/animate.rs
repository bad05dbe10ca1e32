//! `newton-flow animate`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{anyhow, ensure};
use clap::Args;

use super::input::Input;
use super::options::choices;
use super::output::print;
use crate::experiment::Theme;
use crate::experiment::views::Plot;
use crate::figure::animation::Animation;
use crate::files::{self, Output};
use crate::study::tuning::range::{Over, Range};
use crate::study::tuning::sweep::Sweep;
use crate::worker::{Pool, Results};

#[derive(Args)]
pub struct Animate {
    /// The file to write
    #[arg(long, value_name = "FILE.gif")]
    out: PathBuf,
    /// A plot to show; repeat it for more [default: map and z-plane]
    #[arg(long = "plot", value_name = "NAME", value_parser = choices::<Plot>())]
    plots: Vec<Plot>,
    /// Move this setting, as in alpha=1:2:11, in place of playing the steps
    #[arg(long, value_name = "RANGE")]
    over: Option<Range>,
    /// Play at most this many steps of a run
    #[arg(long, value_name = "N", default_value_t = 30)]
    steps: usize,
    /// Pictures a second, from 0.1 to 50
    #[arg(long, value_name = "NUMBER", default_value_t = 2.0)]
    rate: f64,
    /// A bus to plot; repeat it for more [default: 2]
    #[arg(long = "bus", value_name = "NUMBER")]
    buses: Vec<u32>,
    /// The colours
    #[arg(long, value_parser = choices::<Theme>(), default_value = "light")]
    theme: Theme,
    #[command(flatten)]
    input: Input,
}

impl Animate {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        ensure!(files::extension(&self.out) == "gif", "--out must name a .gif file");
        ensure!((0.1..=50.0).contains(&self.rate), "--rate is {}; it must be from 0.1 to 50", self.rate);
        ensure!(
            self.plots.iter().any(|plot| !plot.definition().is_a_table()) || self.plots.is_empty(),
            "a table is no plot"
        );
        ensure!(self.over.iter().all(|range| range.parameter != Over::Grids), "an animation shows one grid");
        let mut loaded = self.input.load()?;
        loaded.choose_buses(&self.buses)?;
        let output = Output::named(&self.out)?;
        let experiment = loaded.experiment;
        let methods = &self.input.options.methods;
        let filled =
            |range: Range| Ok(Sweep::new(&experiment.settings, &[], &[range])?.on(&loaded.case.grid)?.ranges.remove(0));
        let over = self.over.map(filled).transpose().map_err(|cause: String| anyhow!(cause))?;
        let runs = match methods.len() {
            0 | 1 => vec![experiment.settings.clone()],
            _ => methods.iter().map(|&method| experiment.settings.with_method(method)).collect(),
        };
        let plots = if self.plots.is_empty() { vec![Plot::Map, Plot::ZPlane] } else { self.plots };
        let Self { steps: most_steps, rate: pictures_per_second, theme, .. } = self;
        Animation { experiment, grid: loaded.case.grid, runs, plots, over, most_steps, pictures_per_second, theme }
            .save(&output, &mut Results::new(&Pool::new(|| {})), &Default::default())?;
        print(|out| writeln!(out, "{}", self.out.display()))?;
        Ok(ExitCode::SUCCESS)
    }
}
