//! Why a run ended as it did, in plain words, and what to try next.

use serde::Serialize;

use super::finding::{Cause, Finding};
use super::remedy::{self, Remedy};
use super::shortfall::Shortfall;
use super::worst::worst_buses;
use super::{cause, data, relief};
use crate::flow::{Grid, Role, Voltage, phasor_distance};
use crate::formatting::{self, count};
use crate::solver::solutions::plausibility::{HIGHEST_PU, Implausibilities, LOWEST_PU, Look};
use crate::solver::{Method, Settings, Solver, Start, Status, Step, same_solution};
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
    /// The first details name what looks like a slip in the data.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub has_odd_data: bool,
    pub cause: Option<Cause>,
    /// The first step that went wrong, or 0 for the start.
    pub step: Option<usize>,
    /// The load scale nearest to the one asked for at which the grid solves.
    pub load_scale_limit: Option<f64>,
    /// Where there is no solution.
    pub shortfall: Option<Shortfall>,
    /// The case's own solution could not be followed from light load.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub own_solution_in_doubt: bool,
    /// Light load has not confirmed the solution that the file's voltages lead to.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub own_solution_unchecked: bool,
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
    let settings = solver.settings().clone();
    let mut ending = Ending::default();
    let finding = match summary.status {
        Status::Converged
            if !wants_solution && !solver.grid().is_small() && led_to_own_solution(solver, &settings, steps) =>
        {
            ending.own_solution_unchecked = true;
            ending.check_the_slack(solver, &settings);
            None
        }
        Status::Converged => ending.judge_solution(solver, &settings, steps),
        Status::Cancelled => None,
        _ if let Some(h) = solver.refused_h() => {
            let value = if h.is_nan() {
                "a value that is not a number".into()
            } else {
                format!("h = {}", formatting::typeset(h))
            };
            Some(Finding::new(
                Cause::RuleGaveNoStep,
                format!("At step {}, the rule gave {value}. A step size must be a positive number.", steps.len() + 1),
            ))
        }
        _ => {
            let mechanism = mechanism(&settings, summary, !solver.progress().last_rejected.is_empty());
            let mut finding = cause::of_failure(solver, &settings, summary, steps);
            if finding.cause != Cause::NoSolution {
                finding.sentences.extend(mechanism.map(str::to_owned));
            }
            Some(finding)
        }
    };
    // What was cut short has shown nothing.
    if let Some(finding) = finding
        && !solver.is_cancelled()
    {
        ending.remedies = remedy::candidates(&finding, &settings, summary, steps, solver.grid().round_off_floor().1);
        ending.cause = Some(finding.cause);
        ending.step = finding.step;
        ending.load_scale_limit = finding.load_scale_limit;
        ending.shortfall = finding.shortfall;
        ending.details.extend(finding.sentences);
        if summary.status != Status::Converged {
            ending.buses.extend(finding.buses);
        }
    }
    if ending.implausible && !ending.other_solution {
        ending.remedies = remedy::with_the_limits_changed(&settings);
    }
    let has_gone_wrong = ending.implausible || !matches!(summary.status, Status::Converged | Status::Cancelled);
    if has_gone_wrong && !matches!(ending.cause, Some(Cause::RuleGaveNoStep | Cause::UnbalancedData)) {
        let oddities = data::oddities(solver, &settings);
        ending.remedies.splice(0..0, oddities.iter().flat_map(|oddity| oddity.remedies.clone()));
        ending.has_odd_data = !oddities.is_empty();
        ending.details.splice(0..0, oddities.into_iter().map(|oddity| oddity.sentence));
    }
    ending.headline = headline(&Summary { other_solution: ending.other_solution, ..*summary });
    ending
}

/// A run that kept to the Newton flow from the file's voltages, and ended plainly on the upper branch, gives no reason
/// for a check that would take far longer than the run.
fn led_to_own_solution(solver: &Solver, settings: &Settings, steps: &[Step]) -> bool {
    let is_from_file = settings.start == Start::Case
        && settings.start_from.is_none()
        && settings.alpha == 1.0
        && settings.noise == 0.0;
    let keeps_to_flow = |pair: &[Step]| {
        pair[0].determinant_sign.is_some()
            && pair[0].determinant_sign == pair[1].determinant_sign
            && pair[1].mismatch < pair[0].mismatch.max(settings.tol)
    };
    is_from_file
        && !settings.q_limits
        && settings.tol <= Settings::default().tol
        && steps.windows(2).all(keeps_to_flow)
        && Look::of(solver.grid(), &solver.voltages(), solver.progress().determinant_sign).is_plainly_the_upper_branch()
}

fn slacks_past_their_limits(solver: &Solver, tolerance: f64) -> Vec<u32> {
    let (grid, (equations, y)) = (solver.grid(), solver.state());
    let is_past = |&slot: &usize| {
        let node = &grid.nodes[slot];
        let q = equations.bus(y, slot).1[1];
        let [lowest, highest] = grid.supply(slot).q_range;
        node.role == Role::Slack && !(lowest - tolerance..=highest + tolerance).contains(&q)
    };
    grid.slots_in_file_order().filter(is_past).map(|slot| grid.number(slot)).collect()
}

