//! The arithmetic of the factorisation: what earlier columns subtract from later ones.
//!
//! A tile of two rows and two columns stays in registers while all the source's columns pass by.

use super::block::{Block, Link, Pair, apply, subtract};
use super::matrix::Pattern;
use super::schedule::{Source, WIDEST};

/// The storage of a run of columns. `x` is the right-hand side, which is solved with L on the way.
pub struct Part<'a> {
    pub first_column: usize,
    pub first_link: usize,
    pub pivots: &'a mut [Block],
    pub links: &'a mut [Link],
    pub x: &'a mut [Pair],
}

/// The operations of short columns, from the schedule's lists.
#[derive(Default)]
pub struct Listed<'a> {
    pub to_pivots: &'a [[u32; 3]],
    pub to_links: &'a [[u32; 3]],
}

/// What a thread needs for itself.
pub struct Scratch {
    /// For each row of the panel being built, how far it is from the end of a column.
    pub from_end: Vec<u16>,
    weights: Box<[[Weights; 2]; WIDEST]>,
}

impl Scratch {
    pub fn new(size: usize) -> Self {
        Self { from_end: vec![0; size], weights: Box::new([Default::default(); WIDEST]) }
    }
}

/// U(k,j) and L(j,k), spread out to multiply the halves of a [`Link`].
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Weights([[[f64; 4]; 2]; 2]);

impl Weights {
    #[inline(always)]
    fn new(Link(head): &Link) -> Self {
        let spread = |m: usize, c: usize| [head[m][2 + c], head[m][2 + c], head[m][c], head[m][c]];
        Self([[spread(0, 0), spread(0, 1)], [spread(1, 0), spread(1, 1)]])
    }

    /// `target` less L(i,k) U(k,j) and L(j,k) U(k,i).
    #[inline(always)]
    fn subtract(&self, Link(mut target): Link, &Link([a, b]): &Link) -> Link {
        let [for_a, for_b] = &self.0;
        for half in 0..2 {
            for lane in 0..4 {
                target[half][lane] -= a[lane] * for_a[half][lane] + b[lane] * for_b[half][lane];
            }
        }
        Link(target)
    }
}

/// By column and then row, the changes to `R` rows from `first` on.
#[inline(always)]
fn tile<const C: usize, const R: usize>(tails: &[&[Link]], weights: &[[Weights; 2]], first: usize) -> [[Link; R]; C] {
    let mut changes = [[Link::default(); R]; C];
    for (tail, weights) in tails.iter().zip(weights) {
        let sources = &tail[first..first + R];
        for column in 0..C {
            for row in 0..R {
                changes[column][row] = weights[column].subtract(changes[column][row], &sources[row]);
            }
        }
    }
    changes
}

#[inline(always)]
fn add(Link(target): &mut Link, Link(change): &Link) {
    for half in 0..2 {
        target[half] = std::array::from_fn(|lane| target[half][lane] + change[half][lane]);
    }
}

#[inline(always)]
fn add_to_pivot(pivot: &mut Block, change: &Link) {
    for (row, change) in pivot.iter_mut().zip(change.lower()) {
        *row = [row[0] + change[0], row[1] + change[1]];
    }
}

