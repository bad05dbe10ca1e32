//! Thins out a large graph before AMD orders it.
//!
//! AMD spends as long on a node with four neighbours as on one with forty. Here such nodes are eliminated outright:
//! a node's neighbours lie in one cache line, and are searched with a few vector instructions.

use super::matrix::Pattern;
use super::ordering::ROOT;

const WIDTH: usize = 16;
/// Each round takes the nodes that have at most this many neighbours. More rounds cost what they save.
const ROUNDS: [u32; 6] = [3, 3, 4, 4, 5, 5];

/// The neighbours, and then `ROOT`s.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Row([u32; WIDTH]);

impl Row {
    /// With no early exit, which would keep it from being vectorised.
    #[inline(always)]
    fn contains(&self, node: u32) -> bool {
        self.0.iter().fold(false, |found, &other| found | (other == node))
    }
}

/// A node whose neighbours do not fit its row keeps them all: none of them is eliminated.
struct Graph {
    rows: Vec<Row>,
    degrees: Vec<u32>,
}

impl Graph {
    fn new(upper: &Pattern) -> Self {
        let mut graph = Self { rows: vec![Row([ROOT; WIDTH]); upper.size()], degrees: vec![0; upper.size()] };
        for node in 0..upper.size() as u32 {
            for &other in upper.of(node as usize) {
                graph.add(node, other);
                graph.add(other, node);
            }
        }
        graph
    }

    fn add(&mut self, node: u32, neighbour: u32) {
        let degree = &mut self.degrees[node as usize];
        if let Some(place) = self.rows[node as usize].0.get_mut(*degree as usize) {
            *place = neighbour;
        }
        *degree += 1;
    }

    /// Joins its neighbours to one another, unless one of them might run out of room.
    fn try_to_eliminate(&mut self, node: u32) -> bool {
        let Row(row) = self.rows[node as usize];
        let neighbours = &row[..self.degrees[node as usize] as usize];
        let fullest = neighbours.iter().fold(0, |most, &other| most.max(self.degrees[other as usize]));
        if fullest as usize + neighbours.len().max(2) - 1 > WIDTH {
            return false;
        }
        for &near in neighbours {
            let before = self.rows[near as usize];
            let mut degree = self.degrees[near as usize] as usize - 1;
            let Row(after) = &mut self.rows[near as usize];
            let last = before.0[degree];
            for other in after.iter_mut() {
                *other = if *other == node { last } else { *other };
            }
            for &far in neighbours {
                after[degree] = far;
                degree += usize::from(far != near && !before.contains(far));
            }
            after[degree] = ROOT;
            self.degrees[near as usize] = degree as u32;
        }
        true
    }
}

/// A filter with no branch, since which nodes pass cannot be predicted.
fn those(nodes: &[u32], passes: impl Fn(usize) -> bool) -> Vec<u32> {
    let mut passed = vec![0; nodes.len()];
    let mut count = 0;
    for &node in nodes {
        passed[count] = node;
        count += usize::from(passes(node as usize));
    }
    passed.truncate(count);
    passed
}

/// The position of each node. `upper` lists each node's earlier neighbours once, and `order_rest` gets the same for
/// the nodes that are left.
pub fn thinned(upper: &Pattern, order_rest: impl FnOnce(&Pattern) -> Option<Vec<u32>>) -> Option<Vec<u32>> {
    let mut graph = Graph::new(upper);
    let mut position = vec![ROOT; upper.size()];
    let mut eliminated = 0;
    let mut left: Vec<u32> = (0..upper.size() as u32).collect();
    for most in ROUNDS {
        for node in those(&left, |node| graph.degrees[node] <= most) {
            if graph.degrees[node as usize] <= most && graph.try_to_eliminate(node) {
                position[node as usize] = eliminated;
                eliminated += 1;
            }
        }
        left = those(&left, |node| position[node] == ROOT);
    }
    let neighbours = |node: u32| {
        let in_row = graph.rows[node as usize].0.get(..graph.degrees[node as usize] as usize);
        in_row.unwrap_or(upper.of(node as usize))
    };
    let rest = Pattern::upper_among(&left, upper.size(), neighbours);
    for (&node, place) in left.iter().zip(order_rest(&rest)?) {
        position[node as usize] = eliminated + place;
    }
    Some(position)
}
