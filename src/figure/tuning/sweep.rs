//! A sweep as cost curves or as a map.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::figure::colour::level;
use crate::figure::{Axis, Cell, Colour, EDGE, Figure, Marker, Raster, Series};
use crate::formatting::{number, typeset};
use crate::solver::{Choice, Key, Method, Settings};
use crate::study::run::summary::{Cost, Summary};
use crate::study::tuning::range::Range;
use crate::study::tuning::suggestion::Suggestion;
use crate::study::tuning::sweep::{Results, percent_solved};

/// The outer edges of a range's cells.
fn edges(range: &Range) -> [f64; 2] {
    match range.from == range.to || range.count == 1 {
        true => [0.9 * range.from - if range.log { 0.0 } else { 0.01 }, 1.1 * range.from + 0.01],
        false => [range.at(-0.5), range.at(range.count as f64 - 0.5)],
    }
}

fn axis(range: &Range) -> Axis {
    let [from, to] = edges(range);
    let label = match range.parameter.declaration().unit {
        "" => range.parameter.noun(),
        unit => format!("{} ({unit})", range.parameter.noun()),
    };
    Axis { log: range.log, ..Axis::linear(label) }.between(from, to)
}

/// One figure of curves for one range, or a map for each method for two.
pub fn figures(results: &Results, cost: Cost) -> Vec<Figure> {
    match &results.sweep.ranges[..] {
        [x, y] => results.by_method().map(|(method, cells)| map(results, [x, y], method, cells, cost)).collect(),
        _ => vec![curves(results, &results.sweep.methods, cost)],
    }
}

/// A curve breaks where its method fails.
pub fn curves(results: &Results, methods: &[Method], cost: Cost) -> Figure {
    let range = &results.sweep.ranges[0];
    let title = format!("Cost against {}, and the share that converges", range.parameter.noun());
    let mut figure = Figure::new("costs", title, axis(range), Axis::log(cost.label().to_lowercase()));
    for (method, cells) in results.by_method().filter(|(method, _)| methods.contains(method)) {
        let name =
            format!("{}{}", method.label(), share(cells).map_or(String::new(), |share| format!(" ({share:.0} %)")));
        let point = |(index, run): (usize, &Summary), shown: bool| {
            [range.value(index), if shown { run.cost(cost) } else { f64::NAN }]
        };
        let finished = || cells.iter().enumerate().filter_map(|(index, run)| Some((index, run.as_ref()?)));
        let line = Series::line(name, Colour::of(method), finished().map(|run| point(run, run.1.solved())));
        let remarks = cells
            .iter()
            .flatten()
            .map(|run| if run.given_up { failure(run).0 } else { run.outcome().label().into() })
            .collect();
        let weight = if cells.len() > 60 { 0.6 } else { 1.0 };
        figure.add(Series { marker: Some(Marker::Dot), remarks, weight, ..line });
        let others = finished().filter(|(_, run)| run.other_solution).map(|run| point(run, true));
        let rings =
            Series::marks(format!("{}, another solution", method.label()), Colour::of(method), Marker::Ring, others);
        figure.add(rings.weighted(1.3).unlisted());
    }
    if figure.series.iter().any(|series| series.marker == Some(Marker::Ring)) {
        figure.add(Series {
            is_data: false,
            ..Series::marks("another solution", Colour::Muted, Marker::Ring, [[f64::NAN; 2]])
        });
    }
    figure.fit(1);
    figure
}

/// A key's words and its colour.
fn failure(run: &Summary) -> (String, Colour) {
    match run.given_up {
        true => (format!("{}, given up", run.verdict().label()), Colour::GivenUp(run.verdict())),
        false => (run.verdict().label().into(), Colour::Verdict(run.verdict())),
    }
}

