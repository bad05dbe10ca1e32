//! Errors, warnings and confirmations, on a card until they are dismissed.

use eframe::egui::{Frame, Label, RichText, ScrollArea, Ui};

use crate::app::style;
use crate::figure::Colour;
use crate::figure::look::space::{CORNER, NEAR};

const TALLEST: f32 = 200.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Error,
    Warning,
    Done,
}

impl Tone {
    fn prefix_and_colour(self) -> (&'static str, Colour) {
        match self {
            Self::Error => ("Error: ", Colour::Bad),
            Self::Warning => ("Warning: ", Colour::Warning),
            Self::Done => ("", Colour::Good),
        }
    }
}

#[derive(Default)]
pub struct Notices(Vec<(Tone, String)>);

impl Notices {
    /// An error or a confirmation answers the user's last action, so it replaces the last answer.
    pub fn add(&mut self, tone: Tone, text: String) {
        self.0.retain(|(old, said)| *said != text && (tone == Tone::Warning || *old == Tone::Warning));
        self.0.insert(if tone == Tone::Warning { self.0.len() } else { 0 }, (tone, text));
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn first_error(&self) -> Option<&str> {
        self.0.iter().find(|(tone, _)| *tone == Tone::Error).map(|(_, text)| text.as_str())
    }

    /// Only how many warnings there are.
    pub fn show_on_a_slide(&self, ui: &mut Ui) {
        let warnings = self.0.iter().filter(|(tone, _)| *tone == Tone::Warning).count();
        if warnings > 0 {
            ui.label(style::aside(format!("{}: press C", crate::formatting::count(warnings, "warning"))));
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let Some((first, _)) = self.0.first() else { return };
        let (paper, edge) = (style::colour(ui, Colour::Paper), style::colour(ui, first.prefix_and_colour().1));
        let card = Frame::new().fill(paper.lerp_to_gamma(edge, 0.06)).stroke((1.0, edge)).corner_radius(CORNER);
        card.inner_margin(NEAR).show(ui, |ui| {
            let list = ScrollArea::vertical().max_height(TALLEST).min_scrolled_height(TALLEST);
            list.auto_shrink([false, true]).show(ui, |ui| {
                for (tone, text) in &self.0 {
                    let (prefix, colour) = tone.prefix_and_colour();
                    let text = RichText::new(format!("{prefix}{text}")).color(style::colour(ui, colour));
                    ui.add(Label::new(text).wrap().selectable(true));
                }
            });
            if ui.button("Dismiss").clicked() {
                self.clear();
            }
        });
    }
}
