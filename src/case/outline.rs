//! Guesses a MATPOWER case's graph from its first tables, so that a helper can order it while the rest is read.

use super::builder::BusPositions;
use crate::sparse::{EarlyOrder, is_worth_sharing};

const STATUS_COLUMN: usize = 10;

#[derive(Default)]
pub struct Outline {
    /// How many, and where each stands.
    buses: Option<(usize, BusPositions)>,
    pub early_order: EarlyOrder,
}

impl Outline {
    pub fn see_table(&mut self, name: &str, cells: &[f64], columns: usize) {
        let rows = cells.chunks_exact(columns);
        if name == "bus" && is_worth_sharing(rows.len()) {
            let mut positions = BusPositions::with_room_for(rows.len());
            for (position, row) in rows.clone().enumerate() {
                positions.insert(row[0] as u32, position);
            }
            self.buses = Some((rows.len(), positions));
        } else if name == "branch"
            && columns > STATUS_COLUMN
            && let Some((buses, positions)) = self.buses.take()
        {
            let position = |number: f64| Some(positions.get(number as u32)? as u32);
            let live = rows.filter(|row| row[STATUS_COLUMN] > 0.0);
            let edges = live.filter_map(|row| Some([position(row[0])?, position(row[1])?]));
            self.early_order = EarlyOrder::start(buses, edges.collect());
        }
    }
}
