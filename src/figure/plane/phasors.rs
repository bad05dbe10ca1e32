//! Every bus voltage as a point in the complex plane, coloured by its mismatch.

use crate::figure::{Axis, Colour, Figure, Marker, Point, Series, unit_circle};
use crate::flow::Grid;
use crate::study::run::frame::Frame;

/// The upper end of each colour, in per unit.
const CLASSES: [(f32, &str); 5] = [
    (1e-5, "mismatch below 10⁻⁵"),
    (1e-2, "to 0.01"),
    (1.0, "to 1"),
    (100.0, "to 100"),
    (f32::INFINITY, "above 100 p.u."),
];

pub fn phasor([angle, magnitude]: [f32; 2]) -> Point {
    let (sine, cosine) = angle.sin_cos();
    [magnitude * cosine, magnitude * sine].map(f64::from)
}

pub fn figure(grid: &Grid, k: usize, frame: &Frame, chosen: &[usize]) -> Figure {
    let [x, y] = ["V cos θ (p.u.)", "V sin θ (p.u.)"].map(|label| Axis::linear(label).between(-1.3, 1.3));
    let mut figure = Figure { square: true, ..Figure::new("phasors", format!("Bus voltages at step {k}"), x, y) };
    figure.add(Series::guide(unit_circle()));
    let mut classes = CLASSES.map(|_| Vec::new());
    for (slot, &voltage) in frame.voltages.iter().enumerate() {
        let mismatch = frame.mismatch(slot);
        classes[CLASSES.iter().position(|class| mismatch < class.0).unwrap_or(CLASSES.len() - 1)].push(phasor(voltage));
    }
    let weight = (8.0 / (frame.voltages.len() as f32).powf(0.25)).clamp(0.65, 1.6);
    for (class, points) in classes.into_iter().enumerate() {
        let colour = Colour::Heat((255 * class / (CLASSES.len() - 1)) as u8);
        // An empty class keeps its place in the legend.
        figure.series.push(Series::marks(CLASSES[class].1, colour, Marker::Dot, points).weighted(weight));
    }
    for &slot in chosen {
        let point = phasor(frame.voltages[slot]);
        figure.add(Series { is_data: false, ..Series::marks("", Colour::Text, Marker::Ring, [point]).weighted(2.6) });
        figure.note(point, [2, 2], Colour::Text, grid.bus_label(slot));
    }
    figure
}

/// The bus nearest to a point, unless that is far away.
pub fn nearest(frame: &Frame, [x, y]: Point) -> Option<usize> {
    const REACH_PU: f64 = 0.05;
    let distances =
        frame.voltages.iter().map(|&voltage| phasor(voltage)).map(|at| (at[0] - x).powi(2) + (at[1] - y).powi(2));
    let near = distances.enumerate().filter(|(_, squared)| *squared < REACH_PU * REACH_PU);
    near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(slot, _)| slot)
}
