//! Names runs by the settings that tell them apart.

use crate::experiment::views::View;
use crate::experiment::{Experiment, Source};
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

/// Never empty.
pub fn setting_in_words(settings: &Settings, key: Key) -> String {
    phrase(settings, key).filter(|words| !words.is_empty()).unwrap_or_else(|| format!("no {}", key.noun()))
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

/// One setting of a run in words that no run with another problem has.
fn exact_phrase(settings: &Settings, key: Key, runs: &[&Settings]) -> Option<String> {
    let own = phrase(settings, key)?;
    let is_confused =
        |other: &&Settings| key.text(other) != key.text(settings) && phrase(other, key).as_ref() == Some(&own);
    Some(match key.text(settings) {
        Some(text) if key.is_of_the_problem() && runs.iter().any(is_confused) => {
            format!("{} = {}", key.noun(), text.replace('\n', " and "))
        }
        _ => own,
    })
}

/// For each run, its values of those of the `wanted` settings on which the runs differ.
fn differences(runs: &[&Settings], wanted: impl Fn(Key) -> bool) -> Vec<Vec<String>> {
    let mut all = vec![Vec::new(); runs.len()];
    for key in keys().filter(|&key| wanted(key)) {
        let phrases: Vec<Option<String>> = runs.iter().map(|run| exact_phrase(run, key, runs)).collect();
        let mut values = phrases.iter().flatten();
        let varies = values.next().is_some_and(|first| values.any(|value| value != first));
        // Methods have their own defaults, which are not worth naming.
        let is_set = || runs.iter().zip(&phrases).any(|(run, own)| *own != phrase(&Settings::new(run.method), key));
        // With a typed rule, the method's name alone would claim a rule that was not run.
        if key == Key::Rule || varies && is_set() {
            for (parts, own) in all.iter_mut().zip(phrases) {
                parts.extend(own.filter(|text| !text.is_empty()));
            }
        }
    }
    all
}

/// A name and a colour for each run: its method, and the settings on which the runs differ.
pub fn identify(runs: &[&Settings]) -> Vec<(String, Colour)> {
    let identify = |(index, (settings, parts)): (usize, (&&Settings, Vec<String>))| {
        let tone = runs[..index].iter().filter(|earlier| earlier.method == settings.method).count();
        ([vec![settings.label().to_owned()], parts].concat().join(", "), Colour::Method(settings.method, tone as u8))
    };
    runs.iter().zip(differences(runs, |_| true)).enumerate().map(identify).collect()
}

/// The names that the user has given, if any. Where the runs solve different problems, each name says how.
pub fn own_names(experiment: &Experiment, runs: &[&Settings]) -> Vec<Option<String>> {
    let named = |(run, parts): (&&Settings, Vec<String>)| {
        Some([vec![experiment.name_of(run)?.to_owned()], parts].concat().join(", "))
    };
    runs.iter().zip(differences(runs, Key::is_of_the_problem)).map(named).collect()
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
        (View::Tune, pins) => {
            if let listed @ [_, ..] = &experiment.listed_grids()[..] {
                case = listed.iter().map(Source::short_name).collect::<Vec<_>>().join(", ");
            }
            // The legend tells the rivals apart, and they share only their problem.
            if !pins.is_empty() || !experiment.tune.methods.is_empty() {
                settings = Settings::default().on_the_problem_of(&settings);
            }
            for key in experiment.tune.over.iter().filter_map(|range| range.parameter.key()) {
                settings.set(key, key.text(&Settings::default()).as_deref());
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
    let runs: Vec<&Settings> = runs.iter().collect();
    own_names(experiment, &runs).into_iter().zip(identify(&runs)).map(|(own, (made, _))| own.unwrap_or(made)).collect()
}

#[test]
fn runs_on_different_problems_never_have_names_that_hide_it() {
    let pins = "[[pinned]]\nalpha = 1.5001\n[[pinned]]\nalpha = 1.5002\nload_scale = 1.2";
    let text = format!("format = 4\ncase = 'case9'\npinned_names = ['Mine', 'Theirs']\n{pins}");
    let experiment = Experiment::parse(&text).unwrap().0;
    assert_eq!(
        names_in(&experiment, &experiment.configurations()),
        ["BEM-J₁-QSS, α = 1, load × 1", "Mine, α = 1.5001, load × 1", "Theirs, α = 1.5002, load × 1.2"]
    );
}
