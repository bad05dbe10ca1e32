//! Block LU on the fixed pattern, with no pivoting between blocks.
//!
//! Left-looking: column j of L and row j of U start as the matrix's, and each earlier column k with
//! an entry in row j subtracts L(i,k) U(k,j) and L(j,k) U(k,i). L has a unit diagonal, and the
//! diagonal of U is kept inverted. A column reads only its own subtree, so subtrees run in parallel,
//! and the order of its sums is fixed, so the bits do not depend on the threads.

use std::ops::Range;

use multiversion::multiversion;

use super::analysis::Analysis;
use super::block::{Block, Link, Pair, apply, inverse, product, subtract, transpose};
use super::matrix::Matrix;
use super::ordering::Plan;

pub struct Factors {
    pivots: Vec<Block>,
    links: Vec<Link>,
    /// For each thread of the plan: where each row is in the column being built.
    places: Vec<Vec<u32>>,
}

/// The storage of a run of columns.
struct Part<'a> {
    first_column: usize,
    first_link: usize,
    pivots: &'a mut [Block],
    links: &'a mut [Link],
    x: &'a mut [Pair],
}

impl Factors {
    pub fn new(analysis: &Analysis) -> Self {
        let Matrix { diagonal, links } = Matrix::zeros(&analysis.factor);
        Self { pivots: diagonal, links, places: Vec::new() }
    }

    /// Factorises `matrix` and, while the factors are in cache, turns `x` from b into A⁻¹ b.
    pub fn factorize_and_solve(&mut self, analysis: &Analysis, matrix: &Matrix, x: &mut [Pair], parallel: bool) {
        let threads = if parallel && analysis.plan.halves.is_some() { rayon::current_num_threads().min(8) } else { 1 };
        self.places.resize_with(if threads > 1 { 2 * threads } else { 1 }, || vec![0; x.len()]);
        let part = Part { first_column: 0, first_link: 0, pivots: &mut self.pivots, links: &mut self.links, x };
        follow(&analysis.plan, analysis, matrix, part, &mut self.places);
        backward(self, analysis, x);
    }

    pub fn solve(&self, analysis: &Analysis, x: &mut [Pair]) {
        for j in 0..x.len() {
            let solved = x[j];
            for (i, link) in self.column(analysis, j) {
                subtract(&mut x[i], apply(link.lower(), solved));
            }
        }
        backward(self, analysis, x);
    }

    pub fn solve_transposed(&self, analysis: &Analysis, x: &mut [Pair]) {
        for j in 0..x.len() {
            let solved = apply(transpose(self.pivots[j]), x[j]);
            x[j] = solved;
            for (i, link) in self.column(analysis, j) {
                subtract(&mut x[i], apply(transpose(link.upper()), solved));
            }
        }
        for j in (0..x.len()).rev() {
            for (i, link) in self.column(analysis, j) {
                let amount = apply(transpose(link.lower()), x[i]);
                subtract(&mut x[j], amount);
            }
        }
    }

