//! The command line that repeats a run.

use crate::solver::settings::declaration::Kind;
use crate::solver::{Choice, Key, Settings};

/// The method, and every setting that is not at its default.
pub fn unusual(settings: &Settings) -> impl Iterator<Item = (Key, String)> {
    let usual = Settings::new(settings.method);
    let texts = Key::ALL.iter().filter_map(|&key| Some((key, key.text(settings)?)));
    texts.filter(move |(key, value)| *key == Key::Method || Some(value) != key.text(&usual).as_ref())
}

pub fn flags(settings: &Settings) -> String {
    as_flags(unusual(settings))
}

pub fn as_flags(settings: impl Iterator<Item = (Key, String)>) -> String {
    let flag = |(key, value): (Key, String)| match key.kind() {
        Kind::List => value.lines().map(|entry| format!("--{} \"{entry}\"", key.name())).collect::<Vec<_>>().join(" "),
        Kind::Text if key == Key::StartFrom => format!("--{} {}", key.name(), quoted_path(&value)),
        Kind::Text => format!("--{} {}", key.name(), quoted(&value)),
        _ => format!("--{} {value}", key.name()).trim_end().to_owned(),
    };
    settings.map(flag).collect::<Vec<_>>().join(" ")
}

/// Double quotes suit both of Windows's shells, but PowerShell expands `$` and `` ` `` inside them.
fn quoted_for_windows(word: &str) -> String {
    match word {
        _ if word.chars().all(|letter| letter.is_alphanumeric() || "_-./:\\".contains(letter)) => word.into(),
        _ if word.contains(['$', '`']) => format!("'{}'", word.replace('\'', "''")),
        _ => format!("\"{word}\""),
    }
}

pub fn quoted(word: &str) -> String {
    if cfg!(windows) { quoted_for_windows(word) } else { shlex::try_quote(word).unwrap_or(word.into()).into() }
}

/// As an argument that cannot be taken for a flag.
pub fn quoted_path(path: &str) -> String {
    if path.starts_with('-') { quoted(&format!("./{path}")) } else { quoted(path) }
}

pub fn solve_command(case: &str, settings: &Settings) -> String {
    format!("newton-flow solve {} {}", quoted_path(case), flags(settings))
}

#[test]
fn a_windows_path_is_quoted_only_as_its_shells_need() {
    let paths = ["C:/grids/a.raw", "C:/My grids/a&b.raw", "//host/c$/it's.raw"];
    assert_eq!(paths.map(quoted_for_windows), ["C:/grids/a.raw", "\"C:/My grids/a&b.raw\"", "'//host/c$/it''s.raw'"]);
}

#[test]
fn a_file_whose_name_starts_like_a_flag_is_given_as_a_path() {
    let settings = Settings { start_from: Some("-v.csv".into()), ..Settings::default() };
    assert_eq!(solve_command("-a.m", &settings), "newton-flow solve ./-a.m --method bem-j1-qss --start-from ./-v.csv");
}
