//! Where J has entries.

use std::sync::Arc;

use crate::figure::{Axis, Cell, Colour, Figure, Raster};
use crate::flow::Grid;
use crate::formatting::count;

const FINEST_SIDE: usize = 300;

/// In the file's order, and in the order of elimination.
pub fn figures(grid: &Grid) -> [Figure; 2] {
    let by_file = |slot: usize| grid.nodes[slot].bus as usize;
    [
        figure(grid, "pattern", "J, in the file's order", grid.case.buses.len(), &by_file),
        figure(grid, "pattern-ordered", "J, in the order of elimination", grid.nodes.len(), &|slot| slot),
    ]
}

fn figure(grid: &Grid, name: &str, title: &str, size: usize, place: &dyn Fn(usize) -> usize) -> Figure {
    let side = size.min(FINEST_SIDE);
    let mut cells: Vec<Option<Cell>> = vec![None; side * side];
    let links = grid.pattern().entries().flat_map(|(j, i)| [[i, j], [j, i]]).map(|ends| ends.map(|end| end as usize));
    for ends in links.chain((0..grid.nodes.len()).map(|slot| [slot; 2])) {
        let [row, column] = ends.map(|slot| place(slot) * side / size);
        cells[(side - 1 - row) * side + column]
            .get_or_insert(Cell { colour: Colour::Cost(230), label: "entries", value: 0.0 })
            .value += 1.0;
    }
    let edge = size as f64;
    let blocks = grid.nodes.len() + 2 * grid.pattern().entry_count();
    let keys =
        vec![(format!("{} of 2×2, for {}", count(blocks, "block"), count(grid.nodes.len(), "bus")), Colour::Cost(230))];
    let raster = Raster { bounds: [[0.0, edge]; 2], size: [side; 2], cells, value_name: "blocks", keys };
    let [x, y] = ["column", "row from the last"].map(|label| Axis::linear(label).between(0.0, edge));
    Figure { square: true, bare: true, raster: Some(Arc::new(raster)), ..Figure::new(name, title, x, y) }
}
