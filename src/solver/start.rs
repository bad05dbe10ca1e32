//! The first point of a run: θ₀ = θ_slack + α (θ − θ_slack), island by island.

use super::choices::Start;
use super::scheme::Work;
use super::settings::Settings;
use crate::flow::{Grid, Halt, Node, Voltage};

fn slack_angle(grid: &Grid, node: &Node) -> f64 {
    grid.nodes[grid.slacks[node.island as usize]].voltage[0]
}

/// Puts the start in `work.y`. `solution` is needed for [`Start::Solution`] only.
pub fn place(work: &mut Work, settings: &Settings, solution: Option<&[Voltage]>) -> Result<(), Halt> {
    let grid = work.equations.grid.clone();
    let scaled = |work: &mut Work, voltage: &dyn Fn(usize, &Node) -> Voltage| {
        work.equations.reset(&mut work.y, settings.load_scale, |slot, node| {
            let ([angle, magnitude], slack) = (voltage(slot, node), slack_angle(&grid, node));
            [slack + settings.alpha * (angle - slack), magnitude]
        });
    };
    match (settings.start, solution) {
        (Start::Solution, Some(solution)) => scaled(work, &|slot, _| solution[slot]),
        (Start::Case | Start::Solution, _) => scaled(work, &|_, node| node.voltage),
        (Start::Flat | Start::Dc, _) => scaled(work, &|_, node| [slack_angle(&grid, node), 1.0]),
    }
    match (settings.start, solution) {
        (Start::Solution, None) => return Err(Halt::Stalled),
        (Start::Dc, _) => {
            let angles = work.equations.dc_angles()?;
            scaled(work, &|slot, _| [angles[slot], 1.0]);
        }
        _ => {}
    }
    Ok(())
}

/// Whether α changes this start at all. It does not where every angle is its slack's.
pub fn feels_alpha(grid: &Grid, start: Start) -> bool {
    match start {
        Start::Flat => false,
        Start::Case => grid.nodes.iter().any(|node| node.voltage[0] != slack_angle(grid, node)),
        Start::Solution | Start::Dc => true,
    }
}
