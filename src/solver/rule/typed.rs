//! A rule that the user has typed: its formula gives every step, up to hₘₐₓ.

use super::formula::{Formula, Name};
use super::interface::{Feedback, Rule, Situation};
use crate::flow::Quantity;
use crate::solver::settings::fields::{Key, Settings};
use crate::solver::settings::named::Choice;
use crate::solver::stepping::record::{SetBy, Step};
use crate::solver::stepping::vectors::two_norm;
use crate::sparse::norm;

pub struct Typed {
    formula: Formula,
    last: Option<Feedback>,
    /// ‖f‖ and ‖g‖ where the last step started.
    last_norms: Option<[f64; 2]>,
}

impl Typed {
    pub fn new(formula: &Formula) -> Self {
        Self { formula: formula.clone(), last: None, last_norms: None }
    }
}

impl Rule for Typed {
    fn step_size(&mut self, Situation { settings, work, record }: Situation) -> (f64, SetBy) {
        let (f, g) = (&work.f, &work.equations.deficit);
        let norms = [norm(f), norm(g)];
        let [f_last, g_last] = self.last_norms.replace(norms).unwrap_or(norms);
        let largest_rate = |kinds: &[Quantity]| {
            let rates =
                work.equations.roles.iter().zip(f).flat_map(|(role, pair)| role.unknowns().into_iter().zip(pair));
            rates.filter(|(kind, _)| kinds.contains(kind)).fold(0.0, |most, (_, rate)| rate.abs().max(most))
        };
        let value = |name: Name| {
            Some(match name {
                Name::K => record.k as f64,
                Name::Dq => settings.dq(),
                Name::HMax => settings.h_max,
                Name::H => self.last.map_or(settings.h, |last| last.h),
                Name::F => norms[0],
                Name::F2 => two_norm(f),
                Name::G => norms[1],
                Name::G2 => two_norm(g),
                Name::FAngle => largest_rate(&[Quantity::Angle]),
                Name::FVoltage => largest_rate(&[Quantity::Magnitude]),
                Name::FPower => largest_rate(&[Quantity::Active, Quantity::Reactive]),
                Name::FBranch => work.equations.fastest_branch(f).0,
                Name::FLast => f_last,
                Name::GLast => g_last,
                Name::Reach => record.reach?,
                Name::Inner => self.last.map_or(0, |last| last.inner_iterations) as f64,
            })
        };
        record.rule_inputs = Name::ALL.iter().copied().map(value).collect();
        match self.formula.value(&record.rule_inputs) {
            h if h >= settings.h_max => (settings.h_max, SetBy::HMax),
            h => (h, SetBy::Formula),
        }
    }

    fn took(&mut self, feedback: Feedback) {
        self.last = Some(feedback);
    }

    fn uses(&self, _: &Settings, key: Key) -> bool {
        match key {
            Key::Dq => self.formula.mentions(Name::Dq),
            Key::H => self.formula.mentions(Name::H),
            Key::Quantum => self.needs_reach(),
            _ => key == Key::HMax,
        }
    }

    fn formula(&self, _: &Settings, step: &Step) -> Option<String> {
        (step.set_by == Some(SetBy::Formula)).then(|| format!(r"\text{{{}}}", self.formula))
    }

    fn needs_reach(&self) -> bool {
        self.formula.mentions(Name::Reach)
    }

    fn needs_only_the_flow(&self) -> bool {
        false
    }
}
