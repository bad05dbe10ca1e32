//! A figure in a few lines of text with rounded numbers, for the tests' snapshots.

use std::fmt::Write;

use super::{Figure, Point, Series};
use crate::formatting::significant;

/// What is smaller is mostly rounding, which differs between platforms.
const NOISE: f64 = 1e-6;

fn number(value: f64) -> String {
    match value.abs() {
        f64::INFINITY => if value > 0.0 { "edge" } else { "-edge" }.into(),
        size if size < NOISE => "0".into(),
        size if size > 1.0 / NOISE.powi(2) => "huge".into(),
        _ => significant(value, 3),
    }
}

fn point([x, y]: Point) -> String {
    format!("({}, {})", number(x), number(y))
}

fn series_line(series: &Series) -> String {
    let points: Vec<Point> = series.points.iter().copied().filter(|at| !at[0].is_nan() && !at[1].is_nan()).collect();
    let shown = match points[..] {
        [first, _, .., last] if points.len() > 3 => {
            format!("{} points, {} {} {}", points.len(), point(first), point(points[points.len() / 2]), point(last))
        }
        _ => points.into_iter().map(point).collect::<Vec<_>>().join(" "),
    };
    let marker = series.marker.map_or(String::new(), |marker| format!(" {marker:?}"));
    format!("{:?} {:?} {:?}{marker}: {shown}", series.name, series.colour, series.stroke)
}

/// Series that follow one another with one name and colour, such as streamlines, are counted after the first.
pub fn outline(figure: &Figure) -> String {
    let mut text = format!("{}: {}\n", figure.name, figure.title);
    if !figure.subtitle.is_empty() {
        let _ = writeln!(text, "  {}", figure.subtitle);
    }
    for axis in &figure.axes {
        let [from, to] = axis.range.map(|end| number(axis.value(end)));
        let _ = writeln!(text, "  axis {:?}{}: {from} to {to}", axis.label, if axis.log { ", log" } else { "" });
    }
    if let Some(raster) = &figure.raster {
        let keys: Vec<&str> = raster.keys.iter().map(|key| key.0.as_str()).collect();
        let cells = raster.cells.iter().flatten().map(|cell| f64::from(cell.value));
        let mean = number(cells.clone().sum::<f64>() / cells.count() as f64);
        let _ = writeln!(text, "  map {:?} of {}, mean {mean}: {}", raster.size, raster.value_name, keys.join("; "));
    }
    if let Some(network) = &figure.network {
        let levels = network.buses.iter().flatten().map(|&level| f64::from(level));
        let mean = number(levels.sum::<f64>() / network.buses.len() as f64);
        let _ = writeln!(text, "  network of {} buses, mean level {mean}", network.buses.len());
    }
    for bar in &figure.colour_bars {
        let _ = writeln!(text, "  colour bar {:?}: {}", bar.title, bar.ticks.join(", "));
    }
    let is_alike = |a: &Series, b: &Series| a.name == b.name && (a.colour == b.colour || figure.bare);
    for alike in figure.series.chunk_by(is_alike) {
        let more = if alike.len() > 1 { format!(", and {} more", alike.len() - 1) } else { String::new() };
        let _ = writeln!(text, "  {}{more}", series_line(&alike[0]));
    }
    for note in &figure.notes {
        let _ = writeln!(text, "  note {:?} at {}", note.text, point(note.at));
    }
    text
}

pub fn outlines<'a>(figures: impl IntoIterator<Item = &'a Figure>) -> String {
    figures.into_iter().map(outline).collect()
}
