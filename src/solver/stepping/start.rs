//! The first point of a run: θ₀ = θ_slack + α (θ − θ_slack), island by island, plus any noise.

use super::noise::standard_normal;
use super::vectors::Work;
use crate::flow::{Grid, Halt, Node, Role, Voltage};
use crate::solver::settings::choices::Start;
use crate::solver::settings::fields::Settings;

fn slack_angle(grid: &Grid, node: &Node) -> f64 {
    grid.nodes[grid.slacks[node.island as usize]].voltage[0]
}

/// Puts the start in `work.y`. `solution` is needed for [`Start::Solution`] only.
pub fn place(work: &mut Work, settings: &Settings, solution: Option<&[Voltage]>) -> Result<(), Halt> {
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
    match (settings.start, solution) {
        (Start::Solution, Some(solution)) => scaled(work, &|slot, _| solution[slot]),
        (Start::Case | Start::Solution, _) => scaled(work, &|_, node| node.voltage),
        (Start::Flat | Start::Dc | Start::NoLoad, _) => scaled(work, &|_, node| [slack_angle(&grid, node), 1.0]),
    }
    match (settings.start, solution) {
        (Start::Solution, None) => return Err(Halt::Stalled),
        (Start::Dc, _) => {
            let angles = work.equations.dc_angles()?;
            scaled(work, &|slot, _| [angles[slot], 1.0]);
        }
        (Start::NoLoad, _) => {
            let voltages = work.equations.no_load_voltages()?;
            scaled(work, &|slot, _| voltages[slot]);
        }
        _ => {}
    }
    Ok(())
}

/// Whether α changes this start at all. It does not where every angle is its slack's.
pub fn feels_alpha(grid: &Grid, settings: &Settings) -> bool {
    let is_turned = |node: &Node| node.voltage[0] != slack_angle(grid, node);
    match settings.start {
        Start::Flat => false,
        Start::Case => grid.nodes.iter().any(is_turned),
        Start::NoLoad => {
            grid.branches().any(|(_, branch)| branch.shift_deg != 0.0)
                || grid.nodes.iter().any(|node| node.role == Role::Slack && is_turned(node))
        }
        Start::Solution | Start::Dc => true,
    }
}
