//! What was found to have gone wrong, and where.

use serde::Serialize;

use super::shortfall::Shortfall;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Cause {
    RoundOff,
    /// The tolerance let the run end a little way from the operating solution.
    StoppedEarly,
    LimitsCycle,
    UnbalancedData,
    /// The nearest point has a shortfall, or the solution turns back before this load.
    NoSolution,
    /// None was found, and nor was a shortfall or a nose.
    NoSolutionFound,
    UnstableStep,
    /// A typed rule gave no positive number.
    RuleGaveNoStep,
    StartOnOtherSide,
    /// The continuous flow from the start does not arrive, though det J has the solution's sign there.
    FlowMisses,
    CrossedSingularSurface,
    /// The flow arrives from where a step starts, but not from where it lands.
    StepTooLong,
    StepsTooShort,
    /// It gains steadily, but too slowly to try whether it would arrive.
    Creeping,
    /// None of the others was measured.
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub cause: Cause,
    pub sentences: Vec<String>,
    /// The first step that went wrong, or 0 for the start.
    pub step: Option<usize>,
    /// The worst first.
    pub buses: Vec<u32>,
    pub load_scale_limit: Option<f64>,
    pub shortfall: Option<Shortfall>,
}

impl Finding {
    pub fn new(cause: Cause, sentence: impl Into<String>) -> Self {
        Self {
            cause,
            sentences: vec![sentence.into()],
            step: None,
            buses: Vec::new(),
            load_scale_limit: None,
            shortfall: None,
        }
    }

    /// With nothing to say.
    pub fn unknown() -> Self {
        Self { sentences: Vec::new(), ..Self::new(Cause::Unknown, "") }
    }
}
