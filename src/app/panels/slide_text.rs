//! The words, formulas and choices of a slide, at any size.

use eframe::egui::{FontId, RichText, TextFormat, Ui};

use crate::app::style;
use crate::app::widgets::formula;
use crate::app::widgets::number::{entry, parse_number};
use crate::app::widgets::prose::Prose;
use crate::experiment::lesson::{Asked, Lesson, Slide};
use crate::experiment::wording::blocks as paragraphs;
use crate::figure::Colour;
use crate::figure::typeface::Face;
use crate::solver::settings::declaration::Allowed;
use crate::study::run::recording::Run;

#[derive(Default)]
pub struct Guess {
    choice: Option<usize>,
    number: Option<f64>,
}

impl Guess {
    fn is_right(&self, lesson: &Lesson, run: Option<&Run>) -> bool {
        match lesson.number.zip(run).and_then(|(asked, run)| asked.of(run)) {
            Some(truth) => self.number.is_some_and(|guess| (guess - truth).abs() <= Asked::NEAR * truth.abs()),
            None => self.choice.is_some() && self.choice == lesson.answer,
        }
    }
}

/// The slide that gives the answer starts with it.
pub fn words(ui: &mut Ui, lesson: &Lesson, slide: &Slide, guess: &Guess, run: Option<&Run>, size: f32) {
    let line_height = Some((1.38 * size).round());
    let plain = TextFormat { line_height, ..TextFormat::simple(FontId::proportional(size), ui.visuals().text_color()) };
    let mut prose = Prose::default();
    if slide.answers
        && let Some(answer) = lesson.right_answer(run)
    {
        let (verdict, colour) = if guess.is_right(lesson, run) {
            ("You were right", Colour::Good)
        } else {
            ("The answer", Colour::Warning)
        };
        let bold = TextFormat { line_height, ..TextFormat::simple(Face::Bold.sized(size), style::colour(ui, colour)) };
        prose = prose.and(&format!("{verdict}: {answer}. "), bold);
    }
    for text in paragraphs(&slide.say).iter().filter(|text| !text.starts_with('$')) {
        std::mem::take(&mut prose).and(text, plain.clone()).show(ui);
    }
}

pub fn has_formulas(slide: &Slide) -> bool {
    paragraphs(&slide.say).iter().any(|text| text.starts_with('$'))
}

pub fn formulas(ui: &mut Ui, slide: &Slide, size: f32) {
    for source in paragraphs(&slide.say).iter().filter_map(|text| text.strip_prefix('$')) {
        ui.vertical_centered(|ui| formula::show(ui, source.trim_end_matches('$').trim(), size + 2.5, 0.0));
    }
}

pub fn choices(ui: &mut Ui, lesson: &Lesson, guess: &mut Guess, size: f32) {
    if lesson.number.is_some() {
        ui.horizontal(|ui| {
            ui.label(RichText::new("Your answer:").size(size));
            let shown = guess.number.map_or(String::new(), |number| number.to_string());
            guess.number =
                entry(ui, "Your answer", shown, 80.0, |text| parse_number(text, Allowed::Any)).1.or(guess.number);
        });
    }
    for (number, choice) in (1..).zip(&lesson.choices) {
        ui.radio_value(&mut guess.choice, Some(number), RichText::new(choice).size(size));
    }
}
