//! What can be shown of a grid for which no solution was found.

use super::finding::{Cause, Finding};
use super::nose;
use super::shortfall::Shortfall;
use super::worst::worst_buses;
use crate::flow::{Grid, Role};
use crate::formatting::{self, significant};
use crate::solver::{Settings, Solver};

/// Scheduled generation beyond this many times the load is more than losses and a slack can explain.
const UNBALANCED: f64 = 2.0;

pub fn finding(solver: &mut Solver, settings: &Settings) -> Finding {
    let grid = solver.grid().clone();
    let mut finding = match Shortfall::find(solver, settings) {
        Some(shortfall) if shortfall.mva > settings.tol * grid.case.base_mva => Finding {
            buses: shortfall.numbers(),
            shortfall: Some(shortfall.clone()),
            ..Finding::new(Cause::NoSolution, shortfall.sentence())
        },
        Some(_) => return Finding::new(Cause::Unknown, "Least squares does reach a solution, which `auto` did not."),
        None => Finding::new(Cause::NoSolutionFound, "No solution was found."),
    };
    // On a large grid, finding any load that solves takes minutes unless the file's own does.
    if grid.is_small() || settings.load_scale != 1.0 {
        add_the_nose(&mut finding, solver, settings);
    }
    let load_per_generation = if settings.scale_generation { 1.0 } else { settings.load_scale };
    if let Some((sentence, buses)) = unbalanced(&grid, load_per_generation) {
        finding.cause = Cause::UnbalancedData;
        finding.sentences.insert(0, sentence);
        finding.buses = buses;
    }
    finding
}

fn add_the_nose(finding: &mut Finding, solver: &mut Solver, settings: &Settings) {
    let Some(walk) = nose::towards(solver, settings) else { return };
    let from = walk.points[0].load_scale;
    let end = walk.end();
    let wanted = settings.load_scale;
    if (wanted - end) * (wanted - from) <= 0.0 {
        *finding = Finding::new(
            Cause::Unknown,
            "Changing the load gradually does reach a solution, so the start is at fault.",
        );
        finding.load_scale_limit = Some(wanted);
        return;
    }
    finding.load_scale_limit = Some(end);
    let scale = significant(end, 4);
    if walk.turn.is_some() {
        finding.cause = Cause::NoSolution;
    }
    // After an edit, scaling every load is beside the point.
    if wanted != 1.0 || settings.edits.is_empty() || finding.shortfall.is_none() {
        finding.sentences.push(match walk.turn {
            Some(_) if wanted > from => format!("The nose is at a load scale of {scale}."),
            Some(_) => format!("Below a load scale of {scale}, the surplus cannot reach the slack."),
            None => format!("A solution could be followed only as far as a load scale of {scale}."),
        });
    }
}

/// The island whose generators, the slack aside, are scheduled furthest beyond its load.
fn unbalanced(grid: &Grid, load_scale: f64) -> Option<(String, Vec<u32>)> {
    let scheduled =
        |slot: usize| if grid.nodes[slot].role == Role::Slack { 0.0 } else { grid.supply(slot).generation[0] };
    let mut totals = vec![[0.0; 2]; grid.slacks.len()];
    for (slot, node) in grid.nodes.iter().enumerate() {
        let [generation, load] = &mut totals[node.island as usize];
        *generation += scheduled(slot);
        *load += load_scale * grid.loads[slot][0];
    }
    let (island, &[generation, load]) =
        totals.iter().enumerate().find(|(_, [generation, load])| *load > 0.0 && *generation > UNBALANCED * load)?;
    let buses =
        worst_buses(grid, |slot| if grid.nodes[slot].island as usize == island { scheduled(slot) } else { 0.0 });
    let [generation_mw, load_mw] = [generation, load].map(|power| significant(power * grid.case.base_mva, 4));
    let sentence = format!(
        "The data cannot balance: {generation_mw} MW of generation is scheduled, {} times the load of {load_mw} MW, most of it at {}.",
        significant(generation / load, 2),
        formatting::buses(&buses)
    );
    Some((sentence, buses))
}
