//! Names runs by the settings that tell them apart.

use super::Colour;
use crate::formatting::typeset;
use crate::solver::setting::Allowed;
use crate::solver::{Choice, Key, Settings};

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

/// The settings under More that act on the run and are not at their defaults.
pub fn easily_overlooked(settings: &Settings) -> Vec<String> {
    let usual = Settings::new(settings.method);
    let changed =
        |key| phrase(settings, key).filter(|own| !own.is_empty() && Some(own) != phrase(&usual, key).as_ref());
    keys().filter(|key| !key.declaration().prominent).filter_map(changed).collect()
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
