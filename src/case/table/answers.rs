//! What a table may leave open, and what the user has said of it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

#[derive(Debug, PartialEq)]
pub struct Question {
    pub key: &'static str,
    pub asks: &'static str,
    /// Each with its label. With none, the answer is a positive number.
    pub choices: &'static [(&'static str, &'static str)],
}

pub const POWER: Question = Question {
    key: "power",
    asks: "What unit are the powers in?",
    choices: &[("mw", "MW and Mvar"), ("kw", "kW and kvar"), ("pu", "Per unit")],
};
pub const SIGN: Question = Question {
    key: "p-and-q",
    asks: "What are P and Q?",
    choices: &[("load", "Loads"), ("injection", "Generation less load")],
};
pub const IMPEDANCE: Question =
    Question { key: "impedance", asks: "What unit are R and X in?", choices: &[("pu", "Per unit"), ("ohm", "Ohms")] };
pub const CHARGING: Question = Question {
    key: "charging",
    asks: "Is B the whole line's charging, or half of it?",
    choices: &[("total", "B, the whole line's"), ("half", "B/2, that at each end")],
};
pub const TYPE_1: Question = Question {
    key: "type-1",
    asks: "What does bus type 1 mean?",
    choices: &[("pq", "Load bus (2 is PV, 3 the slack)"), ("slack", "Slack (2 is PV, 0 or 3 a load bus)")],
};
pub const BASE: Question = Question { key: "base-mva", asks: "What is the system base in MVA?", choices: &[] };
const ALL: [&Question; 6] = [&POWER, &SIGN, &IMPEDANCE, &CHARGING, &TYPE_1, &BASE];

impl Question {
    /// The ways to answer on the command line.
    pub fn flags(&self) -> String {
        let names: Vec<&str> = self.choices.iter().map(|choice| choice.0).collect();
        format!("--table {}={}", self.key, if names.is_empty() { "NUMBER".into() } else { names.join("|") })
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Vec<String>", into = "Vec<String>")]
pub struct Answers(BTreeMap<&'static str, String>);

impl Answers {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn to(&self, question: &Question) -> Option<&str> {
        self.0.get(question.key).map(String::as_str)
    }

    /// Takes `key=answer`.
    pub fn add(&mut self, text: &str) -> Result<(), String> {
        let text = text.to_lowercase();
        let (key, answer) = text.split_once('=').map_or(("", ""), |(key, answer)| (key.trim(), answer.trim()));
        let fits = |question: &&Question| match question.choices {
            [] => answer.parse().is_ok_and(|number: f64| number.is_finite() && number > 0.0),
            choices => choices.iter().any(|choice| choice.0 == answer),
        };
        let question = ALL.into_iter().find(|question| question.key == key).filter(fits);
        let question =
            question.ok_or_else(|| format!("`{text}` settles nothing; use {}", ALL.map(Question::flags).join(", ")))?;
        self.0.insert(question.key, answer.into());
        Ok(())
    }

    /// Each with a blank in front.
    pub fn flags(&self) -> String {
        Vec::from(self.clone()).iter().map(|answer| format!(" --table {answer}")).collect()
    }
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
        answers.0.into_iter().map(|(key, answer)| format!("{key}={answer}")).collect()
    }
}
