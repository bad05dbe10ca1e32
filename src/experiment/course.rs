//! The bundled lessons.

use super::Experiment;
use crate::files::FileError;

macro_rules! lessons {
    ($($name:literal)+) => {
        [$(($name, include_str!(concat!("../../assets/lessons/", $name, ".toml")))),+]
    };
}

pub const LESSONS: usize = 15;

const BUNDLED: [(&str, &str); LESSONS] = lessons!(
    "01-newton-is-euler" "02-step-size" "03-z-and-s" "04-backward-euler" "05-quantise-the-state"
    "06-dq-and-h-max" "07-bad-starts" "08-tune-dq" "09-branch-quantum" "10-limits-as-events"
    "11-where-it-goes-wrong" "12-why-newton-jumps" "13-a-flow-that-cannot-get-lost" "14-the-nose"
    "15-the-first-step"
);

pub fn bundled() -> Result<Vec<Experiment>, FileError> {
    let parse = |(name, text)| Experiment::parse(text).map(|(lesson, _)| lesson).map_err(|fault| fault.in_file(name));
    BUNDLED.into_iter().map(parse).collect()
}

/// The parts of the course, each with its number of lessons.
pub const PARTS: [(&str, usize); 4] = [
    ("Newton's method is a flow", 4),
    ("Let the state set the step", 4),
    ("Beyond the paper", 2),
    ("Why runs fail", 5),
];
