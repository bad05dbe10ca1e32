//! Where g(y) = 0 has no solution: the point with the least ‖g‖₂, by Levenberg and Marquardt's method.
//!
//! That point is on the singular surface, and what is left of g there says where power is lacking (Overbye, 1994).
//! A step d makes ‖g + J d‖² + μ ‖d‖² least, with only the angles and voltages counted in ‖d‖. Put d = J⁻¹ r:
//!
//! ```text
//! (I + μ B) r = −g        B = J⁻ᵀ J⁻¹
//! ```
//!
//! B is large only along the few directions in which J is nearly singular. So a short Krylov basis holds r for
//! every μ, and J's own factors serve in place of those of JᵀJ, which are far denser.

use faer::prelude::{Mat, Solve};

use crate::flow::Halt;
use crate::solver::api::Solver;
use crate::solver::settings::choices::Start;
use crate::solver::settings::fields::Settings;
use crate::solver::stepping::definition::BRANCH_DQ;
use crate::solver::stepping::driver::Driver;
use crate::solver::stepping::vectors::{Position, Work, add_scaled};
use crate::sparse::Pair;

const BASIS: usize = 10;
const MOST_STEPS: usize = 80;
/// It has arrived when so many steps in a row have each gained less than this part.
const QUIET_STEPS: usize = 3;
const GAIN: f64 = 5e-4;
/// How often μ may be raised within a step.
const TRIES: usize = 16;
const LIMIT_ROUNDS: usize = 8;

/// The minimum is local: it shows that there is no solution near here, and no more.
pub struct Nearest {
    /// By slot, the P and Q that the bus would need on top of what it has, in per unit.
    pub lacking: Vec<Pair>,
    /// Their 2-norm.
    pub size: f64,
}

fn dot(a: &[Pair], b: &[Pair]) -> f64 {
    a.as_flattened().iter().zip(b.as_flattened()).map(|(a, b)| a * b).sum()
}

fn add_multiple(sum: &mut [Pair], scale: f64, other: &[Pair]) {
    for (sum, other) in sum.as_flattened_mut().iter_mut().zip(other.as_flattened()) {
        *sum += scale * other;
    }
}

/// Leaves the solver at the nearest point that it finds from these starts.
pub fn find(solver: &mut Solver, settings: &Settings, starts: &[Start]) -> Option<Nearest> {
    let driver = &mut solver.driver;
    let mut best = None::<(Nearest, Position)>;
    for &start in starts {
        driver.begin(&Settings { start, ..settings.same_problem() }, None, |_| {});
        for _ in 0..LIMIT_ROUNDS {
            descend(&mut driver.work, settings.tol).ok()?;
            // A later start must do clearly better, since the first is the nearer to where the grid was.
            if let Some(nearest) =
                judged(driver).filter(|new| best.as_ref().is_none_or(|(old, _)| new.size < 0.95 * old.size))
            {
                best = Some((nearest, driver.work.position(&driver.run.limits)));
            }
            let Driver { work: Work { equations, y, .. }, run } = &mut *driver;
            if run.limits.switch_violators(equations, y).is_empty() {
                break;
            }
        }
    }
    let (nearest, position) = best?;
    driver.work.go_back_to(&position, &mut driver.run.limits);
    std::mem::swap(&mut driver.work.y, &mut driver.work.next);
    driver.work.equations.evaluate_mismatch(&driver.work.y);
    Some(nearest)
}

/// A generator past its limit lacks the rest. `None` if one is at a limit that it should leave.
fn judged(driver: &Driver) -> Option<Nearest> {
    let mut lacking: Vec<Pair> = driver.work.equations.deficit.iter().map(|left| left.map(|part| -part)).collect();
    for (slot, excess) in driver.run.limits.excesses(&driver.work.y)? {
        lacking[slot][1] += excess;
    }
    Some(Nearest { size: dot(&lacking, &lacking).sqrt(), lacking }).filter(|nearest| nearest.size.is_finite())
}

/// ‖g‖₂ at y, once the generated powers have taken up their part.
fn settled_size(work: &mut Work) -> f64 {
    work.equations.evaluate_mismatch(&work.y);
    work.balance_local_generation();
    dot(&work.equations.deficit, &work.equations.deficit).sqrt()
}

/// Fails only if it is cancelled.
fn descend(work: &mut Work, tolerance: f64) -> Result<(), Halt> {
    let mut size = settled_size(work);
    let mut damping = size;
    let mut quiet = 0;
    for _ in 0..MOST_STEPS {
        work.equations.cancel.wait_while_paused();
        if quiet == QUIET_STEPS || size.is_nan() || size <= 0.1 * tolerance {
            break;
        }
        let subspace = match Subspace::at(work) {
            Err(Halt::Cancelled) => return Err(Halt::Cancelled),
            Err(_) => break,
            Ok(subspace) => subspace,
        };
        let from = work.y.clone();
        let before = size;
        damping /= 4.0;
        for _ in 0..TRIES {
            subspace.step(damping, &mut work.f);
            add_scaled(&mut work.y, &from, 1.0, &work.f);
            size = if work.equations.fastest_branch(&work.f).0 <= BRANCH_DQ { settled_size(work) } else { f64::NAN };
            if size < before {
                break;
            }
            damping *= 3.0;
        }
        if size.is_nan() || size >= before {
            work.y = from;
            break;
        }
        quiet = if size > (1.0 - GAIN) * before { quiet + 1 } else { 0 };
    }
    settled_size(work);
    Ok(())
}

struct Subspace {
    /// J⁻¹ q for each q of an orthonormal basis whose first vector is along −g.
    moves: Vec<Vec<Pair>>,
    /// B in that basis.
    products: Mat<f64>,
    size: f64,
}

impl Subspace {
    fn at(work: &mut Work) -> Result<Self, Halt> {
        let equations = &mut work.equations;
        equations.flow_at(&work.y, &mut work.f)?;
        let size = dot(&equations.deficit, &equations.deficit).sqrt();
        let mut basis = Vec::<Vec<Pair>>::new();
        let mut moves = Vec::new();
        let mut parts = Vec::new();
        let mut next = equations.deficit.clone();
        while basis.len() < BASIS {
            let length_before = dot(&next, &next).sqrt();
            // Twice, since B stretches one direction by many orders of magnitude.
            for known in basis.iter().chain(&basis) {
                let overlap = dot(&next, known);
                add_multiple(&mut next, -overlap, known);
            }
            let length = dot(&next, &next).sqrt();
            if length.is_nan() || length <= 1e-13 * length_before {
                break;
            }
            for entry in next.as_flattened_mut().iter_mut() {
                *entry /= length;
            }
            basis.push(next.clone());
            equations.system.substitute(&mut next, false);
            moves.push(next.clone());
            next = equations.voltage_part(&next);
            parts.push(next.clone());
            equations.system.substitute(&mut next, true);
        }
        let products = Mat::from_fn(parts.len(), parts.len(), |row, column| dot(&parts[row], &parts[column]));
        Ok(Self { moves, products, size })
    }

    fn step(&self, damping: f64, step: &mut [Pair]) {
        let count = self.moves.len();
        let matrix =
            Mat::from_fn(count, count, |row, column| f64::from(row == column) + damping * self.products[(row, column)]);
        let amounts =
            matrix.partial_piv_lu().solve(Mat::from_fn(count, 1, |row, _| if row == 0 { self.size } else { 0.0 }));
        step.fill([0.0; 2]);
        for (index, along) in self.moves.iter().enumerate() {
            add_multiple(step, amounts[(index, 0)], along);
        }
    }
}
