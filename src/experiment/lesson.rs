//! The text that turns an experiment into a lesson.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::wording;
use crate::solver::{Choice, Key};
use crate::study::run::recording::Run;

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

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Lesson {
    pub title: String,
    /// Asks for a prediction.
    #[serde(default)]
    pub question: String,
    #[serde(default)]
    pub choices: Vec<String>,
    /// The right choice, counted from 1.
    pub answer: Option<usize>,
    /// In place of choices, the question asks for this number of the run that is on show with the answer.
    pub number: Option<Asked>,
    /// With `task` and `explanation`, the short form of a lesson, which has no slides.
    pub control: Option<Control>,
    #[serde(default)]
    pub task: String,
    #[serde(default)]
    pub explanation: String,
    /// How the experiment is shown while the question is.
    pub asking: Option<Slide>,
    #[serde(rename = "beats", default, skip_serializing_if = "Vec::is_empty")]
    pub slides: Vec<Slide>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Asked {
    /// Of this step.
    H(usize),
    Z(usize),
    Steps,
    Factorizations,
}

impl Asked {
    /// A guess within this part of the run's number is right.
    pub const NEAR: f64 = 0.03;

    /// `None` until the run has ended.
    pub fn of(self, run: &Run) -> Option<f64> {
        let summary = run.summary()?;
        let h = |k: usize| run.steps.get(k.checked_sub(1)?)?.h;
        match self {
            Self::H(k) => h(k),
            Self::Z(k) => Some((run.settings.method.definition().error_factor()?.z)(h(k)?)),
            Self::Steps => Some(summary.iterations as f64),
            Self::Factorizations => Some(summary.factorizations as f64),
        }
    }
}

/// A sentence or two, and what the experiment does while they are on show.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Slide {
    /// Its headline. Without one, the lesson's title stands there.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub claim: String,
    /// Paragraphs, set apart by blank lines. A formula stands between two `$`, or is a paragraph that starts with one.
    pub say: String,
    /// Keys of the experiment, which hold from this slide on. An empty text takes a key's value away.
    pub set: toml::Table,
    pub controls: Vec<Control>,
    /// The runs are drawn up to this step.
    pub step: Option<usize>,
    pub play: bool,
    /// Words from the names of curves and notes.
    pub lights: Vec<String>,
    pub hides: Vec<String>,
    /// The ends of the x and the y axis.
    pub zoom: Option<[[f64; 2]; 2]>,
    /// The same for single plots, by their names, and on logarithmic axes too.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub zooms: BTreeMap<String, [[f64; 2]; 2]>,
    pub click: Option<Click>,
    /// Whether it gives the answer to the question.
    pub answers: bool,
    /// Whether the sliders of a slide keep their previews.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub previews: bool,
}

/// What a slide does that is no setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Click {
    Suggest,
    /// Shows that of the step's worst z on the map.
    Eigenvector,
}

impl Lesson {
    pub(super) fn answer_is_a_choice(&self) -> bool {
        self.answer.is_none_or(|answer| (1..=self.choices.len()).contains(&answer))
    }

    /// In words. A number comes from the `run` that is on show.
    pub fn right_answer(&self, run: Option<&Run>) -> Option<String> {
        match self.number {
            Some(asked) => asked.of(run?).map(crate::formatting::typeset),
            None => self.choices.get(self.answer? - 1).cloned(),
        }
    }

    /// A sentence for each formula that would not look as it was meant to.
    pub(super) fn faults_of_its_formulas(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for (number, slide) in (1..).zip(self.script()) {
            let choices = self.choices.iter().filter(|_| number == 1);
            let faults = [&slide.claim, &slide.say].into_iter().chain(choices).flat_map(|text| wording::faults(text));
            warnings.extend(faults.map(|fault| format!("on slide {number}, {fault}")));
        }
        warnings
    }

    pub fn asks(&self) -> bool {
        !self.question.trim().is_empty()
    }

    /// All its slides, of which the question is the first. There is at least one.
    pub fn script(&self) -> Vec<Slide> {
        let asking = self.asking.clone().unwrap_or(Slide { step: Some(0), ..Slide::default() });
        let mut script = Vec::from_iter(self.asks().then(|| Slide { say: self.question.clone(), ..asking }));
        let slide = |say: String, answers: bool| Slide {
            say,
            answers,
            controls: Vec::from_iter(self.control),
            ..Slide::default()
        };
        script.extend((!self.task.is_empty()).then(|| slide(self.task.clone(), false)));
        // A formula stays with the paragraph that leads up to it.
        let explained = wording::blocks(&self.explanation);
        let groups = explained.chunk_by(|_, next| next.starts_with('$'));
        script.extend(groups.enumerate().map(|(index, group)| slide(group.join("\n\n"), index == 0)));
        script.extend(self.slides.iter().cloned());
        if script.is_empty() {
            script.push(slide(String::new(), false));
        }
        script
    }
}
