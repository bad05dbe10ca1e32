//! Spreads the lines of a flow evenly over a plane.

use crate::study::batch::lattice::Lattice;

/// The least and the greatest value on each of two axes.
pub type Bounds = [[f64; 2]; 2];
type Point = [f64; 2];

/// Along each side. No two lines share a cell.
const CELLS: usize = 30;

pub fn cell_size(bounds: Bounds) -> [f64; 2] {
    bounds.map(|[low, high]| (high - low) / CELLS as f64)
}

/// `follow` gives the points from a start, back in time and forward. The lines run forward.
pub fn spread<I: IntoIterator<Item = Point>>(
    bounds: Bounds,
    mut follow: impl FnMut(Point) -> [I; 2],
) -> Vec<Vec<Point>> {
    let size = cell_size(bounds);
    let cell_of = |point: Point| {
        let [x, y] = [0, 1].map(|i| (point[i] - bounds[i][0]) / size[i]);
        [x, y].iter().all(|part| (0.0..CELLS as f64).contains(part)).then(|| y as usize * CELLS + x as usize)
    };
    let mut taken = [false; CELLS * CELLS];
    let mut lines = Vec::new();
    for seed in Lattice([CELLS; 2]).coarse_to_fine().into_iter().take(CELLS * CELLS / 4) {
        if taken[seed as usize] {
            continue;
        }
        let place = [seed as usize % CELLS, seed as usize / CELLS];
        let start = [0, 1].map(|i| bounds[i][0] + (place[i] as f64 + 0.5) * size[i]);
        let free = |point: &Point| cell_of(*point).is_some_and(|cell| !taken[cell]);
        let [mut line, forward] = follow(start).map(|half| half.into_iter().take_while(free).collect::<Vec<_>>());
        line.reverse();
        line.pop();
        line.extend(forward);
        if line.len() > 12 {
            for cell in line.iter().filter_map(|&point| cell_of(point)) {
                taken[cell] = true;
            }
            lines.push(line);
        }
    }
    lines
}
