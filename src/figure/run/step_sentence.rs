//! One step in a sentence or two, with numbers that can be checked by hand.

use crate::formatting::{typeset, typeset_to};
use crate::solver::{SetBy, Step};
use crate::study::run::recording::Run;
use crate::study::stability::measured::part_of_newtons_step;

/// Step k leads from the point k − 1 to the point k. At 0 it describes the start.
pub fn sentence(run: &Run, k: usize) -> String {
    let Some(step) = k.checked_sub(1).map(|index| run.steps.get(index)) else {
        return format!("The largest mismatch is {} p.u.", typeset(run.start_mismatch));
    };
    let Some(step) = step else { return "This run has ended before this step.".into() };
    let mismatch = || {
        let [before, after] = [k - 1, k].map(|k| typeset(run.mismatch(k)));
        format!("The largest mismatch goes from {before} to {after} p.u.")
    };
    let size = match (step.h, part(run, step)) {
        (Some(h), Some(part)) => format!("{}, and the step takes {part}.", size(step, h)),
        (Some(h), None) => format!("{}.", size(step, h)),
        (None, _) => return mismatch(),
    };
    match step.flow_norm.zip(step.fastest) {
        Some((rate, variable)) => {
            let has_its_own_flow = run.settings.method.definition().own_flow(&run.settings).is_some();
            let whole = if has_its_own_flow { "A step of h = 1" } else { "Newton's step" };
            let unit = variable.quantity.unit().trim_end_matches('.');
            format!("{whole} would move {variable} by {} {unit}. {size}", typeset(rate))
        }
        None => format!("{size} {}", mismatch()),
    }
}

/// What has set h.
fn size(step: &Step, h: f64) -> String {
    let (h, rate) = (typeset(h), typeset(step.flow_norm.unwrap_or(f64::NAN)));
    match step.set_by {
        Some(SetBy::Quantum) => format!("So h = Δq / {rate} = {h}"),
        Some(SetBy::HMax) => format!("The size is at its limit, h = hₘₐₓ = {h}"),
        Some(SetBy::Hand) => format!("You have set h = {h}"),
        Some(SetBy::Reach) => format!("The curvature allows h = {h}"),
        Some(SetBy::InnerIterations) => format!("The inner-iteration rule gives h = {h}"),
        Some(SetBy::ErrorEstimate) => format!("The error rule gives h = {h}"),
        Some(SetBy::Retry) => format!("A longer step has failed, so h = {h}"),
        Some(SetBy::ReactiveLimit) => format!("A generator meets its limit at h = {h}"),
        Some(SetBy::Multiplier) => format!("The optimal multiplier is h = {h}"),
        Some(SetBy::Formula) => format!("Your formula gives h = {h}"),
        Some(SetBy::LineSearch) => format!("The line search accepts h = {h}"),
        Some(SetBy::H | SetBy::Newton) | None => format!("The size is h = {h}"),
    }
}

/// How much of Newton's step is taken.
fn part(run: &Run, step: &Step) -> Option<String> {
    if let Some(cut_to) = step.cut_to {
        return Some(format!("only {} % of its length, because it is cut short", typeset_to(100.0 * cut_to, 2)));
    }
    let part = part_of_newtons_step(&run.settings, step)?;
    let formula = if Some(part) == step.h { "" } else { "h / (1 + h) = " };
    Some(match part {
        1.0 => "all of it".into(),
        0.9995..1.0 => "nearly all of it".into(),
        0.0..1.0 => format!("{formula}{} % of it", typeset_to(100.0 * part, if part < 0.99 { 2 } else { 3 })),
        _ => format!("{} times as much", typeset(part)),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::{Choice, Method, Settings};
    use crate::testing::{grid, run, settings};

    #[test]
    fn the_first_screens_first_step_is_told_with_its_variable_and_its_unit() {
        let run = run(&grid("case300"), &settings("alpha = 2, dq = 10, first_step = 'quantum'"));
        assert_eq!(
            sentence(&run, 1),
            "Newton's step would move Q at bus 198 by 17 p.u. So h = Δq / 17 = 0.588, and the step takes \
             h / (1 + h) = 37 % of it."
        );
    }

    #[test]
    fn what_a_sentence_claims_is_what_the_step_did() {
        let mut checked = 0;
        for &method in Method::ALL {
            let run = run(&grid("case14"), &Settings { alpha: 2.0, dq: Some(0.1), ..Settings::new(method) });
            for step in &run.steps {
                let words = sentence(&run, step.k);
                assert!(!words.contains("NaN") && words.ends_with('.'), "{method}: {words}");
                if words.contains("h = Δq /") {
                    assert!((step.h.unwrap() * step.flow_norm.unwrap() / 0.1 - 1.0).abs() < 1e-9, "{method}: {words}");
                }
                if let (Some(part), true) = (part_of_newtons_step(&run.settings, step), words.contains("% of it.")) {
                    assert!((step.step - part * step.flow_norm.unwrap()).abs() < 1e-9, "{method}: {words}");
                    checked += 1;
                }
            }
        }
        assert!(checked > 10);
    }
}
