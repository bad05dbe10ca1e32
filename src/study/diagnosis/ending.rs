//! Why a run ended as it did, in plain words, and what to try next.

use serde::Serialize;

use super::loadability;
use crate::flow::{Grid, Role, Voltage, phasor_distance};
use crate::formatting::{self, NAMED_BUSES, count, typeset};
use crate::solver::plausibility::{HIGHEST_PU, Implausibilities, LOWEST_PU};
use crate::solver::{Key, Method, Quantum, SetBy, Settings, Solver, Start, Status, Step, same_solution};
use crate::sparse::largest;
use crate::study::run::summary::Summary;

#[derive(Clone, Debug, Default, Serialize)]
pub struct Ending {
    pub headline: String,
    pub details: Vec<String>,
    /// The buses that the details point to, the worst first.
    pub buses: Vec<u32>,
    #[serde(skip)]
    pub other_solution: bool,
    pub implausible: bool,
    /// An estimate of the load scale nearest to the one asked for at which the grid solves.
    pub load_scale_limit: Option<f64>,
    #[serde(skip)]
    pub remedy: Option<Remedy>,
}

#[derive(Clone, Debug)]
pub struct Remedy {
    pub label: String,
    pub settings: Settings,
}

pub fn headline(summary: &Summary) -> String {
    let steps = count(summary.iterations, "step");
    let verdict = match summary.status {
        Status::Converged if summary.other_solution => format!("Converged to another solution in {steps}"),
        Status::Converged => format!("Converged in {steps}"),
        Status::Diverged => format!("Diverged after {steps}"),
        Status::Singular => format!("Met a singular Jacobian after {steps}"),
        Status::Stalled => format!("Stalled after {steps}"),
        Status::MaxIterations => format!("Not converged after {steps}"),
        Status::Cancelled => format!("Cancelled after {steps}"),
    };
    format!("{verdict}, {}, {}.", count(summary.factorizations, "factorisation"), formatting::duration(summary.seconds))
}

/// Explains the run that `solver` has just ended. It may use the solver for other runs to do so.
pub fn explain(solver: &mut Solver, summary: &Summary, steps: &[Step]) -> Ending {
    let settings = solver.driver.run.settings.clone();
    let mut ending = Ending::default();
    match summary.status {
        Status::Converged => ending.judge_solution(solver, &settings),
        Status::Cancelled => {}
        _ => ending.explain_failure(solver, &settings, summary, steps),
    }
    ending.headline = headline(&Summary { other_solution: ending.other_solution, ..*summary });
    ending
}

/// The numbers of the buses with the largest scores, down to a tenth of the largest.
fn worst_buses(grid: &Grid, score: impl Fn(usize) -> f64) -> Vec<u32> {
    let mut scored: Vec<(f64, usize)> = (0..grid.nodes.len()).map(|slot| (score(slot).min(f64::MAX), slot)).collect();
    let worst = largest(scored.iter().map(|entry| entry.0));
    scored.retain(|entry| entry.0 >= worst / 10.0);
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.iter().take(NAMED_BUSES).map(|entry| grid.number(entry.1)).collect()
}

fn slacks_past_their_limits(solver: &Solver, tolerance: f64) -> Vec<u32> {
    let (grid, (equations, y)) = (solver.grid(), solver.state());
    let is_past = |&slot: &usize| {
        let (node, q) = (&grid.nodes[slot], equations.bus(y, slot).1[1]);
        node.role == Role::Slack && !(node.q_range[0] - tolerance..=node.q_range[1] + tolerance).contains(&q)
    };
    grid.slots_in_file_order().filter(is_past).map(|slot| grid.number(slot)).collect()
}

impl Ending {
    fn offer(&mut self, label: impl Into<String>, settings: Settings) {
        self.remedy = Some(Remedy { label: label.into(), settings });
    }

