//! g and J in one pass over the branches and buses.

use std::ops::Range;

use super::grid::Grid;
use super::phasor::Phasor;
use super::state::Role;
use super::terms::{BusTerms, LinkTerms};
use crate::sparse::{AHEAD, Block, Chunk, Columns, Link, Pair, Sums, prefetch, prefetch_beyond};

pub struct Point<'a> {
    pub grid: &'a Grid,
    pub roles: &'a [Role],
    pub y: &'a [Pair],
    pub held: &'a [Pair],
    pub load_scale: f64,
    pub phasors: &'a [Phasor],
}

/// Leaves −g in `sums`. Until a bus's turn comes, its entry there gathers cᵢ. Without `JACOBIAN`, `jacobian` is empty.
#[multiversion::multiversion(targets("x86_64+avx2"))]
pub fn balance<const JACOBIAN: bool>(
    point: &Point<'_>,
    slots: Range<usize>,
    sums: &mut Sums<'_, 2>,
    jacobian: Columns<'_>,
) {
    let Columns { mut diagonal, mut links } = jacobian;
    for chunk in point.grid.analysis.chunks(slots) {
        point.add_links::<JACOBIAN>(&chunk, sums, links.split_off_mut(..chunk.links.len()).unwrap_or_default());
        let diagonal = diagonal.split_off_mut(..chunk.columns.len()).unwrap_or_default();
        point.close_buses::<JACOBIAN>(chunk.columns.clone(), sums.own_run(chunk.columns), diagonal);
    }
}

impl Point<'_> {
    #[inline(always)]
    fn add_links<const JACOBIAN: bool>(&self, chunk: &Chunk, sums: &mut Sums<'_, 2>, links: &mut [Link]) {
        let &Self { grid, roles, phasors, .. } = self;
        let admittances = &grid.admittance.links[chunk.links.clone()];
        for (index, ([i, j], &admittances)) in chunk.ends().zip(admittances).enumerate() {
            let terms = LinkTerms::new(phasors[i], phasors[j], admittances);
            terms.add_to(0, sums.at(i));
            terms.add_to(1, sums.own(j));
            if JACOBIAN {
                links[index] = Link::new(terms.coupling(0, roles[j]), terms.coupling(1, roles[i]));
                prefetch(links, index + 48);
            }
        }
    }

    #[inline(always)]
    fn close_buses<const JACOBIAN: bool>(&self, slots: Range<usize>, sums: &mut [Pair], diagonal: &mut [Block]) {
        let own = &self.grid.admittance.diagonal[slots.clone()];
        let phasors = &self.phasors[slots.clone()];
        let roles = &self.roles[slots.clone()];
        let [y, held, loads] = [&self.y[slots.clone()], &self.held[slots.clone()], &self.grid.loads[slots]];
        for (j, sum) in sums.iter_mut().enumerate() {
            prefetch(phasors, j + 2 * AHEAD);
            prefetch_beyond(sum, 2 * AHEAD as isize);
            let terms = BusTerms::new(phasors[j].magnitude, *sum, own[j]);
            let generation = roles[j].sort(y[j], held[j]).1;
            let load = [loads[j][0] * self.load_scale, loads[j][1] * self.load_scale];
            *sum = terms.deficit([generation[0] - load[0], generation[1] - load[1]]);
            if JACOBIAN {
                diagonal[j] = terms.diagonal(roles[j]);
            }
        }
    }
}
