//! A plot as data, drawn by both the window and the exporter.

pub mod animation;
pub mod axis;
pub mod colour;
pub mod explore;
pub mod export;
pub mod formula;
pub mod geometry;
pub mod grid;
pub mod look;
pub mod network;
#[cfg(test)]
pub mod outline;
pub mod plane;
pub mod projection;
pub mod request;
pub mod run;
pub mod slides;
pub mod spotlight;
#[cfg(test)]
mod tests;
pub mod tuning;
pub mod typeface;
pub mod view;

use std::sync::Arc;

pub use axis::Axis;
pub use colour::{Colour, ColourBar};
use network::Network;

use crate::solver::Settings;
use crate::study::plane::streamlines::Bounds;

/// In the axes' units. An infinite coordinate stands for that edge of the plot; NaN breaks a line.
pub type Point = [f64; 2];
pub const EDGE: f64 = f64::INFINITY;

#[derive(Clone, Debug, Default)]
pub struct Figure {
    /// For file names.
    pub name: String,
    pub title: String,
    /// One short line that says how to read it.
    pub subtitle: String,
    pub axes: [Axis; 2],
    /// Whether a unit is as long on one axis as on the other.
    pub square: bool,
    /// A map or a diagram, which has no axes.
    pub bare: bool,
    /// For a picture whose coordinates would tell the reader nothing.
    pub hides_axes: bool,
    pub raster: Option<Arc<Raster>>,
    pub network: Option<Arc<Network>>,
    /// For a map or a diagram: the settings of its run, and what the pointer can be on.
    pub subject: Option<(Box<Settings>, Arc<Network>)>,
    pub colour_bars: Vec<ColourBar>,
    /// Which case and settings made it, for an exported picture.
    pub caption: String,
    /// The width at which an exported picture will be printed.
    pub width_mm: Option<f64>,
    /// From back to front.
    pub series: Vec<Series>,
    /// A note that finds no room beside the earlier ones is left out.
    pub notes: Vec<Note>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stroke {
    None,
    Solid,
    Dashed,
    /// Solid, with arrowheads along it.
    Directed,
    /// Solid, with an arrowhead where it leaves the plot.
    Leaving,
    /// A convex area.
    Filled,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marker {
    Dot,
    Square,
    Triangle,
    Diamond,
    Ring,
    /// Only for what does not converge.
    Cross,
    Plus,
    Dash,
    /// These point off an edge.
    Left,
    Right,
    Up,
    Down,
}

impl Marker {
    /// For a radius of 1, with y downwards. A cross has the ends of its two strokes, and a circle none.
    pub fn corners(self) -> &'static [[f64; 2]] {
        match self {
            Self::Dot | Self::Ring => &[],
            Self::Square => &[[-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]],
            Self::Triangle => &[[0.0, -1.3], [1.2, 0.8], [-1.2, 0.8]],
            Self::Diamond => &[[0.0, -1.2], [1.2, 0.0], [0.0, 1.2], [-1.2, 0.0]],
            Self::Left => &[[-1.0, 0.0], [0.7, -0.9], [0.7, 0.9]],
            Self::Right => &[[1.0, 0.0], [-0.7, 0.9], [-0.7, -0.9]],
            Self::Up => &[[0.0, -1.0], [0.9, 0.7], [-0.9, 0.7]],
            Self::Down => &[[0.0, 1.0], [-0.9, -0.7], [0.9, -0.7]],
            Self::Plus => &[[-1.1, 0.0], [1.1, 0.0], [0.0, -1.1], [0.0, 1.1]],
            Self::Dash => &[[-1.1, 0.0], [0.0, 0.0], [0.0, 0.0], [1.1, 0.0]],
            Self::Cross => &[[-0.8, -0.8], [0.8, 0.8], [-0.8, 0.8], [0.8, -0.8]],
        }
    }
}

#[derive(Clone, Debug)]
pub struct Series {
    pub name: String,
    pub colour: Colour,
    pub opacity: f32,
    pub stroke: Stroke,
    pub marker: Option<Marker>,
    /// Scales the line and the markers.
    pub weight: f32,
    pub in_legend: bool,
    /// False for guides and shading, which have no place in a tooltip or a CSV file.
    pub is_data: bool,
    pub points: Vec<Point>,
    /// For each point, if for any.
    pub remarks: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Note {
    pub at: Point,
    pub text: String,
    pub colour: Colour,
    /// Which way the text lies from its point, rightwards and upwards, and by how many gaps.
    pub side: [i8; 2],
    /// It is left out unless there is a clear place right at its point.
    pub needs_room: bool,
    /// If its point is outside the plot, it stands where the line from here leaves.
    pub from: Option<Point>,
    /// A lesson speaks of something else.
    pub is_dim: bool,
}

/// A map of coloured cells, row by row from the start of each axis.
#[derive(Debug)]
pub struct Raster {
    pub bounds: Bounds,
    pub size: [usize; 2],
    pub cells: Vec<Option<Cell>>,
    pub value_name: &'static str,
    pub keys: Vec<(String, Colour)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell {
    pub colour: Colour,
    pub label: &'static str,
    /// NaN where the cell shows a coarser one's result.
    pub value: f32,
}

impl Raster {
    /// The cells as pixels. One that only shows a neighbour's result is striped, so that it cannot pass for measured.
    pub fn picture(&self) -> ([usize; 2], Vec<Option<Colour>>) {
        let scales = self.size.map(|side| if self.has_guesses() { (420 / side).max(1) } else { 1 });
        let size = [0, 1].map(|i| self.size[i] * scales[i]);
        let pixel = |index: usize| {
            let (x, y) = (index % size[0], index / size[0]);
            let cell = self.cells[y / scales[1] * self.size[0] + x / scales[0]]?;
            (!cell.value.is_nan() || (x + y) % 6 < 2).then_some(cell.colour)
        };
        (size, (0..size[0] * size[1]).map(pixel).collect())
    }

