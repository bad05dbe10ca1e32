//! What to try after a failure. A remedy is offered only once it has been seen to work.

use std::sync::Arc;

use super::finding::{Cause, Finding};
use crate::formatting::{count, tidy, typeset};
use crate::limits;
use crate::solver::solutions::plausibility::Implausibilities;
use crate::solver::{FirstStep, Key, Method, Quantum, SetBy, Settings, Solver, Start, Status, Step, same_solution};
use crate::study::run::summary::Summary;

#[derive(Clone, Debug)]
pub struct Remedy {
    pub label: String,
    pub settings: Settings,
    /// What it took, once it has been tried.
    pub steps: Option<usize>,
}

impl Remedy {
    pub fn new(label: impl Into<String>, settings: Settings) -> Self {
        Self { label: label.into(), settings, steps: None }
    }

    /// Itself, and then the same change with the method that needs no luck.
    pub fn or_with_auto(self) -> Vec<Self> {
        let auto = Settings { max_iter: self.settings.max_iter.max(100), ..self.settings.with_method(Method::Auto) };
        let with_auto =
            (self.settings.method != Method::Auto).then(|| Self::new(format!("{} and use Auto", self.label), auto));
        [self].into_iter().chain(with_auto).collect()
    }

    /// With what it gives.
    pub fn offer(&self) -> String {
        format!(
            "{}{}",
            self.label,
            self.steps.map_or(String::new(), |steps| format!(" (converges in {})", count(steps, "step")))
        )
    }
}

/// From the smallest change of the settings to the largest.
pub fn candidates(
    finding: &Finding,
    settings: &Settings,
    summary: &Summary,
    steps: &[Step],
    floor: f64,
) -> Vec<Remedy> {
    let own = || settings.clone();
    let mut all = match finding.cause {
        Cause::RoundOff => {
            let tol = 10f64.powf((10.0 * floor.max(summary.mismatch)).log10().ceil()).max(10.0 * settings.tol);
            [tol, 100.0 * tol]
                .map(|tol| Remedy::new(format!("Set the tolerance to {}", typeset(tol)), Settings { tol, ..own() }))
                .into()
        }
        Cause::UnstableStep if settings.uses(Key::HMax) => {
            vec![Remedy::new("Limit the step to 1", Settings { h: settings.h.min(1.0), h_max: 1.0, ..own() })]
        }
        Cause::UnstableStep => vec![Remedy::new("Set h to 1", Settings { h: 1.0, ..own() })],
        Cause::StepsTooShort | Cause::Creeping => longer_steps(settings, steps),
        Cause::CrossedSingularSurface | Cause::StepTooLong | Cause::Unknown => {
            shorter_steps(settings, finding.step, steps)
        }
        Cause::UnbalancedData | Cause::NoSolution | Cause::NoSolutionFound => return other_load(finding, settings),
        Cause::StartOnOtherSide | Cause::FlowMisses | Cause::LimitsCycle => Vec::new(),
        Cause::RuleGaveNoStep => return Vec::new(),
        Cause::StoppedEarly => {
            let tighter = |tol: f64| {
                Remedy::new(
                    format!("Set the tolerance to {}", typeset(tol)),
                    Settings { tol, max_iter: (10 * settings.max_iter).min(limits::STEPS), ..own() },
                )
            };
            return [1e-2, 1e-4].map(|part| tighter(tidy(part * settings.tol))).into();
        }
    };
    let usual = |method| Settings {
        step: None,
        rule: None,
        dq: None,
        first_step: None,
        set_h: Default::default(),
        h_max: Settings::default().h_max,
        max_iter: settings.max_iter.clamp(100, 200),
        ..settings.with_method(method)
    };
    if !matches!(finding.cause, Cause::StartOnOtherSide | Cause::FlowMisses) {
        all.push(Remedy::new(
            "Use the branch quantum",
            Settings { quantum: Quantum::Branch, ..usual(Method::BemJ1Qss) },
        ));
    }
    all.extend(
        [("Use Relax", Method::Relax), ("Use Auto", Method::Auto)]
            .map(|(label, method)| Remedy::new(label, usual(method))),
    );
    all.push(Remedy::new(
        "Use Auto from the file's voltages",
        Settings { start: Start::Case, start_from: None, alpha: 1.0, noise: 0.0, ..usual(Method::Auto) },
    ));
    all.extend(with_the_limits_changed(settings));
    all.retain(|remedy| remedy.settings != *settings);
    all
}

pub fn with_the_limits_changed(settings: &Settings) -> Vec<Remedy> {
    let label = if settings.q_limits { "Ignore the reactive limits" } else { "Enforce the reactive limits" };
    Remedy::new(label, Settings { q_limits: !settings.q_limits, ..settings.clone() }).or_with_auto()
}

fn longer_steps(settings: &Settings, steps: &[Step]) -> Vec<Remedy> {
    let own = || settings.clone();
    let last = steps.last().cloned().unwrap_or_default();
    let max_iter = (5 * settings.max_iter).clamp(100, limits::STEPS);
    let more = Remedy::new(format!("Allow {max_iter} steps"), Settings { max_iter, ..own() });
    let longer = match (last.set_by, last.h.filter(|&h| h < 0.2 && steps.len() >= 20)) {
        (Some(SetBy::Quantum), Some(h)) if settings.uses(Key::Dq) => {
            let dq = tidy(10f64.powf((0.5 / h).log10().ceil()) * settings.dq()).min(20.0f64.max(10.0 * settings.dq()));
            Some(Remedy::new(format!("Raise Δq to {}", typeset(dq)), Settings { dq: Some(dq), ..own() }))
        }
        (Some(SetBy::HMax), Some(_)) => {
            Some(Remedy::new("Raise the largest step to 8000", Settings { h_max: 8000.0, ..own() }))
        }
        (Some(SetBy::H), Some(_)) => Some(Remedy::new("Set h to 1", Settings { h: 1.0, ..own() })),
        _ => settings
            .uses(Key::Acceleration)
            .then(|| Remedy::new("Set the acceleration to 1.6", Settings { acceleration: 1.6, ..own() })),
    };
    longer.into_iter().chain([more]).collect()
}

