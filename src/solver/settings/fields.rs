//! Everything that decides a run. Each setting is declared here, once: its field and default, its
//! flag, and what the window, the legends and the sweeps need to know.

use std::path::{Path, PathBuf};

use super::choices::{Decoupling, FirstStep, Quantum, Start, StepRule, Switching};
use super::declaration::{Allowed, Declaration, Kind, Span, Value, settings};
use super::hand_steps::HandSteps;
use super::method_list::Method;
use super::named::{Choice, InvalidSetting};
use crate::case::edit::{Changes, Edits};
use crate::formatting::typeset_to;
use crate::limits;
use crate::solver::rule::formula::Formula;

settings! {
    /// The scheme and its usual step rule.
    pub method: Method = Method::BemJ1Qss, Method "method" Declaration {
        prominent: true,
        ..Declaration::new("Method", "The way of stepping to the solution.")
    };
    /// Scales the angles of the start about the slack's.
    pub alpha: f64 = 1.0, Alpha "alpha" Declaration {
        meaning: "How bad the start is",
        prominent: true,
        slider: Some(Span::linear(0.0, 3.0)),
        sweep: Some((Span::linear(1.0, 2.0), 17)),
        ..Declaration::new("α", "How bad the start is: every angle of the start is α times as far from the slack's.")
    };
    /// The quantum Δq. Without one it is 20, or 0.3 where it measures branches.
    pub dq: Option<f64> = None, Dq "dq" Declaration {
        meaning: "Limit on each move, in p.u. or rad",
        prominent: true,
        usually: "20, or 0.3 where it measures branches",
        allowed: Allowed::Above(0.0),
        slider: Some(Span::log(0.01, 1000.0)),
        sweep: Some((Span::log(0.1, 1000.0), 33)),
        ..Declaration::new("Δq", "The quantum: how far the fastest variable may move. The step is h = Δq / ‖f‖.")
    };
    /// What sets the first step under the QSS rule. Without one it is h, or Δq where that measures branches.
    pub first_step: Option<FirstStep> = None, FirstStep "first-step" Declaration {
        usually: "fixed, or quantum where Δq measures branches",
        format: 3,
        phrase: Some(|settings| match settings.first_step {
            Some(FirstStep::Quantum) => "Δq from step 1".into(),
            _ => "Δq from step 2".into(),
        }),
        ..Declaration::new("First step", "What sets the first step: h, whatever Δq is, as in the paper; or Δq, which is our addition.")
    };
    /// The largest step size under rules Q and H.
    pub h_max: f64 = 8000.0, HMax "h-max" Declaration {
        meaning: "Upper limit on the step size h",
        prominent: true,
        allowed: Allowed::Above(0.0),
        slider: Some(Span::log(0.1, 1e5)),
        sweep: Some((Span::log(1.0, 1e4), 17)),
        ..Declaration::new("hₘₐₓ", "The largest step. Near the solution ‖f‖ vanishes, and this takes over.")
    };
    /// The fixed step size, or the first one.
    pub h: f64 = 1.0, H "h" Declaration {
        meaning: "The step size",
        prominent: true,
        allowed: Allowed::Above(0.0),
        slider: Some(Span::linear(0.05, 3.0)),
        sweep: Some((Span::linear(0.1, 2.5), 33)),
        ..Declaration::new("h", "The size of every step under a fixed rule, and of the first under the others.")
    };
    /// Gauss-Seidel's acceleration factor.
    pub acceleration: f64 = 1.0, Acceleration "acceleration" Declaration {
        allowed: Allowed::Between(0.0, 2.0),
        slider: Some(Span::linear(0.5, 1.95)),
        sweep: Some((Span::linear(1.0, 1.8), 17)),
        format: 2,
        ..Declaration::new("Acceleration", "Gauss-Seidel moves each voltage this many times its correction. Textbooks suggest 1.3 to 1.7.")
    };
    /// The form of the fast decoupled method.
    pub decoupling: Decoupling = Decoupling::Xb, Decoupling "decoupling" Declaration {
        format: 3,
        phrase: Some(|settings| format!("{} form", settings.decoupling.label())),
        ..Declaration::new("Decoupling", "The form of FDPF. Books differ, so their steps do, but the solution is the same.")
    };
    /// Overrides the method's step rule.
    pub step: Option<StepRule> = None, Step "step" Declaration {
        usually: "the method's",
        phrase: Some(|settings| settings.step.map_or(String::new(), |rule| format!("{rule} step"))),
        ..Declaration::new("Step rule", "How the step size is chosen. Any scheme works with any rule.")
    };
    /// A typed formula for h, which takes the place of the step rule.
    pub(crate) rule: Option<Formula> = None, Rule "rule" Declaration {
        format: 4,
        phrase: Some(|settings| settings.rule.as_ref().map_or(String::new(), |rule| format!("h = {rule}"))),
        ..Declaration::new("Formula", "Your own step rule: a formula for h, such as `dq / f2` or `h * g_last / g`.")
    };
    /// What Δq measures.
    pub quantum: Quantum = Quantum::All, Quantum "quantum" Declaration {
        phrase: Some(|settings| settings.quantum.label().to_lowercase()),
        ..Declaration::new("Quantum", "What Δq measures.")
    };
    /// Where the run starts.
    pub start: Start = Start::Case, Start "start" Declaration {
        phrase: Some(|settings| format!("{} start", settings.start)),
        ..Declaration::new("Start", "Where the voltages of the start come from.")
    };
    /// A file whose voltages take the place of `start`.
    pub(crate) start_from: Option<PathBuf> = None, StartFrom "start-from" Declaration {
        format: 4,
        phrase: Some(|settings| match settings.start_from.as_deref().and_then(Path::file_name) {
            Some(name) => format!("start from {}", name.display()),
            None => String::new(),
        }),
        ..Declaration::new("Start from a file", "Starts from the voltages in another case, or in a table with the columns bus, vm and va_deg.")
    };
    /// The standard deviation of normal noise on the start's angles, the slack's aside, in radians.
    pub noise: f64 = 0.0, Noise "noise" Declaration {
        unit: "rad",
        allowed: Allowed::AtLeast(0.0),
        slider: Some(Span::linear(0.0, 0.3)),
        sweep: Some((Span::log(1e-4, 1.0), 17)),
        format: 2,
        ..Declaration::new("Noise", "Normal noise on the start's angles, the slack's aside: its standard deviation, in radians.")
    };
    /// Picks the noise. A seed gives the same noise on every platform.
    pub seed: u64 = 1, Seed "seed" Declaration {
        allowed: Allowed::Whole(0, limits::SEED),
        format: 2,
        ..Declaration::new("Seed", "Picks the noise. A seed gives the same start on every platform.")
    };
    /// Multiplies every load, active and reactive. The slack makes up the difference.
    pub load_scale: f64 = 1.0, LoadScale "load-scale" Declaration {
        allowed: Allowed::AtLeast(0.0),
        slider: Some(Span::linear(0.0, 5.0)),
        sweep: Some((Span::linear(0.5, 1.5), 17)),
        phrase: Some(|settings| format!("load × {}", typeset_to(settings.load_scale, 6))),
        ..Declaration::new("Load scale", "Multiplies every load. The slack makes up the difference.")
    };
    /// Whether the load scale multiplies every generator's MW too.
    pub scale_generation: bool = false, ScaleGeneration "scale-generation" Declaration {
        format: 3,
        phrase: Some(|settings| if settings.scale_generation { "generation scaled" } else { "loads alone scaled" }.into()),
        ..Declaration::new("Scale generation too", "The load scale multiplies every generator's MW too, as in the textbooks' nose curve. The slack makes up the losses.")
    };
    /// The tolerance on the step and on the mismatch, in radians and per unit.
    pub tol: f64 = 1e-5, Tol "tol" Declaration {
        allowed: Allowed::Above(0.0),
        slider: Some(Span::log(1e-12, 0.1)),
        ..Declaration::new("Tolerance", "A run has converged when both its last step and its mismatch are below this.")
    };
    /// The step limit. With [`Switching::Rounds`] it applies to each round.
    pub max_iter: usize = 100, MaxIter "max-iter" Declaration {
        usually: "100, or more for a method with cheap steps",
        allowed: Allowed::Whole(1, limits::STEPS as u64),
        ..Declaration::new("Step limit", "A run that has not converged after this many steps is stopped.")
    };
    /// How often a failed inner loop is retried at half the step. Zero accepts the failed step.
    pub retries: usize = 10, Retries "retries" Declaration {
        allowed: Allowed::Whole(0, limits::RETRIES as u64),
        ..Declaration::new("Retries", "How often a failed inner loop is tried again at half the step. At 0 the failed step is accepted.")
    };
    /// Whether generators keep to their reactive limits.
    pub q_limits: bool = false, QLimits "q-limits" Declaration {
        phrase: Some(|settings| settings.switching.map_or("no limits".into(), |way| format!("limits by {way}"))),
        ..Declaration::new("Reactive limits", "A generator that reaches a limit holds its Q there, and lets its voltage go. The slack is not limited.")
    };
    /// Overrides how limits are enforced: events under the QSS rule, rounds otherwise.
    pub switching: Option<Switching> = None, Switching "switching" Declaration {
        usually: "events under the QSS rule, otherwise rounds",
        phrase: Some(|_| String::new()),
        ..Declaration::new("Switching", "When a generator changes role: at events along the way, or between rounds of solving.")
    };
    /// Steps that take a size of their own, whatever the rule says.
    pub(crate) set_h: HandSteps = HandSteps::default(), SetH "set-h" Declaration {
        format: 3,
        phrase: Some(|settings| match settings.set_h.all() {
            [] => String::new(),
            [step] => format!("step {} at h = {}", step.k, typeset_to(step.h, 3)),
            [.., last] => format!("{} steps by hand, to h = {}", settings.set_h.all().len(), typeset_to(last.h, 3)),
        }),
        ..Declaration::new("Steps by hand", "K=H: step K takes this h, whatever the rule says.")
    };
    /// Whether a MATPOWER case's DC lines count. The solver's grid must have been made with them.
    pub(crate) dc_lines: bool = false, DcLines "dc-lines" Declaration {
        format: 2,
        phrase: Some(|settings| if settings.dc_lines { "with DC lines" } else { "no DC lines" }.into()),
        ..Declaration::new("DC lines", "Includes a MATPOWER case's `dcline` table, which MATPOWER leaves out by default.")
    };
    /// Changes on top of the case. The solver's grid must have been made with them.
    pub(crate) edits: Edits = Edits::default(), Edit "edit" Declaration {
        format: 2,
        phrase: Some(|settings| match &settings.edits.0[..] {
            [] => "as in the file".into(),
            [edit] => edit.to_string(),
            [.., last] => format!("{} edits, the last {last}", settings.edits.0.len()),
        }),
        ..Declaration::new("Edits", "Changes the case: `bus 14 load_mw=64.9`, `gen 8 setpoint_pu=1.04`, `branch 2-6 status=0`.")
    };
}

