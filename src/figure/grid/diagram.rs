//! A one-line diagram: bars, with branches, generators, loads and shunts standing on them.
//!
//! Lengths are in the layout's unit, the distance between neighbouring buses.

use std::f64::consts::TAU;

use super::before::signed;
use super::shading::Moment;
use crate::case::edit::Item;
use crate::case::{Branch, Case};
use crate::figure::network::{Network, branch_colour};
use crate::figure::{Colour, Figure, Point, Series, Stroke, sampled};
use crate::formatting::typeset;

const STUB: f64 = 0.13;
const RADIUS: f64 = 0.085;
/// Up to this many buses, there is room for voltages and flows in figures.
const ANNOTATED: usize = 15;

#[derive(Clone, Copy, PartialEq)]
enum Fitting {
    /// A branch, and which of its ends.
    Branch(usize, usize),
    Generator(usize),
    Load,
    Shunt,
}

/// Where a fitting meets its bar, and whether it goes up (1) or down (−1).
#[derive(Clone, Copy, Default)]
struct Foot(Point, f64);

pub struct Diagram<'a> {
    moment: Moment<'a>,
    network: &'a Network,
    case: &'a Case,
    unit: f64,
    bars: Vec<[Point; 2]>,
    fittings: Vec<(usize, Fitting, Foot)>,
    routes: Vec<[Point; 4]>,
}

/// The item whose segment is nearest to `point`, within `reach`.
pub fn nearest(segments: impl Iterator<Item = (Item, [Point; 2])>, point: Point, reach: f64) -> Option<Item> {
    let squared = |[from, to]: [Point; 2]| {
        let [along, out] = [to, point].map(|end| [end[0] - from[0], end[1] - from[1]]);
        let part = ((along[0] * out[0] + along[1] * out[1]) / (along[0] * along[0] + along[1] * along[1] + 1e-30))
            .clamp(0.0, 1.0);
        (out[0] - part * along[0]).powi(2) + (out[1] - part * along[1]).powi(2)
    };
    let near = segments.map(|(item, ends)| (item, squared(ends))).filter(|entry| entry.1 < reach * reach);
    near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|entry| entry.0)
}

fn stroke(colour: Colour, weight: f32, points: impl IntoIterator<Item = Point>) -> Series {
    Series { is_data: false, ..Series::line("", colour, points).weighted(weight) }
}

fn circle([x, y]: Point, radius: f64) -> impl Iterator<Item = Point> {
    sampled([0.0, TAU], 24, move |angle| [x + radius * angle.cos(), y - radius * angle.sin()])
}

fn filled(colour: Colour, corners: impl IntoIterator<Item = Point>) -> Series {
    Series { opacity: 1.0, ..Series::area("", colour, corners) }
}

/// Pointing along `[x, y]`, whose length is its size.
fn arrowhead(colour: Colour, centre: Point, [x, y]: Point) -> Series {
    let corner = |[along, across]: Point| [centre[0] + along * x - across * y, centre[1] + along * y + across * x];
    filled(colour, [[1.0, 0.0], [-0.8, -0.65], [-0.8, 0.0], [-0.8, 0.65], [1.0, 0.0]].map(corner))
}

impl<'a> Diagram<'a> {
    pub fn new(moment: Moment<'a>, network: &'a Network) -> Self {
        let case = &moment.run.grid.case;
        let unit = network.wiring.layout.unit.into();
        let mut diagram = Self {
            moment,
            network,
            case,
            unit,
            bars: Vec::new(),
            fittings: Vec::new(),
            routes: vec![[[0.0; 2]; 4]; case.branches.len()],
        };
        for bus in 0..case.buses.len() {
            diagram.fit_out(bus);
        }
        for &(_, fitting, foot) in &diagram.fittings {
            if let Fitting::Branch(row, end) = fitting {
                (diagram.routes[row][3 * end], diagram.routes[row][1 + end]) = (foot.0, diagram.out(foot, 0.0, STUB));
            }
        }
        diagram
    }

    /// A point beside a fitting's foot, and away from its bar.
    fn out(&self, Foot([x, y], way): Foot, beside: f64, away: f64) -> Point {
        [x + beside * self.unit, y + way * away * self.unit]
    }

