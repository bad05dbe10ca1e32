//! A plane of starts: the basins, the flow, and the methods' steps.

use std::sync::Arc;

use crate::experiment::Experiment;
use crate::experiment::views::Polar;
use crate::figure::colour::{BASIN_HUES, level};
use crate::figure::run::naming::identify;
use crate::figure::{Axis, Cell, Colour, Figure, Marker, Point, Raster, Series, Stroke, sampled};
use crate::flow::{Grid, Voltage};
use crate::solver::{Choice, Settings, Status};
use crate::study::plane::basin::{Basin, Landing, Plane};
use crate::study::plane::paths::{Path, Subject};
use crate::study::plane::streamlines::Bounds;
use crate::study::plane::two_bus::TwoBus;
use crate::study::run::summary::Outcome;

const NO_SOLUTION: Colour = Colour::Outcome(Outcome::MaxIterations);

pub struct PlanePlot<'a> {
    pub grid: &'a Arc<Grid>,
    pub experiment: &'a Experiment,
    /// Of the method that this plot is about.
    pub settings: &'a Settings,
    pub plane: Plane,
    /// In the solver's units.
    pub bounds: Bounds,
    pub raster: Option<Arc<Raster>>,
    pub paths: &'a [Path],
    pub solution: Option<&'a [Voltage]>,
}

pub fn scales(plane: Plane) -> [f64; 2] {
    plane.0.map(|axis| Polar::of_side(axis.side).scale())
}

pub fn basin_raster(basin: &Basin) -> Raster {
    let (survey, lattice) = (&basin.survey, basin.survey.lattice());
    let mut costs: Vec<u32> =
        basin.cells.iter().flatten().filter(|cell| cell.solution.is_some()).map(|cell| cell.cost).collect();
    // A few slow starts on a basin's edge must not take the whole range of shades.
    let mut percentile = |part: usize| match costs.len() {
        0 => 1.0,
        count => f64::from(*costs.select_nth_unstable(count * part / 100).1),
    };
    let spread = [percentile(1), percentile(98)];
    let shades: Vec<u8> = (0..=spread[1] as u32).map(|cost| level(cost.into(), spread)).collect();
    let cell = |index: usize| {
        let Landing { solution, cost } = lattice.stand_in(index, |index| basin.cells[index])?;
        let shade = shades.get(cost as usize).copied().unwrap_or(u8::MAX);
        let (colour, label) = match solution {
            None => (NO_SOLUTION, "no solution"),
            Some(0) => (Colour::Basin(0, shade), "operating solution"),
            Some(other) => (Colour::Basin(other, shade), "other solution"),
        };
        Some(Cell { colour, label, value: basin.cells[index].map_or(f32::NAN, |_| cost as f32) })
    };
    let value_name = if survey.counts_steps() { "steps" } else { "factorisations" };
    let own = [
        (format!("operating solution in {} {value_name}", spread[0]), Colour::Basin(0, 0)),
        (format!("in {} or more", spread[1]), Colour::Basin(0, u8::MAX)),
    ];
    let others = basin.cells.iter().flatten().filter_map(|cell| cell.solution).max().unwrap_or(0);
    let other = |number: u8| {
        let name = match (number, others) {
            (_, 1) => "other solution".to_owned(),
            (1, _) => "other solution 1".to_owned(),
            _ if number == BASIN_HUES && others > number => format!("{number} of {others}"),
            _ => number.to_string(),
        };
        (name, Colour::Basin(number, 160))
    };
    let own = (!costs.is_empty()).then_some(own);
    let keys = own.into_iter().flatten().chain((1..=others.min(BASIN_HUES)).map(other));
    let scales = scales(survey.plane);
    Raster {
        bounds: [0, 1].map(|i| survey.bounds[i].map(|edge| edge * scales[i])),
        size: lattice.0,
        cells: (0..lattice.cells()).map(cell).collect(),
        value_name,
        keys: keys.chain([("none".to_owned(), NO_SOLUTION)]).collect(),
    }
    .with_guesses_explained()
}