impl Part<'_> {
    /// Subtracts what the short columns of `done` send, as far as this entry of the factor.
    #[inline(always)]
    pub fn receive_listed(&mut self, done: &Part, listed: &mut Listed, end: u32) {
        let sent = |entry: u32| &done.links[entry as usize - done.first_link];
        while let [[entry, column, row], ref later @ ..] = *listed.to_pivots
            && entry < end
        {
            listed.to_pivots = later;
            self.receive_head(row as usize, sent(entry), done.x[column as usize - done.first_column]);
        }
        while let [[head, entry, target], ref later @ ..] = *listed.to_links
            && head < end
        {
            listed.to_links = later;
            let target = &mut self.links[target as usize - self.first_link];
            *target = Weights::new(sent(head)).subtract(*target, sent(entry));
        }
    }

    /// Subtracts what a panel of `done` sends.
    #[inline(always)]
    pub fn receive(&mut self, factor: &Pattern, done: &Part, source: Source, scratch: &mut Scratch) {
        let end = source.end as usize;
        let length = usize::from(source.length);
        let last = source.last_column as usize;
        let rows = &factor.indices[end - length..end];
        if source.width == 1 {
            let tail = &done.links[end - length - done.first_link..][..length];
            let x = done.x[last - done.first_column];
            for head in 0..usize::from(source.inside) {
                self.receive_one(factor, &rows[head..], &tail[head..], x, &scratch.from_end);
            }
            return;
        }
        let columns = last + 1 - usize::from(source.width)..last + 1;
        let mut tails = [&[][..]; WIDEST];
        for (tail, &end) in tails.iter_mut().zip(&factor.starts[columns.start + 1..=columns.end]) {
            *tail = &done.links[end as usize - length - done.first_link..][..length];
        }
        let tails = &tails[..columns.len()];
        let x = &done.x[columns.start - done.first_column..][..columns.len()];
        let inside = usize::from(source.inside);
        for head in (1..inside).step_by(2) {
            self.receive_many::<2>(factor, rows, head - 1, tails, x, scratch);
        }
        if inside % 2 == 1 {
            self.receive_many::<1>(factor, rows, inside - 1, tails, x, scratch);
        }
    }

    /// From one column, to the pivot and the right-hand side of another.
    #[inline(always)]
    fn receive_head(&mut self, column: usize, &Link([a, b]): &Link, x: Pair) {
        let pivot = &mut self.pivots[column - self.first_column];
        let rest = &mut self.x[column - self.first_column];
        for r in 0..2 {
            subtract(&mut pivot[r], [a[r] * a[2] + b[r] * b[2], a[r] * a[3] + b[r] * b[3]]);
        }
        subtract(rest, [a[0] * x[0] + b[0] * x[1], a[1] * x[0] + b[1] * x[1]]);
    }

    /// From one column, to that of the first of `rows`.
    #[inline(always)]
    fn receive_one(&mut self, factor: &Pattern, rows: &[u32], tail: &[Link], x: Pair, from_end: &[u16]) {
        let column = rows[0] as usize;
        let weights = Weights::new(&tail[0]);
        self.receive_head(column, &tail[0], x);
        let end = factor.starts[column + 1] as usize - self.first_link;
        for (&row, source) in rows[1..].iter().zip(&tail[1..]) {
            let target = &mut self.links[end - usize::from(from_end[row as usize])];
            *target = weights.subtract(*target, source);
        }
    }

    /// From several columns, to those of the `C` rows from `head` on.
    #[inline(always)]
    fn receive_many<const C: usize>(
        &mut self,
        factor: &Pattern,
        rows: &[u32],
        head: usize,
        tails: &[&[Link]],
        x: &[Pair],
        scratch: &mut Scratch,
    ) {
        let Scratch { from_end, weights } = scratch;
        let mut ends = [0; C];
        for (index, end) in ends.iter_mut().enumerate() {
            let column = rows[head + index] as usize;
            let mut rest = self.x[column - self.first_column];
            for ((tail, weights), &x) in tails.iter().zip(weights.iter_mut()).zip(x) {
                weights[index] = Weights::new(&tail[head + index]);
                subtract(&mut rest, apply(tail[head + index].lower(), x));
            }
            self.x[column - self.first_column] = rest;
            *end = factor.starts[column + 1] as usize - self.first_link;
        }
        let mut change = |column: usize, row: usize, change: &Link| {
            add(&mut self.links[ends[column] - usize::from(from_end[rows[row] as usize])], change);
        };
        let corner = tile::<C, C>(tails, &weights[..], head);
        for column in 0..C {
            add_to_pivot(&mut self.pivots[rows[head + column] as usize - self.first_column], &corner[column][column]);
            for (row, entry) in corner[column].iter().enumerate().skip(column + 1) {
                change(column, head + row, entry);
            }
        }
        let mut row = head + C;
        while row + 2 <= rows.len() {
            let changes = tile::<C, 2>(tails, &weights[..], row);
            for (column, [upper, lower]) in changes.iter().enumerate() {
                change(column, row, upper);
                change(column, row + 1, lower);
            }
            row += 2;
        }
        if row < rows.len() {
            let changes = tile::<C, 1>(tails, &weights[..], row);
            for (column, entries) in changes.iter().enumerate() {
                change(column, row, &entries[0]);
            }
        }
    }
}
