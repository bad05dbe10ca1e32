//! The settings that are chosen by name.

use serde::{Deserialize, Serialize};

/// Defines an enum with one name for files and flags, one label for people, and one line of help.
macro_rules! choice {
    ($(#[$meta:meta])* $kind:ident, $what:literal { $($variant:ident = $name:literal, $label:literal, $help:literal;)+ }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        pub enum $kind {
            $(#[doc = $help] #[serde(rename = $name)] $variant,)+
        }

        impl $crate::solver::Choice for $kind {
            const ALL: &'static [Self] = &[$(Self::$variant),+];

            fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)+ }
            }

            fn label(self) -> &'static str {
                match self { $(Self::$variant => $label,)+ }
            }

            fn help(self) -> &'static str {
                match self { $(Self::$variant => $help,)+ }
            }
        }

        impl std::str::FromStr for $kind {
            type Err = $crate::solver::InvalidSetting;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                $crate::solver::parse_choice($what, text)
            }
        }

        impl std::fmt::Display for $kind {
            fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
                out.pad($crate::solver::Choice::name(*self))
            }
        }
    };
}
pub(crate) use choice;

pub trait Choice: Copy + PartialEq + 'static {
    const ALL: &'static [Self];
    fn name(self) -> &'static str;
    fn label(self) -> &'static str;
    fn help(self) -> &'static str;
}

/// A setting with a value that it cannot take. The message says what is allowed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{name} is {value}; it must be {allowed}")]
pub struct InvalidSetting {
    pub(crate) name: &'static str,
    pub(crate) value: String,
    pub(crate) allowed: String,
}

pub fn parse_choice<C: Choice>(name: &'static str, text: &str) -> Result<C, InvalidSetting> {
    C::ALL.iter().copied().find(|choice| choice.name().eq_ignore_ascii_case(text.trim())).ok_or_else(|| {
        let names: Vec<_> = C::ALL.iter().map(|choice| choice.name()).collect();
        InvalidSetting { name, value: format!("`{text}`"), allowed: format!("one of {}", names.join(", ")) }
    })
}

choice! {
    /// A scheme with its usual step rule.
    Method, "the method" {
        Fem = "fem", "FEM", "Forward Euler at a fixed step. At h = 1 it is Newton's method.";
        Fdpf = "fdpf", "FDPF", "Fast decoupled power flow (XB): constant matrices, factorised once.";
        Rk4 = "rk4", "RK4", "Classical Runge-Kutta: four factorisations a step.";
        BemJ1 = "bem-j1", "BEM-J₁", "Backward Euler with one inner iteration, at a fixed step.";
        BemJ = "bem-j", "BEM-J", "Backward Euler with an inner loop, whose length steers the step.";
        BemJ1Qss = "bem-j1-qss", "BEM-J₁-QSS", "Backward Euler with one inner iteration; the quantum Δq sets the step.";
        BemJQss = "bem-j-qss", "BEM-J-QSS", "Backward Euler with an inner loop; the quantum Δq sets the step.";
        Iwamoto = "iwamoto", "Iwamoto", "Newton's direction, with the multiplier that minimises the mismatch. Not in the paper.";
        Auto = "auto", "Auto", "Newton's method, and a fresh start from a DC flow if that goes badly. Not in the paper.";
    }
}

impl Method {
    pub(crate) const PAPER: [Self; 7] =
        [Self::Fem, Self::Fdpf, Self::Rk4, Self::BemJ1, Self::BemJ, Self::BemJ1Qss, Self::BemJQss];
}

choice! {
    /// How the step size is chosen.
    StepRule, "the step rule" {
        Fixed = "fixed", "Fixed", "Every step has size h.";
        Adaptive = "adaptive", "Adaptive", "Backward Euler follows its inner iterations (rule H), explicit schemes their error (rule R).";
        Qss = "qss", "QSS", "h is Δq over the fastest rate of change, up to the largest step (rule Q).";
    }
}

choice! {
    /// Where the voltages of the start come from, before α scales the angles.
    Start, "the start" {
        Case = "case", "Case file", "The voltages stored in the file.";
        Solution = "solution", "Solution", "The case's own solution.";
        Flat = "flat", "Flat", "The slack's angle everywhere, and 1 p.u. at load buses.";
        Dc = "dc", "DC flow", "Angles from a DC flow, and 1 p.u. at load buses. Not in the paper.";
    }
}

choice! {
    /// What the quantum Δq measures.
    Quantum, "the quantum" {
        All = "all", "All states", "The largest change of any angle, voltage or generated power, as in the paper.";
        Branch = "branch", "Branch", "The largest change of an angle across a branch or of a voltage. Not in the paper.";
    }
}

choice! {
    /// When a generator at a reactive limit changes role.
    Switching, "the switching" {
        Events = "events", "Events", "Shorten the step to land on the limit, and switch there.";
        Rounds = "rounds", "Rounds", "Solve, switch every bus that is past a limit, and solve again.";
    }
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// Both the last step and the mismatch are below the tolerance.
    Converged,
    /// The mismatch is above 10⁹ or not finite.
    Diverged,
    /// The Jacobian could not be factorised.
    Singular,
    /// No acceptable step was found.
    Stalled,
    /// The step limit was reached.
    MaxIterations,
    /// The run was stopped from outside.
    Cancelled,
}
