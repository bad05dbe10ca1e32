//! The relaxation flow M y′ = −g(y), with a constant matrix in place of Newton's J.
//!
//! Every solution attracts the Newton flow, which ends where J is singular. This flow exists
//! everywhere, and nearly always comes to rest at the solution at which a grid operates.
//!
//! M = M₀ − κ w eᵀ, island by island. M₀ is J at flat voltages for the series impedances alone, e sums
//! the slacks' P, and w is each bus's share of the load. So far from the solution, the loads carry the
//! error in the losses, and the slack's few branches do not. With f = −M⁻¹ g, a step is the paper's:
//!
//! ```text
//! h = min(h_max, Δq / ‖f‖)    by the branch measure
//! (M / h + J) d = −g          backward Euler with one inner iteration
//! y ← y + d                   with d cut back to Δq, should it be longer
//! ```
//!
//! In both, g and J leave out the losses of currents that are mere error; see `flow/losses.rs`.
//! As h grows the step becomes Newton's. Each mode decays at its own rate, so there is no one z(h).

use crate::case::Branch;
use crate::flow::{Equations, Halt, Role};
use crate::solver::SetBy;
use crate::solver::rule::quantum;
use crate::solver::settings::fields::{Key, Settings};
use crate::solver::stepping::definition::{BRANCH_DQ, Context, Definition, OwnFlow, Stepper};
use crate::solver::stepping::formulas as written;
use crate::solver::stepping::formulas::{Line, number};
use crate::solver::stepping::record::{Phase, Step};
use crate::solver::stepping::vectors::Work;
use crate::sparse::{Pair, Singular, System, norm};

/// κ: far from the solution, the loads take this many times the slack's share of the error.
const SLACK_INERTIA: f64 = 100.0;

/// The slack's P at the start is known to within so many times ‖g‖.
const DOUBTED: f64 = 10.0;
/// A surplus of generation up to this part of the load is taken to be meant for the losses.
const MOST_LOSSES: f64 = 0.05;
const TURN: Phase = Phase { name: "vector-groups", label: "vector groups" };

pub struct Relax;

impl Definition for Relax {
    fn colours(&self) -> [u32; 2] {
        [0x6a3fb5, 0x4fd8d8]
    }

    fn stepper(&self) -> Box<dyn Stepper> {
        Box::<Relaxation>::default()
    }

    fn write_out(&self, settings: &Settings, step: &Step) -> Vec<Line> {
        write_out(step, self.dq(settings))
    }

    fn uses(&self, _: &Settings, key: Key) -> bool {
        matches!(key, Key::Dq | Key::HMax)
    }

    fn own_flow(&self, settings: &Settings) -> Option<OwnFlow> {
        let tracing = Settings { dq: Some(0.02), h_max: 8000.0, tol: 1e-3, max_iter: 600, ..settings.clone() };
        Some(OwnFlow {
            title: "The relaxation flow",
            formula: "y′ = f(y) = -M^{-1} g(y)",
            help: "M is constant, so this flow exists even where J is singular.",
            tracing,
        })
    }

    fn dq(&self, settings: &Settings) -> f64 {
        settings.dq.unwrap_or(BRANCH_DQ)
    }
}

pub fn write_out(step: &Step, dq: f64) -> Vec<Line> {
    if step.phase == Some(TURN) {
        let help = "The start ignores a transformer's large phase shift, so the angles behind it are turned by that.";
        return vec![Line::new("Vector groups", r"θ ← θ - \text{shift}", help)];
    }
    let help = "Backward Euler on M y′ = −g. A small h follows that flow, and a large h is Newton's step.";
    let solve = step.h.map(|h| Line::new("Solved for d", format!(r"(\frac{{M}}{{{}}} + J) d = -g", number(h)), help));
    let (caption, part) = step.cut_to.map_or(("Taken whole", String::new()), |part| ("Cut to Δq", number(part) + " "));
    let help = "No angle across a branch, and no voltage, may move by more than Δq.";
    let taken = Line::new(caption, format!("y ← y + {part}d"), help);
    [
        written::fastest(step),
        written::step_size(step, if step.set_by == Some(SetBy::Quantum) { quantum::written(dq, step) } else { None }),
        solve,
        Some(taken),
    ]
    .into_iter()
    .flatten()
    .collect()
}

#[derive(Default)]
pub struct Relaxation {
    /// For the present roles.
    constant: Option<Constant>,
    has_begun: bool,
}

struct Constant {
    /// M₀, factorised.
    system: System,
    /// w, in the rows of P.
    shares: Vec<Pair>,
    /// M₀⁻¹ w.
    response: Vec<Pair>,
    /// Every one: an island may have several, and only the sum of their powers tells of the losses.
    slacks: Vec<usize>,
}

impl Constant {
    fn new(equations: &Equations) -> Result<Self, Singular> {
        let mut system = equations.series_system();
        let shares: Vec<Pair> = equations.load_shares().into_iter().map(|share| [share, 0.0]).collect();
        let mut response = shares.clone();
        system.solve(&shares, &mut response)?;
        let slacks = (0..shares.len()).filter(|&slot| equations.roles[slot] == Role::Slack).collect();
        Ok(Self { system, shares, response, slacks })
    }
}