    fn has_guesses(&self) -> bool {
        self.cells.iter().flatten().any(|cell| cell.value.is_nan())
    }

    /// Adds the key for the stripes, if there are any.
    pub fn with_guesses_explained(mut self) -> Self {
        self.keys
            .extend(self.has_guesses().then(|| ("striped: not run, guessed from a neighbour".into(), Colour::Paper)));
        self
    }
}

impl Series {
    pub fn line(name: impl Into<String>, colour: Colour, points: impl IntoIterator<Item = Point>) -> Self {
        let name = name.into();
        Self {
            in_legend: !name.is_empty(),
            name,
            colour,
            opacity: 1.0,
            stroke: Stroke::Solid,
            marker: None,
            weight: 1.0,
            is_data: true,
            points: points.into_iter().collect(),
            remarks: Vec::new(),
        }
    }

    pub fn marks(
        name: impl Into<String>,
        colour: Colour,
        marker: Marker,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        Self { stroke: Stroke::None, marker: Some(marker), ..Self::line(name, colour, points) }
    }

    pub fn guide(points: impl IntoIterator<Item = Point>) -> Self {
        Self { stroke: Stroke::Dashed, weight: 0.7, is_data: false, ..Self::line("", Colour::Muted, points) }
    }

    pub fn area(name: &str, colour: Colour, corners: impl IntoIterator<Item = Point>) -> Self {
        Self { stroke: Stroke::Filled, opacity: 0.14, is_data: false, ..Self::line(name, colour, corners) }
    }

    /// The whole height of the plot, between two values of x.
    pub fn band(name: &str, colour: Colour, [from, to]: [f64; 2]) -> Self {
        Self::area(name, colour, [[from, -EDGE], [to, -EDGE], [to, EDGE], [from, EDGE]])
    }

    pub fn weighted(self, weight: f32) -> Self {
        Self { weight, ..self }
    }

    pub fn unlisted(self) -> Self {
        Self { in_legend: false, ..self }
    }
}

impl Note {
    pub fn new(at: Point, side: [i8; 2], colour: Colour, text: impl Into<String>) -> Self {
        Self { at, text: text.into(), colour, side, needs_room: false, from: None, is_dim: false }
    }
}

impl Figure {
    pub fn new(name: &str, title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { name: name.into(), title: title.into(), axes: [x, y], ..Self::default() }
    }

    pub fn shows_axes(&self) -> bool {
        !(self.bare || self.hides_axes)
    }

    /// A few faint ones, across the plot.
    pub fn has_grid_lines(&self) -> bool {
        self.shows_axes() && !self.square
    }

    pub fn add(&mut self, series: Series) {
        if !series.points.is_empty() {
            self.series.push(series);
        }
    }

    pub fn note(&mut self, at: Point, side: [i8; 2], colour: Colour, text: impl Into<String>) {
        self.notes.push(Note::new(at, side, colour, text));
    }