impl PlanePlot<'_> {
    fn shown(&self, point: [f64; 2]) -> Point {
        let scales = scales(self.plane);
        [point[0] * scales[0], point[1] * scales[1]]
    }

    /// The title of the method's flow, if that is not Newton's.
    fn own_flow(&self) -> Option<&'static str> {
        self.settings.method.definition().own_flow(self.settings).map(|flow| flow.title)
    }

    pub fn figure(&self) -> Figure {
        let [x, y] = [0, 1].map(|i| {
            let axis = self.plane.0[i];
            let quantity = Polar::of_side(self.plane.0[i].side);
            let [from, to] = self.bounds[i].map(|edge| edge * quantity.scale());
            Axis::linear(format!("{} at bus {} ({})", quantity.label(), self.grid.number(axis.slot), quantity.unit()))
                .between(from, to)
        });
        let method = self.settings.method;
        let title = if self.raster.is_some() {
            format!("Where {} ends, from each start", self.settings.label())
        } else {
            self.own_flow().unwrap_or("The Newton flow").into()
        };
        let mut figure = Figure { raster: self.raster.clone(), ..Figure::new(&format!("plane-{method}"), title, x, y) };
        let two_bus = if self.plane.0[0].side == 0 { TwoBus::of(self.grid, self.settings.load_scale) } else { None };
        if let Some(two_bus) = &two_bus {
            self.draw_field(&mut figure, two_bus);
        }
        self.draw_paths(&mut figure);
        match (two_bus, self.solution) {
            (Some(two_bus), _) => self.draw_solutions(&mut figure, &two_bus),
            (None, Some(solution)) => {
                let point = self.shown(self.plane.0.map(|axis| solution[axis.slot][axis.side]));
                figure.add(Series::marks("solution", Colour::Text, Marker::Diamond, [point]).weighted(2.2));
            }
            (None, None) => {}
        }
        figure
    }

    fn draw_field(&self, figure: &mut Figure, two_bus: &TwoBus) {
        let traced = self.paths.iter().filter(|path| path.subject == Subject::Streamline(self.settings.method));
        let lines = match self.own_flow() {
            Some(_) => traced.map(|path| path.points.clone()).collect(),
            None => two_bus.streamlines(self.bounds),
        };
        for line in lines {
            let line = Series::line("streamlines", Colour::Text, line.into_iter().map(|point| self.shown(point)))
                .weighted(0.5)
                .unlisted();
            figure.add(Series { stroke: Stroke::Directed, opacity: 0.4, is_data: false, ..line });
        }
        let singular = sampled(self.bounds[0], 720, |angle| {
            self.shown([angle, Some(two_bus.singular_magnitude(angle)).filter(|&v| v > 0.0).unwrap_or(f64::NAN)])
        });
        figure.add(Series {
            stroke: Stroke::Dashed,
            ..Series::line("J is singular", Colour::Bad, singular).weighted(1.2)
        });
    }

    fn draw_solutions(&self, figure: &mut Figure, two_bus: &TwoBus) {
        let Some(solutions) = two_bus.solutions() else {
            let top = [self.shown([self.bounds[0][0].midpoint(self.bounds[0][1]), 0.0])[0], crate::figure::EDGE];
            return figure.note(top, [0, -1], Colour::Bad, "At this load the two solutions have met and vanished");
        };
        for (solution, name, side) in
            [(solutions[0], "high-voltage solution", [2, 2]), (solutions[1], "low-voltage solution", [2, -2])]
        {
            let copies: Vec<Point> = TwoBus::copies(solution, self.bounds[0]).map(|copy| self.shown(copy)).collect();
            for &copy in &copies {
                figure.note(copy, side, Colour::Text, name);
            }
            figure.add(Series::marks(name, Colour::Text, Marker::Diamond, copies).weighted(2.2).unlisted());
        }
    }

    fn draw_paths(&self, figure: &mut Figure) {
        let points = |path: &Path| path.points.iter().map(|&point| self.shown(point)).collect::<Vec<_>>();
        for path in self.paths.iter().filter(|path| path.subject == Subject::Flow(self.settings.method)) {
            figure.add(Series {
                opacity: 0.8,
                ..Series::line("continuous flow", Colour::Text, points(path)).weighted(1.8)
            });
        }
        let mut runs: Vec<(&Path, &Settings)> =
            self.paths.iter().filter_map(|path| Some((path, path.settings()?))).collect();
        // Side by side, each plot keeps to its own method.
        let alone = self.experiment.side_by_side().len() == 1;
        runs.retain(|(_, settings)| alone || settings.method == self.settings.method);
        let identities = identify(&runs.iter().map(|run| run.1).collect::<Vec<_>>());
        // The first is this plot's own, and goes on top.
        for (index, ((path, _), (name, colour))) in runs.iter().zip(identities).enumerate().rev() {
            let ending = match path.status {
                Status::Converged => "",
                Status::MaxIterations => " (at its step limit)",
                _ => " (does not converge)",
            };
            let remarks = (0..path.points.len()).map(|k| format!("k = {k}")).collect();
            // A long failure would scribble over everything else.
            let shown = if path.status == Status::Converged { usize::MAX } else { 12 };
            let line = Series::line(format!("{name}{ending}"), colour, points(path).into_iter().take(shown));
            figure.add(Series {
                marker: Some(Marker::Dot),
                remarks,
                ..line.weighted(if index == 0 { 1.4 } else { 0.85 })
            });
        }
        if let Some(&start) = self.paths.first().and_then(|path| path.points.first()) {
            figure
                .add(Series::marks("start", Colour::Text, Marker::Ring, [self.shown(start)]).weighted(3.2).unlisted());
            figure.note(self.shown(start), [0, 4], Colour::Text, "start");
        }
    }
}