    fn judge_solution(&mut self, solver: &mut Solver, settings: &Settings) {
        let (grid, voltages) = (solver.grid().clone(), solver.voltages());
        if settings.q_limits {
            self.details.push(format!("At a reactive limit: {}.", count(solver.driver.at_limits().len(), "bus")));
            let slacks = slacks_past_their_limits(solver, settings.tol);
            if !slacks.is_empty() {
                self.details
                    .push(format!("The slack is not limited, and is past a limit at {}.", formatting::buses(&slacks)));
            }
        }
        if let Some(own) = solver.own_solution(settings).filter(|own| !same_solution(own, &voltages, settings.tol)) {
            self.other_solution = true;
            self.buses = worst_buses(&grid, |slot| phasor_distance(own[slot], voltages[slot]));
            self.details.push(format!(
                "It balances the power, but differs from the case's own solution, most at {}.",
                formatting::buses(&self.buses)
            ));
        }
        self.name_implausibilities(&grid, &voltages);
        if self.other_solution {
            self.offer_safer_method(settings, true);
        }
    }

    fn name_implausibilities(&mut self, grid: &Grid, voltages: &[Voltage]) {
        let found = Implausibilities::of(grid, voltages);
        self.implausible = !found.is_empty();
        let mut twisted: Vec<usize> = found.twisted.concat();
        twisted.sort_unstable();
        twisted.dedup();
        let findings = [
            (found.low, format!("This is a low-voltage solution, with V below {LOWEST_PU} p.u. at")),
            (found.high, format!("This solution is implausible, with V above {HIGHEST_PU} p.u. at")),
            (twisted, "This solution is implausible, with more than 90° across a branch at".to_owned()),
        ];
        if let Some((slots, finding)) = findings.into_iter().find(|(slots, _)| !slots.is_empty()) {
            self.buses = slots.into_iter().map(|slot| grid.number(slot)).collect();
            self.details.push(format!("{finding} {}.", formatting::buses(&self.buses)));
        }
    }

    fn explain_failure(&mut self, solver: &mut Solver, settings: &Settings, summary: &Summary, steps: &[Step]) {
        let grid = solver.grid().clone();
        let (stiffest, floor) = grid.round_off_floor();
        if summary.status != Status::Diverged && summary.mismatch < 20.0 * floor && settings.tol < 100.0 * floor {
            let tol = 10f64.powf((10.0 * floor.max(summary.mismatch)).log10().ceil()).max(10.0 * settings.tol);
            self.buses = vec![grid.number(stiffest)];
            let (floor, buses) = (typeset(floor.max(summary.mismatch)), formatting::buses(&self.buses));
            self.details.push(format!("The tolerance is below the round-off floor, about {floor} p.u., which the smallest impedance sets at {buses}."));
            return self.offer(format!("Set the tolerance to {}", typeset(tol)), Settings { tol, ..settings.clone() });
        }
        let cycling = solver.driver.cycling_buses();
        if !cycling.is_empty() {
            self.details
                .push(format!("The reactive limits keep switching back and forth at {}.", formatting::buses(&cycling)));
            self.buses = cycling;
            return self.offer("Ignore the reactive limits", Settings { q_limits: false, ..settings.clone() });
        }
        let shortfall = &solver.state().0.shortfall;
        self.buses = worst_buses(&grid, |slot| largest(shortfall[slot].into_iter()));
        self.details
            .extend(mechanism(settings, summary, !solver.driver.run.last_rejected.is_empty()).map(str::to_owned));
        self.details.push(format!(
            "The mismatch, {} p.u., sits at {}.",
            typeset(summary.mismatch),
            formatting::buses(&self.buses)
        ));
        if solver.own_solution(settings).is_none() {
            self.explain_overload(solver, settings);
        } else if !self.blame_step_size(settings, summary, steps) {
            self.details.push("The grid does have a solution: this start is too far from it for this method.".into());
            self.offer_safer_method(settings, summary.iterations == 0);
        }
    }

    fn explain_overload(&mut self, solver: &mut Solver, settings: &Settings) {
        let Some(limit) = loadability::estimate(solver, settings) else {
            self.details
                .push("No solution was found at any load that was tried; check the data at those buses.".into());
            return;
        };
        self.load_scale_limit = Some(limit);
        let (estimate, overloaded) = (formatting::significant(limit, 4), limit < settings.load_scale);
        self.details.push(match overloaded {
            _ if limit == settings.load_scale => "Changing the load gradually does reach a solution, so the start is at fault.".to_owned(),
            true => format!("The grid looks overloaded: by estimate, it solves only up to a load scale of about {estimate}."),
            false => format!("The slack cannot take up the surplus: by estimate, the grid solves only down to a load scale of about {estimate}."),
        });
        let load_scale = if overloaded { (limit * 99.5).floor() } else { (limit * 100.5).ceil() } / 100.0;
        self.offer(format!("Set the load scale to {load_scale}"), Settings { load_scale, ..settings.clone() });
    }