    #[inline(always)]
    fn column(&self, analysis: &Analysis, j: usize) -> impl Iterator<Item = (usize, &Link)> {
        analysis.factor.of(j).iter().map(|&i| i as usize).zip(&self.links[analysis.factor.span(j)])
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn backward(factors: &Factors, analysis: &Analysis, x: &mut [Pair]) {
    for j in (0..x.len()).rev() {
        let mut rest = x[j];
        for (i, link) in factors.column(analysis, j) {
            subtract(&mut rest, apply(link.upper(), x[i]));
        }
        x[j] = apply(factors.pivots[j], rest);
    }
}

fn follow(plan: &Plan, analysis: &Analysis, matrix: &Matrix, mut part: Part, places: &mut [Vec<u32>]) {
    let mut remaining = plan.start..plan.end;
    if let Some([first, second]) = plan.halves.as_deref().filter(|_| places.len() > 1) {
        let (first_part, second_part) = part.split(analysis, second.start);
        let (first_places, second_places) = places.split_at_mut(places.len() / 2);
        rayon::join(
            || follow(first, analysis, matrix, first_part, first_places),
            || follow(second, analysis, matrix, second_part, second_places),
        );
        remaining.start = second.end;
    }
    eliminate(remaining, analysis, matrix, part, &mut places[0]);
}

impl Part<'_> {
    fn split(&mut self, analysis: &Analysis, column: usize) -> (Part<'_>, Part<'_>) {
        let (first_column, first_link) = (self.first_column, self.first_link);
        let link = analysis.factor.starts[column] as usize;
        let pivots = self.pivots.split_at_mut(column - first_column);
        let x = self.x.split_at_mut(column - first_column);
        let links = self.links.split_at_mut(link - first_link);
        (
            Part { first_column, first_link, pivots: pivots.0, links: links.0, x: x.0 },
            Part { first_column: column, first_link: link, pivots: pivots.1, links: links.1, x: x.1 },
        )
    }
}

// Without fused multiply-add, every processor gives the same bits.
#[multiversion(targets("x86_64+avx2"))]
fn eliminate(columns: Range<usize>, analysis: &Analysis, matrix: &Matrix, part: Part<'_>, places: &mut [u32]) {
    let Analysis { pattern, factor, rows, tails, .. } = analysis;
    let Part { first_column, first_link, pivots, links, x } = part;
    for j in columns {
        let span = factor.span(j);
        let (done, rest) = links.split_at_mut(span.start - first_link);
        let column = &mut rest[..span.len()];
        for (place, (&i, link)) in factor.of(j).iter().zip(column.iter_mut()).enumerate() {
            places[i as usize] = place as u32;
            *link = Link::default();
        }
        for (&i, link) in pattern.of(j).iter().zip(&matrix.links[pattern.span(j)]) {
            column[places[i as usize] as usize] = *link;
        }
        let mut pivot = matrix.diagonal[j];
        let mut forward = x[j - first_column];
        for (&k, &[entry, end]) in rows.of(j).iter().zip(&tails[rows.span(j)]) {
            let (entry, end) = (entry as usize, end as usize);
            let head = done[entry - first_link];
            let update = product(head.lower(), head.upper());
            subtract(&mut pivot[0], update[0]);
            subtract(&mut pivot[1], update[1]);
            subtract(&mut forward, apply(head.lower(), x[k as usize - first_column]));
            let weights = Weights::new(&head);
            let sources = &done[entry + 1 - first_link..end - first_link];
            if sources.len() == column.len() {
                // The same rows: most of the dense top of the tree needs no look-up.
                column.iter_mut().zip(sources).for_each(|(target, source)| weights.subtract(target, source));
            } else {
                for (&i, source) in factor.indices[entry + 1..end].iter().zip(sources) {
                    weights.subtract(&mut column[places[i as usize] as usize], source);
                }
            }
        }
        let pivot = inverse(pivot);
        for link in column {
            *link = Link::new(product(link.lower(), pivot), link.upper());
        }
        pivots[j - first_column] = pivot;
        x[j - first_column] = forward;
    }
}

/// U(k,j) and L(j,k), spread out to multiply the halves of a [`Link`].
struct Weights([[[f64; 4]; 2]; 2]);

impl Weights {
    #[inline(always)]
    fn new(Link(head): &Link) -> Self {
        let spread = |m: usize, c: usize| [head[m][2 + c], head[m][2 + c], head[m][c], head[m][c]];
        Self([[spread(0, 0), spread(1, 0)], [spread(0, 1), spread(1, 1)]])
    }

    #[inline(always)]
    fn subtract(&self, Link(target): &mut Link, &Link([a, b]): &Link) {
        for (half, [for_a, for_b]) in target.iter_mut().zip(&self.0) {
            for lane in 0..4 {
                half[lane] -= a[lane] * for_a[lane] + b[lane] * for_b[lane];
            }
        }
    }
}
