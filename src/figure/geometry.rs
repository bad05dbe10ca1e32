//! Lays a figure out in pixels, from the top left of its plot area, for any painter to draw.

use super::network::Network;
use super::{Colour, Figure, Note, Point, Series, Stroke};
use crate::study::plane::streamlines::Bounds;

/// With no more buses than this in view, each gets its number.
const NUMBERED: usize = 250;

pub type Pixel = [f64; 2];

/// Beyond this many markers in a series, those that would cover each other are drawn once.
const CROWD: usize = 1000;
const CROWD_CELL: f64 = 3.0;
const ARROW_SPACING: f64 = 130.0;
const ARROW_LENGTH: f64 = 5.0;

#[derive(Clone, Copy)]
pub struct Viewport<'a> {
    pub figure: &'a Figure,
    /// In positions.
    pub bounds: Bounds,
    pub size: Pixel,
}

/// A note by its top left corner.
pub struct Label {
    pub corner: Pixel,
    pub size: Pixel,
    pub text: String,
    pub colour: Colour,
    pub opacity: f32,
    /// There was no clear place for it.
    pub covers_a_line: bool,
}

/// What a legend draws for a series.
pub struct Sample {
    pub outline: Vec<Pixel>,
    pub paths: Vec<Vec<Pixel>>,
    pub markers: Vec<Pixel>,
}

impl Series {
    /// A sample 24 wide, from the middle of its left edge.
    pub fn sample(&self, [x, y]: Pixel) -> Sample {
        let line = (!matches!(self.stroke, Stroke::None | Stroke::Filled)).then(|| vec![[x, y], [x + 24.0, y]]);
        Sample {
            outline: vec![[x + 6.0, y - 6.0], [x + 24.0, y - 6.0], [x + 24.0, y + 6.0], [x + 6.0, y + 6.0]],
            paths: line.into_iter().collect(),
            markers: vec![[x + 12.0, y]],
        }
    }
}

impl<'a> Viewport<'a> {
    pub fn new(figure: &'a Figure, mut bounds: Bounds, size: Pixel) -> Self {
        let size = size.map(|side| side.max(1.0));
        if figure.square {
            let unit = (0..2).map(|i| (bounds[i][1] - bounds[i][0]) / size[i]).fold(0.0, f64::max);
            bounds =
                [0, 1].map(|i| [-0.5, 0.5].map(|part| bounds[i][0].midpoint(bounds[i][1]) + part * unit * size[i]));
        }
        Self { figure, bounds, size }
    }

    pub fn pixel(&self, point: Point) -> Pixel {
        let [x, y] = [0, 1].map(|i| {
            let [low, high] = self.bounds[i];
            match self.figure.axes[i].position(point[i]) {
                f64::INFINITY => 1.0,
                f64::NEG_INFINITY => 0.0,
                position => ((position - low) / (high - low)).clamp(-1e12, 1e12),
            }
        });
        [x * self.size[0], (1.0 - y) * self.size[1]]
    }

    pub fn position(&self, [x, y]: Pixel) -> [f64; 2] {
        let parts = [x / self.size[0], 1.0 - y / self.size[1]];
        [0, 1].map(|i| self.bounds[i][0] + parts[i] * (self.bounds[i][1] - self.bounds[i][0]))
    }

    fn holds(&self, pixel: Pixel) -> bool {
        (0..2).all(|i| (-1.0..=self.size[i] + 1.0).contains(&pixel[i]))
    }

    /// The corners of a filled series.
    pub fn outline(&self, series: &Series) -> Vec<Pixel> {
        series.points.iter().map(|&point| self.pixel(point).map(|part| part.clamp(-1e5, 1e5))).collect()
    }

