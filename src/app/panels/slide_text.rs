//! The words and the choices of a slide beside the live plots, and the student's answer.

use eframe::egui::{FontId, Id, RichText, Role, Sense, TextEdit, TextFormat, Ui, WidgetInfo, vec2};

use crate::app::style;
use crate::app::widgets::formula;
use crate::app::widgets::number::parse_number;
use crate::app::widgets::prose::Prose;
use crate::experiment::lesson::{Asked, Lesson, Slide};
use crate::experiment::wording::{Paragraph, Span, paragraphs, spans};
use crate::figure::Colour;
use crate::figure::look::size::BODY;
use crate::figure::slides::prose::Type;
use crate::figure::typeface::Face;
use crate::solver::settings::declaration::Allowed;
use crate::study::run::recording::Run;

#[derive(Default)]
pub struct Guess {
    pub choice: Option<usize>,
    number: String,
}

impl Guess {
    /// For the slide that gives the answer.
    pub fn verdict(&self, lesson: &Lesson, slide: &Slide, run: Option<&Run>) -> Option<String> {
        let answer = lesson.right_answer(run).filter(|_| slide.answers)?;
        let is_right = match lesson.number.zip(run).and_then(|(asked, run)| asked.of(run)) {
            Some(truth) => parse_number(&self.number, Allowed::Any)
                .is_ok_and(|guess| (guess - truth).abs() <= Asked::NEAR * truth.abs()),
            None => self.choice.is_some() && self.choice == lesson.answer,
        };
        Some(format!("{}: {answer}.", if is_right { "You were right" } else { "The answer" }))
    }
}

pub fn words(ui: &mut Ui, slide: &Slide, verdict: Option<String>) {
    if !slide.claim.is_empty() {
        text(ui, &spans(&slide.claim), Face::Bold, Colour::Text);
    }
    if let Some(verdict) = verdict {
        text(ui, &spans(&verdict), Face::Bold, Colour::Good);
    }
    for paragraph in paragraphs(&slide.say) {
        match paragraph {
            Paragraph::Text(spans) => text(ui, &spans, Face::Regular, Colour::Text),
            Paragraph::Formula(source) => _ = ui.vertical_centered(|ui| formula::show(ui, &source, BODY + 2.5, 0.0)),
        }
    }
}

/// Its terms explain themselves, unless it has formulas.
fn text(ui: &mut Ui, spans: &[Span], face: Face, colour: Colour) {
    let colour = style::colour(ui, colour);
    if let [Span::Words(words)] = spans {
        let font = if face == Face::Regular { FontId::proportional(BODY) } else { face.sized(BODY) };
        let format = TextFormat { line_height: Some((1.38 * BODY).round()), ..TextFormat::simple(font, colour) };
        Prose::default().and(words, format).show(ui);
        return;
    }
    let setting = Type { face, size: BODY, measure: &formula::measure(ui) }.paragraph(spans, ui.available_width());
    let (area, response) = ui.allocate_exact_size(vec2(setting.width, setting.below), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, &setting.spoken));
    formula::paint(ui, &setting, area.min, colour);
}

pub fn answer_field() -> Id {
    Id::unique("your answer")
}

/// If the lesson asks for a number.
pub fn number_field(ui: &mut Ui, lesson: &Lesson, guess: &mut Guess, size: f32) {
    if lesson.number.is_some() {
        ui.horizontal(|ui| {
            ui.label(RichText::new("Your answer:").size(size));
            let field = TextEdit::singleline(&mut guess.number).id(answer_field()).font(FontId::proportional(size));
            ui.add(field.desired_width(80.0)).accessible_name("Your answer");
        });
    }
}

pub fn choices(ui: &mut Ui, lesson: &Lesson, guess: &mut Guess) {
    number_field(ui, lesson, guess, BODY);
    for (number, choice) in (1..).zip(&lesson.choices) {
        let spans = spans(choice);
        if let [Span::Words(words)] = &spans[..] {
            ui.radio_value(&mut guess.choice, Some(number), words);
            continue;
        }
        ui.horizontal(|ui| {
            ui.radio_value(&mut guess.choice, Some(number), "").accessible_name(choice);
            text(ui, &spans, Face::Regular, Colour::Text);
        });
    }
}
