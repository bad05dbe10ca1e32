//! A sweep as cost curves or as a map.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::names::labels;
use super::profile::profile;
use crate::figure::colour::level;
use crate::figure::{Axis, Cell, Colour, EDGE, Figure, Marker, Point, Raster, Series, Stroke};
use crate::formatting::{percent, typeset};
use crate::solver::{Choice, Key, Method, Settings};
use crate::study::run::summary::{Cost, Excluded, Summary};
use crate::study::tuning::comparison::{Comparison, Part};
use crate::study::tuning::range::{Over, Range};
use crate::study::tuning::suggestion::Suggestion;
use crate::study::tuning::sweep::{Swept, percent_solved};

/// The outer edges of a range's cells.
fn edges(range: &Range) -> [f64; 2] {
    match range.from == range.to || range.count == 1 {
        true if range.list.is_some() => [-0.5, 0.5],
        true => [0.9 * range.from - if range.log { 0.0 } else { 0.01 }, 1.1 * range.from + 0.01],
        false => [range.at(-0.5), range.at(range.count as f64 - 0.5)],
    }
}

fn axis(range: &Range) -> Axis {
    let [from, to] = edges(range);
    let label = match range.parameter.key().map_or("", |key| key.declaration().unit) {
        _ if range.parameter == Over::Outages => "outage, in the order of the branches".into(),
        "" => range.noun(),
        unit => format!("{} ({unit})", range.noun()),
    };
    let names =
        if range.parameter == Over::Outages { Vec::new() } else { range.list.as_deref().unwrap_or_default().to_vec() };
    Axis { log: range.log, whole: !range.is_ordered(), names, ..Axis::linear(label) }.between(from, to)
}

/// The curves of one range, or a map for each configuration for two. There are none for more.
pub fn of_a_grid(comparison: &Comparison, part: usize, cost: Cost) -> Vec<Figure> {
    let Part { name: grid, swept, .. } = &comparison.parts[part];
    let mut figures = match &swept.sweep.ranges[..] {
        [_] => vec![thick_under_thin(curves(swept, Method::ALL, cost))],
        [x, y] => maps(swept, [x, y], cost),
        _ => Vec::new(),
    };
    for figure in figures.iter_mut().filter(|_| comparison.is_over_grids) {
        figure.name += &format!("-{}", grid.replace(|letter: char| !letter.is_alphanumeric(), "_"));
        figure.title = format!("{grid}: {}", figure.title);
    }
    figures
}

/// Costs are whole numbers, so curves often coincide. Each is then still seen around the next.
fn thick_under_thin(mut figure: Figure) -> Figure {
    let mut curves: Vec<&mut Series> =
        figure.series.iter_mut().filter(|series| series.marker == Some(Marker::Dot)).collect();
    let last = curves.len().saturating_sub(1);
    for (index, curve) in curves.iter_mut().enumerate().filter(|_| last > 0) {
        curve.weight *= 1.7 - 0.9 * index as f32 / last as f32;
    }
    figure
}

/// Those of each grid, and then the profile.
pub fn figures(comparison: &Comparison, cost: Cost) -> Vec<Figure> {
    let of_the_grids = (0..comparison.parts.len()).flat_map(|part| of_a_grid(comparison, part, cost));
    of_the_grids.chain([profile(comparison, cost)]).collect()
}

/// They share one scale of colours.
fn maps(results: &Swept, ranges: [&Range; 2], cost: Cost) -> Vec<Figure> {
    let (mut methods, mut maps) = (Vec::new(), Vec::new());
    for ((settings, cells), (name, _)) in results.by_configuration().zip(labels(&results.sweep)) {
        let suffix = if methods.contains(&settings.method) { format!("-{}", maps.len() + 1) } else { String::new() };
        methods.push(settings.method);
        maps.push(Figure {
            name: format!("map-{}{suffix}", settings.method),
            ..map(results, ranges, &name, cells, cost)
        });
    }
    maps
}

fn with_share(name: &str, cells: &[Option<Summary>]) -> String {
    format!("{name}{}", share(cells).map_or(String::new(), |share| format!(" ({} %)", percent(share, 0))))
}

