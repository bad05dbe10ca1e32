//! The flags that choose the settings.

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::solver::{Choice, InvalidSetting, Method, Quantum, Settings, Start, StepRule, Switching, parse_choice};

/// Gives clap the names, for its help, its errors and shell completions.
pub fn choices<C: Choice + Send + Sync>() -> impl TypedValueParser<Value = C> {
    let values = C::ALL.iter().map(|choice| PossibleValue::new(choice.name()).help(choice.help()));
    PossibleValuesParser::new(values).try_map(|name| parse_choice("the value", &name))
}

#[derive(Args, Debug, Default, PartialEq)]
#[command(next_help_heading = "Settings", allow_negative_numbers = true)]
pub struct Options {
    /// The method [default: bem-j1-qss]. Repeat it for compare and sweep
    #[arg(long = "method", value_name = "METHOD", value_parser = choices::<Method>(), ignore_case = true)]
    pub methods: Vec<Method>,
    /// Override the method's step rule
    #[arg(long, value_name = "RULE", value_parser = choices::<StepRule>())]
    step: Option<StepRule>,
    /// Scale the start's angles about the slack's [default: 1]
    #[arg(long)]
    alpha: Option<f64>,
    /// The quantum Δq [default: 20, or 0.3 with --quantum branch]
    #[arg(long)]
    dq: Option<f64>,
    /// The fixed step size, or the first one [default: 1]
    #[arg(long)]
    h: Option<f64>,
    /// The largest step size [default: 8000]
    #[arg(long)]
    h_max: Option<f64>,
    /// The tolerance on the step and the mismatch, in per unit [default: 1e-5]
    #[arg(long)]
    tol: Option<f64>,
    /// The step limit [default: 100]
    #[arg(long, value_name = "N")]
    max_iter: Option<usize>,
    /// Retries of a failed inner loop, each at half the step; 0 accepts the failed step [default: 10]
    #[arg(long, value_name = "N")]
    retries: Option<usize>,
    /// Where the run starts [default: case]
    #[arg(long, value_parser = choices::<Start>())]
    start: Option<Start>,
    /// Multiply every load; the slack makes up the difference [default: 1]
    #[arg(long, value_name = "SCALE")]
    load_scale: Option<f64>,
    /// What Δq measures [default: all]
    #[arg(long, value_parser = choices::<Quantum>())]
    quantum: Option<Quantum>,
    /// Keep generators, except the slack, within their reactive limits
    #[arg(long)]
    q_limits: bool,
    /// How limits are enforced [default: events under the QSS rule, otherwise rounds]
    #[arg(long, value_parser = choices::<Switching>())]
    switching: Option<Switching>,
}

impl Options {
    /// `base`, with every flag that was given laid over it.
    pub fn over(&self, base: &Settings) -> Result<Settings, InvalidSetting> {
        let settings = Settings {
            method: self.methods.last().copied().unwrap_or(base.method),
            step: self.step.or(base.step),
            alpha: self.alpha.unwrap_or(base.alpha),
            dq: self.dq.or(base.dq),
            h: self.h.unwrap_or(base.h),
            h_max: self.h_max.unwrap_or(base.h_max),
            tol: self.tol.unwrap_or(base.tol),
            max_iter: self.max_iter.unwrap_or(base.max_iter),
            retries: self.retries.unwrap_or(base.retries),
            start: self.start.unwrap_or(base.start),
            load_scale: self.load_scale.unwrap_or(base.load_scale),
            quantum: self.quantum.unwrap_or(base.quantum),
            q_limits: self.q_limits || base.q_limits,
            switching: self.switching.or(base.switching),
        };
        settings.validate()?;
        Ok(settings)
    }
}
