//! A sweep as cost curves or as a map.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::figure::colour::level;
use crate::figure::run::naming::identify;
use crate::figure::{Axis, Cell, Colour, EDGE, Figure, Marker, Raster, Series, Stroke};
use crate::formatting::{number, tidy, typeset};
use crate::solver::{Choice, Key, Method, Settings};
use crate::study::run::summary::{Cost, Excluded, Summary};
use crate::study::tuning::range::{Over, Range};
use crate::study::tuning::suggestion::Suggestion;
use crate::study::tuning::sweep::{Sweep, Swept, percent_solved};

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

/// A name and a colour for each configuration. What the sweep overrides tells none of them apart.
pub fn identities(sweep: &Sweep) -> Vec<(String, Colour)> {
    let mut all = identify(&sweep.configurations.iter().map(|each| &each.settings).collect::<Vec<_>>());
    for (index, ((name, colour), each)) in all.iter_mut().zip(&sweep.configurations).enumerate() {
        if let Some(own) = &each.name {
            name.clone_from(own);
        }
        if each.colour > 0 {
            *colour = Colour::Pin(each.colour);
        } else if !matches!(colour, Colour::Method(_, 0)) {
            // Tones of one colour are too alike for curves that overlap.
            *colour = Colour::Pin(index as u8);
        }
    }
    all
}

/// The curves of one range or a map for each configuration for two, and then the profile.
pub fn figures(results: &Swept, cost: Cost) -> Vec<Figure> {
    let mut figures = match &results.sweep.ranges[..] {
        [x, y] => {
            let all: Vec<Method> = results.by_configuration().map(|(settings, _)| settings.method).collect();
            let named = results.by_configuration().zip(identities(&results.sweep)).enumerate();
            let one = |(index, ((settings, cells), (name, _))): (usize, ((&Settings, _), (String, _)))| {
                let suffix =
                    if all[..index].contains(&settings.method) { format!("-{}", index + 1) } else { String::new() };
                Figure { name: format!("map-{}{suffix}", settings.method), ..map(results, [x, y], &name, cells, cost) }
            };
            named.map(one).collect()
        }
        _ => vec![curves(results, Method::ALL, cost)],
    };
    figures.push(profile(results));
    figures
}

/// For each configuration, the share of the sweep's problems that it solves within so many factorisations.
fn profile(results: &Swept) -> Figure {
    let y = Axis::linear("problems solved (%)").between(-3.0, 104.0);
    let mut figure = Figure::new("profile", "Share solved", Axis::log("factorisations allowed"), y);
    if results.runs.iter().any(|run| run.is_none_or(|run| run.given_up)) {
        return figure.saying("This is drawn when every run has finished.");
    }
    let solved = || results.runs.iter().flatten().filter(|run| run.solved()).map(|run| run.factorizations.max(1));
    let [least, most] = [0.8 * solved().min().unwrap_or(1) as f64, 1.25 * solved().max().unwrap_or(8) as f64];
    figure.axes[0] = Axis::log("factorisations allowed").between(least, most);
    for ((settings, cells), (name, colour)) in results.by_configuration().zip(identities(&results.sweep)) {
        if !settings.method.definition().factorises() {
            continue;
        }
        let counted = || cells.iter().flatten().filter(|run| run.excluded.is_none());
        let mut costs: Vec<usize> = counted().filter(|run| run.solved()).map(|run| run.factorizations.max(1)).collect();
        costs.sort_unstable();
        let (each, mut share) = (100.0 / counted().count() as f64, 0.0);
        let mut points = vec![[least, 0.0]];
        for alike in costs.chunk_by(|a, b| a == b) {
            let before = share;
            share += each * alike.len() as f64;
            points.extend([[alike[0] as f64, before], [alike[0] as f64, tidy(share)]]);
        }
        points.push([most, tidy(share)]);
        figure.add(Series::line(with_share(&name, cells), colour, points).weighted(1.2));
    }
    let excluded =
        results.runs.iter().flatten().filter(|run| run.excluded.is_some()).count() / results.sweep.configurations.len();
    if excluded > 0 {
        figure.note(
            [EDGE, -EDGE],
            [-1, 1],
            Colour::Muted,
            format!("Left out: {excluded} that split the grid\nor have no solution"),
        );
    }
    figure
}

fn with_share(name: &str, cells: &[Option<Summary>]) -> String {
    format!("{name}{}", share(cells).map_or(String::new(), |share| format!(" ({} %)", share.floor())))
}

/// A curve breaks where its method fails.
pub fn curves(results: &Swept, methods: &[Method], cost: Cost) -> Figure {
    let range = &results.sweep.ranges[0];
    let title = format!("Cost against {}", range.noun());
    let mut figure = Figure::new("costs", title, axis(range), Axis::log(cost.label().to_lowercase()));
    for ((settings, cells), (name, colour)) in results.by_configuration().zip(identities(&results.sweep)) {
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
    let costs = cells.iter().flatten().filter(|run| run.solved()).map(|run| run.cost(cost));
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
    let share =
        share(cells).map_or("unfinished".into(), |share| format!("{} % of runs converge", number(share.floor())));
    let title = format!("{name}: {} ({share})", cost.label().to_lowercase());
    Figure {
        raster: Some(Arc::new(raster.with_guesses_explained())),
        ..Figure::new("map", title, axis(ranges[0]), axis(ranges[1]))
    }
}

/// Marks the current settings, and a suggested Δq with its safe range.
pub fn mark(figure: &mut Figure, ranges: &[Range], settings: &Settings, suggestion: Option<&Suggestion>) {
    let across =
        |axis: usize, value: f64| [-EDGE, EDGE].map(|edge| if axis == 0 { [value, edge] } else { [edge, value] });
    let axis = ranges.iter().position(|range| range.parameter == Key::Dq && range.is_ordered());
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
    let ends = [-EDGE, EDGE].map(|edge| if axis == 0 { [alpha, edge] } else { [edge, alpha] });
    let line = Series { colour: Colour::Text, ..Series::guide(ends).weighted(1.3) };
    let words = format!("limit of the flow: α = {}", typeset(alpha));
    let is_in_view = alpha <= figure.axes[axis].range[1];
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
