//! What the user has said of the tables. It is saved with an experiment, and given as `--table KEY=ANSWER`.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::coding::Coding;
use super::column;
use super::role::Role;
use crate::files;

/// Parts the tables of one role, and their lists of columns.
pub const AND: &str = "+";
pub const NONE: &str = "none";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Topic {
    /// A further file.
    With,
    Tables(Role),
    Columns(Role),
    Types,
    Type1,
    SlackBus,
    PvBuses,
    Power,
    Sign,
    Impedance,
    Charging,
    BaseMva,
    BaseKv,
    Frequency,
    /// Whether rows that mirror one another are one line.
    BothEnds,
}

use Topic::*;

impl Topic {
    fn all() -> impl Iterator<Item = Self> {
        let plain = [
            Types, Type1, SlackBus, PvBuses, Power, Sign, Impedance, Charging, BaseMva, BaseKv, Frequency, BothEnds,
            With,
        ];
        Role::ALL.map(Tables).into_iter().chain(Role::ALL.map(Columns)).chain(plain)
    }

    pub fn key(self) -> &'static str {
        match self {
            With => "with",
            Tables(role) => role.keys()[0],
            Columns(role) => role.keys()[1],
            Types => "types",
            Type1 => "type-1",
            SlackBus => "slack-bus",
            PvBuses => "pv-buses",
            Power => "power",
            Sign => "p-and-q",
            Impedance => "impedance",
            Charging => "charging",
            BaseMva => "base-mva",
            BaseKv => "base-kv",
            Frequency => "frequency",
            BothEnds => "both-ends",
        }
    }

    /// Each with its label. Empty where the answer is not one of a few.
    pub fn choices(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Power => &[("mw", "MW and Mvar"), ("kw", "kW and kvar"), ("pu", "Per unit")],
            Sign => &[("load", "Loads"), ("injection", "Generation less load")],
            Impedance => &[("pu", "Per unit"), ("ohm", "Ohms"), ("ohm/km", "Ohms per km")],
            BothEnds => &[("once", "Each pair is one line"), ("parallel", "They are parallel lines")],
            Charging => &[("total", "B, the whole line's"), ("half", "B/2, that at each end")],
            Type1 => &[("pq", "A load bus"), ("slack", "The slack")],
            _ => &[],
        }
    }

    /// What an answer may be.
    pub fn help(self) -> String {
        match self {
            With | Tables(_) => "a sheet, a matrix or a file; join several with +".into(),
            Columns(role) => format!(
                "each of {}, with a unit if need be, as in pd:kw or x:ohm",
                column::words(role == Role::Branches)
            ),
            Types => "a list such as slack:1,pv:2,pq:3, or infer".into(),
            SlackBus => "a bus number".into(),
            PvBuses => "bus numbers, as in 2,5, or none".into(),
            BaseMva | BaseKv | Frequency => "a positive number".into(),
            Power | Sign | Impedance | Charging | Type1 | BothEnds => {
                self.choices().iter().map(|choice| choice.0).collect::<Vec<_>>().join(" or ")
            }
        }
    }

    fn names_tables(self) -> bool {
        matches!(self, With | Tables(_))
    }

    pub fn check(self, answer: &str) -> Result<(), String> {
        let fits = match self {
            Columns(role) => {
                let mut words = answer.split(AND).filter(|list| !list.is_empty()).flat_map(|list| list.split(','));
                return words.try_for_each(|word| column::parse(word, role == Role::Branches).map(drop));
            }
            Types => return answer.parse::<Coding>().map(drop),
            With | Tables(_) => !answer.is_empty(),
            SlackBus => answer.parse::<u32>().is_ok(),
            PvBuses => answer == NONE || answer.split(',').all(|bus| bus.trim().parse::<u32>().is_ok()),
            BaseMva | BaseKv | Frequency => answer.parse().is_ok_and(|base: f64| base.is_finite() && base > 0.0),
            Power | Sign | Impedance | Charging | Type1 | BothEnds => {
                self.choices().iter().any(|choice| choice.0 == answer)
            }
        };
        if fits { Ok(()) } else { Err(format!("it must be {}", self.help())) }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Vec<String>", into = "Vec<String>")]
pub struct Answers(BTreeMap<Topic, String>);

impl Answers {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn to(&self, topic: Topic) -> Option<&str> {
        self.0.get(&topic).map(String::as_str)
    }

    pub fn number(&self, topic: Topic) -> Option<f64> {
        self.to(topic)?.parse().ok()
    }

    /// Whether they say which table or column is which, and not only what a unit is.
    pub fn describe_tables(&self) -> bool {
        self.0.keys().any(|topic| matches!(topic, With | Tables(_) | Columns(_) | Types))
    }

    /// For an answer that is known to be sound.
    pub fn set(&mut self, topic: Topic, answer: impl Into<String>) {
        self.0.insert(topic, answer.into());
    }

    /// These answers, with any of `later` in their place.
    pub fn overruled_by(mut self, later: Self) -> Self {
        self.0.extend(later.0);
        self
    }

    pub fn forget(&mut self, topic: Topic) {
        self.0.remove(&topic);
    }

    /// Takes `key=answer`.
    pub fn add(&mut self, text: &str) -> Result<(), String> {
        let (key, answer) = text.split_once('=').map_or(("", ""), |(key, answer)| (key.trim(), answer.trim()));
        let topic = Topic::all().find(|topic| topic.key().eq_ignore_ascii_case(key)).ok_or_else(|| {
            format!(
                "`{text}` settles nothing; use --table KEY=ANSWER with {}",
                Topic::all().map(Topic::key).collect::<Vec<_>>().join(", ")
            )
        })?;
        let answer = if topic.names_tables() { answer.into() } else { answer.to_lowercase() };
        if answer == "?" && !topic.names_tables() && !matches!(topic, Columns(_)) {
            return Err(format!("`{text}` is still open; in place of `?`, write {}", topic.help()));
        }
        topic.check(&answer).map_err(|cause| format!("`{text}` settles nothing: {cause}"))?;
        self.set(topic, answer);
        Ok(())
    }

    /// Adds a file to those that are read with the case file `beside`.
    pub fn add_file(&mut self, file: &Path, beside: &Path) {
        let name = from_the_folder_of(beside, file);
        self.set(With, self.to(With).map_or(name.clone(), |others| format!("{others}{AND}{name}")));
    }

    /// Every name that may start with that of a file.
    pub fn named_tables(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter(|(topic, _)| topic.names_tables()).flat_map(|(_, names)| names.split(AND))
    }

    /// With files that were named from the working folder named from the case file's, so that the answers can be saved.
    pub fn beside(&self, case_file: &Path) -> Self {
        let moved = |name: &str| {
            let file =
                file_in(name, files::folder_of(case_file)).map_or_else(|| file_in(name, Path::new("")), |_| None);
            file.map_or(name.into(), |file| from_the_folder_of(case_file, Path::new(file)) + &name[file.len()..])
        };
        let entry = |(&topic, answer): (&Topic, &String)| match topic.names_tables() {
            true => (topic, answer.split(AND).map(moved).collect::<Vec<String>>().join(AND)),
            false => (topic, answer.clone()),
        };
        Self(self.0.iter().map(entry).collect())
    }

    /// Each with a blank in front.
    pub fn flags(&self) -> String {
        let is_plain = |answer: &str| answer.chars().all(|c| c.is_alphanumeric() || "=-_.,:+/".contains(c));
        let flag = |answer: &String| match shlex::try_quote(answer) {
            Ok(quoted) if !is_plain(answer) => format!(" --table {quoted}"),
            _ => format!(" --table {answer}"),
        };
        Vec::from(self.clone()).iter().map(flag).collect()
    }

    /// Whether this `key=answer` needs format 5 of experiments.
    pub fn is_new_in_format_5(text: &str) -> bool {
        let (key, answer) = text.split_once('=').unwrap_or_default();
        let is_new = |word: &str| {
            ["own-mva", "length", "circuits", "ms", "us", "uf", "nf", "mh", "km", "mile", "m"].contains(&word)
        };
        let has_words = [Columns(Role::Branches), Impedance].iter().any(|topic| topic.key() == key);
        [Frequency, BothEnds].iter().any(|topic| topic.key() == key)
            || has_words && answer.split([',', ':', '/', '+']).any(is_new)
    }

    /// Whether format 2 of experiments has this `key=answer`.
    pub fn is_in_format_2(text: &str) -> bool {
        [Power, Sign, Impedance, Charging, Type1, BaseMva]
            .iter()
            .any(|topic| text.split('=').next() == Some(topic.key()))
    }
}

fn from_the_folder_of(case_file: &Path, file: &Path) -> String {
    let file = files::real_path(file);
    let relative = pathdiff::diff_paths(&file, files::real_path(files::folder_of(case_file)));
    relative.unwrap_or(file).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// The start of a table's name that names a file in this folder.
pub fn file_in<'a>(name: &'a str, folder: &Path) -> Option<&'a str> {
    let ends = name.match_indices([':', '#']).map(|(at, _)| at).chain([name.len()]);
    ends.map(|end| &name[..end]).find(|file| folder.join(file).is_file())
}

impl TryFrom<Vec<String>> for Answers {
    type Error = String;

    fn try_from(texts: Vec<String>) -> Result<Self, String> {
        let mut answers = Self::default();
        texts.iter().try_for_each(|text| answers.add(text)).map(|()| answers)
    }
}

impl From<Answers> for Vec<String> {
    fn from(answers: Answers) -> Self {
        answers.0.into_iter().map(|(topic, answer)| format!("{}={answer}", topic.key())).collect()
    }
}
