//! The experiment at each slide of a lesson.

use toml::{Table, Value};

use super::Experiment;
use super::keys::Keys;
use super::lesson::{Lesson, Slide};
use crate::formatting::rounded;
use crate::solver::{Choice, Key};

/// What a slide may set. Another case would have to be read first.
const PARTS: [&str; 13] = [
    "view",
    "buses",
    "settings",
    "pinned",
    "pinned_colours",
    "pinned_following",
    "pinned_names",
    "explore",
    "grid",
    "compare",
    "tune",
    "flow",
    "paper",
];

fn lay_over(table: &mut Table, changes: &Table) {
    for (key, change) in changes {
        match (table.get_mut(key), change) {
            (_, Value::String(text)) if text.is_empty() => {
                table.remove(key);
            }
            (Some(Value::Table(inner)), Value::Table(changes)) => lay_over(inner, changes),
            _ => {
                table.insert(key.clone(), change.clone());
            }
        }
    }
}

/// What must be laid over `before` to give `after`.
fn difference(before: &Table, after: &Table) -> Table {
    let mut changes: Table =
        before.keys().filter(|key| !after.contains_key(*key)).map(|key| (key.clone(), Value::from(""))).collect();
    for (key, new) in after.iter().filter(|(key, new)| before.get(*key) != Some(new)) {
        let change = match (before.get(key), new) {
            (Some(Value::Table(old)), Value::Table(new)) => difference(old, new).into(),
            _ => new.clone(),
        };
        changes.insert(key.clone(), change);
    }
    changes
}

/// With the changes of one slide, or why they cannot be made.
pub(super) fn changed(keys: &Keys, changes: &Table) -> Result<Keys, String> {
    if let Some(key) = changes.keys().find(|key| !PARTS.contains(&key.as_str())) {
        return Err(format!("it cannot set `{key}`; it can set {}", PARTS.join(", ")));
    }
    let mut table = Table::try_from(keys).map_err(|error| error.to_string())?;
    lay_over(&mut table, changes);
    let mut unknown = None;
    let mut changed: Keys = serde_ignored::deserialize(table, |path| unknown = Some(path.to_string()))
        .map_err(|error| error.message().to_owned())?;
    changed.align_pins();
    unknown.map_or(Ok(changed), |key| Err(format!("`{key}` is no key")))
}

impl Experiment {
    /// A lesson that shows these experiments in turn, each with its slide. They must be of one case.
    pub fn lesson_of(title: &str, slides: &[(Self, Slide)]) -> Option<Self> {
        let parts = |experiment: &Self| {
            let mut table = Table::try_from(Keys::from(Self { lesson: None, ..experiment.clone() })).ok()?;
            table.retain(|key, _| PARTS.contains(&key));
            Some(table)
        };
        let first = &slides.first()?.0;
        let mut before = parts(first)?;
        let mut script = Vec::new();
        for (experiment, slide) in slides {
            let after = parts(experiment)?;
            script.push(Slide { set: difference(&before, &after), ..slide.clone() });
            before = after;
        }
        Some(Self {
            lesson: Some(Lesson { title: title.into(), slides: script, ..Lesson::default() }.into()),
            ..first.clone()
        })
    }

    /// The slides of its lesson, each with the experiment that it shows. Their changes were checked when it was read.
    pub fn slides(&self) -> Vec<(Self, Slide)> {
        let mut keys = Keys::from(Self { lesson: None, ..self.clone() });
        let mut shown = self.clone();
        let mut slides = Vec::new();
        for slide in self.lesson.iter().flat_map(|lesson| lesson.script()) {
            if !slide.set.is_empty()
                && let Ok(next) = changed(&keys, &slide.set)
            {
                keys = next;
                shown = Self { lesson: self.lesson.clone(), case: self.case.clone(), ..keys.clone().into() };
            }
            slides.push((shown.clone(), slide));
        }
        slides
    }

    /// This experiment, with each slider only a `part` of the way here from where it is in `earlier`.
    pub fn on_the_way_from(&self, earlier: &Self, part: f64) -> Self {
        let between = |from: f64, to: f64, is_log: bool| {
            let value = if is_log { from * (to / from).powf(part) } else { from + part * (to - from) };
            if from == to { to } else { rounded(value, 3) }
        };
        let mut experiment = self.clone();
        for &key in Key::ALL {
            let from = earlier.settings.number(key);
            let to = self.settings.number(key);
            if let Some(span) = self.settings.slider(key)
                && from != to
            {
                experiment.settings.set_number(key, between(from, to, span.log));
            }
        }
        let old = earlier.explore.distortion;
        let new = &mut experiment.explore.distortion;
        new.eta = between(old.eta, new.eta, false);
        new.epsilon = between(old.epsilon, new.epsilon, false);
        let old = &earlier.flow;
        let new = &mut experiment.flow;
        new.qss1_dq = between(old.qss1_dq, new.qss1_dq, true);
        new.euler_h = between(old.euler_h, new.euler_h, false);
        new.tangents.from_deg = between(old.tangents.from_deg, new.tangents.from_deg, false);
        experiment.align_pins();
        experiment
    }
}
