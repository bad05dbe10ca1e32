//! Text whose terms explain themselves on hover.

use std::ops::Range;

use eframe::egui::text::LayoutJob;
use eframe::egui::{Label, Response, Stroke, TextFormat, Ui};

use crate::app::style;
use crate::experiment::glossary::{self, Term};

#[derive(Default)]
pub struct Prose {
    job: LayoutJob,
    terms: Vec<(Range<usize>, &'static Term)>,
}

impl Prose {
    pub fn and(mut self, text: &str, format: TextFormat) -> Self {
        let offset = self.job.text.len();
        let mut done = 0;
        let underlined = TextFormat { underline: Stroke::new(1.0, format.color.gamma_multiply(0.3)), ..format.clone() };
        for (range, term) in glossary::mentions(text) {
            self.job.append(&text[done..range.start], 0.0, format.clone());
            self.job.append(&text[range.clone()], 0.0, underlined.clone());
            self.terms.push((offset + range.start..offset + range.end, term));
            done = range.end;
        }
        self.job.append(&text[done..], 0.0, format);
        self
    }

    pub fn height(&self, ui: &Ui) -> f32 {
        self.laid_out(ui).size().y
    }

    fn laid_out(&self, ui: &Ui) -> std::sync::Arc<eframe::egui::Galley> {
        let mut job = self.job.clone();
        job.wrap.max_width = ui.available_width();
        ui.fonts_mut(|fonts| fonts.layout_job(job))
    }

    pub fn show(self, ui: &mut Ui) -> Response {
        let galley = self.laid_out(ui);
        let response = ui.add(Label::new(galley.clone()));
        let letter =
            response.hover_pos().map(|pointer| usize::from(galley.cursor_from_pos(pointer - response.rect.min).index));
        let byte = letter.and_then(|letter| self.job.text.char_indices().nth(letter)).map(|(byte, _)| byte);
        match self.terms.iter().find(|(range, _)| byte.is_some_and(|byte| (range.start..=range.end).contains(&byte))) {
            Some((_, term)) => response.on_hover_ui_at_pointer(|ui| {
                ui.label(style::bold(term.name));
                ui.label(term.meaning);
            }),
            None => response,
        }
    }
}
