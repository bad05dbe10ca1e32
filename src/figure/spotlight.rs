//! Dims all but the parts of a figure that a lesson names, and hides those that would give its answer away.

use std::collections::BTreeMap;

use super::axis::usable;
use super::{Colour, Figure, Series, Stroke};
use crate::experiment::lesson::Slide;

/// Stands for the coloured cells behind a plot.
const MAP: &str = "map";
/// The most opacity that a dimmed curve keeps.
const DIM: f32 = 0.28;
/// What users' lessons may call a curve or a note, each with its present name.
const RENAMED: [[&str; 2]; 19] = [
    ["measured at", "eigenvalues at"],
    ["theory at the solution", "at the solution"],
    ["converges", "the error shrinks"],
    ["locus", "at the solution"],
    ["exact flow", "continuous flow"],
    ["monotonic", "converges"],
    ["oscillating", "oscillates"],
    ["diverging", "diverges"],
    ["singular surface", "det J"],
    ["jumped", "det J"],
    ["promise", "linear prediction"],
    ["found", "actual mismatch"],
    ["reach", "cautious estimate"],
    ["z(h)", "this step"],
    ["FEM", "Newton"],
    ["own solution", "operating solution"],
    ["shortfall", "remaining mismatch"],
    ["lost", "does not converge"],
    ["fails", "does not converge"],
];

/// Words from the names of series and the texts of notes.
#[derive(Clone, Debug, Default)]
pub struct Spotlight {
    pub lights: Vec<String>,
    pub hides: Vec<String>,
    pub zoom: Option<[[f64; 2]; 2]>,
    pub zooms: BTreeMap<String, [[f64; 2]; 2]>,
}

fn is_named(words: &[String], name: &str) -> bool {
    let present = |word: &str| RENAMED.iter().any(|[old, new]| word.contains(old) && name.contains(new));
    words.iter().any(|word| name.contains(word) || present(word))
}

impl Spotlight {
    pub fn of(slide: &Slide) -> Self {
        let Slide { lights, hides, zoom, zooms, .. } = slide;
        Self { lights: lights.clone(), hides: hides.clone(), zoom: *zoom, zooms: zooms.clone() }
    }

    /// Whether these words name anything in a figure.
    pub fn finds(words: &String, figure: &Figure) -> bool {
        let mut names =
            figure.series.iter().map(|series| &series.name).chain(figure.notes.iter().map(|note| &note.text));
        names.any(|name| is_named(std::slice::from_ref(words), name))
    }

    pub fn is_on(&self) -> bool {
        !(self.lights.is_empty() && self.hides.is_empty() && self.zoom.is_none() && self.zooms.is_empty())
    }

    pub fn hides(&self, name: &str) -> bool {
        is_named(&self.hides, name)
    }

    /// For a legend that several figures share, which is drawn before any of them is lit.
    pub fn hide_series(&self, figure: &mut Figure) {
        figure.series.retain(|series| !self.hides(&series.name));
    }

    pub fn on(&self, mut figure: Figure) -> Figure {
        self.hide_series(&mut figure);
        figure.notes.retain(|note| !self.hides(&note.text));
        if self.hides(MAP) {
            figure.raster = None;
        }
        for (axis, ends) in figure.axes.iter_mut().zip(self.zoom.into_iter().flatten()).filter(|(axis, _)| !axis.log) {
            axis.range = usable(ends);
        }
        for (axis, ends) in figure.axes.iter_mut().zip(self.zooms.get(&figure.name).into_iter().flatten()) {
            axis.range = usable(ends.map(|end| axis.position(end)));
        }
        self.dim_the_rest(&mut figure);
        // Those that come first are sure of a place.
        figure.notes.sort_by_key(|note| !is_named(&self.lights, &note.text));
        figure
    }

    /// A note and a curve belong together if they have the same colour.
    fn dim_the_rest(&self, figure: &mut Figure) {
        let is_lit = |name: &str| is_named(&self.lights, name);
        let of_curves = Vec::from_iter(figure.series.iter().filter(|one| is_lit(&one.name)).map(|one| one.colour));
        let of_notes = Vec::from_iter(figure.notes.iter().filter(|one| is_lit(&one.text)).map(|one| one.colour));
        let stays = |series: &Series| {
            let is_scenery = series.stroke == Stroke::Filled || !series.is_data && series.stroke != Stroke::Directed;
            is_scenery
                || is_lit(&series.name)
                || of_notes.contains(&series.colour) && !of_curves.contains(&series.colour)
        };
        let is_a_lit_line = |series: &Series| {
            series.stroke != Stroke::None
                && (is_lit(&series.name) || series.is_data && of_notes.contains(&series.colour))
        };
        // A single point is read against its curves, so they stay.
        if !figure.series.iter().any(is_a_lit_line) {
            return;
        }
        let mut dimmed = Vec::new();
        for series in figure.series.iter_mut().filter(|series| !stays(series)) {
            series.opacity = DIM.min(0.6 * series.opacity);
            dimmed.push(series.colour);
        }
        dimmed.retain(|colour| !of_curves.contains(colour) && !matches!(colour, Colour::Text | Colour::Muted));
        for note in &mut figure.notes {
            note.is_dim = dimmed.contains(&note.colour) && !is_lit(&note.text);
        }
    }
}

#[test]
fn the_other_curves_fade_and_none_changes_its_colour() {
    let mut figure = Figure::default();
    for (name, colour) in [("Newton", Colour::Pin(1)), ("QSS", Colour::Pin(2))] {
        figure.add(Series::line(name, colour, [[0.0, 0.0], [1.0, 1.0]]));
        figure.note([0.0, 0.0], [1, 1], colour, format!("the note of run {}", name.len()));
    }
    for word in ["QSS", "run 3"] {
        let lit = Spotlight { lights: vec![word.into()], ..Spotlight::default() }.on(figure.clone());
        let looks: Vec<_> = lit.series.iter().map(|series| (series.colour, series.opacity)).collect();
        assert_eq!(looks, [(Colour::Pin(1), DIM), (Colour::Pin(2), 1.0)]);
        assert!(lit.notes.iter().all(|note| note.is_dim == (note.colour == Colour::Pin(1))));
    }
}