/// Turns x = A⁻¹ b into (A − weight · w eᵀ)⁻¹ b, given `response` = A⁻¹ w, by Sherman and Morrison's formula.
fn shift_to_loads(equations: &Equations, slacks: &[usize], x: &mut [Pair], response: &[Pair], weight: f64) {
    let mut sums = vec![[0.0; 2]; equations.grid.slacks.len()];
    for &slack in slacks {
        let [of_x, of_response] = &mut sums[equations.grid.nodes[slack].island as usize];
        *of_x += x[slack][0];
        *of_response += response[slack][0];
    }
    let amounts: Vec<f64> = sums.iter().map(|[x, response]| weight * x / (1.0 - weight * response)).collect();
    for ((x, response), node) in x.iter_mut().zip(response).zip(&equations.grid.nodes) {
        *x = [0, 1].map(|side| x[side] + amounts[node.island as usize] * response[side]);
    }
}

/// The file's figures for what the slack and the regulators give are no part of the problem, but the loads would carry
/// their error. So the slack starts at what the schedule leaves to it, unless the voltages are good enough to tell better.
fn choose_generation(work: &mut Work) {
    work.balance_local_generation();
    let equations = &mut work.equations;
    let doubt = DOUBTED * norm(&equations.deficit);
    let mut totals = vec![[0.0; 2]; equations.grid.slacks.len()];
    let shunts = equations.grid.shunts();
    for (slot, node) in equations.grid.nodes.iter().enumerate() {
        let [generation, load] = &mut totals[node.island as usize];
        // A reduced grid can hold much of its load as shunt conductance.
        *load += equations.load(slot)[0] + shunts[slot].re;
        if equations.grid.slacks[node.island as usize] != slot {
            *generation += equations.bus(&work.y, slot).1[0];
        }
    }
    for (&slack, [generation, load]) in equations.grid.slacks.iter().zip(totals) {
        let losses = (generation - load).clamp(0.0, MOST_LOSSES * load.max(0.0));
        let rise = (load + losses - generation - work.y[slack][0]).max(-doubt).min(doubt);
        work.y[slack][0] += rise;
        equations.deficit[slack][0] += rise;
    }
}

/// Turns the angles behind transformers that shift by more than 60°, if the start ignores them.
/// No flow gets there, since such a branch pushes the wrong way. Tells whether it did.
fn turn_through_vector_groups(work: &mut Work) -> bool {
    let grid = work.equations.grid.clone();
    let voltages = work.equations.voltages(&work.y);
    let twisted = |angle: &dyn Fn(usize) -> f64| {
        let is_twisted = |([from, to], branch): &([usize; 2], &Branch)| {
            branch.shift_deg.to_radians().cos() < 0.5
                && (angle(*from) - angle(*to) - branch.shift_deg.to_radians()).cos() < 0.5
        };
        grid.branches().filter(is_twisted).count()
    };
    let before = twisted(&|slot| voltages[slot][0]);
    if before == 0 {
        return false;
    }
    let carried = grid.angles_along_a_tree();
    let turn = |slot: usize| carried[slot] - carried[grid.slacks[grid.nodes[slot].island as usize]];
    work.next.clone_from(&work.y);
    for slot in (0..voltages.len()).filter(|&slot| work.equations.roles[slot] != Role::Slack) {
        work.next[slot][0] += turn(slot);
    }
    twisted(&|slot| voltages[slot][0] + turn(slot)) < before
}

impl Relaxation {
    pub fn advance(&mut self, work: &mut Work, dq: f64, h_max: f64, record: &mut Step) -> Result<(), Halt> {
        if !std::mem::replace(&mut self.has_begun, true) {
            choose_generation(work);
        }
        let Work { equations, f, spare, .. } = work;
        let [right_side, response] = spare.vectors();
        equations.check_cancel()?;
        let constant = match &mut self.constant {
            Some(constant) => constant,
            none => {
                record.factorizations += 1;
                none.insert(Constant::new(equations)?)
            }
        };
        // The first pass finds where each current is heading, and the second the flow itself.
        for knows_heading in [false, true] {
            equations.discount_losses(right_side, knows_heading.then_some(f));
            constant.system.solve(right_side, f)?;
            shift_to_loads(equations, &constant.slacks, f, &constant.response, SLACK_INERTIA);
        }
        let (rate, fastest) = equations.fastest_branch(f);
        let (h, set_by) = quantum::step_size(dq, rate, h_max);
        record.h = Some(h);
        record.set_by = Some(set_by);
        record.flow_norm = Some(rate);
        record.fastest = Some(fastest);

        equations.system.matrix_mut().add_scaled(h.recip(), constant.system.matrix());
        equations.system.solve(right_side, f)?;
        equations.system.solve(&constant.shares, response)?;
        shift_to_loads(equations, &constant.slacks, f, response, SLACK_INERTIA / h);
        record.cut_to = Some(dq / equations.fastest_branch(f).0).filter(|&part| part < 1.0);
        work.advance(record.cut_to.unwrap_or(1.0));
        Ok(())
    }
}

impl Stepper for Relaxation {
    fn step(&mut self, work: &mut Work, run: Context, record: &mut Step) -> Result<(), Halt> {
        if record.k == 1 && turn_through_vector_groups(work) {
            record.phase = Some(TURN);
            return Ok(());
        }
        self.advance(work, Relax.dq(run.settings), run.settings.h_max, record)
    }

    fn roles_changed(&mut self) {
        self.constant = None;
    }
}
