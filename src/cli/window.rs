//! `newton-flow` with no command: the window.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use clap::builder::PossibleValuesParser;

use super::options::{Options, choices};
use crate::case::bundled;
use crate::experiment::views::View;
use crate::experiment::{Theme, course};
use crate::solver::Choice;

#[derive(Args)]
pub struct Window {
    /// A case file, an experiment or lesson (.toml), or the name of a bundled case
    case: Option<PathBuf>,
    /// The view to open
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(View::ALL.iter().map(|view| view.name()).chain(["lessons"])), ignore_case = true)]
    view: Option<String>,
    /// Open a lesson, by its name or its number
    #[arg(long, value_name = "NAME", value_parser = course::find, conflicts_with = "case")]
    lesson: Option<usize>,
    /// A CSV file of bus, x, y or bus, latitude, longitude
    #[arg(long, value_name = "FILE")]
    positions: Option<PathBuf>,
    /// The size of the window, such as 1600x1000
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    size: Option<[u16; 2]>,
    /// The colours [default: as last time, or the desktop's if it reports one]
    #[arg(long, value_parser = choices::<Theme>())]
    theme: Option<Theme>,
    /// Start in presentation mode, which fills the screen unless --size is given
    #[arg(long)]
    present: bool,
    /// Wait for the view's work to end, write a picture of the window, and exit
    #[arg(long, value_name = "OUT.png")]
    screenshot: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
}

fn parse_size(text: &str) -> Result<[u16; 2], &'static str> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| (400..=8000).contains(side));
    let size = text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    size.ok_or("it must be WIDTHxHEIGHT, each from 400 to 8000")
}

impl Window {
    /// Refuses a CASE that names nothing and is nearly a command, such as `slove`.
    pub fn check_for_a_mistyped_command<'a>(&self, commands: impl Iterator<Item = &'a str>) -> anyhow::Result<()> {
        let typed = self.case.as_ref().filter(|path| !path.exists()).and_then(|path| path.to_str());
        let Some(typed) = typed.filter(|typed| bundled::find(typed).is_none()) else { return Ok(()) };
        let distances = commands.map(|command| (strsim::damerau_levenshtein(&typed.to_lowercase(), command), command));
        match distances.min() {
            Some((..=2, command)) => {
                anyhow::bail!("`{typed}` is no command, file or bundled case; did you mean `{command}`?")
            }
            _ => Ok(()),
        }
    }

    #[cfg(not(feature = "gui"))]
    pub fn run(self) -> anyhow::Result<ExitCode> {
        anyhow::bail!("this build has no window; try `newton-flow solve CASE`, or `newton-flow --help`")
    }

    #[cfg(feature = "gui")]
    pub fn run(self) -> anyhow::Result<ExitCode> {
        use crate::app::{self, Launch, Memory};
        use crate::experiment::{Experiment, Source};

        // A screenshot shows what its flags say, whatever the user last did, and leaves that alone.
        let (memory, mut notices) =
            if self.screenshot.is_some() { Default::default() } else { Memory::recall(Memory::usual_path()) };
        let mut experiment = match (&self.case, self.lesson) {
            (Some(path), _) if Experiment::is_named_by(path) => {
                let (experiment, warnings) = self.options.read(path)?;
                notices.extend(warnings);
                experiment
            }
            (Some(path), _) => Experiment::on(Source::typed(path).within(std::path::Path::new("."))),
            (None, Some(index)) => course::bundled()?.swap_remove(index),
            (None, None) => memory.last_experiment().unwrap_or_else(Experiment::welcome),
        };
        experiment.table = experiment.table.overruled_by(self.options.answers()?);
        experiment.settings = self.options.over(&experiment.settings)?;
        experiment.grid.positions =
            self.positions.as_ref().map(std::path::absolute).transpose()?.or(experiment.grid.positions);
        notices.extend(self.options.warnings(self.case.as_deref()));
        let view = self.view.as_deref().map(str::parse);
        let lessons = matches!(view, Some(Err(_)));
        experiment.view = view.and_then(Result::ok).unwrap_or(experiment.view);
        if let Some(path) = &self.screenshot {
            experiment.protect_its_files();
            crate::files::Output::named(path)?;
        }
        let resumes = self.case.is_none() && self.lesson.is_none();
        let Self { case, size, theme, present, screenshot, .. } = self;
        app::run(Launch {
            experiment,
            opened: case,
            resumes,
            memory,
            notices,
            lessons,
            size,
            theme,
            present,
            screenshot,
        })
    }
}
