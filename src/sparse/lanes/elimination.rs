//! The factorisation and the solve with L.
//!
//! Right-looking: a panel is gathered, factorised, and at once subtracted from the columns above it, so L need not be
//! kept. Each entry gets the same terms in the same order as in a single system's factorisation.

use std::ops::Range;

use multiversion::multiversion;

use super::kernel::{LaneLink, product, send_to_diagonal, send_to_link};
use super::program::{Opening, Program, panels};
use crate::sparse::analysis::Analysis;
use crate::sparse::block::{Block, Pair, apply, inverse};
use crate::sparse::number::{LANES, Lanes};
use crate::sparse::prefetch::{AHEAD, prefetch, prefetch_beyond};
use crate::sparse::schedule::within_panel;

/// A matrix that is computed whenever it is needed.
pub trait Entries {
    fn diagonal(&self, column: usize) -> Block<Lanes>;

    /// `entry` is its place in the pattern.
    fn link(&self, column: usize, row: usize, entry: usize) -> LaneLink;

    /// Asks for what a column is computed from.
    fn prefetch(&self, column: usize);
}

pub struct Factors {
    pub uppers: Vec<Block<Lanes>>,
    pub x: Vec<Pair<Lanes>>,
    pub is_negative: [bool; LANES],
}

pub struct Scratch {
    program: Program,
    cells: Vec<LaneLink>,
    /// Row by row.
    panel: Vec<LaneLink>,
}

impl Scratch {
    pub fn new(analysis: &Analysis) -> Self {
        let program = Program::new(analysis);
        let zeros = |count| vec![LaneLink::default(); count];
        Self { cells: zeros(program.room), panel: zeros(program.largest_panel), program }
    }
}

impl Factors {
    /// Inverts a column's pivot, and solves for its x.
    #[inline(always)]
    fn close(&mut self, column: usize, diagonal: &LaneLink) -> Block<Lanes> {
        let pivot = inverse(diagonal.lower);
        self.x[column] = apply(pivot, diagonal.upper[0]);
        let along = pivot[0][0] * pivot[1][1];
        let across = pivot[0][1] * pivot[1][0];
        for lane in 0..LANES {
            self.is_negative[lane] ^= along.0[lane] < across.0[lane];
        }
        pivot
    }

    /// Gathers and factorises a panel of `height` rows.
    #[inline(always)]
    fn factorize(&mut self, analysis: &Analysis, columns: Range<usize>, height: usize, work: &mut Work) {
        let width = columns.len();
        let panel = &mut *work.panel;
        for k in 0..width {
            for row in k..height {
                panel[row * width + k] = *work.cells.next();
            }
        }
        for (k, column) in columns.clone().enumerate() {
            let (sources, heads) = within_panel(width, k);
            for row in (k..height).take_while(|_| !sources.is_empty()) {
                let (above, own) = panel.split_at_mut(row * width);
                let (done, targets) = own.split_at_mut(k);
                for (head, target) in (k..=row).zip(&mut targets[..heads]) {
                    match head == row {
                        true => {
                            send_to_diagonal(target, &done[sources.clone()], &self.x[columns.start..][sources.clone()])
                        }
                        false => send_to_link(target, &above[head * width..][sources.clone()], &done[sources.clone()]),
                    }
                }
            }
            let pivot = self.close(column, &panel[k * width + k]);
            for (row, kept) in (k + 1..).zip(&mut self.uppers[analysis.factor.span(column)]) {
                prefetch_after(kept);
                let upper = product(&pivot, &panel[row * width + k].upper);
                panel[row * width + k].upper = upper;
                *kept = upper;
            }
        }
    }

    /// The same for one column, in one pass.
    #[inline(always)]
    fn factorize_one(&mut self, analysis: &Analysis, column: usize, work: &mut Work) {
        let pivot = self.close(column, work.cells.next());
        for (link, kept) in work.panel[1..].iter_mut().zip(&mut self.uppers[analysis.factor.span(column)]) {
            prefetch_after(kept);
            let LaneLink { lower, upper } = work.cells.next();
            let upper = product(&pivot, upper);
            *link = LaneLink { lower: *lower, upper };
            *kept = upper;
        }
    }
}

#[inline(always)]
fn take<'a, T>(list: &mut &'a [T], count: usize) -> &'a [T] {
    let taken;
    (taken, *list) = list.split_at(count);
    taken
}

#[inline(always)]
fn prefetch_after(kept: &Block<Lanes>) {
    for row in kept {
        prefetch_beyond(row, 32);
    }
}

struct Cells<'a> {
    /// What is left of the program's.
    order: &'a [u32],
    all: &'a mut [LaneLink],
}

impl Cells<'_> {
    #[inline(always)]
    fn next(&mut self) -> &mut LaneLink {
        if let Some(later) = self.order.get(6).and_then(|&cell| self.all.get(cell as usize)) {
            for row in [&later.lower[0], &later.lower[1], &later.upper[0], &later.upper[1]] {
                prefetch_beyond(row, 0);
            }
        }
        &mut self.all[take(&mut self.order, 1)[0] as usize]
    }
}

struct Work<'a> {
    cells: Cells<'a>,
    panel: &'a mut [LaneLink],
}

impl Work<'_> {
    /// Subtracts a factorised panel from the columns above it.
    #[inline(always)]
    fn send(&mut self, width: usize, height: usize, x: &[Pair<Lanes>]) {
        let below = &self.panel[width * width..width * height];
        for index in 0..height - width {
            let row = &below[index * width..][..width];
            for head in 0..index {
                send_to_link(self.cells.next(), &below[head * width..][..width], row);
            }
            send_to_diagonal(self.cells.next(), row, x);
        }
    }
}

/// Leaves L⁻¹ b in `x`.
#[multiversion(targets("x86_64+avx2+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
pub fn eliminate<E: Entries>(
    factors: &mut Factors,
    scratch: &mut Scratch,
    analysis: &Analysis,
    matrix: &E,
    b: &[Pair<Lanes>],
) {
    let Scratch { program, cells, panel } = scratch;
    let mut diagonals = &program.diagonals[..];
    let mut links = &program.links[..];
    let mut zeros = &program.zeros[..];
    let mut work = Work { cells: Cells { order: &program.cells, all: cells }, panel };
    factors.is_negative = [false; LANES];
    for (stage, counts) in program.counts.iter().enumerate() {
        for &Opening { cell, column, .. } in take(&mut diagonals, counts[0] as usize) {
            let cell = &mut work.cells.all[cell as usize];
            let column = column as usize;
            cell.lower = matrix.diagonal(column);
            cell.upper[0] = b[column];
        }
        for &Opening { cell, column, row, entry } in take(&mut links, counts[1] as usize) {
            work.cells.all[cell as usize] = matrix.link(column as usize, row as usize, entry as usize);
        }
        for &cell in take(&mut zeros, counts[2] as usize) {
            work.cells.all[cell as usize] = LaneLink::default();
        }
        for columns in panels(analysis, stage) {
            for later in columns.start + AHEAD..columns.end + AHEAD {
                matrix.prefetch(later);
                prefetch(b, later);
                prefetch(&factors.x, later - AHEAD + 16);
            }
            let height = 1 + analysis.factor.span(columns.start).len();
            if columns.len() == 1 {
                factors.factorize_one(analysis, columns.start, &mut work);
                work.send(1, height, &factors.x[columns.start..][..1]);
            } else {
                factors.factorize(analysis, columns.clone(), height, &mut work);
                work.send(columns.len(), height, &factors.x[columns]);
            }
        }
    }
}