impl Ending {
    /// Whether the run was found to be heading away from the operating solution.
    pub fn is_astray(&self) -> bool {
        use Cause::{CrossedSingularSurface, FlowMisses, StartOnOtherSide, StepTooLong};
        matches!(self.cause, Some(StartOnOtherSide | FlowMisses | CrossedSingularSurface | StepTooLong))
    }

    /// For a grid with no solution, looks for the edit at fault and for small ones that would help.
    pub fn look_for_relief(&mut self, solver: &Solver, settings: &Settings) {
        let Some(shortfall) = &self.shortfall else { return };
        self.details.extend(relief::blame_an_edit(solver, settings));
        if self.cause == Some(Cause::UnbalancedData) && settings.edits.is_empty() {
            return;
        }
        let cuts = relief::cuts(solver, settings, shortfall).into_iter().flat_map(Remedy::or_with_auto);
        // A load scale is the user's own change, so taking some of that back comes first.
        let place = self
            .remedies
            .iter()
            .take_while(|remedy| settings.load_scale != 1.0 && remedy.settings.load_scale != settings.load_scale)
            .count();
        let place = if self.has_odd_data { self.remedies.len() } else { place };
        self.remedies.splice(place..place, cuts);
    }

    /// The slack makes up whatever is lacking, and no limit stops that.
    fn check_the_slack(&mut self, solver: &Solver, settings: &Settings) {
        let (grid, (_, y)) = (solver.grid(), solver.state());
        let margin = (10.0 * settings.tol * grid.case.base_mva).max(0.05);
        for &slot in grid.slacks.iter().take(formatting::NAMED_BUSES) {
            let output = y[slot][0] * grid.case.base_mva;
            let Some(most) = grid.rating_mw(slot) else { continue };
            let here = grid
                .case
                .generators
                .iter()
                .filter(|generator| generator.running && grid.slot(generator.bus) == Some(slot));
            let least: f64 = here.map(|generator| generator.p_min_mw).sum();
            let (side, limit) = match output {
                _ if output > most + margin => ("above its rating", most),
                _ if output < least - margin => ("below its least output", least),
                _ => continue,
            };
            let [output, limit] = [output, limit].map(|mw| formatting::typeset_to(mw, 4));
            self.details.push(format!(
                "The slack at bus {} gives {output} MW, which is {side} of {limit} MW.",
                grid.number(slot)
            ));
        }
    }

    /// Takes in the outcome of trying the remedies.
    pub fn tried(&mut self, remedy: Option<Remedy>) {
        if remedy.is_none() && self.cause.is_some() && !self.remedies.is_empty() {
            self.details.push(format!("No remedy worked, of {} tried.", self.remedies.len()));
        }
        self.remedy = remedy;
        self.remedies = Vec::new();
    }

    /// Returns what went wrong, if it is not the case's own.
    fn judge_solution(&mut self, solver: &mut Solver, settings: &Settings, steps: &[Step]) -> Option<Finding> {
        let (grid, voltages) = (solver.grid().clone(), solver.voltages());
        self.check_the_slack(solver, settings);
        if settings.q_limits {
            self.details.push(format!("At a reactive limit: {}.", count(solver.at_limits().len(), "bus")));
            let slacks = slacks_past_their_limits(solver, settings.tol);
            if !slacks.is_empty() {
                self.details
                    .push(format!("The slack is not limited, and is past a limit at {}.", formatting::buses(&slacks)));
            }
        }
        if let Some(own) = solver.own_solution(settings).filter(|own| !same_solution(own, &voltages, settings.tol)) {
            if solver.stops_short_of(&own, settings) {
                let gap =
                    own.iter().zip(&voltages).map(|(&own, &reached)| phasor_distance(own, reached)).fold(0.0, f64::max);
                let sentence = format!(
                    "The run met the tolerance, but its voltages are still up to {} p.u. from the operating solution.",
                    formatting::typeset(gap)
                );
                return Some(Finding::new(Cause::StoppedEarly, sentence));
            }
            self.other_solution = true;
            self.buses = worst_buses(&grid, |slot| phasor_distance(own[slot], voltages[slot]));
            self.details.push(format!(
                "It balances the power, but differs from the operating solution, most at {}.",
                formatting::buses(&self.buses)
            ));
        }
        self.name_implausibilities(&grid, &voltages);
        let own = solver.own_solution(settings)?;
        self.own_solution_in_doubt = own.is_in_doubt;
        self.own_solution_unchecked = own.is_unchecked;
        if own.is_in_doubt {
            self.details.push("No solution could be followed from light load to this load, so it is not certain which one is the operating solution.".into());
        }
        if !self.other_solution {
            return None;
        }
        Some(cause::start_or_step(solver, settings, steps, &own).unwrap_or_else(Finding::unknown))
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
        Status::Stalled
            if summary.iterations == 0
                && (matches!(settings.start, Start::Solution | Start::BeforeEdits)
                    || settings.start_from.is_some()) =>
        {
            Some("There is no solution to start from.")
        }
        Status::Stalled if settings.method == Method::Auto => {
            Some("Auto has tried all of its methods, and each has failed.")
        }
        Status::Stalled if summary.limit_events > 0 => None,
        Status::Stalled => Some("No step along Newton's direction lowers the mismatch."),
        _ => None,
    }
}
