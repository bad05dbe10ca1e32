//! A place for every bus, from what is given and what is laid out.

use std::collections::VecDeque;
use std::sync::Arc;

use foldhash::HashMap;

use super::graph::{Graph, Place, distance, spiral};
use super::{lattice, stress};
use crate::case::{Case, Positions};
use crate::formatting::rounded;

/// Up to this many buses are drawn as a one-line diagram.
pub const DIAGRAM_BUSES: usize = 120;
/// Beyond this, tidying a diagram would take long, and gain nothing.
const DIAGRAM_BRANCHES: usize = 400;

/// Up to so many buses, a new case is laid out afresh after each edit.
pub const GROWN_BUSES: usize = 24;

#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    /// By position in the case, from `origin`, since single precision cannot hold a map's own coordinates.
    pub places: Arc<[Place]>,
    pub origin: [f64; 2],
    /// About how far apart neighbouring buses are.
    pub unit: f32,
}

impl Layout {
    /// `report` sees a large layout as it improves, and ends the work by returning false.
    pub fn new(case: &Case, given: &Positions, mut report: impl FnMut(Self) -> bool) -> Self {
        let (graph, by_number): (_, HashMap<u32, [f64; 2]>) = (Graph::of(case), given.places.iter().copied().collect());
        let known: Vec<_> = case.buses.iter().map(|bus| by_number.get(&bus.number).copied()).collect();
        if known.iter().any(Option::is_some) {
            return Self::around(&graph, &known, given.geographic);
        }
        let laid_out = |places: &[Place]| Self { places: places.into(), origin: [0.0; 2], unit: 1.0 };
        if graph.size() <= DIAGRAM_BUSES && graph.edges().count() <= DIAGRAM_BRANCHES {
            let joined = graph.connected();
            return laid_out(&lattice::tidy(&joined, &stress::lay_out(&joined, |_| true)));
        }
        laid_out(&stress::lay_out(&graph.connected(), |places| report(laid_out(places))))
    }

    fn around(graph: &Graph, known: &[Option<[f64; 2]>], geographic: bool) -> Self {
        let count = known.iter().flatten().count() as f64;
        let middle = [0, 1].map(|i| known.iter().flatten().map(|place| place[i]).sum::<f64>() / count);
        let scales = [if geographic { libm::cos(middle[1].to_radians()) } else { 1.0 }, 1.0];
        let known: Vec<_> = known
            .iter()
            .map(|place| place.map(|place| [0, 1].map(|i| ((place[i] - middle[i]) * scales[i]) as f32)))
            .collect();
        let mut lengths: Vec<f32> = graph
            .edges()
            .filter_map(|[a, b]| Some(distance(known[a]?, known[b]?)))
            .filter(|&length| length > 0.0)
            .collect();
        lengths.sort_by(f32::total_cmp);
        let unit = lengths.get(lengths.len() / 4).copied().unwrap_or(1.0);
        // The buses of one substation part as the map is zoomed in. A diagram needs room for each.
        let mut sharing = HashMap::<[u32; 2], usize>::default();
        let gap = unit * if graph.size() <= DIAGRAM_BUSES { 1.0 } else { 0.12 };
        let mut apart = |place: Place| {
            let earlier = sharing.entry(place.map(f32::to_bits)).and_modify(|count| *count += 1).or_default();
            [0, 1].map(|i| place[i] + gap * spiral(*earlier)[i])
        };
        let known = known.into_iter().map(|place| place.map(&mut apart)).collect();
        Self { places: fill_in(graph, known, unit).into(), origin: [0, 1].map(|i| middle[i] * scales[i]), unit }
    }

    pub fn point(&self, bus: usize) -> [f64; 2] {
        [0, 1].map(|i| self.origin[i] + f64::from(self.places[bus][i]))
    }

    /// For the same case after edits, which may have added buses, and with some buses put elsewhere.
    pub fn adjusted(&self, case: &Case, moved: impl Iterator<Item = (u32, [f64; 2])>) -> Self {
        // A grid that is made from nothing has no drawing to keep.
        let grown = (self.places.len() == 1 && case.buses.len() <= GROWN_BUSES)
            .then(|| Self::new(case, &Positions::default(), |_| true));
        let places = grown.as_ref().map_or(&self.places, |grown| &grown.places);
        let mut known: Vec<_> = (0..case.buses.len()).map(|bus| places.get(bus).copied()).collect();
        for (position, point) in moved.filter_map(|(bus, point)| Some((case.position_of(bus)?, point))) {
            known[position] = Some([0, 1].map(|i| (point[i] - self.origin[i]) as f32));
        }
        let places = known
            .iter()
            .copied()
            .collect::<Option<Vec<_>>>()
            .unwrap_or_else(|| fill_in(&Graph::of(case), known, self.unit));
        Self { places: places.into(), ..*self }
    }

    /// A spot for a new bus: the nearest to `near`, a whole number of units away, that no bus is close to.
    pub fn free_point(&self, near: usize) -> [f64; 2] {
        let place = free_place(self.places[near], self.places.iter().copied(), self.unit);
        [0, 1].map(|i| self.origin[i] + f64::from(place[i]))
    }

    pub fn positions(&self, case: &Case) -> Positions {
        let round = |value: f64| rounded(value, 8);
        Positions {
            places: case.buses.iter().enumerate().map(|(row, bus)| (bus.number, self.point(row).map(round))).collect(),
            geographic: false,
        }
    }
}

fn free_place(near: Place, taken: impl Iterator<Item = Place> + Clone, unit: f32) -> Place {
    let ring = |reach: i16| {
        (-reach..=reach).flat_map(move |down| [[reach - down.abs(), down], [down.abs() - reach, down]]).rev()
    };
    // Bars lie along the rows, so the diagonals come first.
    let spots = [[1, 1], [-1, 1]].into_iter().chain((1..12).flat_map(ring)).map(|[right, down]| {
        [near[0] + lattice::COLUMN_WIDTH * unit * f32::from(right), near[1] - unit * f32::from(down)]
    });
    spots.into_iter().find(|&spot| taken.clone().all(|place| distance(place, spot) > 0.9 * unit)).unwrap_or(near)
}

/// Puts each bus that has no place beside a neighbour that has.
fn fill_in(graph: &Graph, mut places: Vec<Option<Place>>, unit: f32) -> Vec<Place> {
    let graph = graph.connected();
    let is_small = places.len() <= DIAGRAM_BUSES;
    let mut placed: VecDeque<(usize, Place)> =
        places.iter().enumerate().filter_map(|(bus, place)| Some((bus, (*place)?))).collect();
    while let Some((bus, near)) = placed.pop_front() {
        for next in graph.neighbours[bus].iter().map(|&next| next as usize) {
            if places[next].is_none() {
                let place = match is_small {
                    true => free_place(near, places.iter().flatten().copied(), unit),
                    false => [0, 1].map(|i| near[i] + 0.3 * unit * spiral(next % 13 + 1)[i]),
                };
                placed.push_back((next, *places[next].insert(place)));
            }
        }
    }
    places.into_iter().map(Option::unwrap_or_default).collect()
}
