//! Chooses the elimination order: little fill, and halves that two threads can factorise at once.

use std::collections::BinaryHeap;
use std::ops::Range;

use super::matrix::Pattern;

pub const ROOT: u32 = u32::MAX;
/// Below this much work, about 1 ms, handing half to another thread gains nothing.
const SPLIT_WORK: u64 = 200_000;
const SPLIT_DEPTH: usize = 3;

/// A run of columns: two independent halves, then the columns that depend on both.
/// It follows from the graph alone, so results do not depend on the number of threads.
#[derive(Debug)]
pub struct Plan {
    pub start: usize,
    pub halves: Option<Box<[Plan; 2]>>,
    pub end: usize,
}

impl Plan {
    /// Its runs of columns in order, and whether each stands above two halves.
    pub fn parts(&self) -> Vec<(Range<usize>, bool)> {
        match self.halves.as_deref() {
            Some([first, second]) => [first.parts(), second.parts(), vec![(second.end..self.end, true)]].concat(),
            None => vec![(self.start..self.end, false)],
        }
    }
}

/// For each node, its neighbours that come earlier, once nodes are renamed to `position`.
pub fn earlier_neighbours(edges: &[[u32; 2]], position: &[u32]) -> Pattern {
    let renamed = edges.iter().map(|&[a, b]| [position[a as usize], position[b as usize]]);
    Pattern::grouped(position.len(), renamed.filter(|[a, b]| a != b).map(|[a, b]| [a.max(b), a.min(b)]))
}

/// An order, but with the first node of each pair moved to after the second.
pub fn postponed(mut position: Vec<u32>, waits: &[[u32; 2]]) -> Vec<u32> {
    if !waits.is_empty() {
        let mut keys: Vec<(u32, bool, usize)> =
            position.iter().enumerate().map(|(node, &at)| (at, false, node)).collect();
        for &[node, other] in waits {
            keys[node as usize] = keys[node as usize].max((position[other as usize], true, node as usize));
        }
        keys.sort_unstable();
        for (at, (.., node)) in (0..).zip(keys) {
            position[node] = at;
        }
    }
    position
}

/// The elimination tree, and how many entries each column of L has.
pub struct Tree {
    pub parents: Vec<u32>,
    pub counts: Vec<u32>,
}

impl Tree {
    /// `None` if L would have more than `limit` entries.
    pub fn new(earlier: &Pattern, limit: usize) -> Option<Self> {
        let size = earlier.size();
        let mut parents = vec![ROOT; size];
        let mut counts = vec![0; size];
        let mut visited = vec![ROOT; size];
        let mut total = 0;
        for row in 0..size as u32 {
            // The entries of a row lie on the paths from its neighbours up to it.
            visited[row as usize] = row;
            for &neighbour in earlier.of(row as usize) {
                let mut column = neighbour as usize;
                while visited[column] != row {
                    visited[column] = row;
                    counts[column] += 1;
                    total += 1;
                    parents[column] = parents[column].min(row);
                    column = parents[column] as usize;
                }
            }
            if total > limit {
                return None;
            }
        }
        Some(Self { parents, counts })
    }

    /// A new position for each column, with the same fill, and the plan that fits it.
    pub fn arrange(&self) -> (Vec<u32>, Plan) {
        let size = self.parents.len();
        // In units of one link update. Opening a column and visiting an entry cost several each, and
        // the updates that a long column sends mostly land above its half.
        let mut work: Vec<u64> =
            self.counts.iter().map(|&count| u64::from(count)).map(|count| 16 + 6 * count + count * count / 6).collect();
        let mut nodes = vec![1; size];
        let with_parent =
            || (0..size as u32).map(|node| [self.parents[node as usize], node]).filter(|&[parent, _]| parent != ROOT);
        for [parent, node] in with_parent() {
            work[parent as usize] += work[node as usize];
            nodes[parent as usize] += nodes[node as usize];
        }
        let children = Pattern::grouped(size, with_parent());
        let mut splitter = Splitter { children, work, nodes, position: vec![ROOT; size], next: 0 };
        let roots = (0..size as u32).filter(|&node| self.parents[node as usize] == ROOT).collect();
        let plan = splitter.split(roots, 0);

        // Within a subtree, each node goes last, after its children's subtrees: that keeps it in cache.
        let Splitter { mut position, nodes, .. } = splitter;
        let mut free_end = position.clone();
        for node in (0..size).rev() {
            if position[node] == ROOT {
                let end = &mut free_end[self.parents[node] as usize];
                position[node] = *end - 1;
                *end -= nodes[node];
            }
            free_end[node] = position[node];
        }
        (position, plan)
    }
}

struct Splitter {
    children: Pattern,
    /// Of each node's whole subtree.
    work: Vec<u64>,
    nodes: Vec<u32>,
    position: Vec<u32>,
    next: u32,
}

impl Splitter {
    fn place(&mut self, node: u32, columns: u32) {
        self.next += columns;
        self.position[node as usize] = self.next - 1;
    }

    fn split(&mut self, roots: Vec<u32>, depth: usize) -> Plan {
        let start = self.next as usize;
        let mut total: u64 = roots.iter().map(|&root| self.work[root as usize]).sum();
        if depth == SPLIT_DEPTH || total < SPLIT_WORK {
            for root in roots {
                self.place(root, self.nodes[root as usize]);
            }
            return Plan { start, halves: None, end: self.next as usize };
        }
        // Take off the heaviest root until the subtrees can be shared out about evenly.
        let mut subtrees: BinaryHeap<_> = roots.into_iter().map(|root| (self.work[root as usize], root)).collect();
        let mut top = Vec::new();
        while let Some(&(work, root)) = subtrees.peek().filter(|(work, _)| work * 100 > total * 53) {
            subtrees.pop();
            top.push(root);
            total -= work;
            for &child in self.children.of(root as usize) {
                total += self.work[child as usize];
                subtrees.push((self.work[child as usize], child));
            }
        }
        let mut shares = [(0, Vec::new()), (0, Vec::new())];
        while let Some((work, root)) = subtrees.pop() {
            let lighter = usize::from(shares[1].0 < shares[0].0);
            shares[lighter].0 += work;
            shares[lighter].1.push(root);
        }
        let halves = shares.map(|(_, roots)| self.split(roots, depth + 1));
        top.sort_unstable();
        for node in top {
            self.place(node, 1);
        }
        Plan { start, halves: Some(Box::new(halves)), end: self.next as usize }
    }
}
