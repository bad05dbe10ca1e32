//! The settings that are chosen by name.

use serde::{Deserialize, Serialize};

use super::named::choice;

choice! {
    /// How the step size is chosen.
    StepRule, "the step rule" {
        Fixed = "fixed", "Fixed", "Every step has size h.";
        Adaptive = "adaptive", "Adaptive", "Backward Euler uses the inner-iteration rule, and the explicit schemes use the error rule.";
        Qss = "qss", "QSS", "The QSS rule: h is Δq divided by the fastest rate of change, up to the largest step.";
        Reach = "reach", "Δq from the curvature", "The QSS rule with Δq estimated from the curvature at every step. It is not in the paper.";
    }
}

choice! {
    /// Where the voltages of the start come from, before α scales the angles.
    Start, "the start" {
        Case = "case", "Case file", "The voltages stored in the file.";
        Solution = "solution", "Solution", "The operating solution.";
        Flat = "flat", "Flat", "The slack's angle everywhere, and 1 p.u. at load buses.";
        Dc = "dc", "DC flow", "Angles from a DC flow, and 1 p.u. at load buses. Not in the paper.";
        NoLoad = "no-load", "No load", "The set-points and the slack's angle, carried through every tap and phase shift. Not in the paper.";
        BeforeEdits = "before-edits", "Before the edits",
            "A warm start: the solution of the case without its edits, outage or load scale.";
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
    /// What sets the first step under the QSS rule.
    FirstStep, "the first step" {
        Fixed = "fixed", "At h", "The first step has size h, whatever Δq is, as in the paper.";
        Quantum = "quantum", "By Δq", "Δq sets the first step, as it does the others. Not in the paper.";
    }
}

choice! {
    /// When a generator at a reactive limit changes role.
    Switching, "the switching" {
        Events = "events", "Events", "Shorten the step to land on the limit, and switch there.";
        Rounds = "rounds", "Rounds", "Solve, switch every bus that is past a limit, and solve again.";
    }
}

choice! {
    /// The form of the fast decoupled method.
    Decoupling, "the decoupling" {
        Xb = "xb", "XB", "B′ from the reactances alone, and the voltages from the mismatch at the new angles, as in MATPOWER.";
        Textbook = "textbook", "Textbook", "B′ and B″ from Im Ybus, and both halves from the same point, as in Saadat's book.";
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
