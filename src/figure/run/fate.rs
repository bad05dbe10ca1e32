//! How a run has ended, or how far it has come.

use crate::formatting::{count, grouped};
use crate::solver::Status;
use crate::study::run::recording::Run;
use crate::study::run::summary::Verdict;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    AtStep(usize),
    Converges(usize),
    Implausible,
    AnotherSolution,
    TooSlow,
    DoesNotConverge,
    Stopped,
}

impl Fate {
    pub fn of(run: &Run) -> Self {
        let Some((ending, summary)) = run.ending.as_ref().zip(run.summary()) else {
            return Self::AtStep(run.steps.len());
        };
        match summary.verdict() {
            _ if summary.status == Status::Cancelled => Self::Stopped,
            Verdict::Converged if ending.implausible => Self::Implausible,
            Verdict::Converged => Self::Converges(summary.iterations),
            Verdict::OtherSolution => Self::AnotherSolution,
            Verdict::TooSlow => Self::TooSlow,
            Verdict::Lost => Self::DoesNotConverge,
            Verdict::Unfinished => Self::Stopped,
        }
    }

    /// What follows the name of one run, or the names of two.
    pub fn predicate(self, is_plural: bool) -> String {
        let verb = |one: &'static str, two: &'static str| if is_plural { two } else { one };
        let converges = verb("converges", "converge");
        match self {
            Self::AtStep(0) => format!("{} starting…", verb("is", "are")),
            Self::AtStep(k) => format!("{} at step {}…", verb("is", "are"), grouped(k)),
            Self::Converges(0) => format!("{} at the solution.", verb("starts", "start")),
            Self::Converges(steps) => format!("{converges} in {}.", count(steps, "step")),
            Self::Implausible => format!("{converges} to an implausible solution."),
            Self::AnotherSolution => format!("{converges} to another solution."),
            Self::TooSlow => format!("{converges} too slowly."),
            Self::DoesNotConverge => format!("{} not converge.", verb("does", "do")),
            Self::Stopped => format!("{} stopped.", verb("was", "were")),
        }
    }

    pub fn is_solved(self) -> bool {
        matches!(self, Self::Converges(_) | Self::Implausible)
    }
}
