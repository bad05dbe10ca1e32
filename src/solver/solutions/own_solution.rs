//! The case's own solution: the one that is joined to light load, wherever that can be told.

use std::sync::{Arc, LazyLock};

use super::light_load;
use super::plausibility::Look;
use crate::Grid;
use crate::case::edit::Changes;
use crate::flow::{Voltage, phasor_distance};
use crate::solver::settings::choices::Status;
use crate::solver::settings::fields::Settings;
use crate::solver::settings::method_list::Method;
use crate::solver::stepping::driver::Driver;
use crate::solver::stepping::vectors::Work;

/// It stands for its voltages, by slot.
#[derive(Clone, Debug)]
pub struct Solution {
    voltages: Arc<[Voltage]>,
    /// Points where det J has another sign are on the other side of the singular surface.
    pub determinant_sign: Option<i8>,
    /// It could not be followed from light load, and is only the likeliest of those that were found.
    pub is_in_doubt: bool,
    /// It looks like an operating point, but light load has not confirmed it.
    pub is_unchecked: bool,
    look: Look,
}

impl std::ops::Deref for Solution {
    type Target = [Voltage];

    fn deref(&self) -> &[Voltage] {
        &self.voltages
    }
}

impl Solution {
    /// Of the point where the driver stands. Without its `determinant_sign`, that costs a factorisation.
    fn at(driver: &mut Driver, determinant_sign: Option<i8>) -> Self {
        let (voltages, Work { equations, y, f, .. }): (Arc<[Voltage]>, _) =
            (driver.voltages().into_iter().map(upright).collect(), &mut driver.work);
        let determinant_sign =
            determinant_sign.or_else(|| equations.flow_at(y, f).ok().and_then(|()| equations.determinant_sign()));
        Self {
            look: Look::of(&equations.grid, &voltages, determinant_sign),
            voltages,
            determinant_sign,
            is_in_doubt: false,
            is_unchecked: false,
        }
    }

    /// 1 for a point on the solution's side, and −1 for one on the other.
    pub fn side_of(&self, determinant_sign: Option<i8>) -> Option<i8> {
        Some(self.determinant_sign? * determinant_sign?)
    }
}

/// Newton converges quadratically, so its answer is far more accurate than this.
const TOLERANCE: f64 = 1e-5;
const NEWTON_STEPS: usize = 30;

/// The answers for the grid of one file and for its edited grids, the last one that was used first. Every solver
/// shares them, since on a large grid an answer takes many solves.
type Known = Vec<(Settings, Option<Solution>)>;

fn most_known(grid: &Grid) -> usize {
    const BYTES: usize = 8 << 20;
    // In a sweep, each core may be at another problem.
    static FEWEST: LazyLock<usize> = LazyLock::new(|| 2 + std::thread::available_parallelism().map_or(1, usize::from));
    (BYTES / size_of::<Voltage>() / grid.nodes.len()).min(64).max(*FEWEST)
}

fn problem(grid: &Grid, settings: &Settings) -> Settings {
    let Changes { edits, dc_lines } = grid.changes().clone();
    Settings { edits, dc_lines, ..settings.same_problem() }
}

/// `None` unless it has been searched for.
pub fn known(grid: &Arc<Grid>, settings: &Settings) -> Option<Option<Solution>> {
    let wanted = problem(grid, settings);
    grid.with_remembered(|all: &mut Known| {
        let index = all.iter().position(|(own, _)| *own == wanted)?;
        all[..=index].rotate_right(1);
        Some(all[0].1.clone())
    })
}

/// `None` if no solution is found.
pub fn get(driver: &mut Driver, settings: &Settings) -> Option<Solution> {
    let grid = driver.work.equations.grid.clone();
    if let Some(known) = known(&grid, settings) {
        return known;
    }
    let wants_condition = std::mem::take(&mut driver.work.wants_condition);
    let wants_reach = std::mem::take(&mut driver.work.wants_reach);
    let solution = find(driver, settings);
    driver.work.wants_condition = wants_condition;
    driver.work.wants_reach = wants_reach;
    if !driver.work.equations.cancel.requested() && known(&grid, settings).is_none() {
        grid.with_remembered(|all: &mut Known| {
            all.insert(0, (problem(&grid, settings), solution.clone()));
            all.truncate(most_known(&grid));
        });
    }
    solution
}

/// A run can end at −V, which is the same phasor as V half a turn on.
fn upright([angle, magnitude]: Voltage) -> Voltage {
    if magnitude < 0.0 { [angle + std::f64::consts::PI, -magnitude] } else { [angle, magnitude] }
}

/// A file can store a false solution that looks right, so the one that is joined to light load overrules it.
fn confirmed(driver: &mut Driver, settings: &Settings, reached: Solution) -> Solution {
    // On a large grid the check costs dozens of solves, and with thousands of limits it would take minutes.
    let is_affordable = driver.work.equations.grid.is_small() || !settings.q_limits && reached.look.is_stressed();
    if !is_affordable {
        return Solution { is_unchecked: true, ..reached };
    }
    match light_load::follow(driver, settings).then(|| Solution::at(driver, None)) {
        Some(joined)
            if joined.look.is_plausible()
                && !light_load::agrees_with(&joined, &reached, settings)
                && !joined.look.is_far_too_high() =>
        {
            joined
        }
        _ => reached,
    }
}

fn find(driver: &mut Driver, settings: &Settings) -> Option<Solution> {
    let tol = TOLERANCE.max(100.0 * driver.work.equations.grid.round_off_floor().1);
    let auto = Settings { tol, ..settings.same_problem().with_method(Method::Auto) };
    let newton = Settings { max_iter: NEWTON_STEPS, ..auto.with_method(Method::Fem) };
    let mut found: Vec<Solution> = Vec::new();
    for attempt in [&newton, &auto] {
        driver.begin(attempt, None, |_| {});
        // Where Newton's method is hopeless, `auto` still tries it to the end.
        while !(attempt == &newton && driver.run.trend.is_hopeless()) && driver.step().is_some() {
            driver.work.equations.cancel.wait_while_paused();
        }
        if driver.run.status == Some(Status::Converged) {
            let reached = Solution::at(driver, driver.run.determinant_sign);
            if reached.look.is_plainly_the_upper_branch() {
                return Some(confirmed(driver, &auto, reached));
            }
            found.push(reached);
        }
        if found.iter().any(|solution| solution.look.is_an_operating_point()) {
            break;
        }
    }
    let likeliest = found.into_iter().min_by(|a, b| a.look.oddness().total_cmp(&b.look.oddness()));
    // Capacitors and generators of fixed Q can lift the joined solution far above one at which the grid does run.
    let is_outdone = |joined: &Solution| {
        joined.look.is_far_too_high()
            && likeliest.as_ref().is_some_and(|other| other.look.is_plausible() && !other.look.is_far_too_high())
    };
    let joined =
        light_load::follow(driver, &auto).then(|| Solution::at(driver, None)).filter(|joined| !is_outdone(joined));
    joined.or(likeliest.map(|solution| Solution { is_in_doubt: true, ..solution }))
}

/// Whether two converged points are one solution, as phasors.
pub fn same_solution(a: &[Voltage], b: &[Voltage], tolerance: f64) -> bool {
    let near = (10.0 * tolerance).clamp(1e-3, 0.1);
    a.iter()
        .zip(b)
        .all(|(&a, &b)| (a[0] - b[0]).abs().max((a[1] - b[1]).abs()) < near / 4.0 || phasor_distance(a, b) < near)
}
