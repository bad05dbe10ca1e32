//! The nose curve: the voltages against the load scale, up to the largest that has a solution and back below.

use std::sync::Arc;

use crate::flow::{Grid, Halt, Role};
use crate::solver::solutions::continuation::MOST_POINTS;
use crate::solver::{Method, Settings, Solver, Start, Status};

/// A curve with the grid whose slots it has. `None` says that no load that was tried has a solution.
pub type Curve = Option<(Arc<Grid>, Nose)>;

/// Load scales to look for a first solution at.
const ANCHORS: [f64; 8] = [1.0, 0.97, 0.9, 0.7, 0.4, 0.1, 0.01, 0.001];
/// From this many buses on, the steps are longer, and the curve stays near the nose.
const LARGE: usize = 5000;

/// The settings that decide a curve, and no others.
pub fn problem(settings: &Settings) -> Settings {
    Settings { load_scale: 1.0, ..settings.same_problem() }
}

#[derive(Clone, Debug)]
pub struct NosePoint {
    pub load_scale: f64,
    /// By slot.
    pub magnitudes: Vec<f32>,
    /// The P of each island's slack, in per unit.
    pub slack_outputs: Vec<f64>,
}

#[derive(Clone, Debug)]
pub struct Nose {
    /// From light load, through the nose, and down the lower branch.
    pub points: Vec<NosePoint>,
    /// Which of them is the nose. `None` if the curve was lost, or had not turned when it ended.
    pub tip: Option<usize>,
}

/// How the walk in one direction ended.
pub struct Walk {
    pub points: Vec<NosePoint>,
    /// Which of them is nearest to the first turn.
    pub turn: Option<usize>,
}

/// Converges at a load scale that has a solution, and returns that.
fn anchor(solver: &mut Solver, settings: &Settings) -> Option<f64> {
    let converges = |&load_scale: &f64| {
        solver.begin(&Settings {
            load_scale,
            start: Start::Solution,
            tol: 1e-7f64.max(100.0 * solver.grid().round_off_floor().1),
            ..settings.same_problem().with_method(Method::Fem)
        });
        solver.run() == Status::Converged
    };
    ANCHORS.into_iter().find(converges)
}

/// From the solution that `solver` holds. `goes_on` sees the points so far, and the turn if there has been one.
fn walk(solver: &mut Solver, way: f64, mut goes_on: impl FnMut(&Walk) -> bool) -> Result<Walk, Halt> {
    let longest = if solver.grid().nodes.len() < LARGE { 0.04 } else { 0.1 };
    let mut curve = solver.continuation(way, longest)?;
    let mut walk = Walk { points: Vec::new(), turn: None };
    loop {
        walk.points.push(NosePoint {
            load_scale: curve.scale,
            slack_outputs: curve.slack_outputs(),
            magnitudes: curve.voltages().iter().map(|voltage| voltage[1].abs() as f32).collect(),
        });
        if walk.turn.is_none() && curve.is_rising() != (way > 0.0) {
            walk.turn = (0..walk.points.len())
                .max_by(|&a, &b| (way * walk.points[a].load_scale).total_cmp(&(way * walk.points[b].load_scale)));
        }
        if walk.points.len() == MOST_POINTS || !goes_on(&walk) {
            return Ok(walk);
        }
        curve.wait_while_paused();
        match curve.advance() {
            Ok(()) => {}
            Err(Halt::Cancelled) => return Err(Halt::Cancelled),
            Err(_) => return Ok(walk),
        }
    }
}

impl Walk {
    pub fn end(&self) -> f64 {
        self.points[self.turn.unwrap_or(self.points.len() - 1)].load_scale
    }
}

/// Follows a solution towards the load scale of `settings`, until it is there or turns back. `None` if no load has one.
pub fn towards(solver: &mut Solver, settings: &Settings) -> Option<Walk> {
    let start = anchor(solver, settings)?;
    let target = settings.load_scale;
    walk(solver, target - start, |walk| walk.turn.is_none() && (target - walk.end()) * (target - start) > 0.0).ok()
}