    /// Shares a bar's two sides among its fittings, in the order that keeps them from crossing.
    fn fit_out(&mut self, bus: usize) {
        let (layout, record) = (&self.network.wiring.layout, &self.case.buses[bus]);
        let here = layout.point(bus);
        let mut sides = [Vec::new(), Vec::new()];
        for (row, branch) in self.case.branches.iter().enumerate() {
            for (end, other) in [(branch.from, branch.to), (branch.to, branch.from)]
                .into_iter()
                .enumerate()
                .filter(|(_, ends)| ends.0 == bus)
                .map(|(end, ends)| (end, ends.1))
            {
                let [right, up] = [0, 1].map(|i| (layout.point(other)[i] - here[i]) / self.unit);
                // Parallel branches nest, so their order is mirrored where both ends are on one side.
                let nesting = row as f64 * 1e-6 * if up.abs() < 0.3 { right.signum() } else { 1.0 };
                sides[usize::from(up < -0.3)]
                    .push(((right / up.abs().max(0.1)).atan() + nesting, Fitting::Branch(row, end)));
            }
        }
        let generator = (0..self.case.generators.len())
            .filter(|&row| self.case.generators[row].bus == bus)
            .min_by_key(|&row| !self.case.generators[row].running);
        let has = |amounts: [f64; 2], fitting| (amounts != [0.0; 2]).then_some((fitting, 1));
        let others = [
            generator.map(|row| (Fitting::Generator(row), 0)),
            has([record.load_mw, record.load_mvar], Fitting::Load),
            has([record.shunt_mw, record.shunt_mvar], Fitting::Shunt),
        ];
        for (fitting, usual) in others.into_iter().flatten() {
            let side = if sides[usual].len() > sides[1 - usual].len() { 1 - usual } else { usual };
            // It stands at the end that the branches lean away from.
            let lean: f64 = sides[side].iter().map(|entry| entry.0).sum();
            sides[side].push((if lean > 0.0 { -2.0 } else { 2.0 }, fitting));
        }
        let half = self.unit * (0.1 * sides[0].len().max(sides[1].len()) as f64).clamp(0.2, 0.4);
        self.bars.push([-half, half].map(|end| [here[0] + end, here[1]]));
        for (mut fittings, way) in sides.into_iter().zip([1.0, -1.0]) {
            fittings.sort_by(|a, b| a.0.total_cmp(&b.0));
            let x = |index: usize| here[0] + half * ((2 * index + 1) as f64 / fittings.len() as f64 - 1.0);
            self.fittings.extend(
                fittings.iter().enumerate().map(|(index, entry)| (bus, entry.1, Foot([x(index), here[1]], way))),
            );
        }
    }

    pub fn item_at(&self, point: Point, reach: f64) -> Option<Item> {
        let bars = self.bars.iter().enumerate().map(|(bus, &ends)| (Item::Bus(bus), ends));
        let fittings = self.fittings.iter().filter_map(|&(bus, fitting, foot)| {
            let item = match fitting {
                Fitting::Branch(..) => return None,
                Fitting::Generator(row) => Item::Generator(row),
                Fitting::Load | Fitting::Shunt => Item::Bus(bus),
            };
            Some((item, [STUB, STUB + 2.0 * RADIUS].map(|away| self.out(foot, 0.0, away))))
        });
        let routes = self.routes.iter().enumerate().map(|(row, route)| (Item::Branch(row), [route[1], route[2]]));
        nearest(bars.chain(fittings).chain(routes), point, reach.max(RADIUS * self.unit))
    }

    pub fn draw(&self, figure: &mut Figure) {
        let flows = self.moment.frame.flows(&self.moment.run.grid);
        let is_roomy = self.bars.len() <= ANNOTATED;
        let before = self.moment.before.map(|before| before.flows(self.case));
        let largest = flows.iter().map(|flow| flow[0].abs()).fold(0.0, f64::max);
        for (bus, bar) in self.bars.iter().enumerate() {
            figure.note(bar[1], [1, 0], Colour::Text, self.case.buses[bus].number.to_string());
        }
        if is_roomy {
            for (bus, bar) in self.bars.iter().enumerate() {
                let Some([angle, magnitude]) =
                    self.moment.run.grid.slot(bus).map(|slot| self.moment.frame.voltages[slot].map(f64::from))
                else {
                    continue;
                };
                let text = format!("{}\n{}°", crate::formatting::typeset_to(magnitude, 4), typeset(angle.to_degrees()));
                let grid = &self.moment.run.grid;
                let text = match self.moment.before.and_then(|before| before.voltage(grid, grid.slot(bus)?)) {
                    Some([_, before]) => format!("{magnitude:.3}\n({})", signed(magnitude - f64::from(before), 3)),
                    None => text,
                };
                figure.note(bar[0], [-1, 0], Colour::Muted, text);
            }
        }
        for (row, (branch, flow)) in self.case.branches.iter().zip(flows).enumerate() {
            // Along the way that the power now goes.
            let change = before.as_ref().map(|before| (flow[0] - before[row][0]) * flow[0].signum());
            self.draw_branch(figure, row, branch, [flow[0], largest], change);
        }
        for &(bus, fitting, foot) in &self.fittings {
            self.draw_fitting(figure, bus, fitting, foot);
        }
        let weight = (14.0 / (self.bars.len() as f32).powf(0.36)).clamp(2.6, 4.6);
        for (bar, &level) in self.bars.iter().zip(&self.network.buses) {
            figure.add(stroke(self.network.bus_colour(level), weight, *bar));
        }
    }

