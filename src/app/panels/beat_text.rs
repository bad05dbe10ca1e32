//! The words, formulas and choices of a beat, at any size.

use eframe::egui::{FontId, RichText, TextFormat, Ui};

use crate::app::style::{self, Face};
use crate::app::widgets::formula;
use crate::app::widgets::prose::Prose;
use crate::experiment::lesson::{Beat, Lesson, paragraphs};
use crate::figure::Colour;

/// The beat that gives the answer starts with it.
pub fn words(ui: &mut Ui, lesson: &Lesson, beat: &Beat, guess: Option<usize>, size: f32) {
    let line_height = Some((1.28 * size).round());
    let plain = TextFormat { line_height, ..TextFormat::simple(FontId::proportional(size), ui.visuals().text_color()) };
    let mut prose = Prose::default();
    if let Some(answer) = lesson.answer.filter(|_| beat.answers) {
        let (verdict, colour) =
            if guess == Some(answer) { ("You were right", Colour::Good) } else { ("The answer", Colour::Warning) };
        let bold = TextFormat { line_height, ..TextFormat::simple(Face::Bold.sized(size), style::colour(ui, colour)) };
        prose = prose.and(&format!("{verdict}: {}. ", lesson.choices[answer - 1]), bold);
    }
    for text in paragraphs(&beat.say).iter().filter(|text| !text.starts_with('$')) {
        std::mem::take(&mut prose).and(text, plain.clone()).show(ui);
    }
}

pub fn has_formulas(beat: &Beat) -> bool {
    paragraphs(&beat.say).iter().any(|text| text.starts_with('$'))
}

pub fn formulas(ui: &mut Ui, beat: &Beat, size: f32) {
    for source in paragraphs(&beat.say).iter().filter_map(|text| text.strip_prefix('$')) {
        ui.vertical_centered(|ui| formula::show(ui, source.trim_end_matches('$').trim(), size + 2.5, 0.0));
    }
}

pub fn choices(ui: &mut Ui, lesson: &Lesson, guess: &mut Option<usize>, size: f32) {
    for (number, choice) in (1..).zip(&lesson.choices) {
        ui.radio_value(guess, Some(number), RichText::new(choice).size(size));
    }
}