    /// The visible pieces of a series' line, and its arrowheads.
    pub fn paths(&self, series: &Series) -> Vec<Vec<Pixel>> {
        let mut paths: Vec<Vec<Pixel>> = Vec::new();
        if matches!(series.stroke, Stroke::None | Stroke::Filled) {
            return paths;
        }
        for [from, to] in
            series.points.windows(2).filter_map(|pair| self.clip(self.pixel(pair[0]), self.pixel(pair[1])))
        {
            match paths.last_mut().filter(|path| path.last().is_some_and(|&end| distance(end, from) < 0.5)) {
                Some(path) if path.last().is_some_and(|&end| distance(end, to) < 0.4) => {}
                Some(path) => path.push(to),
                None => paths.push(vec![from, to]),
            }
        }
        if series.stroke == Stroke::Directed {
            let heads: Vec<_> = paths.iter().flat_map(|path| arrowheads(path)).collect();
            paths.extend(heads);
        }
        if series.stroke == Stroke::Leaving
            && let Some(outside) = series.points.iter().position(|&point| !self.holds(self.pixel(point)))
            && let Some(inside) = outside.checked_sub(1)
            && let [from, to] = [inside, outside].map(|index| self.pixel(series.points[index]))
            && let Some([from, tip]) = clip_to(self.size.map(|side| [1.0, side - 1.0]), from, to)
        {
            // What comes back into the plot after that would only be in the way.
            paths.truncate(1);
            paths.extend(arrowhead(from, tip, 1.8 * ARROW_LENGTH));
        }
        paths
    }

    /// The part of a segment that is inside the plot.
    pub fn clip(&self, from: Pixel, to: Pixel) -> Option<[Pixel; 2]> {
        clip_to(self.size.map(|side| [-2.0, side + 2.0]), from, to)
    }

    /// A marker at infinity moves in far enough to be seen.
    fn marker_pixel(&self, point: Point) -> Pixel {
        let pixel = self.pixel(point);
        [0, 1].map(|i| if point[i].is_infinite() { pixel[i].min(self.size[i] - 6.0).max(6.0) } else { pixel[i] })
    }

    pub fn markers(&self, series: &Series) -> Vec<Pixel> {
        let visible = series.points.iter().map(|&point| self.marker_pixel(point)).filter(|&pixel| self.holds(pixel));
        if series.points.len() <= CROWD {
            return visible.collect();
        }
        let [columns, rows] = self.size.map(|side| (side / CROWD_CELL) as usize + 2);
        let mut taken = vec![false; columns * rows];
        let cell = |[x, y]: Pixel| (y / CROWD_CELL) as usize * columns + (x / CROWD_CELL) as usize;
        visible.filter(|&pixel| !std::mem::replace(&mut taken[cell(pixel)], true)).collect()
    }