fn map(results: &Results, ranges: [&Range; 2], method: Method, cells: &[Option<Summary>], cost: Cost) -> Figure {
    let lattice = results.sweep.lattice();
    let costs = cells.iter().flatten().filter(|run| run.solved()).map(|run| run.cost(cost));
    let spread = [costs.clone().fold(f64::INFINITY, f64::min), costs.fold(0.0, f64::max)];
    let cell = |index: usize| {
        let run = lattice.stand_in(index, |index| cells[index].as_ref())?;
        let colour = if run.solved() { Colour::Cost(level(run.cost(cost), spread)) } else { failure(run).1 };
        Some(Cell {
            colour,
            label: if run.given_up { "given up" } else { run.outcome().label() },
            value: cells[index].map_or(f32::NAN, |run| run.cost(cost) as f32),
        })
    };
    let round = |value: f64| if cost == Cost::Time { value } else { value.round() };
    let mut marks: Vec<f64> =
        (0..5).map(|mark| round(spread[0] * (spread[1] / spread[0]).powf(f64::from(mark) / 4.0))).collect();
    marks.retain(|mark| mark.is_finite());
    marks.dedup();
    let mut keys: Vec<_> = marks.into_iter().map(|mark| (typeset(mark), Colour::Cost(level(mark, spread)))).collect();
    let seen: BTreeMap<String, Colour> = cells.iter().flatten().filter(|run| !run.solved()).map(failure).collect();
    keys.extend(seen);
    let raster = Raster {
        bounds: ranges.map(edges),
        size: lattice.0,
        cells: (0..cells.len()).map(cell).collect(),
        value_name: cost.label(),
        keys,
    };
    let share =
        share(cells).map_or("unfinished".into(), |share| format!("{} % of runs converge", number(share.floor())));
    let title = format!("{}: {} ({share})", method.label(), cost.label().to_lowercase());
    Figure {
        raster: Some(Arc::new(raster.with_guesses_explained())),
        ..Figure::new(&format!("map-{method}"), title, axis(ranges[0]), axis(ranges[1]))
    }
}

/// Marks the current settings, and a suggested Δq with its safe range.
pub fn mark(figure: &mut Figure, ranges: &[Range], settings: &Settings, suggestion: Option<&Suggestion>) {
    let across =
        |axis: usize, value: f64| [-EDGE, EDGE].map(|edge| if axis == 0 { [value, edge] } else { [edge, value] });
    let axis = ranges.iter().position(|range| range.parameter == Key::Dq);
    if let (Some(axis), Some(Suggestion { dq, safe, .. })) = (axis, suggestion) {
        for (value, name, weight) in [(*dq, "suggested", 1.5), (safe[0], "safe from", 0.7), (safe[1], "safe to", 0.7)] {
            figure.add(Series { colour: Colour::Text, ..Series::guide(across(axis, value)).weighted(weight) });
            figure.note(
                across(axis, value)[usize::from(value == *dq)],
                [0, 0],
                Colour::Text,
                format!("{name} {}", typeset(value)),
            );
        }
    }
    let x = settings.number(ranges[0].parameter);
    let at = [x, ranges.get(1).map_or(EDGE, |range| settings.number(range.parameter))];
    if ranges.len() == 1 {
        figure.add(Series::guide(across(0, x)));
    } else {
        for (colour, weight) in [(Colour::Text, 3.0), (Colour::Paper, 2.4), (Colour::Text, 1.8)] {
            figure.add(Series { is_data: false, ..Series::marks("", colour, Marker::Ring, [at]).weighted(weight) });
        }
    }
    figure.note(at, [3, -2], Colour::Text, "current");
}

/// A line where the continuous flow stops arriving, if α is swept.
pub fn mark_alpha_limit(figure: &mut Figure, ranges: &[Range], alpha: f64) {
    let Some(axis) = ranges.iter().position(|range| range.parameter == Key::Alpha) else { return };
    let ends = [-EDGE, EDGE].map(|edge| if axis == 0 { [alpha, edge] } else { [edge, alpha] });
    figure.add(Series { colour: Colour::Text, ..Series::guide(ends).weighted(1.3) });
    let words = format!("the flow arrives up to α = {}", typeset(alpha));
    let is_in_view = alpha <= figure.axes[axis].range[1];
    figure.note(if is_in_view { ends[1] } else { [EDGE, EDGE] }, [-1, -1], Colour::Text, words);
}

/// Only of a finished sweep: the runs that fail end last, so an earlier share would flatter.
fn share(cells: &[Option<Summary>]) -> Option<f64> {
    percent_solved(cells).filter(|_| !cells.contains(&None))
}
