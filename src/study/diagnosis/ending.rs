//! Why a run ended as it did, in plain words, and what to try next.

use serde::Serialize;

use super::cause::{self, Cause, Finding, worst_buses};
use super::remedy::{self, Remedy};
use crate::flow::{Grid, Role, Voltage, phasor_distance};
use crate::formatting::{self, count};
use crate::solver::plausibility::{HIGHEST_PU, Implausibilities, LOWEST_PU};
use crate::solver::{Settings, Solver, Start, Status, Step, same_solution};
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
    pub cause: Option<Cause>,
    /// The first step that went wrong, or 0 for the start.
    pub step: Option<usize>,
    /// The load scale nearest to the one asked for at which the grid solves.
    pub load_scale_limit: Option<f64>,
    /// What is still to be tried.
    #[serde(skip)]
    pub remedies: Vec<Remedy>,
    /// One that has been seen to work.
    #[serde(skip)]
    pub remedy: Option<Remedy>,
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

/// Explains the run that `solver` has just ended. It may use the solver for other runs to do so, and
/// finds the case's own solution after any run that converged if the caller `wants_solution`.
pub fn explain(solver: &mut Solver, summary: &Summary, steps: &[Step], wants_solution: bool) -> Ending {
    let settings = solver.driver.run.settings.clone();
    let mut ending = Ending::default();
    let finding = match summary.status {
        Status::Converged if !wants_solution && led_to_own_solution(solver, &settings, steps) => None,
        Status::Converged => ending.judge_solution(solver, &settings, steps),
        Status::Cancelled => None,
        _ => {
            let mechanism = mechanism(&settings, summary, !solver.driver.run.last_rejected.is_empty());
            let mut finding = cause::of_failure(solver, &settings, summary, steps);
            finding.sentences.extend(mechanism.map(str::to_owned));
            Some(finding)
        }
    };
    // What was cut short has shown nothing.
    if let Some(finding) = finding.filter(|_| !solver.is_cancelled()) {
        ending.remedies = remedy::candidates(&finding, &settings, summary, steps, solver.grid().round_off_floor().1);
        (ending.cause, ending.step, ending.load_scale_limit) =
            (Some(finding.cause), finding.step, finding.load_scale_limit);
        ending.details.extend(finding.sentences);
        ending.buses.extend(finding.buses.into_iter().filter(|_| summary.status != Status::Converged));
    }
    ending.headline = headline(&Summary { other_solution: ending.other_solution, ..*summary });
    ending
}

/// The case's own solution is where the Newton flow leads from the file's voltages. A run that kept to that flow,
/// and to one side of the singular surface, has found it already.
fn led_to_own_solution(solver: &Solver, settings: &Settings, steps: &[Step]) -> bool {
    let is_from_file = settings.start == Start::Case && settings.alpha == 1.0 && settings.noise == 0.0;
    let keeps_to_flow = |pair: &[Step]| {
        pair[0].determinant_sign.is_some()
            && pair[0].determinant_sign == pair[1].determinant_sign
            && pair[1].mismatch < pair[0].mismatch.max(settings.tol)
    };
    is_from_file
        && !settings.q_limits
        && settings.tol <= Settings::default().tol
        && steps.windows(2).all(keeps_to_flow)
        && Implausibilities::of(solver.grid(), &solver.voltages()).is_empty()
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
    /// Takes in the outcome of trying the remedies.
    pub fn tried(&mut self, remedy: Option<Remedy>) {
        if remedy.is_none() {
            self.details.push(format!("No remedy worked, of {} tried.", self.remedies.len()));
        }
        (self.remedy, self.remedies) = (remedy, Vec::new());
    }

    /// Returns what went wrong, if it is not the case's own.
    fn judge_solution(&mut self, solver: &mut Solver, settings: &Settings, steps: &[Step]) -> Option<Finding> {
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
        let own = solver.own_solution(settings).filter(|_| self.other_solution)?;
        let unknown = Finding {
            cause: Cause::Unknown,
            sentences: Vec::new(),
            step: None,
            buses: Vec::new(),
            load_scale_limit: None,
        };
        Some(cause::by_side(solver, settings, steps, &own).unwrap_or(unknown))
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