    /// The data point nearest to a pixel, within `reach`: its series and its index.
    pub fn nearest(&self, pixel: Pixel, reach: f64) -> Option<(&'a Series, usize)> {
        let data = self.figure.series.iter().rev().filter(|series| series.is_data);
        let points = data.flat_map(|series| (0..series.points.len()).map(move |index| (series, index)));
        let measured =
            points.map(|(series, index)| (distance(self.marker_pixel(series.points[index]), pixel), series, index));
        measured
            .filter(|entry| entry.0 <= reach)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, series, index)| (series, index))
    }

    /// The notes that fit, moved inside the plot. `measure` gives the size of a text.
    pub fn labels(&self, measure: impl Fn(&str) -> Pixel) -> Vec<Label> {
        const GAP: Pixel = [5.0, 3.0];
        let lines = self.lines_to_avoid();
        let notes = self.figure.notes.iter().map(|note| {
            (
                self.anchor(note, measure(&note.text)[1]),
                note.side,
                (note.colour, if note.is_dim { 0.5 } else { 1.0 }),
                note.text.clone(),
                note.at.map(f64::is_infinite),
                note.needs_room,
            )
        });
        let numbers = self.figure.network.iter().flat_map(|network| self.bus_numbers(network));
        let mut labels: Vec<Label> = Vec::new();
        for (at, [right, up], (colour, opacity), text, is_at_edge, needs_room) in
            notes.chain(numbers.map(|(at, text)| (at, [1, 1], (Colour::Muted, 1.0), text, [false; 2], false)))
        {
            let size = measure(&text);
            let may_turn = is_at_edge == [false; 2];
            // One that names a line across the plot slides along it. Any other at the edge moves up or down.
            let is_on = |series: &Series| {
                series.stroke == Stroke::Dashed
                    && series.points.len() == 2
                    && series.points.iter().all(|&end| end[0].is_infinite() && self.pixel(end)[1] == at[1])
            };
            let names_a_band = self.figure.series.iter().any(|series| {
                series.stroke == Stroke::Filled && series.points.iter().any(|&corner| self.pixel(corner) == at)
            });
            let (stride, tries) = match (may_turn, self.figure.series.iter().any(is_on)) {
                (true, _) => ([0.6 * size[1]; 2], if self.figure.is_crowded() { 1 } else { 4 }),
                (false, true) => ([1.5 * size[1], 0.0], 24),
                (false, false) => ([0.0, size[1]], if names_a_band { (self.size[1] / size[1]) as u32 } else { 6 }),
            };
            let corner = |side: [i8; 2], further: f64| {
                let side = [f64::from(side[0]), -f64::from(side[1])];
                [0, 1].map(|i| {
                    (at[i]
                        + side[i] * (GAP[i] + further * stride[i])
                        + (side[i].clamp(-1.0, 1.0) - 1.0) * size[i] / 2.0)
                        .min(self.size[i] - size[i] - 2.0)
                        .max(2.0)
                })
            };
            let is_free = |corner: &Pixel| {
                let apart = |other: &Label, i: usize| {
                    corner[i] >= other.corner[i] + other.size[i] + GAP[i] - 2.0
                        || other.corner[i] >= corner[i] + size[i] + GAP[i] - 2.0
                };
                labels.iter().all(|other| apart(other, 0) || apart(other, 1))
            };
            let is_clear = |corner: &Pixel| {
                // The letters do not fill the height of their line.
                let area = [[corner[0], corner[0] + size[0]], [corner[1] + 0.15 * size[1], corner[1] + 0.85 * size[1]]];
                lines.iter().all(|&[from, to]| clip_to(area, from, to).is_none())
            };
            let sides = [
                [right, up],
                // At the top or the foot of an upright line, it can only change sides.
                if is_at_edge == [false, true] { [-right, up] } else { [right, -up] },
                [-right, up],
                [-right, -up],
                [0, 1],
                [0, -1],
                [1, 0],
                [-1, 0],
                [1, 1],
                [-1, 1],
                [1, -1],
                [-1, -1],
            ];
            // Beside its point if it can be, and otherwise a little further off.
            let places = (0..tries).flat_map(|lines| {
                sides
                    .into_iter()
                    .take(if may_turn { sides.len() } else { 2 })
                    .map(move |side| corner(side, f64::from(lines)))
            });
            // A long name at the start of a steep curve is clear only if it moves sideways.
            let sideways = (1..tries).filter(|_| may_turn).flat_map(|heights| {
                sides.map(|side| corner(side, 0.0)).into_iter().take(2).filter_map(move |[x, y]| {
                    let x = x + f64::from(right) * f64::from(heights) * size[1];
                    (2.0..self.size[0] - size[0]).contains(&x).then_some([x, y])
                })
            });
            let places = places.chain(sideways);
            let nearest = if may_turn { 4 } else { 1 };
            let clear = places.take(if needs_room { nearest } else { usize::MAX }).filter(is_free).find(is_clear);
            let crowded =
                || if needs_room { None } else { sides[..2].iter().map(|&side| corner(side, 0.0)).find(is_free) };
            let chosen = clear.or_else(crowded);
            if let Some(corner) = chosen
                && self.holds(at)
                && size[0] < self.size[0]
            {
                labels.push(Label { corner, size, text, colour, opacity, covers_a_line: clear.is_none() });
            }
        }
        labels
    }

    /// Far enough inside the plot for a text of this height above it.
    fn anchor(&self, note: &Note, height: f64) -> Pixel {
        let at = self.pixel(note.at);
        let inside = [[8.0, self.size[0] - 8.0], [height + 6.0, self.size[1] - 8.0]];
        let exit = note.from.filter(|_| !self.holds(at)).map(|from| {
            let from = self.pixel(from);
            clip_to(inside, from, at).map_or(from, |[_, exit]| exit)
        });
        exit.unwrap_or(at)
    }

    /// The segments of the data, and a cross on each of its marks, unless they are too many to keep clear of.
    fn lines_to_avoid(&self) -> Vec<[Pixel; 2]> {
        let wanted = |series: &&Series| {
            let is_level = series.stroke == Stroke::Dashed && series.points.iter().all(|end| end[0].is_infinite());
            let is_upright =
                series.stroke != Stroke::Filled && matches!(series.points[..], [_, top] if top[1].is_infinite());
            (series.is_data || is_level || is_upright || self.figure.bare)
                && series.stroke != Stroke::None
                && series.points.len() <= CROWD
        };
        let of_series = |series: &'a Series| {
            // A thick line is avoided by its two edges.
            let edges: &[f64] = if series.weight > 3.0 { &[-4.5, 4.5] } else { &[0.0] };
            let middles =
                series.points.windows(2).filter_map(|pair| self.clip(self.pixel(pair[0]), self.pixel(pair[1])));
            middles.flat_map(move |ends| edges.iter().map(move |shift| ends.map(|[x, y]| [x, y + shift])))
        };
        let lines = self.figure.series.iter().filter(wanted).flat_map(of_series);
        let off_scale =
            self.figure.series.iter().filter(|series| series.marker.is_some() && series.points.len() <= CROWD);
        let marks = off_scale.filter(|series| series.is_data).flat_map(|series| &series.points);
        let across = |&point: &Point| {
            let [x, y] = self.marker_pixel(point);
            [-3.5, 3.5].map(|rise| [[x - 3.5, y - rise], [x + 3.5, y + rise]])
        };
        lines.chain(marks.flat_map(across)).take(4 * CROWD).collect()
    }

    /// The buses in view with their numbers, if they are few.
    fn bus_numbers(&self, network: &Network) -> Vec<(Pixel, String)> {
        let layout = &network.wiring.layout;
        let holds = |point: [f64; 2]| (0..2).all(|i| (self.bounds[i][0]..self.bounds[i][1]).contains(&point[i]));
        let shown: Vec<usize> =
            (0..layout.places.len()).filter(|&bus| holds(layout.point(bus))).take(NUMBERED + 1).collect();
        let label = |&bus: &usize| (self.pixel(layout.point(bus)), network.wiring.numbers[bus].to_string());
        if shown.len() > NUMBERED { Vec::new() } else { shown.iter().map(label).collect() }
    }
}