impl Key {
    pub fn is_default(self, settings: &Settings) -> bool {
        self.text(settings) == self.text(&Settings::default())
    }

    /// Whether every method uses it.
    pub fn is_shared(self) -> bool {
        use Key::{
            Alpha, DcLines, Edit, LoadScale, MaxIter, Method, Noise, QLimits, ScaleGeneration, Start, StartFrom, Tol,
        };
        matches!(
            self,
            Method
                | Alpha
                | Start
                | StartFrom
                | Noise
                | LoadScale
                | ScaleGeneration
                | Tol
                | MaxIter
                | QLimits
                | DcLines
                | Edit
        )
    }

    /// Whether it belongs to the problem that is solved, and not to the method that solves it.
    pub fn is_of_the_problem(self) -> bool {
        self == Self::Seed || self.is_shared() && !matches!(self, Self::Method | Self::MaxIter)
    }

    /// Its label within a sentence.
    pub fn noun(self) -> String {
        self.label().to_ascii_lowercase()
    }

    /// The settings that can be swept.
    pub fn swept() -> Vec<Self> {
        Self::ALL.iter().copied().filter(|key| key.declaration().sweep.is_some()).collect()
    }
}

impl Settings {
    pub(crate) fn changes(&self) -> Changes {
        Changes { edits: self.edits.clone(), dc_lines: self.dc_lines }
    }

    pub(crate) fn validate(&self) -> Result<(), InvalidSetting> {
        let check = |&key: &Key| {
            let allowed = key.declaration().allowed;
            match key.text(self).and_then(|text| text.parse().ok()).filter(|&value| !allowed.holds(value)) {
                Some(value) => {
                    Err(InvalidSetting { name: key.field(), value: value.to_string(), allowed: allowed.describe() })
                }
                None => Ok(()),
            }
        };
        Key::ALL.iter().try_for_each(check)
    }
}
