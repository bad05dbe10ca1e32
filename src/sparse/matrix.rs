//! A block matrix with a symmetric pattern.

use std::ops::Range;

use super::block::{Block, Link, Pair, apply};

/// Lists of indices, one list for each node.
#[derive(Clone, Debug, Default)]
pub struct Pattern {
    pub(super) starts: Vec<u32>,
    pub(super) indices: Vec<u32>,
}

/// Sorts items into one list for each node, keeping their order. Each item is counted first, and then placed.
pub(super) struct Tally(Vec<u32>);

pub(super) struct Placing<T> {
    /// After a zero, where each node's next item goes.
    next: Vec<u32>,
    items: Vec<T>,
}

impl Tally {
    pub fn new(size: usize) -> Self {
        Self(vec![0; size + 2])
    }

    #[inline(always)]
    pub fn count(&mut self, node: u32, items: u32) {
        self.0[node as usize + 2] += items;
    }

    pub fn make_room<T: Copy + Default>(self) -> Placing<T> {
        let Self(mut next) = self;
        let mut total = 0;
        for count in &mut next {
            total += *count;
            *count = total;
        }
        next.pop();
        Placing { next, items: vec![T::default(); total as usize] }
    }
}

impl<T> Placing<T> {
    #[inline(always)]
    pub fn place(&mut self, node: u32, item: T) {
        let next = &mut self.next[node as usize + 1];
        self.items[*next as usize] = item;
        *next += 1;
    }

    /// Where each node's items start, and the items.
    pub fn finish(self) -> (Vec<u32>, Vec<T>) {
        (self.next, self.items)
    }
}

impl From<Placing<u32>> for Pattern {
    fn from(placed: Placing<u32>) -> Self {
        let (starts, indices) = placed.finish();
        Self { starts, indices }
    }
}

impl Pattern {
    /// From `[node, index]` entries.
    pub(super) fn grouped(size: usize, entries: impl Iterator<Item = [u32; 2]> + Clone) -> Self {
        let mut tally = Tally::new(size);
        for [node, _] in entries.clone() {
            tally.count(node, 1);
        }
        let mut lists = tally.make_room();
        for [node, index] in entries {
            lists.place(node, index);
        }
        lists.into()
    }

    /// The earlier neighbours of some of a graph's `size` nodes, which are numbered anew. They are in order, and have
    /// no neighbours but one another.
    pub(super) fn upper_among<'a>(nodes: &[u32], size: usize, neighbours: impl Fn(u32) -> &'a [u32]) -> Self {
        let mut renamed = vec![0; size];
        let mut upper = Self { starts: vec![0], indices: Vec::new() };
        for (index, &node) in (0..).zip(nodes) {
            renamed[node as usize] = index;
            let earlier = neighbours(node).iter().filter(|&&other| other < node);
            upper.indices.extend(earlier.map(|&other| renamed[other as usize]));
            upper.starts.push(upper.indices.len() as u32);
        }
        upper
    }

    pub fn size(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn entry_count(&self) -> usize {
        self.indices.len()
    }

    #[inline(always)]
    pub fn span(&self, node: usize) -> Range<usize> {
        self.starts[node] as usize..self.starts[node + 1] as usize
    }

    #[inline(always)]
    pub fn of(&self, node: usize) -> &[u32] {
        &self.indices[self.span(node)]
    }

    /// Every `(node, index)`, in storage order.
    pub fn entries(&self) -> impl Iterator<Item = (u32, u32)> + Clone {
        (0..self.size()).flat_map(|node| self.of(node).iter().map(move |&index| (node as u32, index)))
    }

    /// Where the link between two different nodes is stored, in a pattern of sorted lower columns.
    #[inline]
    pub fn link(&self, a: usize, b: usize) -> Option<usize> {
        let found = self.of(a.min(b)).binary_search(&(a.max(b) as u32));
        Some(self.starts[a.min(b)] as usize + found.ok()?)
    }
}

/// Values for a [`Pattern`] that lists, for each column, the rows below the diagonal.
#[derive(Clone, Debug)]
pub struct Matrix {
    pub diagonal: Vec<Block>,
    pub links: Vec<Link>,
}

/// A run of a matrix's columns.
#[derive(Default)]
pub struct Columns<'a> {
    pub diagonal: &'a mut [Block],
    pub links: &'a mut [Link],
}

impl Matrix {
    pub fn split(&mut self, pattern: &Pattern, borders: [usize; 2]) -> [Columns<'_>; 3] {
        let (mut diagonal, mut links) = (&mut self.diagonal[..], &mut self.links[..]);
        let mut take_from = |column: usize| Columns {
            diagonal: diagonal.split_off_mut(column..).unwrap_or_default(),
            links: links.split_off_mut(pattern.starts[column] as usize..).unwrap_or_default(),
        };
        let [third, second, first] = [borders[1], borders[0], 0].map(&mut take_from);
        [first, second, third]
    }

    pub fn zeros(pattern: &Pattern) -> Self {
        Self { diagonal: vec![Block::default(); pattern.size()], links: vec![Link::default(); pattern.entry_count()] }
    }

    /// Adds a block at row `i` and column `j`, if the pattern has a place there.
    pub fn add(&mut self, pattern: &Pattern, [i, j]: [usize; 2], block: Block) {
        let sum = |old: Block| [0, 1].map(|r| [0, 1].map(|c| old[r][c] + block[r][c]));
        if i == j {
            self.diagonal[i] = sum(self.diagonal[i]);
        } else if let Some(link) = pattern.link(i, j).map(|link| &mut self.links[link]) {
            let (lower, upper) = (link.lower(), link.upper());
            *link = if i > j { Link::new(sum(lower), upper) } else { Link::new(lower, sum(upper)) };
        }
    }

    pub fn add_scaled(&mut self, scale: f64, other: &Self) {
        let add = |to: &mut [f64], from: &[f64]| {
            for (to, from) in to.iter_mut().zip(from) {
                *to += scale * from;
            }
        };
        add(self.diagonal.as_flattened_mut().as_flattened_mut(), other.diagonal.as_flattened().as_flattened());
        for (to, from) in self.links.iter_mut().zip(&other.links) {
            add(to.0.as_flattened_mut(), from.0.as_flattened());
        }
    }

    pub fn multiply(&self, pattern: &Pattern, x: &[Pair], product: &mut [Pair]) {
        for ((product, &block), &x) in product.iter_mut().zip(&self.diagonal).zip(x) {
            *product = apply(block, x);
        }
        let mut add =
            |row: usize, amount: Pair| product[row] = [product[row][0] + amount[0], product[row][1] + amount[1]];
        for j in 0..pattern.size() {
            for (&i, link) in pattern.of(j).iter().zip(&self.links[pattern.span(j)]) {
                add(i as usize, apply(link.lower(), x[j]));
                add(j, apply(link.upper(), x[i as usize]));
            }
        }
    }

    /// Every block with its row and column.
    pub(super) fn blocks(&self, pattern: &Pattern) -> impl Iterator<Item = (usize, usize, Block)> {
        let diagonal = self.diagonal.iter().enumerate().map(|(node, &block)| (node, node, block));
        let links = pattern.entries().zip(&self.links);
        diagonal.chain(links.flat_map(|((j, i), link)| {
            [(i as usize, j as usize, link.lower()), (j as usize, i as usize, link.upper())]
        }))
    }
}
