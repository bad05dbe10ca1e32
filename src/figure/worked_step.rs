//! One step written out as formulas with its own numbers.

use crate::solver::{Method, Scheme, SetBy, Settings, Step};
use crate::study::run::Run;
use crate::words::{self, count};

/// The most lines that a step has.
pub const LINES: usize = 6;

pub struct Line {
    pub caption: String,
    /// In the notation of lessons.
    pub formula: String,
    pub help: &'static str,
}

fn line(caption: impl Into<String>, formula: String, help: &'static str) -> Line {
    Line { caption: caption.into(), formula, help }
}

pub fn lines(run: &Run, k: usize) -> Vec<Line> {
    let Some(step) = k.checked_sub(1).and_then(|index| run.steps.get(index)) else { return start(run) };
    // Iwamoto's method and `auto` take forward Euler steps.
    let scheme = run.settings.scheme().unwrap_or(Scheme::Forward);
    let rate = step.flow_norm.zip(step.fastest).map(|(rate, variable)| {
        line(
            format!("Fastest: {}", variable.brief()),
            format!(r"‖f‖ = {}", number(rate)),
            "The largest rate of change along the Newton flow, where this step began.",
        )
    });
    let measured = format!(r"\frac{{‖g_{{{k}}}‖}}{{‖g_{{{}}}‖}} = {}", k - 1, number(run.contraction(k)));
    let lines = [
        rate,
        step.h.map(|h| step_size(&run.settings, step, h)),
        step.h.and_then(|h| damping(scheme, h)),
        step.h.map(|h| prediction(scheme, h)),
        Some(line(
            "Measured",
            measured,
            "The part of the mismatch that this step left. Near the solution it equals |z|.",
        )),
        Some(work(step)),
    ];
    lines.into_iter().flatten().collect()
}

/// With a true exponent, which is larger and clearer than the font's raised digits.
fn number(value: f64) -> String {
    let text = words::number(value).replace('-', "−");
    match text.split_once('e').filter(|_| value.is_finite()) {
        Some((mantissa, exponent)) => format!(r"\text{{{mantissa}×10}}^{{{exponent}}}"),
        None => format!(r"\text{{{text}}}"),
    }
}

fn start(run: &Run) -> Vec<Line> {
    let angles = format!(r"θ_0 = θ_\text{{slack}} + {} (θ - θ_\text{{slack}})", number(run.settings.alpha));
    vec![
        line("The start", angles, "α stretches every angle away from the slack's."),
        line(
            "Its mismatch",
            format!(r"‖g_0‖ = {} \text{{p.u.}}", number(run.start_mismatch)),
            "The largest power that does not balance at a bus.",
        ),
        line("The Newton flow", "y′ = f(y) = -J^{-1} g(y)".into(), "Along it, every mismatch falls as exp(−t)."),
    ]
}

fn step_size(settings: &Settings, step: &Step, h: f64) -> Line {
    let (cause, rule) = match step.set_by {
        Some(SetBy::Quantum) if settings.method != Method::Auto => {
            let rate = number(step.flow_norm.unwrap_or(f64::NAN));
            ("the quantum", format!(r"\frac{{Δq}}{{‖f‖}} = \frac{{{}}}{{{rate}}} = ", number(settings.dq())))
        }
        Some(SetBy::Quantum) => ("Auto's cap", String::new()),
        Some(SetBy::HMax) => ("hₘₐₓ", r"h_\text{max} = ".into()),
        Some(SetBy::InnerIterations) => ("the inner loop", String::new()),
        Some(SetBy::ErrorEstimate) => ("the error", String::new()),
        Some(SetBy::Retry) => ("a retry", String::new()),
        Some(SetBy::ReactiveLimit) => ("a Q limit", String::new()),
        Some(SetBy::Multiplier) => ("the multiplier", String::new()),
        Some(SetBy::Newton) => ("Newton", String::new()),
        Some(SetBy::H) | None => ("hand", String::new()),
    };
    line(format!("Set by {cause}"), format!("h = {rule}{}", number(h)), "The size of this step, in flow time.")
}

fn damping(scheme: Scheme, h: f64) -> Option<Line> {
    let formula = match scheme {
        Scheme::Forward => format!("h = {}", number(h)),
        Scheme::BackwardOnce | Scheme::Backward => {
            format!(r"\frac{{h}}{{1 + h}} = \text{{{}}}", words::typeset_to(h / (1.0 + h), 4))
        }
        Scheme::RungeKutta => return None,
    };
    Some(line("Damping", formula, "The part of a whole Newton step that is taken, before any inner loop corrects it."))
}

fn prediction(scheme: Scheme, h: f64) -> Line {
    let z = match scheme {
        Scheme::Forward => "1 - h",
        Scheme::BackwardOnce | Scheme::Backward => r"\frac{1}{1 + h}",
        Scheme::RungeKutta => r"1 - h + … + \frac{h^4}{24}",
    };
    line(
        "Predicted",
        format!("z = {z} = {}", number(scheme.z(h))),
        "The factor by which such a step multiplies the error, near the solution.",
    )
}

fn work(step: &Step) -> Line {
    let caption = match (step.events.len(), step.inner_iterations) {
        (0, 0) => step.phase.map_or("Work", |phase| phase.label()).to_owned(),
        (0, inner) => count(inner, "inner iteration"),
        (events, _) => count(events, "limit event"),
    };
    line(
        caption,
        format!(r"\text{{{}}}", count(step.factorizations, "factorisation")),
        "What this step cost. Each inner iteration factorises J once.",
    )
}