/// A curve breaks where its method fails.
pub fn curves(results: &Swept, methods: &[Method], cost: Cost) -> Figure {
    let range = &results.sweep.ranges[0];
    let title = format!("Cost against {}", range.noun());
    let mut figure = Figure::new("costs", title, axis(range), Axis::log(cost.label().to_lowercase()));
    for ((settings, cells), (name, colour)) in results.by_configuration().zip(labels(&results.sweep)) {
        if !methods.contains(&settings.method) {
            continue;
        }

        let point = |(index, run): (usize, &Summary), shown: bool| {
            [range.value(index), if shown { run.cost(cost) } else { f64::NAN }]
        };
        let finished = || cells.iter().enumerate().filter_map(|(index, run)| Some((index, run.as_ref()?)));
        let line = Series::line(with_share(&name, cells), colour, finished().map(|run| point(run, run.1.solved())));
        let remarks = finished()
            .map(|(index, run)| {
                let outcome = if run.solved() { run.outcome().label().into() } else { failure(run).0 };
                if range.is_ordered() { outcome } else { format!("{}: {outcome}", range.label(index)) }
            })
            .collect();
        let stroke = if range.is_ordered() { Stroke::Solid } else { Stroke::None };
        let weight = if cells.len() > 60 { 0.6 } else { 1.0 };
        figure.add(Series { marker: Some(Marker::Dot), remarks, weight, stroke, ..line });
        let others =
            finished().filter(|(_, run)| run.other_solution && run.excluded.is_none()).map(|run| point(run, true));
        let rings = Series::marks(format!("{name}, another solution"), colour, Marker::Ring, others);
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
    match run.excluded {
        Some(excluded) => (
            format!("not counted: {}", excluded.label()),
            if excluded == Excluded::NoSolution { Colour::Muted } else { Colour::Rule },
        ),
        None => (run.verdict().label().into(), Colour::VerdictArea(run.verdict())),
    }
}

fn map(results: &Swept, ranges: [&Range; 2], name: &str, cells: &[Option<Summary>], cost: Cost) -> Figure {
    let lattice = results.sweep.lattice();
    let costs = results.runs.iter().flatten().filter(|run| run.solved()).map(|run| run.cost(cost));
    // A method that factorises nothing has no place on a scale of ratios.
    let costs = costs.filter(|&cost| cost > 0.0);
    let spread = [costs.clone().fold(f64::INFINITY, f64::min), costs.fold(0.0, f64::max)];
    let cell = |index: usize| {
        let run = lattice.stand_in(index, |index| cells[index].as_ref())?;
        let colour = if run.solved() { Colour::Cost(level(run.cost(cost), spread)) } else { failure(run).1 };
        Some(Cell {
            colour,
            label: match run.excluded {
                Some(excluded) => excluded.label(),
                None if run.given_up => "given up",
                None => run.outcome().label(),
            },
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
    let share = share(cells).map_or("unfinished".into(), |share| format!("{} % of runs converge", percent(share, 0)));
    let title = format!("{name}: {} ({share})", cost.label().to_lowercase());
    Figure {
        raster: Some(Arc::new(raster.with_guesses_explained())),
        ..Figure::new("map", title, axis(ranges[0]), axis(ranges[1]))
    }
}

fn across(axis: usize, value: f64) -> [Point; 2] {
    [-EDGE, EDGE].map(|edge| if axis == 0 { [value, edge] } else { [edge, value] })
}

/// Marks a suggested Δq, and the range that does as well.
pub fn mark_suggestion(figure: &mut Figure, ranges: &[Range], suggestion: &Suggestion) {
    let Suggestion { dq, safe, whole_range, .. } = suggestion;
    let axis = ranges.iter().position(|range| range.parameter == Key::Dq && range.is_ordered());
    if let Some(axis) = axis {
        let [from, to] = if *whole_range { ["safe from", "safe to"] } else { ["best from", "best to"] };
        for (value, name, weight) in [(*dq, "suggested", 1.5), (safe[0], from, 0.7), (safe[1], to, 0.7)] {
            figure.add(Series { colour: Colour::Text, ..Series::guide(across(axis, value)).weighted(weight) });
            figure.note(
                across(axis, value)[usize::from(value == *dq)],
                [0, 0],
                Colour::Text,
                format!("{name} {}", typeset(value)),
            );
        }
    }
}

pub fn mark_current(figure: &mut Figure, ranges: &[Range], settings: &Settings) {
    let (Some(x), Some(y)) =
        (ranges[0].place_of(settings), ranges.get(1).map_or(Some(EDGE), |range| range.place_of(settings)))
    else {
        return;
    };
    let at = [x, y];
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
    let Some(axis) = ranges.iter().position(|range| range.parameter == Key::Alpha && range.is_ordered()) else {
        return;
    };
    let ends = across(axis, alpha);
    let line = Series { colour: Colour::Text, ..Series::guide(ends).weighted(1.3) };
    let words = format!("{}limit of the flow: α = {}", if alpha < 1.0 { "lower " } else { "" }, typeset(alpha));
    let is_in_view = alpha <= figure.axes[axis].range[1];
    if alpha < figure.axes[axis].range[0] && alpha < 1.0 {
        return;
    }
    if ranges.len() == 1 {
        // Among curves, there is no room for words.
        return figure.add(Series { name: words, in_legend: true, ..line });
    }
    figure.add(line);
    figure.note(if is_in_view { ends[1] } else { [EDGE, EDGE] }, [-1, -1], Colour::Text, words);
}

/// Only of a finished sweep: the runs that fail end last, so an earlier share would flatter.
fn share(cells: &[Option<Summary>]) -> Option<f64> {
    if cells.iter().all(|run| run.is_some_and(|run| !run.given_up)) { percent_solved(cells) } else { None }
}
