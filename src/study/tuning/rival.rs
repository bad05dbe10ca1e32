//! A run of a sweep as it is typed: `name=Mine; method=bem-j1; rule=dq / f2`.

use std::str::FromStr;

use super::sweep::Configuration;
use crate::solver::formula::Formula;
use crate::solver::settings::declaration::Kind;
use crate::solver::{Choice, Key, Method, Settings};
use crate::study::run::command::unusual;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rival {
    name: Option<String>,
    /// The method comes first, since it brings its own step limit.
    given: Vec<(Key, String)>,
}

impl Rival {
    /// `base`, with the settings that were typed laid over it.
    pub fn over(&self, base: &Settings) -> Result<Configuration, String> {
        let mut settings = base.clone();
        for (key, text) in &self.given {
            let earlier = key.text(&settings).filter(|_| key.kind() == Kind::List).map(|earlier| earlier + "\n");
            let refusal = || format!("`{text}` is no value for {}", key.name());
            settings.set(*key, Some(&(earlier.unwrap_or_default() + text))).ok_or_else(refusal)?;
        }
        settings.validate().map_err(|invalid| invalid.to_string())?;
        Ok(Configuration { name: self.name.clone(), ..Configuration::unnamed(settings) })
    }

    /// The text that gives this run, with those of its settings that are `wanted`.
    pub fn text_of(run: &Configuration, wanted: impl Fn(Key) -> bool) -> String {
        let mut parts = Vec::from_iter(run.name.as_ref().map(|name| format!("name={}", name.replace(';', ","))));
        for (key, text) in unusual(&run.settings).filter(|&(key, _)| wanted(key)) {
            parts.extend(text.lines().map(|value| format!("{}={value}", key.name())));
        }
        parts.join("; ")
    }
}

impl FromStr for Rival {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut rival = Self::default();
        for part in text.split(';').map(str::trim).filter(|part| !part.is_empty()) {
            let (word, value) =
                part.split_once('=').map_or(("method", part), |(word, value)| (word.trim(), value.trim()));
            let word = word.replace('_', "-").to_lowercase();
            match Key::ALL.iter().find(|key| key.name() == word) {
                None if word == "name" => rival.name = Some(value.to_owned()).filter(|name| !name.is_empty()),
                None => {
                    return Err(format!("`{word}` is neither `name` nor a setting, such as `method`, `dq` or `rule`"));
                }
                Some(key) if key.is_of_the_problem() => {
                    return Err(format!("every run of a sweep has the same {word}, so give it as --{word}"));
                }
                Some(Key::Method) => {
                    let method = value.parse::<Method>().map_err(|invalid| invalid.to_string())?;
                    rival.given.insert(0, (Key::Method, method.to_string()));
                }
                Some(Key::Rule) => {
                    rival.given.push((Key::Rule, value.parse::<Formula>().map_err(|error| error.to_string())?.into()));
                }
                Some(&key) => rival.given.push((key, value.into())),
            }
        }
        rival.over(&Settings::default()).map(|_| rival)
    }
}

#[test]
fn a_typed_run_gives_the_run_that_it_was_written_from() {
    for keys in
        ["", "method = 'gauss-seidel', max_iter = 100", "rule = 'if(k == 1, 1, dq / f)', set_h = ['1=0.4', '3=2']"]
    {
        let run =
            Configuration { name: Some("a = b".into()), ..Configuration::unnamed(crate::testing::settings(keys)) };
        assert_eq!(Rival::text_of(&run, |_| true).parse::<Rival>().unwrap().over(&Settings::default()), Ok(run));
    }
    assert!(
        ["alpha=2", "dq=-1", "dq=x", "rule=dq /", "speed=3", "newt"].iter().all(|text| text.parse::<Rival>().is_err())
    );
}
