//! An elimination order with little fill.
//!
//! Most buses of a grid hang from one neighbour or lie between two. Minimum degree takes those first, and they
//! need none of its bookkeeping, so they are peeled off before the rest are ordered.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

use super::matrix::{Pattern, Tally};
use super::ordering::ROOT;

/// Peeling looks through a neighbour's links, so it leaves alone what hangs on a node with more than this.
const BUSY: u32 = 64;

/// A graph from which nodes can be removed. A node's list never grows.
pub struct Graph {
    /// As they were given.
    pub(super) edges: Vec<[u32; 2]>,
    lists: Pattern,
    degrees: Vec<u32>,
}

impl Graph {
    pub fn new(size: usize, edges: Vec<[u32; 2]>) -> Self {
        let mut tally = Tally::new(size);
        for &end in edges.as_flattened() {
            tally.count(end, 1);
        }
        let mut lists = tally.make_room();
        for &[a, b] in &edges {
            lists.place(a, b);
            lists.place(b, a);
        }
        let mut lists = Pattern::from(lists);
        let mut seen_by = vec![ROOT; size];
        let without_repeats = |node: usize| {
            let span = lists.span(node);
            let mut kept = 0;
            seen_by[node] = node as u32;
            for entry in span.clone() {
                let other = lists.indices[entry];
                lists.indices[span.start + kept] = other;
                kept += usize::from(std::mem::replace(&mut seen_by[other as usize], node as u32) != node as u32);
            }
            kept as u32
        };
        let degrees = (0..size).map(without_repeats).collect();
        Self { edges, lists, degrees }
    }

    pub(super) fn size(&self) -> usize {
        self.degrees.len()
    }

    fn neighbours(&self, node: u32) -> &[u32] {
        &self.lists.indices[self.lists.starts[node as usize] as usize..][..self.degrees[node as usize] as usize]
    }

    /// Takes `gone` from the list of `node`, and puts `new` there unless it is there already.
    #[inline(always)]
    fn replace(&mut self, node: u32, gone: u32, new: Option<u32>) {
        let start = self.lists.starts[node as usize] as usize;
        let degree = &mut self.degrees[node as usize];
        let list = &mut self.lists.indices[start..][..*degree as usize];
        let Some(place) = list.iter().position(|&other| other == gone) else { return };
        list[place] = new.filter(|new| !list.contains(new)).unwrap_or_else(|| {
            *degree -= 1;
            list[*degree as usize]
        });
    }

    /// Joins the neighbours of a node that has at most two, and gives them, with `ROOT` for none.
    #[inline(always)]
    fn take_out(&mut self, node: u32) -> Option<[u32; 2]> {
        let is_quiet = |end: u32| self.degrees[end as usize] <= BUSY;
        match *self.neighbours(node) {
            [] => Some([ROOT; 2]),
            [only] if is_quiet(only) => {
                self.replace(only, node, None);
                Some([only, ROOT])
            }
            [one, other] if is_quiet(one) && is_quiet(other) => {
                self.replace(one, node, Some(other));
                self.replace(other, node, Some(one));
                Some([one, other])
            }
            _ => None,
        }
    }

    /// Gives a position to each node that comes to have at most two neighbours, and returns how many there are.
    fn peel(&mut self, position: &mut [u32]) -> u32 {
        let size = position.len() as u32;
        let mut peeled = 0;
        let mut waiting = Vec::new();
        // Trees go first, since they cause no fill at all.
        for most in [1, 2] {
            for start in 0..size {
                waiting.push(start);
                while let Some(node) = waiting.pop() {
                    if self.degrees[node as usize] > most || position[node as usize] != ROOT {
                        continue;
                    }
                    let Some(ends) = self.take_out(node) else { continue };
                    position[node as usize] = peeled;
                    peeled += 1;
                    for end in ends {
                        if end < start && self.degrees[end as usize] <= most {
                            waiting.push(end);
                        }
                    }
                }
            }
        }
        peeled
    }
}

/// The position of each node. It uses up the graph's lists.
pub fn minimum_degree(graph: &mut Graph) -> Option<Vec<u32>> {
    let size = graph.size();
    let mut position = vec![ROOT; size];
    let peeled = graph.peel(&mut position);
    let core: Vec<u32> = (0..size as u32).filter(|&node| position[node as usize] == ROOT).collect();
    let upper = Pattern::upper_among(&core, size, |node| graph.neighbours(node));
    for (node, place) in core.into_iter().zip(by_amd(&upper)?) {
        position[node as usize] = peeled + place;
    }
    Some(position)
}

fn by_amd(upper: &Pattern) -> Option<Vec<u32>> {
    let size = upper.size();
    if size == 0 {
        return Some(Vec::new());
    }
    let matrix = SymbolicSparseColMatRef::new_unsorted_checked(size, size, &upper.starts, None, &upper.indices);
    let (mut order, mut in_core) = (vec![0; size], vec![0; size]);
    let mut scratch = MemBuffer::try_new(amd::order_maybe_unsorted_scratch::<u32>(size, upper.entry_count())).ok()?;
    amd::order_maybe_unsorted(&mut order, &mut in_core, matrix, amd::Control::default(), MemStack::new(&mut scratch))
        .ok()?;
    Some(in_core)
}
