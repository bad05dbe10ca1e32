//! The bundled lessons.

use std::sync::LazyLock;

use super::data::Experiment;
use super::lesson::Lesson;
use crate::files::FileError;

pub struct Entry {
    pub name: &'static str,
    /// For `--lesson`. A number never changes its subject, so a lesson that has taken in another has both.
    numbers: &'static [usize],
    text: &'static str,
}

macro_rules! lessons {
    ($($name:literal $numbers:tt)+) => {
        &[$(Entry { name: $name, numbers: &$numbers, text: include_str!(concat!("../../assets/lessons/", $name, ".toml")) }),+]
    };
}

/// In the order in which they are taught.
pub const LESSONS: &[Entry] = lessons!(
    "what-the-equations-ask" [16] "newtons-tangent" [17] "three-methods" [18]
    "newton-is-euler" [1] "the-path" [20] "backward-euler" [4] "z-and-s" [2, 3] "ill-conditioning" [21]
    "quantise-the-state" [5, 6] "poor-starts" [11] "what-the-quantum-buys" [19]
    "bad-starts" [7] "the-nose" [14] "why-newton-jumps" [12] "tune-dq" [8]
    "the-first-step" [15] "branch-quantum" [9] "a-flow-with-no-wall" [13] "limits-as-events" [10]
);

/// The paper, in 50 minutes.
pub const LECTURE: std::ops::Range<usize> = 3..11;

pub const CHAPTERS: [(&str, std::ops::Range<usize>); 4] = [
    ("Power flow from the start", 0..3),
    ("The lecture: the paper's method", LECTURE),
    ("Why runs fail", 11..15),
    ("Our additions to the paper", 15..19),
];

/// Former titles under which a lesson may have been ticked off, each with the present one.
const RENAMED: [[&str; 2]; 9] = [
    ["A flow that cannot get lost", "A flow that J cannot stop"],
    ["A flow with no wall", "A flow that J cannot stop"],
    ["Backward Euler: stable at any step, and what the inner loop costs", "Forward and backward Euler"],
    ["Backward Euler: stable at any step", "Forward and backward Euler"],
    ["Beyond the paper: the branch quantum", "The branch quantum"],
    ["Beyond the paper: reactive limits as events", "Reactive limits as events"],
    ["From z to s, and how ill-conditioning shrinks the safe range", "Which step sizes converge: z and s"],
    ["Where it goes wrong", "Poor starts on 70,000 buses"],
    ["Which method to use when", "What the quantum buys"],
];

/// The place in [`LESSONS`] of a name or a number.
pub fn find(word: &str) -> Result<usize, String> {
    let is_it = |entry: &Entry| {
        entry.name.eq_ignore_ascii_case(word) || word.parse().is_ok_and(|number| entry.numbers.contains(&number))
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
    done.iter().any(|read| read == title || RENAMED.contains(&[read.as_str(), title]))
}
