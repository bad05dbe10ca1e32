//! Orders a small graph greedily, with a row of bits for each node.
//!
//! An elimination is a few ORs for each neighbour, with no lists to keep. So it takes half the time of AMD.

use multiversion::multiversion;

use super::matrix::Pattern;

/// With more nodes than this, the rows outgrow the cache.
pub const FITS_IN_BITS: usize = 2048;
const BITS: usize = u64::BITS as usize;

/// What decides the next node to go. Among equals, it is the first.
#[derive(Clone, Copy)]
pub enum Least {
    Degree,
    /// The pairs of its neighbours, less those that the last elimination beside it has joined.
    Fill,
}

impl Least {
    /// The least key is that of the next node.
    #[inline(always)]
    fn key(self, node: usize, degree: u32, joined: u32) -> u32 {
        let pairs = |count: u32| (count * count - count) / 2;
        let cost = match self {
            Self::Degree => degree,
            Self::Fill => pairs(degree) - pairs(joined),
        };
        cost * FITS_IN_BITS as u32 + node as u32
    }
}

/// The position of each node. `upper` lists each node's earlier neighbours once.
#[multiversion(targets("x86_64+avx2+popcnt+bmi1"))]
pub fn by_bits(upper: &Pattern, least: Least) -> Vec<u32> {
    let mut graph = BitGraph::new(upper);
    let mut keys = vec![[u32::MAX; BITS]; graph.words];
    for (node, &degree) in graph.degrees.iter().enumerate() {
        keys.as_flattened_mut()[node] = least.key(node, degree, 0);
    }
    // Of each word's nodes.
    let mut least_keys: Vec<u32> = keys.iter().map(|keys| smallest(keys)).collect();
    let mut position = vec![0; upper.size()];
    let mut room = vec![(0, 0); graph.words];
    for place in 0..upper.size() as u32 {
        let node = smallest(&least_keys) as usize % FITS_IN_BITS;
        position[node] = place;
        keys.as_flattened_mut()[node] = u32::MAX;
        least_keys[node / BITS] = smallest(&keys[node / BITS]);
        let neighbours = graph.neighbours(node, &mut room);
        for &(word, mut left) in neighbours {
            while left != 0 {
                let other = word * BITS + left.trailing_zeros() as usize;
                left &= left - 1;
                graph.replace(other, node, neighbours);
                keys[word][other % BITS] = least.key(other, graph.degrees[other], graph.degrees[node] - 1);
            }
            least_keys[word] = smallest(&keys[word]);
        }
    }
    position
}

#[inline(always)]
fn smallest(keys: &[u32]) -> u32 {
    let mut least = u32::MAX;
    for &key in keys {
        least = least.min(key);
    }
    least
}

struct BitGraph {
    /// In each row.
    words: usize,
    rows: Vec<u64>,
    degrees: Vec<u32>,
}

impl BitGraph {
    fn new(upper: &Pattern) -> Self {
        let words = upper.size().div_ceil(BITS);
        let mut graph = Self { words, rows: vec![0; upper.size() * words], degrees: vec![0; upper.size()] };
        for node in 0..upper.size() {
            for &other in upper.of(node) {
                graph.add(node, other as usize);
                graph.add(other as usize, node);
            }
        }
        graph
    }

    fn add(&mut self, node: usize, neighbour: usize) {
        self.rows[node * self.words + neighbour / BITS] |= 1 << (neighbour % BITS);
        self.degrees[node] += 1;
    }

    /// The words of its row that are not zero, each after its index.
    #[inline(always)]
    fn neighbours<'a>(&self, node: usize, room: &'a mut [(usize, u64)]) -> &'a [(usize, u64)] {
        let mut count = 0;
        for (word, &bits) in self.rows[node * self.words..][..self.words].iter().enumerate() {
            room[count] = (word, bits);
            count += usize::from(bits != 0);
        }
        &room[..count]
    }

    /// Takes `gone` from the row of `node`, and puts its neighbours there, except for `node` itself.
    #[inline(always)]
    fn replace(&mut self, node: usize, gone: usize, neighbours: &[(usize, u64)]) {
        let row = &mut self.rows[node * self.words..][..self.words];
        let mut added = 0;
        for &(word, bits) in neighbours {
            added += (bits & !row[word]).count_ones();
            row[word] |= bits;
        }
        for dropped in [gone, node] {
            row[dropped / BITS] ^= 1 << (dropped % BITS);
        }
        self.degrees[node] = self.degrees[node] + added - 2;
    }
}