    pub fn note_if_room(&mut self, at: Point, side: [i8; 2], colour: Colour, text: impl Into<String>) {
        self.notes.push(Note { needs_room: true, ..Note::new(at, side, colour, text) });
    }

    /// With these words in place of any data.
    pub fn saying(mut self, words: impl Into<String>) -> Self {
        let middle = self.axes.each_ref().map(|axis| axis.value(axis.range[0].midpoint(axis.range[1])));
        self.series.clear();
        self.notes = vec![Note::new(middle, [0, 0], Colour::Muted, words)];
        self
    }

    /// For a figure that is out of date, and stands in until the new one arrives.
    pub fn faded(mut self) -> Self {
        self.notes.clear();
        for series in &mut self.series {
            series.opacity *= 0.3;
            series.is_data = false;
        }
        self
    }

    /// For a plot against the steps: its lines reach only this part of the way from step k − 1 to step k.
    pub fn draw_part_of_step(&mut self, k: usize, part: f64) {
        let [x, y] = &self.axes;
        for series in
            self.series.iter_mut().filter(|series| x.whole && series.is_data && series.stroke == Stroke::Solid)
        {
            for index in 1..series.points.len() {
                let [from, to] = [series.points[index - 1], series.points[index]];
                if from[0] + 1.0 == to[0] && to[0] == k as f64 {
                    let [start, end] = [from[1], to[1]].map(|value| y.position(value));
                    series.points[index] = [from[0] + part, y.value(start + part * (end - start))];
                }
            }
        }
    }

    /// A dashed line up the plot.
    pub fn upright(&mut self, x: f64, colour: Colour) {
        self.add(Series { colour, ..Series::guide([[x, -EDGE], [x, EDGE]]) });
    }

    /// Sets both axes to hold these points, with a margin.
    pub fn frame(&mut self, points: impl Iterator<Item = Point>, margin: f64) {
        let empty = [[f64::INFINITY, f64::NEG_INFINITY]; 2];
        // `min` and `max` take several times as long.
        let widened = |[low, high]: [f64; 2], at| [if at < low { at } else { low }, if at > high { at } else { high }];
        let ends = points.fold(empty, |ends, point| [widened(ends[0], point[0]), widened(ends[1], point[1])]);
        for (axis, [low, high]) in self.axes.iter_mut().zip(ends) {
            axis.range = axis::usable([low - margin, high + margin]);
        }
    }

    /// A dashed line across the plot, named at its left end.
    pub fn level(&mut self, y: f64, text: impl Into<String>) {
        self.add(Series::guide([[-EDGE, y], [EDGE, y]]));
        self.note([-EDGE, y], [1, 1], Colour::Muted, text);
    }

    /// Sets an axis to hold all the data.
    pub fn fit(&mut self, axis: usize) {
        let values = self.series.iter().filter(|series| series.is_data).flat_map(|series| &series.points);
        self.axes[axis].fit(values.map(|point| point[axis]));
    }

    /// Whether a note needs a backing to be read.
    pub fn is_crowded(&self) -> bool {
        self.raster.is_some()
            || self.bare
            || self.series.iter().map(|series| series.marker.map_or(0, |_| series.points.len())).sum::<usize>() > 1000
    }

    /// One pointless series for each entry.
    pub fn legend(&self) -> Vec<Series> {
        let mut entries: Vec<Series> = Vec::new();
        for series in self.series.iter().filter(|series| series.in_legend) {
            if entries.iter().all(|entry| entry.name != series.name) {
                let (name, weight) = (series.name.clone(), series.weight.clamp(0.9, 1.5));
                entries.push(Series { name, weight, points: Vec::new(), remarks: Vec::new(), ..*series });
            }
        }
        let keys = self.raster.iter().flat_map(|raster| &raster.keys);
        entries.extend(keys.map(|(name, colour)| Series { opacity: 1.0, ..Series::area(name, *colour, []) }));
        entries
    }
}

/// Points at even steps of a parameter, both ends included.
pub fn sampled([from, to]: [f64; 2], count: usize, point: impl Fn(f64) -> Point) -> impl Iterator<Item = Point> {
    (0..=count).map(move |index| point(from + (to - from) * index as f64 / count as f64))
}

pub fn unit_circle() -> impl Iterator<Item = Point> {
    sampled([0.0, std::f64::consts::TAU], 96, |angle| [angle.cos(), angle.sin()])
}
