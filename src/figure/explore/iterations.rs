//! The table that homework asks for: V and θ at each step.

use num_complex::Complex64;

use super::definition::{Content, Definition};
use crate::experiment::views::Notation;
use crate::figure::export::TextTable;
use crate::formatting::{fixed, typeset};
use crate::study::run::recording::Run;

pub const PLOT: Definition = Definition::new(Content::IterationTable);

pub fn headings(run: &Run, slots: &[usize], notation: Notation) -> Vec<String> {
    let of_bus = |&slot: &usize| {
        let bus = run.grid.number(slot);
        match notation {
            Notation::Degrees => [format!("V{bus} (p.u.)"), format!("θ{bus} (deg)")],
            Notation::Radians => [format!("V{bus} (p.u.)"), format!("θ{bus} (rad)")],
            Notation::Rectangular => [format!("Re V{bus}"), format!("Im V{bus}")],
        }
    };
    ["k", "h", "Mismatch"].map(String::from).into_iter().chain(slots.iter().flat_map(of_bus)).collect()
}

/// A very long run has not kept every step, and those it lacks are blank.
pub fn row(run: &Run, slots: &[usize], notation: Notation, k: usize) -> Vec<String> {
    let of_bus = |&slot: &usize| {
        let [angle, magnitude] = run.voltage(k, slot).unwrap_or([f64::NAN; 2]);
        let phasor = Complex64::from_polar(magnitude, angle);
        match notation {
            Notation::Degrees => [fixed(magnitude, 6), fixed(angle.to_degrees(), 4)],
            Notation::Radians => [fixed(magnitude, 6), fixed(angle, 6)],
            Notation::Rectangular => [fixed(phasor.re, 6), fixed(phasor.im, 6)],
        }
    };
    let h = k.checked_sub(1).and_then(|last| run.steps[last].h).map_or("–".into(), typeset);
    [k.to_string(), h, typeset(run.mismatch(k))].into_iter().chain(slots.iter().flat_map(of_bus)).collect()
}

pub fn table(run: &Run, slots: &[usize], notation: Notation) -> TextTable {
    let rows = (0..=run.steps.len()).map(|k| row(run, slots, notation, k)).collect();
    TextTable { name: "iterations".into(), headings: headings(run, slots, notation), rows }
}
