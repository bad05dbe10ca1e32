//! Names runs by the settings that tell them apart.

use super::Ink;
use crate::solver::{Choice, Scheme, Settings};
use crate::words::{typeset, typeset_to};

/// The traits that the window's main controls always show.
const ALWAYS_SHOWN: usize = 3;

/// Each setting in words, or `None` where the method ignores it.
fn traits(s: &Settings) -> [Option<String>; 12] {
    let number = |name: &str, value: f64, used: bool| used.then(|| format!("{name} = {}", typeset(value)));
    let word = |label: &str, noun: &str| format!("{} {noun}", label.to_lowercase()).trim_end().to_owned();
    [
        number("α", s.alpha, true),
        number("Δq", s.dq(), s.uses_dq()),
        number("hₘₐₓ", s.h_max, s.uses_h_max()),
        number("h", s.h, s.uses_h()),
        Some(format!("load × {}", typeset_to(s.load_scale, 6))),
        number("tolerance", s.tol, true),
        Some(format!("step limit = {}", s.max_iter)),
        number("retries", s.retries as f64, s.scheme() == Some(Scheme::Backward)),
        s.uses_dq().then(|| word(s.quantum.label(), "")),
        Some(word(s.start.name(), "start")),
        Some(s.step.map_or(String::new(), |rule| word(rule.name(), "step"))),
        Some(s.switching().map_or("no limits".into(), |switching| format!("limits by {switching}"))),
    ]
}

/// The settings under More that act on the run and are not at their defaults.
pub fn easily_overlooked(settings: &Settings) -> Vec<String> {
    let pairs = traits(settings).into_iter().zip(traits(&Settings::new(settings.method))).skip(ALWAYS_SHOWN);
    pairs.filter(|(own, usual)| own != usual).filter_map(|(own, _)| own).collect()
}

/// A name and a colour for each run: its method, and the settings on which the runs differ.
pub fn identify(runs: &[&Settings]) -> Vec<(String, Ink)> {
    let all: Vec<_> = runs.iter().map(|settings| traits(settings)).collect();
    let varies = |column: usize| {
        let mut values = all.iter().filter_map(|traits| traits[column].as_ref());
        values.next().is_some_and(|first| values.any(|value| value != first))
    };
    let identify = |(index, settings): (usize, &&Settings)| {
        let own = all[index].iter().enumerate().filter(|(column, _)| varies(*column));
        let parts = own.filter_map(|(_, text)| text.as_deref().filter(|text| !text.is_empty()));
        let tone = runs[..index].iter().filter(|earlier| earlier.method == settings.method).count();
        let name = std::iter::once(settings.method.label()).chain(parts).collect::<Vec<_>>().join(", ");
        (name, Ink::Method(settings.method, tone as u8))
    };
    runs.iter().enumerate().map(identify).collect()
}
