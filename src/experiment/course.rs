//! The bundled lessons.

use std::sync::LazyLock;

use super::data::Experiment;
use super::lesson::Lesson;
use crate::files::FileError;

pub struct Entry {
    pub name: &'static str,
    /// For `--lesson`. A name or a number never changes its subject, so a lesson that has taken in another has both.
    other_names: &'static [&'static str],
    text: &'static str,
}

macro_rules! lessons {
    ($($name:literal $others:tt)+) => {
        &[$(Entry { name: $name, other_names: &$others, text: include_str!(concat!("../../assets/lessons/", $name, ".toml")) }),+]
    };
}

/// In the order in which they are taught.
pub const LESSONS: &[Entry] = lessons!(
    "what-the-equations-ask" ["16", "17", "newtons-tangent"]
    "three-methods" ["18"]
    "why-power-flow-fails" ["20", "the-path", "lecture"]
    "newton-is-euler" ["1"]
    "backward-euler" ["4"]
    "z-and-s" ["2", "3"]
    "ill-conditioning" ["21"]
    "quantise-the-state" ["5", "6"]
    "what-the-quantum-buys" ["19", "11", "poor-starts"]
    "bad-starts" ["7", "13", "a-flow-with-no-wall"]
    "the-nose" ["14"]
    "why-newton-jumps" ["12"]
    "the-first-step" ["15"]
    "tune-dq" ["8", "9", "branch-quantum"]
    "limits-as-events" ["10"]
);

/// The paper, in 50 minutes.
pub const LECTURE: std::ops::Range<usize> = 2..9;

pub const CHAPTERS: [(&str, std::ops::Range<usize>); 4] = [
    ("Power flow from the start", 0..2),
    ("The lecture: the paper's method", LECTURE),
    ("Why runs fail", 9..12),
    ("Our additions to the paper", 12..15),
];

/// Each present title with the former ones under which its lesson may have been ticked off.
const RENAMED: [(&str, &[&str]); 8] = [
    (
        "Bad starts, basins, and a flow that J cannot stop",
        &[
            "A flow that cannot get lost",
            "A flow with no wall",
            "A flow that J cannot stop",
            "Bad starts: α, basins and the wrong solution",
        ],
    ),
    (
        "Forward and backward Euler",
        &["Backward Euler: stable at any step, and what the inner loop costs", "Backward Euler: stable at any step"],
    ),
    (
        "Tune Δq on 70,000 buses, or use the branch quantum",
        &["Beyond the paper: the branch quantum", "The branch quantum", "Tune Δq on 70,000 buses"],
    ),
    ("Reactive limits as events", &["Beyond the paper: reactive limits as events"]),
    ("Which step sizes converge: z and s", &["From z to s, and how ill-conditioning shrinks the safe range"]),
    (
        "What the quantum buys, from poor starts on 70,000 buses",
        &["Where it goes wrong", "Poor starts on 70,000 buses", "Which method to use when", "What the quantum buys"],
    ),
    ("The power-flow equations and Newton's tangent", &["What the power-flow equations ask", "Newton's tangent"]),
    ("Why a power flow fails", &["The same flow on a real grid"]),
];

/// The place in [`LESSONS`] of a name or a number.
pub fn find(word: &str) -> Result<usize, String> {
    let is_it = |entry: &Entry| {
        let word = word.parse().map_or(word.to_owned(), |number: usize| number.to_string());
        entry.other_names.iter().chain([&entry.name]).any(|name| name.eq_ignore_ascii_case(&word))
    };
    LESSONS.iter().position(is_it).ok_or_else(|| {
        format!("the lessons are {}", LESSONS.iter().map(|entry| entry.name).collect::<Vec<_>>().join(", "))
    })
}

pub fn bundled() -> Result<Vec<Experiment>, FileError> {
    LESSONS
        .iter()
        .map(|entry| Experiment::parse(entry.text).map(|(lesson, _)| lesson).map_err(|fault| fault.in_file(entry.name)))
        .collect()
}

pub fn lecture() -> Result<Vec<Experiment>, FileError> {
    Ok(bundled()?.drain(LECTURE).collect())
}

pub fn has(lesson: &Lesson) -> bool {
    static ALL: LazyLock<Vec<Experiment>> = LazyLock::new(|| bundled().unwrap_or_default());
    ALL.iter().any(|experiment| experiment.lesson.as_deref() == Some(lesson))
}

pub fn is_among(title: &str, done: &[String]) -> bool {
    let former = RENAMED.iter().find(|(present, _)| *present == title).map_or(&[][..], |(_, former)| former);
    done.iter().any(|read| read == title || former.contains(&read.as_str()))
}
