//! The text that turns an experiment into a lesson.

use serde::{Deserialize, Serialize};

use crate::solver::{Choice, Key};

/// A control that a lesson can point to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "&str")]
pub enum Control {
    Setting(Key),
    /// The paper's η and ε.
    Distortion,
    /// The quantum of the QSS1 pages.
    Qss1Dq,
    /// The button in Tune.
    Suggest,
}

impl From<Control> for &str {
    fn from(control: Control) -> Self {
        match control {
            Control::Setting(key) => key.name(),
            Control::Distortion => "distortion",
            Control::Qss1Dq => "qss1-dq",
            Control::Suggest => "suggest",
        }
    }
}

impl TryFrom<String> for Control {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let all = Key::ALL.iter().copied().map(Self::Setting).chain([Self::Distortion, Self::Qss1Dq, Self::Suggest]);
        let names: Vec<&str> = all.clone().map(Into::into).collect();
        let found = all.zip(&names).find(|(_, name)| name.eq_ignore_ascii_case(&text));
        found.map(|(control, _)| control).ok_or_else(|| format!("the control must be one of {}", names.join(", ")))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lesson {
    pub title: String,
    /// Asks for a prediction.
    pub question: String,
    #[serde(default)]
    pub choices: Vec<String>,
    /// The right choice, counted from 1.
    pub answer: Option<usize>,
    pub control: Option<Control>,
    /// What to do with the scene.
    pub task: String,
    /// Paragraphs, set apart by blank lines. One that starts with `$` is a formula.
    pub explanation: String,
}

impl Lesson {
    pub(super) fn answer_is_a_choice(&self) -> bool {
        self.answer.is_none_or(|answer| (1..=self.choices.len()).contains(&answer))
    }
}