/// The part of a segment that is inside an area, by Liang and Barsky's method.
fn clip_to(area: Bounds, from: Pixel, to: Pixel) -> Option<[Pixel; 2]> {
    let mut enter = 0.0f64;
    let mut leave = 1.0f64;
    for i in 0..2 {
        let span = Some(to[i] - from[i]).filter(|span| !span.is_nan())?;
        let [a, b] = area[i].map(|edge| (edge - from[i]) / span);
        enter = enter.max(a.min(b));
        leave = leave.min(a.max(b));
    }
    (enter <= leave).then(|| [enter, leave].map(|part| [0, 1].map(|i| from[i] + part * (to[i] - from[i]))))
}

fn distance(a: Pixel, b: Pixel) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

fn arrowhead(from: Pixel, tip: Pixel, size: f64) -> Option<Vec<Pixel>> {
    let length = Some(distance(from, tip)).filter(|&length| length > 0.0)?;
    let [x, y] = [0, 1].map(|i| (from[i] - tip[i]) / length * size);
    let barb = |turn: f64| [tip[0] + x - turn * y, tip[1] + y + turn * x];
    Some(vec![barb(0.55), tip, barb(-0.55)])
}

fn arrowheads(path: &[Pixel]) -> Vec<Vec<Pixel>> {
    let mut travelled = 0.8 * ARROW_SPACING;
    let head = |pair: &[Pixel]| {
        let tip = pair[1];
        let length = distance(pair[0], pair[1]);
        travelled += length;
        if travelled < ARROW_SPACING || length == 0.0 {
            return None;
        }
        travelled = 0.0;
        arrowhead(pair[0], tip, ARROW_LENGTH)
    };
    path.windows(2).filter_map(head).collect()
}
