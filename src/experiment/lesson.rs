//! The text that turns an experiment into a lesson, and the bundled lessons.

use serde::{Deserialize, Serialize};

use super::Experiment;
use crate::files::FileError;
use crate::solver::choice;

choice! {
    /// A control that a lesson can point to.
    Control, "the control" {
        Method = "method", "Method", "The method.";
        Alpha = "alpha", "α", "How bad the start is.";
        Dq = "dq", "Δq", "The quantum.";
        HMax = "h-max", "hₘₐₓ", "The largest step.";
        H = "h", "h", "The fixed step, or the first one.";
        LoadScale = "load-scale", "Load scale", "The factor on every load.";
        Quantum = "quantum", "Quantum", "What Δq measures.";
        Switching = "switching", "Switching", "How reactive limits are enforced.";
        Distortion = "distortion", "η and ε", "The paper's model of ill-conditioning.";
        Qss1Dq = "qss1-dq", "QSS1's Δq", "The quantum of the QSS1 pages.";
        Suggest = "suggest", "Suggest Δq", "The button in Tune.";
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

macro_rules! lessons {
    ($($name:literal)+) => {
        [$(($name, include_str!(concat!("../../assets/lessons/", $name, ".toml")))),+]
    };
}

const BUNDLED: [(&str, &str); 10] = lessons!(
    "01-newton-is-euler" "02-step-size" "03-z-and-s" "04-backward-euler" "05-quantise-the-state"
    "06-dq-and-h-max" "07-bad-starts" "08-tune-dq" "09-branch-quantum" "10-limits-as-events"
);

pub fn bundled() -> Result<Vec<Experiment>, FileError> {
    let parse = |(name, text)| Experiment::parse(text).map(|(lesson, _)| lesson).map_err(|fault| fault.in_file(name));
    BUNDLED.into_iter().map(parse).collect()
}
