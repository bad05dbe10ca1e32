//! Thousands of buses and branches as one layer of a figure, and what of them a view shows.

use std::sync::{Arc, OnceLock};

use num_complex::Complex32;

use super::colour::{Colour, Ramp};
use super::geometry::{Pixel, Viewport};
use crate::case::Case;
use crate::layout::Layout;

/// With no more buses than this in view, each gets its number.
const NUMBERED: usize = 250;

/// What stays the same from step to step. Buses and branches are in the case's order.
#[derive(Debug)]
pub struct Wiring {
    pub layout: Layout,
    pub numbers: Vec<u32>,
    pub branches: Vec<[u32; 2]>,
    pub in_service: Vec<bool>,
    /// Each branch's admittances over its rating, made when loadings are first asked for.
    pub rated_ports: OnceLock<Vec<[[Complex32; 2]; 2]>>,
}

/// `None` has no value to show.
#[derive(Debug)]
pub struct Network {
    pub wiring: Arc<Wiring>,
    pub ramp: Ramp,
    pub buses: Vec<Option<u8>>,
    pub branches: Vec<Option<u8>>,
}

/// A network in pixels.
pub struct Projection<'a> {
    network: &'a Network,
    pub pixels: Vec<[f32; 2]>,
    size: [f32; 2],
    /// How many buses are in view.
    pub count: usize,
}

impl Wiring {
    pub fn new(case: &Case, layout: Layout) -> Self {
        Self {
            layout,
            rated_ports: OnceLock::new(),
            numbers: case.buses.iter().map(|bus| bus.number).collect(),
            branches: case.branches.iter().map(|branch| [branch.from as u32, branch.to as u32]).collect(),
            in_service: case.branches.iter().map(|branch| branch.in_service).collect(),
        }
    }
}

impl Network {
    pub fn bus_colour(&self, level: Option<u8>) -> Colour {
        level.map_or(Colour::Rule, |level| Colour::Level(self.ramp, level))
    }

    /// Where marks crowd, the one with the highest rank shows. No two levels share one.
    pub fn rank(&self, level: u8) -> u8 {
        match (self.ramp, level) {
            (Ramp::Signed, 128..) => 2 * (level - 128),
            (Ramp::Signed, _) => 2 * (127 - level) + 1,
            _ => level,
        }
    }

    /// The buses in view with their numbers, if they are few.
    pub fn numbers(&self, view: &Viewport) -> Vec<(Pixel, String)> {
        let (layout, holds) = (&self.wiring.layout, |point: [f64; 2]| {
            (0..2).all(|i| (view.bounds[i][0]..view.bounds[i][1]).contains(&point[i]))
        });
        let shown: Vec<usize> =
            (0..layout.places.len()).filter(|&bus| holds(layout.point(bus))).take(NUMBERED + 1).collect();
        let label = |&bus: &usize| (view.pixel(layout.point(bus)), self.wiring.numbers[bus].to_string());
        if shown.len() > NUMBERED { Vec::new() } else { shown.iter().map(label).collect() }
    }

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
        (0.14 * (self.size[0] * self.size[1] / self.count.max(1) as f32).sqrt()).clamp(1.0, 5.5)
    }
}

/// A colour and an opacity.
pub fn branch_colour(level: Option<u8>) -> (Colour, f32) {
    level.map_or((Colour::Muted, 0.4), |level| (Colour::Level(Ramp::Strain, level), 1.0))
}
