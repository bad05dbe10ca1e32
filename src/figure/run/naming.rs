//! Names runs by the settings that tell them apart.

use crate::experiment::Experiment;
use crate::experiment::views::View;
use crate::figure::Colour;
use crate::formatting::{count, typeset};
use crate::solver::settings::declaration::{Allowed, Kind};
use crate::solver::{Choice, Key, Settings};
use crate::study::tuning::paper;

/// The settings besides the method.
fn keys() -> impl Iterator<Item = Key> {
    Key::ALL.iter().copied().filter(|&key| key != Key::Method)
}

/// A setting in words, or `None` where the method ignores it.
fn phrase(settings: &Settings, key: Key) -> Option<String> {
    let declaration = key.declaration();
    settings.uses(key).then(|| match declaration.phrase {
        Some(phrase) => phrase(&settings.resolved()),
        None => {
            let value = settings.number(key);
            let text =
                if matches!(declaration.allowed, Allowed::Whole(..)) { value.to_string() } else { typeset(value) };
            format!("{} = {text} {}", key.noun(), declaration.unit).trim_end().to_owned()
        }
    })
}

fn unusual_among(settings: &Settings, keys: impl Iterator<Item = Key>) -> Vec<String> {
    let usual = Settings::new(settings.method);
    let changed =
        |key| phrase(settings, key).filter(|own| !own.is_empty() && Some(own) != phrase(&usual, key).as_ref());
    keys.filter_map(changed).collect()
}

/// The settings that act on the run and are not at their defaults.
pub fn unusual(settings: &Settings) -> Vec<String> {
    unusual_among(settings, keys())
}

/// Those of them that the window folds away. A typed rule is in the name of its run.
pub fn easily_overlooked(settings: &Settings) -> Vec<String> {
    unusual_among(
        settings,
        keys().filter(|key| {
            *key == Key::Step || !key.declaration().prominent && *key != Key::Rule && key.kind() != Kind::List
        }),
    )
}

/// A name and a colour for each run: its method, and the settings on which the runs differ.
pub fn identify(runs: &[&Settings]) -> Vec<(String, Colour)> {
    let all: Vec<Vec<_>> = runs.iter().map(|settings| keys().map(|key| phrase(settings, key)).collect()).collect();
    // Methods have their own defaults, which are not worth naming.
    let is_set = |key: Key| runs.iter().any(|run| phrase(run, key) != phrase(&Settings::new(run.method), key));
    let varies = |column: usize| {
        let mut values = all.iter().filter_map(|traits| traits[column].as_ref());
        values.next().is_some_and(|first| values.any(|value| value != first)) && keys().nth(column).is_some_and(is_set)
    };
    let identify = |(index, settings): (usize, &&Settings)| {
        // With a typed rule, the method's name alone would claim a rule that was not run.
        let own =
            all[index].iter().zip(keys()).enumerate().filter(|(column, (_, key))| *key == Key::Rule || varies(*column));
        let parts = own.filter_map(|(_, (text, _))| text.as_deref().filter(|text| !text.is_empty()));
        let tone = runs[..index].iter().filter(|earlier| earlier.method == settings.method).count();
        let name = std::iter::once(settings.label()).chain(parts).collect::<Vec<_>>().join(", ");
        (name, Colour::Method(settings.method, tone as u8))
    };
    runs.iter().enumerate().map(identify).collect()
}

/// A run in a few words. Its edits are counted, unless there is only one.
fn in_brief(settings: &Settings, with_method: bool) -> String {
    let edits = settings.edits.0.len();
    let mut parts = Vec::from_iter(with_method.then(|| settings.label().to_owned()));
    parts.extend(unusual_among(settings, keys().filter(|&key| key != Key::Edit || edits == 1)));
    parts.extend((edits > 1).then(|| count(edits, "edit")));
    parts.join(", ")
}

/// One line that says which case and settings made the figures of an experiment's view.
pub fn caption(experiment: &Experiment) -> String {
    const PINS_NAMED: usize = 2;
    let mut case = experiment.case.short_name();
    let mut settings = experiment.settings.clone();
    let mut more = Vec::new();
    match (experiment.view, &experiment.pinned[..]) {
        (View::Paper, _) => {
            settings = Settings::default();
            if !experiment.paper.own_case {
                case = paper::CASE.into();
            }
        }
        (View::Tune, _) => {
            for range in &experiment.tune.over {
                settings.set(range.parameter, range.parameter.text(&Settings::default()).as_deref());
            }
        }
        (View::Compare, _) => {}
        (_, pins) if pins.len() > PINS_NAMED => more.push(count(pins.len(), "pinned run")),
        (_, pins) => more.extend(pins.iter().map(|pin| format!("Pinned: {}", in_brief(&pin.settings, true)))),
    }
    let own = in_brief(&settings, !matches!(experiment.view, View::Paper | View::Compare | View::Tune));
    let first = if own.is_empty() { case } else { format!("{case}: {own}") };
    [vec![first], more, vec![format!("newton-flow {}", env!("CARGO_PKG_VERSION"))]].concat().join(". ")
}

/// For a table of these runs: the user's own names, or else those that tell the runs apart.
pub fn names_in(experiment: &Experiment, runs: &[Settings]) -> Vec<String> {
    let identities = identify(&runs.iter().collect::<Vec<_>>());
    runs.iter().zip(identities).map(|(run, (name, _))| experiment.name_of(run).map_or(name, str::to_owned)).collect()
}