    /// Whether the size of the steps, not the start, is the cause.
    fn blame_step_size(&mut self, settings: &Settings, summary: &Summary, steps: &[Step]) -> bool {
        let Some(last) = steps.last() else { return false };
        let recent = &steps[steps.len().saturating_sub(10)..];
        let factor = settings.rule().and(settings.method.definition().error_factor()).filter(|factor| !factor.implicit);
        let unstable =
            |step: &Step| factor.zip(step.h).is_some_and(|(factor, h)| h > 1.0 && (factor.z)(h).abs() >= 0.95);
        if steps.iter().any(unstable) {
            self.details.push(
                "The step is too long for this scheme: |z| is not well below 1, so even a small error does not shrink."
                    .into(),
            );
            match settings.uses(Key::Dq) {
                true => self.offer("Limit the step to 1", Settings { h: 1.0, h_max: 1.0, ..settings.clone() }),
                false => self.offer("Set h to 1", Settings { h: 1.0, ..settings.clone() }),
            }
            return true;
        }
        // Short steps lower the mismatch near a singular J too, but there ‖f‖ leaps about.
        let steady = |pair: &[Step]| {
            pair[1].mismatch <= pair[0].mismatch && pair[1].flow_norm <= pair[0].flow_norm.map(|rate| 1.2 * rate)
        };
        if summary.status != Status::MaxIterations || !recent.windows(2).all(steady) {
            return false;
        }
        self.details.push("It was still falling: the steps are too short for the step limit.".into());
        let short = last.h.is_some_and(|h| h < 0.2) && steps.len() >= 20;
        match last.set_by {
            Some(SetBy::Quantum) if short && settings.uses(Key::Dq) => {
                let growth = 10f64.powf((0.5 / last.h.unwrap_or(0.05)).log10().ceil());
                let dq = formatting::tidy(growth * settings.dq()).min(20.0f64.max(10.0 * settings.dq()));
                self.offer(format!("Raise Δq to {}", typeset(dq)), Settings { dq: Some(dq), ..settings.clone() });
            }
            Some(SetBy::HMax) if short => {
                self.offer("Raise the largest step to 8000", Settings { h_max: 8000.0, ..settings.clone() })
            }
            Some(SetBy::H) if short => self.offer("Set h to 1", Settings { h: 1.0, ..settings.clone() }),
            _ => {
                let max_iter = (5 * settings.max_iter).clamp(100, crate::limits::STEPS);
                self.offer(format!("Allow {max_iter} steps"), Settings { max_iter, ..settings.clone() });
            }
        }
        true
    }

    /// With `needs_new_start`, the flow itself leads astray, so shorter steps would not help.
    fn offer_safer_method(&mut self, settings: &Settings, needs_new_start: bool) {
        let branch_quantum = settings.uses(Key::Quantum) && settings.quantum == Quantum::Branch;
        let usual = Settings { step: None, max_iter: settings.max_iter.max(100), ..settings.clone() };
        if settings.method == Method::Auto {
            self.offer(
                "Start from the case's voltages",
                Settings { start: Start::Case, alpha: 1.0, noise: 0.0, ..usual },
            );
        } else if needs_new_start
            || branch_quantum
            || settings.noise > 0.0
            || matches!(settings.start, Start::Flat | Start::Dc | Start::NoLoad)
        {
            self.offer("Try the method Auto", usual.with_method(Method::Auto));
        } else {
            self.offer(
                "Try the branch quantum",
                Settings { quantum: Quantum::Branch, dq: None, h_max: 8000.0, ..usual.with_method(Method::BemJ1Qss) },
            );
        }
    }
}

fn mechanism(settings: &Settings, summary: &Summary, rejected: bool) -> Option<&'static str> {
    match summary.status {
        Status::Singular => Some("Where J is singular, the Newton flow has no direction."),
        Status::Stalled if rejected => Some("The inner loop failed at every step size that was tried."),
        Status::Stalled if summary.iterations == 0 && settings.start == Start::Solution => {
            Some("There is no solution to start from.")
        }
        Status::Stalled => Some("No step along Newton's direction lowers the mismatch."),
        _ => None,
    }
}
