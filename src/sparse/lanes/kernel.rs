//! The arithmetic of the factorisation, in lanes.

use crate::sparse::block::{Block, Pair, apply, subtract};
use crate::sparse::number::Lanes;

/// The blocks at (i, j) and (j, i), for i > j. On the diagonal, the pivot and then the right-hand side.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct LaneLink {
    pub lower: Block<Lanes>,
    pub upper: Block<Lanes>,
}

#[inline(always)]
pub fn product(a: &Block<Lanes>, b: &Block<Lanes>) -> Block<Lanes> {
    [
        [a[0][0] * b[0][0] + a[0][1] * b[1][0], a[0][0] * b[0][1] + a[0][1] * b[1][1]],
        [a[1][0] * b[0][0] + a[1][1] * b[1][0], a[1][0] * b[0][1] + a[1][1] * b[1][1]],
    ]
}

#[inline(always)]
fn plus(to: Block<Lanes>, [[a, b], [c, d]]: Block<Lanes>) -> Block<Lanes> {
    [[to[0][0] + a, to[0][1] + b], [to[1][0] + c, to[1][1] + d]]
}

#[inline(always)]
fn reduce(from: &mut Block<Lanes>, [first, second]: Block<Lanes>) {
    subtract(&mut from[0], first);
    subtract(&mut from[1], second);
}

/// Subtracts from the link between two rows what these columns of theirs send.
#[inline(always)]
pub fn send_to_link(target: &mut LaneLink, head: &[LaneLink], row: &[LaneLink]) {
    let mut lower = product(&row[0].lower, &head[0].upper);
    let mut upper = product(&head[0].lower, &row[0].upper);
    for (head, row) in head[1..].iter().zip(&row[1..]) {
        lower = plus(lower, product(&row.lower, &head.upper));
        upper = plus(upper, product(&head.lower, &row.upper));
    }
    reduce(&mut target.lower, lower);
    reduce(&mut target.upper, upper);
}

/// The same for a row's pivot and right-hand side.
#[inline(always)]
pub fn send_to_diagonal(target: &mut LaneLink, row: &[LaneLink], x: &[Pair<Lanes>]) {
    let mut sum = product(&row[0].lower, &row[0].upper);
    let mut rest = target.upper[0];
    subtract(&mut rest, apply(row[0].lower, x[0]));
    for (link, &x) in row[1..].iter().zip(&x[1..]) {
        sum = plus(sum, product(&link.lower, &link.upper));
        subtract(&mut rest, apply(link.lower, x));
    }
    reduce(&mut target.lower, sum);
    target.upper[0] = rest;
}
