//! Names runs by the settings that tell them apart.

use super::Colour;
use crate::experiment::Experiment;
use crate::experiment::views::View;
use crate::formatting::typeset;
use crate::solver::setting::{Allowed, Kind};
use crate::solver::{Choice, Key, Settings};
use crate::study::run::command::flags;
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

/// Those of them that the window has under More.
pub fn easily_overlooked(settings: &Settings) -> Vec<String> {
    unusual_among(settings, keys().filter(|key| !key.declaration().prominent && key.kind() != Kind::List))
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
        let own = all[index].iter().enumerate().filter(|(column, _)| varies(*column));
        let parts = own.filter_map(|(_, text)| text.as_deref().filter(|text| !text.is_empty()));
        let tone = runs[..index].iter().filter(|earlier| earlier.method == settings.method).count();
        let name = std::iter::once(settings.method.label()).chain(parts).collect::<Vec<_>>().join(", ");
        (name, Colour::Method(settings.method, tone as u8))
    };
    runs.iter().enumerate().map(identify).collect()
}

/// Which case and settings made the figures of a scene's view.
pub fn caption(scene: &Experiment) -> String {
    let source = String::from(scene.case.clone());
    let (mut case, mut settings) = (source.rsplit('/').next().unwrap_or_default(), scene.settings.clone());
    let mut more = Vec::new();
    match scene.view {
        View::Paper => (case, settings) = (if scene.paper.own_case { case } else { paper::CASE }, Settings::default()),
        View::Tune => {
            for range in &scene.tune.over {
                settings.set(range.parameter, range.parameter.text(&Settings::default()).as_deref());
                more.push(format!("--over {range}"));
            }
        }
        View::Compare => {}
        _ => more.extend(scene.pinned.iter().map(|pin| format!("| pinned: {}", flags(pin)))),
    }
    let (all, names_its_methods) = (flags(&settings), matches!(scene.view, View::Paper | View::Compare | View::Tune));
    let own = if names_its_methods { all.splitn(3, ' ').nth(2).unwrap_or_default() } else { &all };
    let parts = [case, own].into_iter().chain(more.iter().map(String::as_str)).filter(|part| !part.is_empty());
    format!("{} | newton-flow {}", parts.collect::<Vec<_>>().join(" "), env!("CARGO_PKG_VERSION"))
}