/// `None` if no load has a solution, or if it is cancelled.
pub fn trace(solver: &mut Solver, settings: &Settings) -> Option<Nose> {
    let start = anchor(solver, settings)?;
    let is_large = solver.grid().nodes.len() >= LARGE;
    let lighter =
        walk(solver, -1.0, |walk| walk.turn.is_none() && walk.end() > 0.0 && !(is_large && walk.points.len() > 6))
            .ok()?;
    let mut points = lighter.points;
    points.truncate(lighter.turn.map_or(usize::MAX, |turn| turn + 1));
    points.retain(|point| point.load_scale >= 0.0 && point.load_scale < start);
    points.reverse();
    anchor(solver, settings)?;
    let is_on_the_way = |walk: &Walk| {
        let last = &walk.points[walk.points.len() - 1];
        let below = walk.turn.map_or(0, |turn| walk.points.len() - turn);
        // Further on, the lower branch may wind about without end.
        let has_turned_again = below > 2 && last.load_scale > walk.points[walk.points.len() - 2].load_scale;
        last.load_scale > 0.0
            && last.load_scale < 1e6
            && last.magnitudes.iter().all(|&v| v > 0.03)
            && !has_turned_again
            && !(is_large && below > 12)
    };
    let heavier = walk(solver, 1.0, is_on_the_way).ok()?;
    let mut tip = heavier.turn.map(|turn| points.len() + turn);
    points.extend(heavier.points.into_iter().filter(|point| point.load_scale >= 0.0));
    // The file's voltages may have led to the lower branch, so that the walk went up that one.
    let height = |index: usize| points[index].magnitudes.iter().sum::<f32>();
    if let Some(turn) = tip.filter(|&turn| turn > 0 && turn + 1 < points.len())
        && height(turn - 1) < height(turn + 1)
        && height(0) < height(points.len() - 1)
    {
        points.reverse();
        tip = Some(points.len() - 1 - turn);
    }
    Some(Nose { points, tip })
}

/// The same on the grid that the settings' edits make, which comes back with it.
pub fn trace_with_edits(solver: &Solver, settings: &Settings) -> Curve {
    let grid = solver.grid().with_changes(&settings.changes()).ok()?;
    trace(&mut solver.on(&grid), settings).map(|nose| (grid, nose))
}

impl Nose {
    pub fn limit(&self) -> Option<f64> {
        Some(self.points[self.tip?].load_scale)
    }

    /// The load scale from which a slack is past its rating on the way to the nose, with its bus and that rating in MW.
    pub fn slack_overload(&self, grid: &Grid) -> Option<(f64, u32, f64)> {
        let upper = &self.points[..=self.tip.unwrap_or(self.points.len() - 1)];
        let overload = |(island, &slot): (usize, &usize)| {
            let rating = grid.rating_mw(slot)?;
            let excess = |point: &NosePoint| point.slack_outputs[island] * grid.case.base_mva - rating;
            let first = upper.iter().position(|point| excess(point) > 0.0)?;
            let (before, after) = (&upper[first.saturating_sub(1)], &upper[first]);
            let part = if first == 0 { 0.0 } else { excess(before) / (excess(before) - excess(after)) };
            Some((before.load_scale + part * (after.load_scale - before.load_scale), grid.number(slot), rating))
        };
        grid.slacks.iter().enumerate().filter_map(overload).min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// The slot whose V falls furthest round the nose.
    pub fn weakest_slot(&self) -> usize {
        let tip = self.tip.unwrap_or(self.points.len() - 1);
        let [before, after] =
            [tip.saturating_sub(6), (tip + 3).min(self.points.len() - 1)].map(|index| &self.points[index].magnitudes);
        (0..before.len())
            .max_by(|&a, &b| (before[a] - after[a]).abs().total_cmp(&(before[b] - after[b]).abs()))
            .unwrap_or(0)
    }

    /// The chosen slots, and the weakest if none is chosen or if they all hold their voltage.
    pub fn slots_to_show(&self, grid: &Grid, buses: &[u32]) -> Vec<usize> {
        let mut slots: Vec<usize> = buses.iter().filter_map(|&bus| grid.slot_of_number(bus)).collect();
        if slots.iter().all(|&slot| grid.nodes[slot].role != Role::Pq) && !slots.contains(&self.weakest_slot()) {
            slots.push(self.weakest_slot());
        }
        slots
    }
}
