//! The flags that choose the settings, made from their declarations.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::case::edit::Edit;
use crate::case::table::Answers;
use crate::experiment::{Experiment, Source};
use crate::solver::formula::Formula;
use crate::solver::settings::declaration::Kind;
use crate::solver::{ALIASES, Choice, HandStep, InvalidSetting, Key, Method, Settings, parse_choice};

/// Gives clap the names, for its help, its errors and shell completions.
pub fn choices<C: Choice + Send + Sync>() -> impl TypedValueParser<Value = C> {
    let aliases = |name| ALIASES.iter().filter(move |alias| alias[1] == name).map(|alias| alias[0]);
    let value = |choice: &C| PossibleValue::new(choice.name()).aliases(aliases(choice.name())).help(choice.help());
    let values = C::ALL.iter().map(value);
    PossibleValuesParser::new(values).try_map(|name| parse_choice("the value", &name))
}

#[derive(Debug, Default, PartialEq)]
pub struct Options {
    /// Every `--method`: some commands take several.
    pub methods: Vec<Method>,
    given: Vec<(Key, String)>,
    table: Vec<String>,
    /// In place of an experiment's own.
    pub case_file: Option<PathBuf>,
}

impl Options {
    pub fn answers(&self) -> anyhow::Result<Answers> {
        Answers::try_from(self.table.clone()).map_err(anyhow::Error::msg)
    }

    /// Reads an experiment's file, and lays over it the flags that say which other files are to be read.
    pub fn read(&self, path: &Path) -> anyhow::Result<(Experiment, Vec<String>)> {
        let (mut experiment, warnings) = Experiment::read(path)?;
        experiment.table = experiment.table.overruled_by(self.answers()?);
        experiment.settings.start_from.take_if(|_| self.gives(Key::Start) || self.gives(Key::StartFrom));
        if let Some(new) = &self.case_file {
            let new = Source::typed(new).within(Path::new("."));
            if let (Source::File(old), Source::File(new)) = (experiment.case.clone(), &new) {
                experiment.point_to(&old, new);
            }
            experiment.case = new;
        }
        Ok((experiment, warnings))
    }

    /// About flags that will do nothing. `path` is the case or the experiment.
    pub fn warnings(&self, path: Option<&Path>) -> Vec<String> {
        let has_two_starts = self.gives(Key::Start) && self.gives(Key::StartFrom);
        let has_no_use = self.case_file.is_some() && !path.is_some_and(Experiment::is_named_by);
        let all = [
            (has_two_starts, "--start does nothing here, since --start-from takes its place."),
            (has_no_use, "--case-file does nothing here, since it is for an experiment."),
        ];
        all.into_iter().filter(|(holds, _)| *holds).map(|(_, words)| words.into()).collect()
    }

    fn gives(&self, key: Key) -> bool {
        self.given.iter().any(|(own, _)| *own == key)
    }

    /// `base`, with every flag that was given laid over it.
    pub fn over(&self, base: &Settings) -> Result<Settings, InvalidSetting> {
        let mut settings = base.clone();
        settings.start_from.take_if(|_| self.gives(Key::Start));
        for (key, text) in &self.given {
            // A list adds to the experiment's own.
            let earlier = if key.kind() == Kind::List { key.text(base).map(|earlier| earlier + "\n") } else { None };
            settings.set(*key, Some(&(earlier.unwrap_or_default() + text)));
        }
        settings.validate().map(|()| settings)
    }
}

fn flag(key: Key) -> Arg {
    let declaration = key.declaration();
    let usual = Some(declaration.usually.to_owned()).filter(|words| !words.is_empty());
    let usual = usual.or_else(|| key.text(&Settings::default())).map(|usual| format!(" [default: {usual}]"));
    let repeats = match key {
        Key::Method => ". Repeat it for compare, sweep and animate",
        Key::Edit | Key::SetH => ". Repeat it for more",
        _ => "",
    };
    let help = format!("{}{}{repeats}", declaration.help.trim_end_matches('.'), usual.unwrap_or_default());
    let flag = Arg::new(key.field()).long(key.name()).help(help).help_heading("Settings");
    match key.kind() {
        Kind::Switch => flag.action(ArgAction::Set).num_args(0).default_missing_value(""),
        Kind::Choice(entries) => {
            let other_names =
                |name: &'static str| ALIASES.iter().filter(move |alias| alias[1] == name).map(|alias| alias[0]);
            let values = entries
                .into_iter()
                .map(|[name, _, help]| PossibleValue::new(name).aliases(other_names(name)).help(help));
            let action = if key == Key::Method { ArgAction::Append } else { ArgAction::Set };
            flag.value_name("NAME").value_parser(PossibleValuesParser::new(values)).ignore_case(true).action(action)
        }
        Kind::Text if key == Key::Rule => flag
            .value_name("FORMULA")
            .allow_hyphen_values(true)
            .value_parser(|text: &str| text.parse::<Formula>().map(String::from)),
        Kind::Text => flag.value_name("FILE"),
        Kind::List if key == Key::SetH => flag
            .value_name("K=H")
            .action(ArgAction::Append)
            .value_parser(|text: &str| text.parse::<HandStep>().map(String::from)),
        Kind::List => flag
            .value_name("TEXT")
            .action(ArgAction::Append)
            .value_parser(|text: &str| text.parse::<Edit>().map(String::from)),
        Kind::Number => flag.value_name("NUMBER").allow_negative_numbers(true).value_parser(move |text: &str| {
            let typed = key.assign(&mut Settings::default(), Some(text)).map(|()| text.to_owned());
            typed.ok_or_else(|| format!("it must be {}", key.declaration().allowed.describe()))
        }),
    }
}

impl Args for Options {
    fn augment_args(command: Command) -> Command {
        let help =
            "Says how to read tables, as in power=mw or bus-columns=bus,type,v,pd,qd. A refusal proposes those needed";
        let table = Arg::new("table").long("table").value_name("KEY=ANSWER").help(help).action(ArgAction::Append);
        let help = "For an experiment: where its case is now";
        let case_file = Arg::new("case_file").long("case-file").value_name("FILE").help(help);
        command
            .arg(table)
            .arg(case_file.value_parser(clap::value_parser!(PathBuf)))
            .args(Key::ALL.iter().copied().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Options {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let texts = |key: Key| matches.get_many::<String>(key.field()).into_iter().flatten();
        let given = Key::ALL.iter().filter_map(|&key| {
            let all = || texts(key).cloned().reduce(|all, text| format!("{all}\n{text}"));
            Some((key, if key.kind() == Kind::List { all()? } else { texts(key).next_back()?.clone() }))
        });
        let table = matches.get_many::<String>("table").into_iter().flatten().cloned().collect();
        Ok(Self {
            methods: texts(Key::Method).filter_map(|name| name.parse().ok()).collect(),
            given: given.collect(),
            table,
            case_file: matches.get_one("case_file").cloned(),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|options| *self = options)
    }
}

/// The settings of a command line such as `--alpha 2`.
#[cfg(all(test, feature = "gui"))]
pub fn settings_from(flags: &str) -> Settings {
    let matches = Options::augment_args(Command::new("flags").no_binary_name(true))
        .get_matches_from(shlex::split(flags).unwrap());
    Options::from_arg_matches(&matches).unwrap().over(&Settings::default()).unwrap()
}