/// Shortens the step that went wrong, by whichever setting sized it.
fn shorter_steps(settings: &Settings, wrong_step: Option<usize>, steps: &[Step]) -> Vec<Remedy> {
    let own = || settings.clone();
    let mut all = Vec::new();
    if let Some((k, h)) = wrong_step.and_then(|k| Some((k, settings.set_h.h(k)?)))
        && settings.uses(Key::SetH)
    {
        for h in [0.5, 0.25].map(|part| tidy(part * h)) {
            let mut shorter = own();
            shorter.set_h.set(k, h);
            all.push(Remedy::new(format!("Take step {k} at h = {}", typeset(h)), shorter));
        }
    }
    let mut lower = Vec::from([0.5, 0.25, 0.1].map(|part| tidy(part * settings.dq())));
    // A Δq far above ‖f‖ hardly shortens the step, and neither does a tenth of it.
    let rate = wrong_step.and_then(|k| steps.get(k.checked_sub(1)?)?.flow_norm);
    lower.extend(rate.map(|rate| 10f64.powf(rate.log10().floor())).filter(|&dq| dq > 0.0 && dq < lower[2]));
    if settings.uses(Key::Dq) && !(wrong_step == Some(1) && settings.first_step_ignores_dq()) {
        all.extend(
            lower
                .iter()
                .map(|&dq| Remedy::new(format!("Lower Δq to {}", typeset(dq)), Settings { dq: Some(dq), ..own() })),
        );
    }
    if settings.first_step_ignores_dq() {
        let ours = Settings { first_step: Some(FirstStep::Quantum), ..own() };
        all.push(Remedy::new("Let Δq set the first step", ours.clone()));
        let usual = Settings { dq: None, ..own() }.dq();
        let mut dqs: Vec<f64> =
            [usual, usual / 2.0, usual / 4.0].into_iter().chain(lower).filter(|&dq| dq < settings.dq()).collect();
        dqs.sort_by(|a, b| b.total_cmp(a));
        dqs.dedup();
        for dq in dqs {
            let label = format!("Let Δq = {} set the first step", typeset(dq));
            all.push(Remedy::new(label, Settings { dq: Some(dq), ..ours.clone() }));
        }
    } else if settings.uses(Key::H) && !settings.uses(Key::Dq) {
        for h in [0.5, 0.25].map(|part| tidy(part * settings.h)) {
            all.push(Remedy::new(format!("Set h to {}", typeset(h)), Settings { h, ..own() }));
        }
    }
    all
}

fn other_load(finding: &Finding, settings: &Settings) -> Vec<Remedy> {
    // A scale that rounds to 0 would remove all of the load.
    let limit = finding.load_scale_limit.filter(|&limit| limit > 0.02 && finding.cause != Cause::UnbalancedData);
    let scaled = limit.into_iter().flat_map(|limit| {
        let inside = if limit < settings.load_scale { (limit * 99.5).floor() } else { (limit * 100.5).ceil() } / 100.0;
        // On a large grid, the range that solves may be narrower than that margin.
        let load_scale = if (inside - 1.0) * (limit - 1.0) < 0.0 { 1.0 } else { inside };
        Remedy::new(format!("Set the load scale to {load_scale}"), Settings { load_scale, ..settings.clone() })
            .or_with_auto()
    });
    // Where the generation is far from the load, less load alone only sends more through the grid.
    let parts = if settings.scale_generation || finding.cause == Cause::UnbalancedData {
        &[][..]
    } else {
        &[0.9, 0.8, 0.7, 0.6, 0.5]
    };
    let together = parts.iter().flat_map(|part| {
        let load_scale = tidy(part * settings.load_scale.min(1.0));
        Remedy::new(
            format!("Scale the load and the generation to {load_scale}"),
            Settings { load_scale, scale_generation: true, ..settings.clone() },
        )
        .or_with_auto()
    });
    scaled.chain(with_the_limits_changed(settings)).chain(together).collect()
}

/// The first that reaches the case's own solution, where that is plausible. A trial that leaves the solution's side
/// is given up.
pub fn first_that_works(solver: &mut Solver, candidates: &[Remedy]) -> Option<Remedy> {
    candidates.iter().find_map(|remedy| {
        let grid = solver.grid().with_changes(&remedy.settings.changes()).ok()?;
        let steps = match Arc::ptr_eq(&grid, solver.grid()) {
            true => steps_to_the_solution(solver, &remedy.settings),
            false => steps_to_the_solution(&mut solver.on(&grid), &remedy.settings),
        };
        Some(Remedy { steps: Some(steps?), ..remedy.clone() })
    })
}

fn steps_to_the_solution(solver: &mut Solver, settings: &Settings) -> Option<usize> {
    let own = solver.own_solution(settings).filter(|own| Implausibilities::of(solver.grid(), own).is_empty())?;
    solver.begin(settings);
    while let Some(step) = solver.step() {
        solver.wait_while_paused();
        if settings.step_rule().is_some() && !settings.q_limits && own.side_of(step.determinant_sign) == Some(-1) {
            return None;
        }
    }
    let works = solver.status() == Some(Status::Converged) && same_solution(&own, &solver.voltages(), settings.tol);
    works.then(|| solver.totals().iterations)
}
