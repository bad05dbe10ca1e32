//! A lesson as slides, laid out once for both the window and a PDF.

pub mod layout;
mod pdf;
pub mod prose;
pub mod words;

#[cfg(test)]
pub use pdf::figures_of;
pub use pdf::save;

use super::formula::width_in_its_font;
use crate::experiment::Experiment;
use layout::{Layout, Shape};
use words::Words;

/// A sentence for each slide whose words are too long for a page of this size.
pub fn overflows(experiment: &Experiment, shape: Shape) -> Vec<String> {
    let Some(lesson) = &experiment.lesson else { return Vec::new() };
    let (layout, mut warnings) = (Layout::of(shape.size()), Vec::new());
    for (index, slide) in lesson.script().iter().enumerate() {
        let answer = lesson.right_answer(None).filter(|_| slide.answers);
        let words = Words { lesson, slide, is_asking: index == 0 && lesson.asks(), answer, runs: &[] };
        for (part, blocks) in [
            ("headline", words.headline(layout.headline, &width_in_its_font)),
            ("text", words.column(layout.column, &width_in_its_font)),
        ] {
            warnings.extend(blocks.overflows.then(|| too_long(part, index, &lesson.title)));
        }
    }
    warnings
}

fn too_long(part: &str, index: usize, title: &str) -> String {
    format!("On {}, the {part} is too long, and its end is cut off.", place(index, title))
}

fn place(index: usize, title: &str) -> String {
    format!("slide {} of \"{}\"", index + 1, crate::formatting::shortened(title, 60))
}
