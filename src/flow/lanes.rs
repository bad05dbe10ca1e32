//! g and f at several points at once, with the bits that [`Equations`](super::Equations) gives at each.

use std::ops::Range;
use std::sync::Arc;

use multiversion::multiversion;

use super::grid::Grid;
use super::phasor::{self, Phasor};
use super::state::{Role, determinant_sign};
use super::terms::{BusTerms, LinkTerms};
use crate::sparse::{
    AHEAD, Block, Entries, LANES, LaneLink, LaneSystem, Lanes, Pair, Sums, prefetch, prefetch_beyond, sum_by_halves,
};

/// For runs in which no bus changes its role.
pub struct LaneEquations {
    points: Points,
    held: Vec<Pair>,
    deficit: Vec<Pair<Lanes>>,
    system: LaneSystem,
}

/// All that J is computed from.
struct Points {
    grid: Arc<Grid>,
    roles: Vec<Role>,
    phasors: Vec<Phasor<Lanes>>,
    /// cᵢ.
    sums: Vec<Pair<Lanes>>,
}

impl Entries for Points {
    #[inline(always)]
    fn diagonal(&self, j: usize) -> Block<Lanes> {
        BusTerms::new(self.phasors[j].magnitude, self.sums[j], self.grid.admittance.diagonal[j]).diagonal(self.roles[j])
    }

    #[inline(always)]
    fn link(&self, j: usize, i: usize, entry: usize) -> LaneLink {
        let terms = LinkTerms::new(self.phasors[i], self.phasors[j], self.grid.admittance.links[entry]);
        LaneLink { lower: terms.coupling(0, self.roles[j]), upper: terms.coupling(1, self.roles[i]) }
    }

    #[inline(always)]
    fn prefetch(&self, j: usize) {
        prefetch_phasor(&self.phasors, j);
        prefetch(&self.sums, j);
        prefetch(&self.grid.admittance.diagonal, j);
        if j < self.sums.len() {
            let first = self.grid.pattern().span(j).start;
            prefetch(&self.grid.admittance.links, first);
            prefetch(&self.grid.admittance.links, first + 2);
        }
    }
}

#[inline(always)]
fn prefetch_phasor(phasors: &[Phasor<Lanes>], slot: usize) {
    if let Some(phasor) = phasors.get(slot) {
        prefetch_beyond(&phasor.direction, 0);
        prefetch_beyond(&phasor.magnitude, 0);
    }
}

impl LaneEquations {
    /// Whether no injection depends on the state.
    pub fn suit(grid: &Grid) -> bool {
        grid.groups.is_empty() && grid.dependent_loads.is_empty()
    }

    /// Roughly what one of these takes.
    pub fn bytes(grid: &Grid) -> usize {
        LaneSystem::bytes(&grid.analysis) + grid.nodes.len() * 4 * size_of::<Pair<Lanes>>()
    }

    pub fn new(grid: &Arc<Grid>) -> Self {
        let nodes = grid.nodes.iter();
        let zeros = || vec![Pair::default(); grid.nodes.len()];
        let roles = nodes.clone().map(|node| node.role).collect();
        let phasors = vec![Phasor::default(); nodes.len()];
        Self {
            points: Points { grid: grid.clone(), roles, phasors, sums: zeros() },
            held: nodes
                .enumerate()
                .map(|(slot, node)| node.role.sort(node.voltage, grid.supply(slot).generation).1)
                .collect(),
            deficit: zeros(),
            system: LaneSystem::new(&grid.analysis),
        }
    }

    /// Evaluates g at each y, and returns each ‖g‖.
    pub fn evaluate(&mut self, ys: [&[Pair]; LANES], load_scales: [f64; LANES]) -> [f64; LANES] {
        unpack(self, ys, Lanes(load_scales));
        let Points { grid, phasors, sums, .. } = &mut self.points;
        let mut norms = [Lanes::default(); 3];
        let (halves, [middle, end]) = (grid.analysis.halves(), grid.analysis.borders());
        let (below, top) = self.deficit.split_at_mut(end);
        let (first, second) = below.split_at_mut(middle);
        let [a, b, c] = norms.each_mut();
        sum_by_halves(halves, false, sums, [(first, a), (second, b), (top, c)], |slots, mut sums, (deficit, norm)| {
            *norm = balance(grid, phasors, slots, &mut sums, deficit);
        });
        norms[0].largest([norms[1], norms[2]]).0
    }

    /// The Newton flow at the last points evaluated. Gives the sign of each det J, or `None` for a flow that
    /// cannot be trusted.
    pub fn flows(&mut self, fs: &mut [Vec<Pair>; LANES]) -> [Option<i8>; LANES] {
        let solved = self.system.solve(&self.points, &mut self.deficit);
        for (slot, [first, second]) in self.system.solution().iter().enumerate() {
            for (lane, f) in fs.iter_mut().enumerate() {
                f[slot] = [first.0[lane], second.0[lane]];
            }
        }
        let sign = determinant_sign(&self.points.roles, false);
        solved.map(|solved| solved.map(|solved| if solved.is_negative { -sign } else { sign }))
    }
}

/// Sets the phasors, and leaves generation less load in the deficit.
#[multiversion(targets("x86_64+avx2"))]
fn unpack(equations: &mut LaneEquations, ys: [&[Pair]; LANES], load_scales: Lanes) {
    let LaneEquations { points: Points { grid, roles, phasors, .. }, held, deficit, .. } = equations;
    let loads = &grid.loads[..];
    for (slot, phasor) in phasors.iter_mut().enumerate() {
        let unknown = [Lanes::from_fn(|lane| ys[lane][slot][0]), Lanes::from_fn(|lane| ys[lane][slot][1])];
        let (voltage, [p, q]) = roles[slot].sort(unknown, [held[slot][0].into(), held[slot][1].into()]);
        *phasor = phasor::in_lanes(voltage);
        deficit[slot] = [p - load_scales * loads[slot][0].into(), q - load_scales * loads[slot][1].into()];
    }
}

/// Completes the deficit of these slots, and returns its norm.
#[multiversion(targets("x86_64+avx2"))]
fn balance(
    grid: &Grid,
    phasors: &[Phasor<Lanes>],
    slots: Range<usize>,
    sums: &mut Sums<'_, 2, Lanes>,
    deficit: &mut [Pair<Lanes>],
) -> Lanes {
    let pattern = grid.pattern();
    let mut norm = Lanes::default();
    for (j, deficit) in slots.zip(deficit) {
        prefetch_phasor(phasors, j + AHEAD);
        sums.prefetch(j + AHEAD);
        prefetch_beyond(deficit, 32);
        let mut sum = *sums.at(j);
        for (&i, &admittances) in pattern.of(j).iter().zip(&grid.admittance.links[pattern.span(j)]) {
            let terms = LinkTerms::new(phasors[i as usize], phasors[j], admittances);
            terms.add_to(0, sums.at(i as usize));
            terms.add_to(1, &mut sum);
        }
        *sums.at(j) = sum;
        *deficit = BusTerms::new(phasors[j].magnitude, sum, grid.admittance.diagonal[j]).deficit(*deficit);
        norm = norm.largest(*deficit);
    }
    norm
}
