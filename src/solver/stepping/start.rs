//! The first point of a run: θ₀ = θ_slack + α (θ − θ_slack), island by island, plus any noise.

use super::noise::standard_normal;
use super::vectors::Work;
use crate::flow::{Grid, Halt, Node, Role, Voltage};
use crate::solver::settings::choices::Start;
use crate::solver::settings::fields::Settings;
use crate::sparse::Pair;

fn slack_angle(grid: &Grid, node: &Node) -> f64 {
    grid.nodes[grid.slacks[node.island as usize]].voltage[0]
}

/// Puts the start in `work.y`. `given` has the voltages of a start that comes from a solution or a file.
pub fn place(work: &mut Work, settings: &Settings, given: Option<&[Voltage]>) -> Result<(), Halt> {
    let grid = work.equations.grid.clone();
    let scaled = |work: &mut Work, voltage: &dyn Fn(usize, &Node) -> Voltage| {
        work.equations.reset(&mut work.y, settings.load_scale, |slot, node| {
            let [angle, magnitude] = voltage(slot, node);
            let slack = slack_angle(&grid, node);
            let noise =
                (settings.noise > 0.0).then(|| settings.noise * standard_normal(settings.seed, grid.number(slot)));
            [slack + settings.alpha * (angle - slack) + noise.unwrap_or(0.0), magnitude]
        });
    };
    match (settings.start, given) {
        (_, Some(given)) => {
            let generation = generation_called_for(work, settings, given)?;
            scaled(work, &|slot, _| given[slot]);
            for ((y, role), balanced) in work.y.iter_mut().zip(&work.equations.roles).zip(generation) {
                *y = role.sort(*y, balanced).0;
            }
        }
        (start, None) if matches!(start, Start::Solution | Start::BeforeEdits) || settings.start_from.is_some() => {
            scaled(work, &|_, node| node.voltage);
            return Err(Halt::Stalled);
        }
        (Start::Case, _) => scaled(work, &|_, node| node.voltage),
        (start, _) => {
            scaled(work, &|_, node| [slack_angle(&grid, node), 1.0]);
            if start == Start::Dc {
                let angles = work.equations.dc_angles()?;
                scaled(work, &|slot, _| [angles[slot], 1.0]);
            } else if start == Start::NoLoad {
                let voltages = work.equations.no_load_voltages()?;
                scaled(work, &|slot, _| voltages[slot]);
            }
        }
    }
    Ok(())
}

/// y at these voltages, with the generated powers that balance them.
fn generation_called_for(work: &mut Work, settings: &Settings, voltages: &[Voltage]) -> Result<Vec<Pair>, Halt> {
    work.equations.reset(&mut work.y, settings.load_scale, |slot, _| voltages[slot]);
    work.equations.evaluate_mismatch(&work.y);
    work.balance_local_generation();
    let remote: Vec<usize> = work.equations.grid.remotely_held().collect();
    // Their Q is made at other buses, so it takes a solve.
    if !remote.is_empty() {
        work.equations.flow_at(&work.y, &mut work.f)?;
        for slot in remote {
            work.y[slot][1] += work.f[slot][1];
        }
    }
    Ok(work.y.clone())
}

/// Whether α changes this start at all. It does not where every angle is its slack's.
pub fn feels_alpha(grid: &Grid, settings: &Settings) -> bool {
    let is_turned = |node: &Node| node.voltage[0] != slack_angle(grid, node);
    match settings.start {
        _ if settings.start_from.is_some() => true,
        Start::Flat => false,
        Start::Case => grid.nodes.iter().any(is_turned),
        Start::NoLoad => {
            grid.branches().any(|(_, branch)| branch.shift_deg != 0.0)
                || grid.nodes.iter().any(|node| node.role == Role::Slack && is_turned(node))
        }
        Start::Solution | Start::BeforeEdits | Start::Dc => true,
    }
}
