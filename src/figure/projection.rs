//! What a view shows of a network.

use super::colour::Colour;
use super::geometry::{Pixel, Viewport};
use super::network::Network;

/// A network in pixels.
pub struct Projection<'a> {
    network: &'a Network,
    pub pixels: Vec<[f32; 2]>,
    size: [f32; 2],
    /// How many buses are in view.
    pub count: usize,
}

impl Network {
    pub fn project(&self, view: &Viewport) -> Projection<'_> {
        let layout = &self.wiring.layout;
        let scale = [0, 1].map(|i| (view.size[i] / (view.bounds[i][1] - view.bounds[i][0])) as f32);
        let corner =
            [view.bounds[0][0] - layout.origin[0], view.bounds[1][1] - layout.origin[1]].map(|edge| edge as f32);
        let pixels =
            layout.places.iter().map(|[x, y]| [(x - corner[0]) * scale[0], (corner[1] - y) * scale[1]]).collect();
        let mut projection = Projection { network: self, pixels, size: view.size.map(|side| side as f32), count: 0 };
        projection.count = projection.buses().count();
        projection
    }
}

impl Projection<'_> {
    fn holds(&self, [x, y]: [f32; 2]) -> bool {
        (x >= 0.0) & (y >= 0.0) & (x < self.size[0]) & (y < self.size[1])
    }

    /// The buses in view.
    pub fn buses(&self) -> impl Iterator<Item = usize> {
        (0..self.pixels.len()).filter(|&bus| self.holds(self.pixels[bus]))
    }

    /// The same with their colours, from back to front.
    pub fn dots(&self) -> Vec<(Pixel, Colour)> {
        let mut buses: Vec<usize> = self.buses().collect();
        buses.sort_by_key(|&bus| self.network.buses[bus].map(|level| self.network.rank(level)));
        buses
            .into_iter()
            .map(|bus| (self.pixels[bus].map(f64::from), self.network.bus_colour(self.network.buses[bus])))
            .collect()
    }

    /// The branches in service that may cross the view, with their ends and levels.
    pub fn branches(&self) -> impl Iterator<Item = ([[f32; 2]; 2], Option<u8>)> {
        let Network { wiring, branches, .. } = self.network;
        let crosses = |[a, b]: &[[f32; 2]; 2]| {
            (0..2).all(|i| (a[i] >= 0.0 || b[i] >= 0.0) && (a[i] < self.size[i] || b[i] < self.size[i]))
        };
        let live = wiring.branches.iter().zip(branches).zip(&wiring.in_service).filter(|(_, live)| **live);
        live.map(|((ends, &level), _)| (ends.map(|end| self.pixels[end as usize]), level))
            .filter(move |(ends, _)| crosses(ends))
    }

    /// Dots grow as they get more room.
    pub fn radius(&self) -> f32 {
        self.radius_at(1.0)
    }

    /// The same in pixels, for a view that is measured in the pixels of a finer screen.
    pub fn radius_at(&self, pixels_per_point: f32) -> f32 {
        let room = (self.size[0] * self.size[1] / self.count.max(1) as f32).sqrt();
        (0.14 * room).min(5.5 * pixels_per_point).max(pixels_per_point.max(1.0))
    }
}