    fn draw_branch(
        &self,
        figure: &mut Figure,
        row: usize,
        branch: &Branch,
        [power_mw, largest_mw]: [f64; 2],
        change_mw: Option<f64>,
    ) {
        let (route, level) = (self.routes[row], self.network.branches[row]);
        let colour = branch_colour(level).0;
        let (kind, opacity) = if branch.in_service { (Stroke::Solid, 1.0) } else { (Stroke::Dashed, 0.5) };
        figure.add(Series { stroke: kind, opacity, ..stroke(colour, if level.is_some() { 1.4 } else { 0.8 }, route) });
        let span = [0, 1].map(|i| route[2][i] - route[1][i]);
        let way = span.map(|part| self.unit * part / span[0].hypot(span[1]).max(1e-30));
        let at = |part: f64, further: f64| [0, 1].map(|i| route[1][i] + part * span[i] + further * way[i]);
        if branch.is_transformer() {
            let coils = [-0.04, 0.04].map(|further| at(0.5, further));
            for coil in coils {
                figure.add(filled(Colour::Paper, circle(coil, 0.062 * self.unit)));
            }
            for coil in coils {
                figure.add(stroke(colour, 0.8, circle(coil, 0.062 * self.unit)));
            }
        }
        if !branch.in_service {
            figure.note(at(0.5, 0.0), [0, 0], Colour::Bad, "open");
        } else if power_mw.abs() > 0.01 && largest_mw.is_finite() {
            let size = (0.035 + 0.05 * (power_mw.abs() / largest_mw).sqrt()) * power_mw.signum();
            let centre = at(0.5, if branch.is_transformer() { 0.19 } else { 0.0 });
            figure.add(arrowhead(colour, centre, way.map(|part| part * size)));
            if self.bars.len() <= ANNOTATED {
                figure.note(
                    centre,
                    [if span[0].abs() > 2.0 * span[1].abs() { 0 } else { 2 }, 2],
                    Colour::Muted,
                    format!(
                        "{} MW{}",
                        typeset(power_mw.abs()),
                        change_mw.map_or(String::new(), |change| format!(" ({})", signed(change, 1)))
                    ),
                );
            }
        }
    }

    fn draw_fitting(&self, figure: &mut Figure, bus: usize, fitting: Fitting, foot: Foot) {
        let mut line = |colour, points: &[Point]| {
            figure.add(stroke(colour, 0.8, points.iter().map(|&[beside, away]| self.out(foot, beside, away))))
        };
        match fitting {
            Fitting::Branch(..) => {}
            Fitting::Generator(row) => {
                let colour = if self.case.generators[row].running { Colour::Text } else { Colour::Rule };
                line(colour, &[[0.0, 0.0], [0.0, STUB]]);
                if self.case.generators[row].is_converter {
                    let corners = [[1.0, 2.0], [-1.0, 2.0], [-1.0, 0.0], [1.0, 0.0], [1.0, 2.0], [-1.0, 0.0]];
                    return line(colour, &corners.map(|[x, y]| [RADIUS * x, STUB + RADIUS * y]));
                }
                line(colour, &circle([0.0, STUB + RADIUS], RADIUS).collect::<Vec<_>>());
                let wave = sampled([-0.5, 0.5], 12, |x| {
                    [1.2 * RADIUS * x, STUB + RADIUS - 0.3 * RADIUS * foot.1 * (TAU * x).sin()]
                });
                line(colour, &wave.collect::<Vec<_>>());
            }
            Fitting::Load => {
                line(Colour::Text, &[[0.0, 0.0], [0.0, 1.3 * STUB]]);
                figure.add(arrowhead(Colour::Text, self.out(foot, 0.0, 1.5 * STUB), [0.0, 0.055 * self.unit * foot.1]));
            }
            Fitting::Shunt => {
                line(Colour::Text, &[[0.0, 0.0], [0.0, STUB]]);
                if self.case.buses[bus].shunt_mvar > 0.0 {
                    for away in [STUB, STUB + 0.04] {
                        line(Colour::Text, &[[-0.06, away], [0.06, away]]);
                    }
                    line(Colour::Text, &[[0.0, STUB + 0.04], [0.0, STUB + 0.1]]);
                } else {
                    line(
                        Colour::Text,
                        &sampled([0.0, 1.0], 24, |part| {
                            [0.04 * (3.0 * TAU / 2.0 * part).sin().abs(), STUB + 0.1 * part]
                        })
                        .collect::<Vec<_>>(),
                    );
                }
                line(Colour::Text, &[[-0.03, STUB + 0.1], [0.03, STUB + 0.1]]);
            }
        }
    }
}
