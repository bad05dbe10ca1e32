//! The performance profile of a comparison, after Dolan and Moré (2002).

use super::names::labels;
use crate::figure::{Axis, Figure, Marker, Point, Series, Stroke};
use crate::formatting::{count, percent, tidy};
use crate::solver::Choice;
use crate::study::run::summary::Cost;
use crate::study::tuning::comparison::Comparison;
use crate::study::tuning::scores::performance_ratios;

const MARKERS: [Marker; 6] =
    [Marker::Dot, Marker::Square, Marker::Triangle, Marker::Diamond, Marker::Ring, Marker::Plus];
const MARKS_ON_A_CURVE: usize = 4;

fn percent_within(ratios: &[f64], limit: f64) -> f64 {
    tidy(100.0 * ratios.partition_point(|&ratio| ratio <= limit) as f64 / ratios.len() as f64)
}

/// The corners of the curve, for sorted ratios.
fn staircase(ratios: &[f64], [least, most]: [f64; 2]) -> Vec<Point> {
    let mut points = vec![[least, percent_within(ratios, least)]];
    for alike in ratios.chunk_by(|a, b| a == b).filter(|alike| alike[0] > least && alike[0].is_finite()) {
        let before = points[points.len() - 1][1];
        points.extend([[alike[0], before], [alike[0], percent_within(ratios, alike[0])]]);
    }
    points.push([most, percent_within(ratios, most)]);
    points
}

/// For each rival, the share of the problems that it solves within τ times the least cost of any rival. For a lone
/// run, the share that it solves within a cost.
pub fn profile(comparison: &Comparison, cost: Cost) -> Figure {
    let sweep = comparison.sweep();
    let has_a_cost = |&rival: &usize| {
        cost != Cost::Factorizations || sweep.configurations[rival].settings.method.definition().factorises()
    };
    let rivals: Vec<usize> = (0..comparison.rivals()).filter(has_a_cost).collect();
    let noun = cost.label().to_lowercase();
    let (title, x) = match (rivals.len(), cost) {
        (..2, _) => ("Share solved", format!("{noun} allowed")),
        (_, Cost::Time) => ("Performance profile", "τ: time, divided by that of the best run".into()),
        _ => ("Performance profile", format!("τ: {noun}, divided by those of the best run")),
    };
    let y = Axis::linear("problems solved (%)").between(-3.0, 104.0);
    let mut figure = Figure::new("profile", title, Axis::log(&x).between(1.0, 10.0), y);
    if !comparison.is_whole() {
        return figure.saying("This is drawn when every run has finished.");
    }
    let mut ratios = performance_ratios(comparison, &rivals, cost);
    let Some(problems) = ratios.first().map(Vec::len).filter(|&problems| problems > 0) else {
        return figure.saying(if rivals.is_empty() { "No run here factorises." } else { "No problem here counts." });
    };
    figure.subtitle = format!("{}: {}", count(problems, "problem"), comparison.in_brief(None));
    let left_out = comparison.problems().count() - problems;
    if left_out > 0 {
        figure.subtitle += &format!(". Left out: {left_out}");
    }
    let finite = || ratios.iter().flatten().copied().filter(|ratio| ratio.is_finite());
    let least = if rivals.len() > 1 { 1.0 } else { 0.8 * finite().reduce(f64::min).unwrap_or(1.0) };
    let most = (1.25 * finite().fold(least, f64::max)).max(2.0 * least);
    figure.axes[0] = Axis::log(x).between(least / (most / least).powf(0.02), most);
    let labels = labels(sweep);
    let mut drawn: Vec<Vec<Point>> = Vec::new();
    for (index, (&rival, ratios)) in rivals.iter().zip(&mut ratios).enumerate() {
        ratios.sort_by(f64::total_cmp);
        let (name, colour) =
            (format!("{} ({} %)", labels[rival].0, percent(percent_within(ratios, most), 0)), labels[rival].1);
        let points = staircase(ratios, [least, most]);
        // Where curves coincide, the dashes and the staggered marks keep each in sight.
        let stroke = if drawn.contains(&points) { Stroke::Dashed } else { Stroke::Solid };
        let mark = |mark: usize| {
            let part = (mark as f64 + (index as f64 + 0.5) / rivals.len() as f64) / MARKS_ON_A_CURVE as f64;
            let x = least * (most / least).powf(part);
            [[x, percent_within(ratios, x)], [f64::NAN; 2]]
        };
        let marks = Series::marks(&name, colour, MARKERS[index % MARKERS.len()], (0..MARKS_ON_A_CURVE).flat_map(mark));
        figure.series.insert(index, Series { stroke, ..Series::line(name, colour, points.clone()).unlisted() });
        figure.add(Series { stroke, is_data: false, ..marks.weighted(1.2) });
        drawn.push(points);
    }
    if rivals.len() < comparison.rivals() {
        figure.subtitle += ". Runs that do not factorise are not drawn";
    }
    figure
}
