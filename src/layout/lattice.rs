//! Tidies a small layout into a one-line diagram: one bus to a cell, short branches, few crossings.

use super::graph::{Graph, Place, distance};

/// Cells for each bus, and the page's width to its height.
const ROOM: f32 = 2.0;
const SHAPE: f32 = 1.15;
/// Columns are this much further apart than rows, to leave room for labels.
pub const COLUMN_WIDTH: f32 = 1.45;
const TRIES_PER_BUS: usize = 900;
const CROSSING: f32 = 4.0;
/// A branch that passes through a bus's cell looks connected to it.
const GRAZING: f32 = 9.0;
/// Bars lie along the rows, so a branch within one row needs two bends.
const LEVEL: f32 = 0.6;

/// Lehmer's generator. A crate's might change, and with it every diagram.
struct Dice(u64);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0 = self.0 * 48_271 % 0x7fff_ffff;
        self.0 as usize % count
    }
}

fn cross(a: Place, b: Place, c: Place) -> f32 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

fn grazes([a, b]: [Place; 2], bus: Place) -> bool {
    let between = (0..2).all(|i| a[i].min(b[i]) <= bus[i] && bus[i] <= a[i].max(b[i]));
    between && bus != a && bus != b && cross(a, b, bus).abs() < 0.42 * distance(a, b)
}

/// All of the cost that depends on where this node is.
fn cost(graph: &Graph, edges: &[[usize; 2]], places: &[Place], node: usize) -> f32 {
    let here = places[node];
    let segments = || edges.iter().map(|edge| edge.map(|end| places[end]));
    let of_branch = |&next: &u32| {
        let there = places[next as usize];
        let crosses = |&[a, b]: &[Place; 2]| {
            cross(here, there, a) * cross(here, there, b) < 0.0 && cross(a, b, here) * cross(a, b, there) < 0.0
        };
        let grazed = places.iter().filter(|&&bus| grazes([here, there], bus)).count();
        let length = distance(here, there);
        0.35 * length * length
            + CROSSING * segments().filter(crosses).count() as f32
            + GRAZING * grazed as f32
            + if here[1] == there[1] { LEVEL } else { 0.0 }
    };
    graph.neighbours[node].iter().map(of_branch).sum::<f32>()
        + GRAZING * segments().filter(|&ends| grazes(ends, here)).count() as f32
}

/// Each node takes the free cell that is nearest to its place on the stretched page.
fn snap(places: &[Place], cells: &[Place], size: [usize; 2]) -> Vec<Place> {
    let ends = [0, 1]
        .map(|i| [f32::min, f32::max].map(|pick| places.iter().map(|place| place[i]).reduce(pick).unwrap_or(0.0)));
    let mut free = cells.to_vec();
    let take = |place: &Place| {
        let wanted =
            [0, 1].map(|i| (place[i] - ends[i][0]) / (ends[i][1] - ends[i][0]).max(1e-6) * (size[i] - 1) as f32);
        let nearest = (0..free.len()).min_by(|&a, &b| distance(free[a], wanted).total_cmp(&distance(free[b], wanted)));
        free.remove(nearest.unwrap_or(0))
    };
    places.iter().map(take).collect()
}

/// By threshold accepting: a move may raise the cost, by less and less.
pub fn tidy(graph: &Graph, places: &[Place]) -> Vec<Place> {
    let rows = (ROOM * places.len() as f32 / SHAPE).sqrt().ceil() as usize;
    let size = [(ROOM * places.len() as f32 / rows as f32).ceil() as usize, rows];
    let cells: Vec<Place> =
        (0..size[0] * size[1]).map(|cell| [(cell % size[0]) as f32, (cell / size[0]) as f32]).collect();
    let mut places = snap(places, &cells, size);
    let edges = graph.edges().collect::<Vec<_>>();
    let mut dice = Dice(1);
    let tries = TRIES_PER_BUS * places.len();
    for attempt in 0..tries {
        let node = dice.below(places.len());
        let to = [0, 1].map(|i| (places[node][i] + dice.below(5) as f32 - 2.0).clamp(0.0, (size[i] - 1) as f32));
        let from = places[node];
        let other = places.iter().position(|&place| place == to);
        let total = |places: &[Place]| {
            [Some(node), other].into_iter().flatten().map(|node| cost(graph, &edges, places, node)).sum::<f32>()
        };
        let put = |places: &mut [Place], own: Place, others: Place| {
            if let Some(other) = other {
                places[other] = others;
            }
            places[node] = own;
        };
        let allowed = total(&places)
            + 1.5 * CROSSING * (0.9 - attempt as f32 / tries as f32).max(0.0) * dice.below(100) as f32 / 100.0;
        put(&mut places, to, from);
        if total(&places) > allowed {
            put(&mut places, from, to);
        }
    }
    places.into_iter().map(|[x, y]| [COLUMN_WIDTH * x, y]).collect()
}
