//! The command line that repeats a run.

use crate::solver::setting::Kind;
use crate::solver::{Choice, Key, Settings};

/// The method, and the flags for every setting that is not at its default.
pub fn flags(settings: &Settings) -> String {
    let usual = Settings::new(settings.method);
    let flag = |&key: &Key| {
        let value =
            key.text(settings).filter(|value| key == Key::Method || Some(value) != key.text(&usual).as_ref())?;
        Some(match key.kind() {
            Kind::List => {
                value.lines().map(|entry| format!("--{} \"{entry}\"", key.name())).collect::<Vec<_>>().join(" ")
            }
            _ => format!("--{} {value}", key.name()).trim_end().to_owned(),
        })
    };
    Key::ALL.iter().filter_map(flag).collect::<Vec<_>>().join(" ")
}

pub fn solve_command(case: &str, settings: &Settings) -> String {
    let quoted =
        if cfg!(windows) { format!("\"{case}\"").into() } else { shlex::try_quote(case).unwrap_or(case.into()) };
    format!("newton-flow solve {quoted} {}", flags(settings))
}
