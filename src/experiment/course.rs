//! The bundled lessons.

use super::Experiment;
use super::lesson::Lesson;
use crate::files::FileError;

macro_rules! lessons {
    ($($name:literal)+) => {
        [$(($name, include_str!(concat!("../../assets/lessons/", $name, ".toml")))),+]
    };
}

pub const LESSONS: usize = 19;

/// A lesson keeps its number for `--lesson`, wherever it stands in the course.
const BUNDLED: [(&str, &str); LESSONS] = lessons!(
    "newton-is-euler" "step-size" "z-and-s" "backward-euler" "quantise-the-state"
    "dq-and-h-max" "bad-starts" "tune-dq" "branch-quantum" "limits-as-events"
    "where-it-goes-wrong" "why-newton-jumps" "a-flow-with-no-wall" "the-nose"
    "the-first-step" "what-the-equations-ask" "newtons-tangent" "three-methods" "which-method"
);

pub fn bundled() -> Result<Vec<Experiment>, FileError> {
    let parse = |(name, text)| Experiment::parse(text).map(|(lesson, _)| lesson).map_err(|fault| fault.in_file(name));
    BUNDLED.into_iter().map(parse).collect()
}

/// Each with the numbers of its lessons.
pub const CHAPTERS: [(&str, &[usize]); 6] = [
    ("Power flow from the start", &[16, 17, 18]),
    ("Newton's method is a flow", &[1, 2, 3, 4]),
    ("Let the state set the step", &[5, 6, 15, 8]),
    ("Why runs fail", &[7, 14, 12, 11]),
    ("Beyond the paper", &[9, 13, 10]),
    ("In the end", &[19]),
];

/// A path through the course that fits one lecture.
pub const ONE_LECTURE: [usize; 8] = [16, 17, 1, 2, 4, 6, 15, 19];

/// Former titles under which a lesson may have been ticked off, each with the present one.
const RENAMED: [[&str; 2]; 4] = [
    ["A flow that cannot get lost", "A flow with no wall"],
    ["Backward Euler: stable at any step, and what the inner loop costs", "Backward Euler: stable at any step"],
    ["Beyond the paper: the branch quantum", "The branch quantum"],
    ["Beyond the paper: reactive limits as events", "Reactive limits as events"],
];

/// The numbers of the lessons, in the order in which they are taught.
pub fn order() -> impl DoubleEndedIterator<Item = usize> {
    CHAPTERS.iter().flat_map(|chapter| chapter.1).copied()
}

pub fn is_among(title: &str, done: &[String]) -> bool {
    done.iter().any(|read| read == title || RENAMED.contains(&[read.as_str(), title]))
}

pub fn has(lesson: &Lesson) -> bool {
    bundled().is_ok_and(|all| all.iter().any(|scene| scene.lesson.as_ref() == Some(lesson)))
}
